"""The second solver: a shortest path through every state that the vehicle can be in.

A state holds the clock and the load, so nothing is ever dropped as dominated. This file prices
its own edges, and shares no code with the other solvers.
"""

import math

import networkx as nx


def cost_by_shortest_path(instance):
    """The lowest cost of a feasible route, or None."""
    requests, weights = instance["requests"], instance.get("objective", {})
    count, w1, w2 = len(requests), weights.get("travel", 1), weights.get("wait", 1)
    places = [instance["depot"], *(r[end] for end in ("pickup", "delivery") for r in requests)]
    changes = [0, *(sign * r.get("load", 0) for sign in (1, -1) for r in requests)]
    windows = [place.get("window", [0, None]) for place in places]
    times = instance.get("travel_times") or [[_distance(a, b) for b in places] for a in places]

    def misses(value, limit):
        return limit is not None and value - limit > 1e-9

    start = (frozenset(), 0, float(windows[0][0]), 0.0)
    graph, unexplored = nx.DiGraph(), [start]
    graph.add_nodes_from([start, "done"])
    while unexplored:
        state = visited, here, clock, load = unexplored.pop()
        if len(visited) == 2 * count:
            if not (count and instance.get("return_to_depot")):
                graph.add_edge(state, "done", weight=0)
            elif not misses(clock + times[here][0], windows[0][1]):
                graph.add_edge(state, "done", weight=w1 * times[here][0])
        for there in set(range(1, 2 * count + 1)) - visited:
            arrival, aboard = clock + times[here][there], load + changes[there]
            if there > count and there - count not in visited:
                continue
            if misses(arrival, windows[there][1]) or misses(aboard, instance.get("capacity")):
                continue
            begins = max(arrival, windows[there][0])
            successor = (visited | {there}, there, begins + places[there].get("service", 0), aboard)
            if successor not in graph:
                unexplored.append(successor)
            cost = w1 * times[here][there] + w2 * (begins - arrival)
            graph.add_edge(state, successor, weight=cost)
    return nx.single_source_dijkstra_path_length(graph, start).get("done")


def _distance(a, b):
    across, up = b["x"] - a["x"], b["y"] - a["y"]
    return math.sqrt(across * across + up * up)
