"""Finding good routes: ruin and recreate under simulated annealing, in a small population."""

from pdptw.engine.search.searcher import Searcher, is_long
from pdptw.engine.search.selective import SelectiveSearcher

__all__ = ["Searcher", "SelectiveSearcher", "is_long"]
