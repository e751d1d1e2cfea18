"""The stops that the last steps have moved, which are the likeliest to move again."""

from typing import NamedTuple

import numpy as np

from pdptw.engine.arithmetic import as_vertex
from pdptw.engine.draws import State, below
from pdptw.engine.jit import inner
from pdptw.engine.problem import Ints, Vertices
from pdptw.engine.search.tour import Tour

RING_SIZE = 128
LEAP = 12  # places along the route


class Ring(NamedTuple):
    stops: Vertices
    added: Ints  # how many have ever been


def new_ring() -> Ring:
    return Ring(np.zeros(RING_SIZE, np.uint16), np.zeros(1, np.int64))


def aim(focus: Ring, stops: Vertices) -> None:
    """With no stops, the focus is off."""
    count = focus.added[0] = min(len(stops), RING_SIZE)
    focus.stops[:count] = stops[:count]


@inner
def _add(ring: Ring, vertex: int) -> None:
    ring.stops[ring.added[0] % RING_SIZE] = vertex
    ring.added[0] += 1


@inner
def any_of(ring: Ring, random: State) -> int:
    return as_vertex(ring.stops[below(random, min(ring.added[0], RING_SIZE))])


@inner
def follow(focus: Ring, tour: Tour) -> None:
    """Add the stops whose legs the step has changed, so that a child is mended where it is new."""
    if focus.added[0]:
        for vertex in tour.log[: tour.totals[0].logged]:
            if vertex and tour.stops[vertex].next != tour.saved[vertex].next:
                _add(focus, vertex)


@inner
def note_leaps(restless: Ring, tour: Tour) -> None:
    """Add the stops that the step has moved far. Such a stop has more than one good place."""
    for vertex in tour.log[: tour.totals[0].logged]:
        if abs(tour.stops[vertex].label - tour.saved[vertex].label) > LEAP:
            _add(restless, vertex)
