"""A few likely gaps for a stop, found in a time that does not grow with the tour."""

from pdptw.engine.arithmetic import as_vertex, signed, unsigned
from pdptw.engine.jit import inner
from pdptw.engine.problem import Problem, Vertices
from pdptw.engine.search.gaps import (
    Gaps,
    Reach,
    Wanted,
    former_gap,
    is_listed,
    is_near,
    longest_detour,
    widened_window,
)
from pdptw.engine.search.prices import price_of
from pdptw.engine.search.tour import Rates, Tour, partner_of


@inner
def _add(
    problem: Problem, tour: Tour, gaps: Gaps, count: int, left: int, vertex: int, wanted: Wanted,
    longest: float,
) -> int:  # fmt: skip
    if not is_near(problem, tour, gaps, left, vertex, longest):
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
    opens, closes = widened_window(problem, tour, vertex, reach)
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


@inner
def gather_nearby(
    problem: Problem, tour: Tour, rates: Rates, neighbours: Vertices, gaps: Gaps, vertex: int,
    wanted: Wanted, reach: Reach,
) -> int:  # fmt: skip
    longest = longest_detour(rates, wanted.ceiling)
    count = _list_near(problem, tour, neighbours, gaps, vertex, wanted, reach, longest)
    for slot in range(count):
        left = gaps.lefts[slot]
        gaps.labels[slot], clock = tour.stops[left].label, tour.stops[left].departure
        gaps.prices[slot] = price_of(problem, tour, rates, vertex, left, clock)
    tour.totals[0].visits += 2 * count
    return count
