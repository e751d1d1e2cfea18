"""Fixed cases: the examples of the paper, arithmetic, and the recorded vectors."""
