"""The study's statistics and verdicts, and the paper's claims that replicate."""

import math

import pytest

from pdptw.study import runners
from pdptw.study.claims import claims_of
from pdptw.study.design import designs_of
from pdptw.study.plan import read_plan
from pdptw.study.results import Results, Row, feasible_share, holm, rank_test
from pdptw.study.tasks import OPTIMUM, Outcome, tasks_of


def verdicts(results):
    return {claim.text: claim.verdict for claim in claims_of(results, designs_of(results.plan)[0])}


def invented(outcome_of):
    """The paper's plan with made-up runs: `outcome_of` gives a cost and a number of generations."""
    plan, finished = read_plan("paper"), []
    for task in tasks_of(plan):
        setting = dict(task.setting)
        cost, generations = 100, None
        if task.setting != OPTIMUM:
            cost, generations = outcome_of(setting["crossover"], setting["crossover_rate"])
        finished.append((task, Outcome(task.key, cost, float(cost is None), "", generations)))
    return Results(plan, finished)


def test_the_claims_that_replicate_keep_replicating():
    """The paper's study with its seeds, but only 6 runs a cell of the two slow crossovers."""
    plan = read_plan("paper")
    tasks = {
        task.key: task
        for task in tasks_of(plan)
        if task.run <= 6 or dict(task.setting)["crossover"] in ("mx1", "mx2")
    }
    results = Results(
        plan, [(tasks[each.key], each) for each in runners.locally([*tasks.values()], None)]
    )
    found = verdicts(results)
    assert {outcome.stop for outcome in results.optima.values()} == {"optimal"}
    assert found["MX1 suits the problem"] == found["Only MX1 is always feasible"] == "holds"
    assert found["OX does not suit it"] == found["MX2 does not suit it"] == "holds"


def test_every_verdict_can_go_either_way():
    """First a world as the paper tells it, then its opposite, then one with no differences."""

    def as_told(crossover, rate):
        cost = {"mx1": 100, "uox": None if rate == 0.45 else 101}.get(crossover)
        return cost, 10 if crossover == "mx1" else 50

    def opposite(crossover, rate):
        cost = {"mx1": None, "uox": 110 if rate == 0.45 else None}.get(crossover, 100)
        return cost, 50 if crossover == "mx1" else 10

    assert set(verdicts(invented(as_told)).values()) == {"holds"}
    assert set(verdicts(invented(opposite)).values()) == {"does not hold"}
    assert verdicts(invented(lambda *_: (100, 10)))["Higher rates help UOX"] == "not shown"


def test_holm_multiplies_by_the_tests_that_remain():
    """0.01 × 4, 0.02 × 3, then 0.025 × 2 raised to the one before, and 0.9 × 1."""
    assert holm([0.025, 0.01, 0.9, 0.02]) == pytest.approx([0.06, 0.04, 0.9, 0.06])


def test_the_rank_test_has_the_exact_p_of_a_clean_split():
    """2 of the 70 ways to choose four of eight are this extreme."""
    low, high = [(value,) for value in range(4)], [(value,) for value in range(4, 8)]
    assert rank_test(low, high) == pytest.approx((1, 2 / math.comb(8, 4)))
    assert rank_test(high, low)[0] == 0


def test_the_interval_of_no_successes_is_wilsons():
    """Its upper end is z² / (n + z²)."""
    square = 1.959964**2
    assert feasible_share([Row(None, None, None)] * 30) == pytest.approx(
        (0, 0, square / (30 + square))
    )
