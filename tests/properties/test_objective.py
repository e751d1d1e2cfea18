"""Laws of the schedule, the objective and the precedence vector."""

from copy import deepcopy
from random import Random

import pytest

from crosscheck.pricing import price, stop_at, window
from properties.definitions import repaired
from properties.generated import for_all
from properties.instances import shuffled
from properties.strategies import evaluations, orderings

EVALUATE = pytest.mark.op("evaluate")
VALUES = ("travel", "wait", "cost", "overload", "lateness", "fitness")


def retimed(case, factor=1, shift=0):
    """The case with every time multiplied by `factor`, and every window then moved by `shift`."""
    case = deepcopy(case)
    instance = case["instance"]
    for vertex in range(len(case["route"]) + 1):
        stop = stop_at(instance, vertex)
        stop |= {key: stop[key] * factor for key in ("x", "y", "service") if key in stop}
        ends = stop.get("window", [0, None])
        stop["window"] = [None if end is None else end * factor + shift for end in ends]
    for row in instance.get("travel_times", []):
        row[:] = [time * factor for time in row]
    return case


def assert_near(port, before, after, factor, names):
    """Up to the rounding of the clock, and the 1e-9 at each stop that PROB-11 may hide."""
    stops, latest = len(before["stops"]) + 1, max(before["end"], after["end"])
    for name in names:
        expected = factor * before[name]
        weight = 60 if name == "cost" else 1  # no generated weight is higher
        slack = weight * stops * (2e-9 * max(1, factor) + 1e-15 * stops * latest)
        slack += (1e-12 + 4 * port.tolerance) * max(1, factor, expected)
        port.assert_that(abs(after[name] - expected) <= slack, f"a {name} of about {expected!r}")


@pytest.mark.rule("PROB-4", "PROB-1", "PROB-2", "PROB-3", "PROB-7", "PROB-10", "NUM-1", "NUM-2")
@pytest.mark.rule("OBJ-1", "OBJ-2", "OBJ-3", "OBJ-4", "OBJ-5")
@EVALUATE
@for_all(evaluations, share=3)
def test_a_schedule_follows_the_equations(port, case):
    """Every time, load and sum is what the rules' own arithmetic gives, to the bit."""
    port.assert_answers("evaluate", case, price(**case))


@pytest.mark.rule("OBJ-6")
@EVALUATE
@for_all(evaluations)
def test_the_penalties_are_zero_exactly_for_feasible_routes(port, case):
    """With pickups first, feasible means no overload and no lateness, and fitness is then cost."""
    result = port.ask("evaluate", instance=case["instance"], route=repaired(case["route"]))
    if not port.tolerance:  # a tolerance cannot tell a penalty of 2e-9 from none
        port.assert_equal(result, {"feasible": result["overload"] == result["lateness"] == 0})
    if result["feasible"]:
        port.assert_equal(result, {"overload": 0, "lateness": 0, "fitness": result["cost"]})


@pytest.mark.rule("OBJ-7")
@EVALUATE
@for_all(evaluations, share=0.4)
def test_renumbering_the_requests_changes_no_value(port, case):
    """The same journey under other numbers has the same values, to the bit."""
    instance, count = dict(case["instance"]), len(case["route"]) // 2
    order = shuffled(Random(str(case["route"])), count)
    old = [0, *order, *(count + request for request in order)]
    instance["requests"] = [instance["requests"][request - 1] for request in order]
    if matrix := instance.get("travel_times"):
        instance["travel_times"] = [[matrix[u][v] for v in old] for u in old]
    renumbered = case | {"instance": instance, "route": [old.index(v) for v in case["route"]]}
    before, after = port.ask("evaluate", **case), port.ask("evaluate", **renumbered)
    port.assert_equal(after, {name: before[name] for name in (*VALUES, "end", "feasible")})


@pytest.mark.rule("OBJ-7")
@EVALUATE
@for_all(evaluations, share=0.4)
def test_shifting_time_changes_no_value(port, case):
    """Moving every window, the depot's too, moves the journey and nothing else."""
    before, after = port.ask("evaluate", **case), port.ask("evaluate", **retimed(case, shift=1000))
    assert_near(port, before, after, 1, ("travel", "wait", "cost", "overload", "lateness"))


@pytest.mark.rule("OBJ-7")
@EVALUATE
@for_all(evaluations, share=0.4)
def test_scaling_time_scales_the_values(port, case):
    """Tripling all times triples travel, wait, cost and lateness, and leaves the overload."""
    before, after = port.ask("evaluate", **case), port.ask("evaluate", **retimed(case, factor=3))
    assert_near(port, before, after, 3, ("travel", "wait", "cost", "lateness"))
    port.assert_equal(after, {"overload": before["overload"]})


@pytest.mark.rule("PREC-1", "PREC-2")
@pytest.mark.op("precedence")
@for_all(orderings)
def test_the_precedence_vector_is_sorted_by_opening_then_by_vertex(port, case):
    """Openings never fall along it, and equal ones keep the order of their vertices."""
    keys = [(window(case["instance"], v)[0], v) for v in port.ask("precedence", **case)]
    openings = [opens for opens, _ in keys]
    port.assert_that(openings == sorted(openings), "the vertices by their windows' opening")
    port.assert_that(keys == sorted(keys), "the lower vertex first among equals", "PREC-2")
