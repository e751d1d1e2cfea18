"""Problem and schedule (spec/problem.md): when the vehicle is where, and what that breaks."""

import math
from collections.abc import Iterator, Sequence
from typing import cast

from pdptw.model import TOLERANCE, Instance, Route, Violation, Visit
from pdptw.reference.chromosome import positions


def travel_time(instance: Instance, origin: int, target: int) -> float:
    """The matrix's entry (PROB-3), or else the Euclidean distance (PROB-2)."""
    if instance.travel_times is not None:
        return float(instance.travel_times[origin, target])
    here, there = instance.stops[origin], instance.stops[target]
    dx = cast(float, here.x) - cast(float, there.x)
    dy = cast(float, here.y) - cast(float, there.y)
    return math.sqrt(dx * dx + dy * dy)


def excess(amount: float) -> float:
    """By how much a limit is broken, where a rounding error breaks none (PROB-11)."""
    return amount if amount > TOLERANCE else 0.0


def visit(instance: Instance, previous: Visit | None, vertex: int) -> Visit:
    """Go on to `vertex` from the previous stop, or from the depot (PROB-4 to PROB-7)."""
    here, clock, load = 0, instance.depot.window[0], 0.0
    if previous:
        here, clock, load = previous.vertex, previous.departure, previous.load
    stop, request = instance.stops[vertex], instance.request_at(vertex)
    collects = instance.is_pickup(vertex)
    arrival = clock + travel_time(instance, here, vertex)
    start = max(arrival, stop.window[0])
    return Visit(
        vertex=vertex,
        id=stop.id or request.id,
        request=request.id,
        kind="pickup" if collects else "delivery",
        arrival=arrival,
        wait=start - arrival,
        departure=start + stop.service,
        load=load + request.load if collects else load - request.load,
        window=stop.window,
    )


def visits(instance: Instance, route: Route) -> tuple[Visit, ...]:
    stops: list[Visit] = []
    for vertex in route:
        stops.append(visit(instance, stops[-1] if stops else None, vertex))
    return tuple(stops)


def end_time(instance: Instance, stops: Sequence[Visit]) -> float:
    """The last departure (PROB-8), or the arrival back at the depot (PROB-9)."""
    if not stops:
        return instance.depot.window[0]
    last = stops[-1]
    if instance.return_to_depot:
        return last.departure + travel_time(instance, last.vertex, 0)
    return last.departure


def broken_limits(instance: Instance, stop: Visit) -> Iterator[Violation]:
    """The window and the capacity at one stop (Equations 3 and 2)."""
    yield from _late_arrival(instance, stop.vertex, stop.arrival)
    if overload := excess(stop.load - instance.capacity):
        message = (
            f"the load after {instance.describe(stop.vertex)} is {stop.load:.12g}, "
            f"{overload:.6g} over the capacity of {instance.capacity:.12g}"
        )
        yield Violation("capacity", "PROB-10", stop.vertex, overload, message)


def violations(instance: Instance, stops: Sequence[Visit], end: float) -> Iterator[Violation]:
    """Everything that makes a route infeasible, in visiting order (PROB-10)."""
    position = positions([stop.vertex for stop in stops])
    for stop in stops:
        pickup = stop.vertex - len(instance.requests)
        if stop.kind == "delivery" and position[stop.vertex] < position[pickup]:
            message = f"{instance.describe(stop.vertex)} comes before its pickup"
            yield Violation("precedence", "PROB-10", stop.vertex, 0.0, message)
        yield from broken_limits(instance, stop)
    if instance.return_to_depot:
        yield from _late_arrival(instance, 0, end)


def _late_arrival(instance: Instance, vertex: int, arrival: float) -> Iterator[Violation]:
    closes = instance.stops[vertex].window[1]
    if lateness := excess(arrival - closes):
        message = (
            f"{instance.describe(vertex)} is reached at {arrival:.12g}, "
            f"{lateness:.6g} after its window closes at {closes:.12g}"
        )
        yield Violation("window", "PROB-10" if vertex else "PROB-9", vertex, lateness, message)
