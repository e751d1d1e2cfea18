"""The port protocol from both ends: a worker that speaks it, and the gate that tests a port."""
