"""Routes to start from in a problem with `Extras`, which serve only some of the orders."""

import numpy as np

from pdptw.engine.problem import Ints, Problem, Vertices
from pdptw.engine.starts import any_segment, is_outside
from pdptw.reference import Random


def spliced(one: Vertices, other: Vertices, random: Random) -> Vertices:
    """A stretch of `other` replaces that of `one`."""
    if not len(other):
        return one
    start, size = any_segment(len(other), random)
    segment = other[start : start + size]
    cut, resume = (place * len(one) // len(other) for place in (start, start + size))
    stays = is_outside(one, segment)
    return np.concatenate([one[:cut][stays[:cut]], segment, one[resume:][stays[resume:]]])


def thinned(problem: Problem, order: Vertices, random: Random) -> Vertices:
    """`order` less its broken shipments, and less orders until loads, stops and travel fit."""
    extras, count, end = problem.extras, problem.requests, len(problem.opens) - 1
    assert extras
    route, turns = order[order > 0], np.zeros(end, np.int64)
    turns[route] = 1 + np.arange(len(route))
    pickups, deliveries = turns[1 : 1 + 2 * count].reshape(2, count)
    turns[1 : 1 + 2 * count] *= np.tile((pickups > 0) & (pickups < deliveries), 2)
    partners = partners_of(problem)
    while len(route := route[turns[route] > 0]):
        loads = np.cumsum([extras.preloads[route].sum(axis=0), *extras.changes[route]], axis=0)
        travel = problem.times[[0, *route], [*route, end]].sum()
        is_short = len(route) <= extras.most_stops and travel <= extras.most_travel
        if is_short and (loads <= extras.capacities).all():
            break
        for _ in range(1 + len(route) // 20):
            vertex = int(route[random.below(len(route))])
            turns[[vertex, partners[vertex]]] = 0
    padded = np.zeros(end - 1, np.uint16)
    padded[: len(route)] = route
    return padded


def partners_of(problem: Problem) -> Ints:
    """By vertex. A job is its own partner."""
    partners, count = np.arange(len(problem.opens)), problem.requests
    partners[1 : 1 + count] += count
    partners[1 + count : 1 + 2 * count] -= count
    return partners
