"""A list of the gaps that are worth trying for a stop, which `scan.py` or `nearby.py` fills.

A *gap* is named after the stop on its left.
"""

from typing import NamedTuple

import numpy as np

from pdptw.engine.arithmetic import as_vertex, larger
from pdptw.engine.jit import inner
from pdptw.engine.problem import Floats, Problem, Vertices
from pdptw.engine.search.tour import Rates, Tour

NOWHERE = -1


class Reach(NamedTuple):
    """See `Mix`."""

    everywhere: bool
    nearest: int
    along: int
    leeway: float  # how far outside its window a stop is still tried


class Wanted(NamedTuple):
    """The gaps that a caller has a use for."""

    low: float  # labels from this one
    high: float  # and below this one
    ceiling: float  # on the price
    only_cheapest: bool


class Gaps(NamedTuple):
    """The gaps that are tried for one stop."""

    lefts: Vertices
    labels: Floats
    prices: Floats  # of this stop alone
    slots: Vertices  # by vertex: where in `lefts` its gap stands, if it does
    inward: Floats  # the travel times, by target and then by origin


@inner
def is_listed(gaps: Gaps, count: int, left: int) -> bool:
    slot = gaps.slots[left]
    return bool((slot < count) & (gaps.lefts[slot] == left))


@inner
def is_newcomer(problem: Problem, tour: Tour, vertex: int) -> bool:
    return problem.extras is not None and not tour.saved[vertex].routed


@inner
def former_gap(tour: Tour, vertex: int) -> int:
    """Where a stop that this step has taken out used to stand."""
    left = tour.stops[vertex].previous
    while not tour.stops[left].routed:
        left = tour.stops[left].previous
    return as_vertex(left)


@inner
def longest_detour(rates: Rates, ceiling: float) -> float:
    """A detour never makes the vehicle earlier, so its travel alone rules out most gaps."""
    return larger(ceiling / rates.travel, 0.0) if rates.travel > 0 else np.inf


@inner
def is_quicker_by_delivery(problem: Problem, vertex: int, right: int) -> bool:
    """From a day's pickup to `right`. Then the pickup's own price says little."""
    if problem.extras is None or vertex > problem.requests:
        return False
    times, delivery = problem.times, as_vertex(vertex + problem.requests)
    return bool(times[vertex, delivery] + times[delivery, right] < times[vertex, right])


@inner
def is_near(
    problem: Problem, tour: Tour, gaps: Gaps, left: int, vertex: int, longest: float
) -> bool:
    stop = tour.stops[left]
    detour = gaps.inward[vertex, left] + problem.times[vertex, stop.next] - stop.leg
    return bool(detour <= longest or is_quicker_by_delivery(problem, vertex, stop.next))


@inner
def widened_window(problem: Problem, tour: Tour, vertex: int, reach: Reach) -> tuple[float, float]:
    leeway = reach.leeway if tour.totals[0].timed else np.inf
    return problem.opens[vertex] - leeway, problem.closes[vertex] + leeway
