"""Compiling or loading every kernel before the clock starts."""

from collections import deque
from functools import cache

from pdptw import reference
from pdptw.engine.board import Board
from pdptw.engine.evolution import Evolution
from pdptw.engine.jit import announcing_compilation
from pdptw.engine.labelling import Labelling, facts_of
from pdptw.engine.order import Job, derive_order, least_times, prune_legs
from pdptw.engine.problem import problem_of
from pdptw.engine.relaxation import Relaxation
from pdptw.engine.search import Searcher
from pdptw.engine.starts import by_windows
from pdptw.model import GAParameters


@cache
def warm_up_ga() -> None:
    with announcing_compilation("the genetic algorithm"):
        Evolution(reference.generate(1), GAParameters(), reference.seed_state(0)).advance(1)


@cache
def warm_up_solver() -> None:
    with announcing_compilation("the solver"):
        deque(_touch_each_kernel(), maxlen=0)


def _touch_each_kernel() -> Job[None]:
    problem = problem_of(reference.generate(1))
    problem.closes[-1] = 1e6
    yield from Searcher(problem, Board.of(problem, by_windows(problem)), 0, 1).run()
    order = yield from derive_order(problem, (yield from least_times(problem, False)))
    yield from prune_legs(problem, order)
    facts = facts_of(problem, order)
    bound = yield from Relaxation(problem, order, facts.entry).bound()
    yield from Labelling(problem, order, facts, bound).run(1, 2**20, lambda: 1e9)
