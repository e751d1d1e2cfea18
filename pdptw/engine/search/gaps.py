"""The gaps that are worth trying for a stop. A *gap* is named after the stop on its left."""

from typing import NamedTuple

import numpy as np

from pdptw.engine.arithmetic import as_vertex, larger, signed, unsigned
from pdptw.engine.jit import inner
from pdptw.engine.problem import Floats, Problem, Vertices
from pdptw.engine.search.mixes import MOST_GAPS
from pdptw.engine.search.prices import price_of
from pdptw.engine.search.tour import Rates, Tour, has_room, partner_of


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
def gather(
    problem: Problem, tour: Tour, rates: Rates, neighbours: Vertices, gaps: Gaps, vertex: int,
    wanted: Wanted, reach: Reach,
) -> int:  # fmt: skip
    """List and price the gaps for `vertex`, and give their number.

    Where orders are left out, a newcomer may have no neighbour in the tour, or the tour be short.
    """
    is_short = problem.extras is not None and tour.totals[0].length < MOST_GAPS
    if reach.everywhere or is_short or is_newcomer(problem, tour, vertex):
        return _gather_everywhere(problem, tour, rates, gaps, vertex, wanted)
    longest = _longest_detour(rates, wanted.ceiling)
    count = _list_near(problem, tour, neighbours, gaps, vertex, wanted, reach, longest)
    for slot in range(count):
        left = gaps.lefts[slot]
        gaps.labels[slot], clock = tour.stops[left].label, tour.stops[left].departure
        gaps.prices[slot] = price_of(problem, tour, rates, vertex, left, clock)
    tour.totals[0].visits += 2 * count
    return count


@inner
def _longest_detour(rates: Rates, ceiling: float) -> float:
    """A detour never makes the vehicle earlier, so its travel alone rules out most gaps."""
    return larger(ceiling / rates.travel, 0.0) if rates.travel > 0 else np.inf


@inner
def is_cut_off(problem: Problem, vertex: int, right: int) -> bool:
    """Then a pickup's own price says nothing, for the way on may lead through its delivery."""
    return problem.extras is not None and problem.times[vertex, right] > problem.closes[-1]


@inner
def _is_near(
    problem: Problem, tour: Tour, gaps: Gaps, left: int, vertex: int, longest: float
) -> bool:
    stop = tour.stops[left]
    detour = gaps.inward[vertex, left] + problem.times[vertex, stop.next] - stop.leg
    return bool(detour <= longest or is_cut_off(problem, vertex, stop.next))


@inner
def _gather_everywhere(
    problem: Problem, tour: Tour, rates: Rates, gaps: Gaps, vertex: int, wanted: Wanted
) -> int:
    """The cheapest gaps of the whole tour, on the right side of the stop's partner."""
    stops, partner, ceiling = tour.stops, partner_of(problem, vertex), wanted.ceiling
    left, last = as_vertex(0), as_vertex(len(stops) - 1)
    if stops[partner].routed:
        left, last = (left, partner) if vertex < partner else (partner, last)
    needs_room = vertex <= problem.requests and is_newcomer(problem, tour, vertex)
    longest, count, dearest, priced = _longest_detour(rates, ceiling), 0, 0, 0
    while True:
        # The search spends most of its time in this loop.
        while left != last and not _is_near(problem, tour, gaps, left, vertex, longest):
            left = stops[left].next
        if left == last:
            break
        stop, priced = stops[left], priced + 1
        price = price_of(problem, tour, rates, vertex, left, stop.departure)
        is_cheap = price <= ceiling or is_cut_off(problem, vertex, stop.next)
        is_open = wanted.low <= stop.label < wanted.high
        if is_cheap and is_open and (not needs_room or has_room(problem, tour, left, vertex)):
            if count < MOST_GAPS or price < gaps.prices[dearest]:
                slot, count = (count, count + 1) if count < MOST_GAPS else (dearest, count)
                gaps.lefts[slot], gaps.slots[left] = left, slot
                gaps.labels[slot], gaps.prices[slot] = stop.label, price
                for slot in range(MOST_GAPS * (count == MOST_GAPS)):
                    dearest = slot if gaps.prices[slot] > gaps.prices[dearest] else dearest
            if wanted.only_cheapest and price < ceiling:
                ceiling, longest = price, _longest_detour(rates, price)
        left = stop.next
    tour.totals[0].visits += priced + tour.totals[0].length // (8 if stops[partner].routed else 4)
    return count


@inner
def _add(
    problem: Problem, tour: Tour, gaps: Gaps, count: int, left: int, vertex: int, wanted: Wanted,
    longest: float,
) -> int:  # fmt: skip
    if not _is_near(problem, tour, gaps, left, vertex, longest):
        return count
    if is_listed(gaps, count, left) or not wanted.low <= tour.stops[left].label < wanted.high:
        return count
    gaps.lefts[count], gaps.slots[left] = left, count
    return count + 1


@inner
def _list_near(
    problem: Problem, tour: Tour, neighbours: Vertices, gaps: Gaps, vertex: int, wanted: Wanted,
    reach: Reach, longest: float,
) -> int:  # fmt: skip
    """Round where it stood; beside its partner; at both ends of the route; and beside its
    neighbours, if they are served at about the right time.
    """
    stops, count, end = tour.stops, 0, len(tour.stops) - 1
    timed, opens, closes = tour.totals[0].timed, problem.opens[vertex], problem.closes[vertex]
    opens, closes = (opens - reach.leeway, closes + reach.leeway) if timed else (-np.inf, np.inf)
    earlier = later = beside = former_gap(tour, vertex)
    partner = partner_of(problem, vertex)
    if stops[partner].routed:
        beside = stops[partner].previous if vertex < partner else partner
    for left in (earlier, beside, as_vertex(0), stops[end].previous):
        count = _add(problem, tour, gaps, count, left, vertex, wanted, longest)
    for _ in range(reach.along):
        if earlier and stops[earlier].latest >= opens:
            earlier = stops[earlier].previous
            count = _add(problem, tour, gaps, count, earlier, vertex, wanted, longest)
        following = stops[later].next
        if following != end and stops[following].departure <= closes:
            later = following
            count = _add(problem, tour, gaps, count, later, vertex, wanted, longest)
    near, lacking, scanned = neighbours[vertex], reach.nearest, unsigned(0)
    while lacking and scanned < unsigned(len(near)):
        other, scanned = near[scanned], scanned + unsigned(1)
        stop = stops[other]
        if stop.routed and stop.departure <= closes and stop.latest >= opens:
            count = _add(problem, tour, gaps, count, other, vertex, wanted, longest)
            count = _add(problem, tour, gaps, count, stop.previous, vertex, wanted, longest)
            lacking -= 1
    tour.totals[0].visits += signed(scanned) + reach.along
    return count
