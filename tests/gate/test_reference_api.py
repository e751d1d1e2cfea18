"""What the reference gives its Python callers beyond the protocol: messages, labels, violations."""

from dataclasses import replace

import pytest

from pdptw import reference
from pdptw.formats.document import from_document
from pdptw.model import GAParameters, InputError
from pdptw.reference.exact import Label, dominates

PARCELS = from_document(
    {
        "capacity": 3,
        "return_to_depot": True,
        "depot": {"x": 0, "y": 0, "window": [0, 21]},
        "requests": [
            {
                "id": "A",
                "load": 4,
                "pickup": {"id": "mill", "x": 3, "y": 4, "window": [10, 50], "service": 2},
                "delivery": {"x": 6, "y": 8, "window": [0, 15]},
            }
        ],
    }
)
IDLE = from_document({"depot": {"x": 0, "y": 0}})
PAIR = [1, 2]


def breed(instance, population):
    return reference.next_generation(instance, GAParameters(), population, None)


@pytest.mark.parametrize(
    ("call", "arguments", "message"),
    [
        ("repair", [7], "chromosome must be a list, not 7"),
        ("repair", [[1, 1]], "chromosome is not a permutation: 1 appears twice"),
        ("repair", [[1, 3]], "an entry of chromosome must be from 1 to 2, not 3"),
        ("repair", [[1]], "chromosome must have an even length, not 1"),
        ("ox", [7, PAIR, PAIR], "p1 must be a list, not 7"),
        ("ox", [PAIR, [1], PAIR], "p2 must have 2 entries, not 1"),
        ("ox", [PAIR, PAIR, [1]], "cuts must have 2 entries, not 1"),
        ("ox", [PAIR, PAIR, [1, 3]], "a cut must be from 0 to 2, not 3"),
        ("ox", [PAIR, PAIR, [2, 1]], "cuts must be in ascending order, not 2, 1"),
        ("uox", [PAIR, PAIR, [1]], "mask must have 2 entries, not 1"),
        ("uox", [PAIR, PAIR, PAIR], "a mask's bit must be from 0 to 1, not 2"),
        ("mx1", [PAIR, PAIR, [1]], "precedence must have 2 entries, not 1"),
        ("mutate", [PAIR, "none", PAIR], "kind must be one of swap, insertion, not 'none'"),
        ("mutate", [PAIR, "swap", [1]], "positions must have 2 entries, not 1"),
        ("mutate", [PAIR, "swap", PAIR], "a position must be from 0 to 1, not 2"),
        ("select", [7, [0]], "fitness must be a list, not 7"),
        ("select", [[-1], [0]], "a fitness must not be negative, but is -1"),
        ("select", [PAIR, []], "contestants must not be empty"),
        ("select", [PAIR, PAIR], "a contestant must be from 0 to 1, not 2"),
        ("evaluate", [PARCELS, [1]], "route must have 2 entries, not 1"),
        ("seed_state", [-1], "seed must not be negative, but is -1"),
        ("Random", [PAIR], "state must have 4 entries, not 2"),
        ("Random", [[-1] * 4], "a word of the state must not be negative, but is -1"),
        ("Random", [[0] * 4], "state must not be all zeros"),
        (breed, [IDLE, [[]]], "the genetic algorithm needs at least one request"),
        (breed, [PARCELS, []], "population must not be empty"),
        (breed, [PARCELS, [[2, 1]]], "an individual delivers request 1 before its pickup"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_refusal_names_the_argument_and_the_cause(call, arguments, message):
    """A port's messages are free, but the reference's are read by people."""
    with pytest.raises(InputError) as refusal:
        (call if callable(call) else getattr(reference, call))(*arguments)
    assert str(refusal.value) == message


def test_a_schedule_labels_its_stops():
    """A stop goes by its own id if it has one, and otherwise by its request's."""
    stops = reference.evaluate(PARCELS, PAIR).stops
    assert [(stop.id, stop.request, stop.kind, stop.window) for stop in stops] == [
        ("mill", "A", "pickup", (10, 50)),
        ("A", "A", "delivery", (0, 15)),
    ]


@pytest.mark.rule("PROB-10", "PROB-9")
def test_violations_say_what_is_broken_where_and_by_how_much():
    """The specification's example, closed: the arrivals are 5, 17 and, back home, 27."""
    broken = reference.evaluate(PARCELS, PAIR).violations
    broken += reference.evaluate(PARCELS, [2, 1]).violations[:1]
    assert [(each.kind, each.rule, each.vertex, each.amount) for each in broken] == [
        ("capacity", "PROB-10", 1, 1),
        ("window", "PROB-10", 2, 2),
        ("window", "PROB-9", 0, 6),
        ("precedence", "PROB-10", 2, 0),
    ]
    assert [each.message for each in broken] == [
        "the load after the pickup of request 'A' is 4, 1 over the capacity of 3",
        "the delivery of request 'A' is reached at 17, 2 after its window closes at 15",
        "the depot is reached at 27, 6 after its window closes at 21",
        "the delivery of request 'A' comes before its pickup",
    ]


def test_a_run_keeps_populations_only_on_request():
    """They would take far more memory than the rest of the trace."""
    assert reference.run(PARCELS, GAParameters(), 0).trace[0].population is None


@pytest.mark.rule("EXACT-3")
@pytest.mark.parametrize(
    ("clock", "load", "cost", "dominated"),
    [
        (12, 4, 10, True),
        (16, 5, 18, True),
        (16, 4, 17, False),
        (11, 4, 99, False),
        (12, 3, 99, False),
    ],
)
def test_dominance_needs_time_load_and_cost_together(clock, load, cost, dominated):
    """The one leaves at 12 with a load of 4 for a cost of 10, and waiting costs 2."""
    stop = reference.evaluate(PARCELS, PAIR).stops[0]
    other = Label((1,), replace(stop, departure=clock, load=load), cost)
    assert dominates(Label((1,), stop, 10), other, 2, 99) is dominated


@pytest.mark.rule("EXACT-3")
@pytest.mark.parametrize(
    ("last_opening", "cost", "dominated"),
    [(0, 10, True), (0, 9.5, False), (13, 12, True), (13, 11.5, False)],
)
def test_a_lead_cannot_be_waited_away_after_the_last_opening(last_opening, cost, dominated):
    """The one leaves at 12 for a cost of 10, the other at 20, and waiting costs 2."""
    stop = reference.evaluate(PARCELS, PAIR).stops[0]
    other = Label((1,), replace(stop, departure=20), cost)
    assert dominates(Label((1,), stop, 10), other, 2, last_opening) is dominated
