"""The generated cases reach the corners, under the standard profile and whatever the seed."""

from itertools import product
from random import Random

import pytest

from crosscheck.pricing import price, travel_time, window
from pdptw.conformance.profiles import EXAMPLES
from properties.strategies import FAMILIES


def corners(instance, route, parameters=None):
    vertices, schedule = range(len(route) + 1), price(instance, route)
    windows = [window(instance, vertex) for vertex in vertices]
    time = {leg: travel_time(instance, *leg) for leg in product(vertices[:5], repeat=2)}
    late = [stop["arrival"] - windows[stop["vertex"]][1] for stop in schedule["stops"]]
    return {
        "no requests": not route,
        "one request": len(route) == 2,
        "over 200 genes": len(route) > 200,
        "tied openings": len({opens for opens, _ in windows if opens})
        < sum(o > 0 for o, _ in windows),
        "zero width": any(opens == closes for opens, closes in windows),
        "shared place": "travel_times" not in instance and list(time.values()).count(0) > 5,
        "asymmetric": any(time[u, v] != time[v, u] for u, v in time),
        "not metric": any(
            time[u, w] > time[u, v] + time[v, w] + 1 for u, v in time for w in vertices[:5]
        ),
        "closed": instance.get("return_to_depot", False),
        "just in time": 0 in late,
        "late within the tolerance": any(0 < amount <= 1e-9 for amount in late),
        "feasible": schedule["feasible"] and len(route) > 4,
        "late": schedule["lateness"] > 0,
        "overloaded": schedule["overload"] > 0,
    }


@pytest.mark.parametrize("seed", range(3))
def test_instances_reach_every_corner(seed):
    """The ladder of the law of schedules is enough, without Hypothesis's own cases."""
    cases, random = FAMILIES["evaluate"], Random(seed)
    met = [corners(**cases.build(random, size)) for size in cases.ladder(3 * EXAMPLES["standard"])]
    assert [corner for corner in met[0] if not any(each[corner] for each in met)] == []


def test_operators_meet_every_length_up_to_300():
    """As the comparison with the reference says of itself."""
    assert set(FAMILIES["ox"].ladder(5 * EXAMPLES["standard"])) >= set(range(301))
