"""Enumeration, a shortest path and the port's exact solver agree, and the GA never beats them."""

from dataclasses import replace
from itertools import pairwise

import pytest

from crosscheck.enumeration import best_by_enumeration
from crosscheck.pricing import price, stop_at
from crosscheck.state_graph import cost_by_shortest_path
from properties.definitions import repaired
from properties.generated import family, for_all
from properties.instances import planted_instance, shuffled
from properties.oracle import reference_result
from properties.strategies import exact_problems, runs


def rounding(instance, schedule):
    """What EXACT-2 lets rounding explain."""
    wait_weight = instance.get("objective", {}).get("wait", 1)
    drift = 1e-15 * len(schedule["stops"]) * wait_weight * schedule["end"]
    return 1e-9 * max(1, schedule["cost"]) + drift


def assert_solves(port, instance, best, rule=None):
    """`best` is the schedule of a best route, or None if there is no feasible one."""
    answer = port.ask("exact", instance=instance)
    if best is None:
        port.assert_equal(answer, {"route": None, "cost": None}, "EXACT-1")
        return
    known = f"{[stop['vertex'] for stop in best['stops']]}, of cost {best['cost']!r}"
    found = answer["route"] is not None and price(instance, answer["route"])
    port.assert_that(found and found["feasible"], f"a feasible route: {known}", rule or "EXACT-1")
    port.assert_equal(answer, {"cost": found["cost"]}, "EXACT-2")
    slack = rounding(instance, found) + port.tolerance * best["cost"]
    port.assert_that(found["cost"] <= best["cost"] + slack, f"a route as cheap as {known}", rule)
    port.assert_that(found["cost"] >= best["cost"] - slack, f"no route cheaper than {known}")


def assert_three_agree(port, instance):
    best, cost = best_by_enumeration(instance), cost_by_shortest_path(instance)
    assert (best is None) == (cost is None), f"the suite's solvers disagree on {instance}"
    assert best is None or abs(best["cost"] - cost) <= rounding(instance, best), instance
    assert_solves(port, instance, best)


def network(count, legs, windows, **options):
    """An instance where only the given legs are short enough for any window."""
    vertices = range(2 * count + 1)
    stops = [{"window": windows.get(vertex, [0, 500])} for vertex in vertices]
    requests = [{"pickup": stops[r], "delivery": stops[count + r]} for r in range(1, count + 1)]
    matrix = [[legs.get((u, v), 1000) for v in vertices] for u in vertices]
    return {"depot": stops[0], "requests": requests, "travel_times": matrix, **options}


def fork(quick, slow, last_window, **options):
    """Two ways to the same state, 1 2 3 and 2 1 3, and one way on from there."""
    legs = dict.fromkeys(pairwise([0, 1, 2, 3, 4]), 1) | {(2, 1): 1, (1, 3): 1}
    return network(2, legs | {(0, 1): quick, (0, 2): slow}, last_window, **options)


@family(low=2, small=2, high=3)
def costly_waits(random, count):
    """Waiting is dearer than driving and windows open late, so detours pay."""
    instance, _ = planted_instance(random, count, ["open"])
    instance["objective"] = {"travel": random.choice([1, 0]), "wait": random.choice([2, 5])}
    for vertex in range(1, 2 * count + 1):
        opens = random.choice([0, 0, random.randint(0, 400)])
        stop_at(instance, vertex)["window"] = [opens, random.choice([None, None, opens + 200])]
    return {"instance": instance}


@family(low=1, small=2, high=10)
def corridors(random, count):
    """One route is feasible, and every leg off it is too long for any window."""
    route = repaired(shuffled(random, 2 * count))
    legs = {leg: random.randint(0, 9) for leg in pairwise([0, *route, 0])}
    closed = random.choice([False, True])
    return {"instance": network(count, legs, {}, return_to_depot=closed), "route": route}


@pytest.mark.rule("EXACT-3")
@pytest.mark.op("exact")
def test_an_earlier_and_cheaper_partial_route_can_lose(port):
    """Either way round, the vehicle that drives 4 more waits 4 less, and saves 2 × 4 - 4."""
    for quick, slow, best in [(8, 12, [2, 1, 3, 4]), (12, 8, [1, 2, 3, 4])]:
        instance = fork(quick, slow, {4: [20, 500]}, objective={"travel": 1, "wait": 2})
        port.assert_equal(port.ask("exact", instance=instance), {"route": best, "cost": 25})


@pytest.mark.rule("EXACT-3")
@pytest.mark.op("exact")
def test_a_dearer_partial_route_can_be_the_only_one_in_time(port):
    """Waiting is free. One way drives 3 and waits until 12, the other drives 11 and is in time."""
    for first, second, best in [(1, 9, [2, 1, 3, 4]), (9, 1, [1, 2, 3, 4])]:
        windows = {best[1]: [10, 500], 4: [0, 12]}
        instance = fork(first, second, windows, objective={"travel": 1, "wait": 0})
        port.assert_equal(port.ask("exact", instance=instance), {"route": best, "cost": 12})


@pytest.mark.rule("EXACT-2")
@pytest.mark.op("exact")
def test_a_ten_millionth_decides_between_two_routes(port):
    """That is more than rounding can explain."""
    for first, second, best in [(1, 1 + 1e-7, [1, 2, 3, 4]), (1 + 1e-7, 1, [2, 1, 3, 4])]:
        port.assert_equal(port.ask("exact", instance=fork(first, second, {}))["route"], best)


@pytest.mark.rule("EXACT-1", "PROB-11")
@pytest.mark.op("exact")
def test_exact_keeps_limits_within_a_billionth(port):
    """The one route is home at 3 with a load of 1; each limit is set a hair short of that."""
    legs = dict.fromkeys(pairwise([0, 1, 2, 0]), 1)
    for hair, route in [(5e-10, [1, 2]), (2e-9, None)]:
        for windows, capacity in [({2: [0, 2 - hair]}, 1), ({0: [0, 3 - hair]}, 1), ({}, 1 - hair)]:
            instance = network(1, legs, windows, capacity=capacity, return_to_depot=True)
            instance["requests"][0]["load"] = 1
            port.assert_equal(port.ask("exact", instance=instance), {"route": route})


@pytest.mark.rule("EXACT-4")
@pytest.mark.op("exact")
@for_all(corridors, share=0.3)
def test_a_stop_out_of_direct_reach_is_reached_by_way_of_others(port, case):
    """The one feasible route is found, though no stop but the next can be reached directly."""
    assert_solves(port, case["instance"], price(**case), "EXACT-4")


@pytest.mark.rule("EXACT-2", "EXACT-1")
@pytest.mark.op("exact")
@for_all(exact_problems, share=3)
def test_three_solvers_agree(port, case):
    """They agree on whether a route exists, and on the lowest cost."""
    assert_three_agree(port, case["instance"])


@pytest.mark.rule("EXACT-2", "EXACT-3")
@pytest.mark.op("exact")
@for_all(costly_waits)
def test_three_solvers_agree_where_waiting_is_dear(port, case):
    """This is where a wrong rule of dominance loses the optimum."""
    assert_three_agree(port, case["instance"])


@pytest.mark.rule("EXACT-2", "EXACT-1")
@pytest.mark.op("exact")
@pytest.mark.compared
@for_all(replace(exact_problems, low=4, small=4, high=5), share=0.4)
def test_exact_agrees_with_the_reference(port, case):
    """On instances too large to enumerate, the cost is the reference's; the route is free."""
    route = reference_result("exact", case)["route"]
    assert_solves(port, case["instance"], route and price(case["instance"], route))


@pytest.mark.rule("GA-8")
@pytest.mark.op("run")
@for_all(replace(runs, high=3, edges=()), share=0.5)
def test_the_ga_never_beats_the_optimum(port, case):
    """It finds no route where none is feasible, and none below the lowest cost."""
    best, cost = best_by_enumeration(case["instance"]), port.ask("run", **case)["cost"]
    if best is None:
        port.assert_equal(cost, None)
    else:
        floor = best["cost"] - port.tolerance * max(1, best["cost"]) * 2
        port.assert_that(cost is None or cost >= floor, f"a cost of {best['cost']!r} or more")
