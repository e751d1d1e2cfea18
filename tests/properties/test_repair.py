"""Laws of repair. That each result is a permutation is checked as it arrives (REP-1)."""

from itertools import permutations

import pytest

from properties.definitions import ranks, repaired, requests_of
from properties.generated import for_all
from properties.strategies import repairs

pytestmark = pytest.mark.op("repair")


@pytest.mark.rule("REP-2", "REP-1")
@for_all(repairs)
def test_repair_puts_every_pickup_before_its_delivery(port, case):
    """The result is a permutation that keeps Equation 4."""
    position = ranks(port.ask("repair", **case))
    count = len(position) // 2
    late = [r for r in range(1, count + 1) if position[r] > position[count + r]]
    port.assert_that(not late, f"the pickups {late} before their deliveries")


@pytest.mark.rule("REP-3")
@for_all(repairs)
def test_repair_keeps_each_requests_two_positions(port, case):
    """Every position holds a stop of the same request as before."""
    kept = requests_of(port.ask("repair", **case)) == requests_of(case["chromosome"])
    port.assert_that(kept, "each request at the two positions that it had")


@pytest.mark.rule("REP-3")
@for_all(repairs, share=0.3)
def test_repair_is_idempotent(port, case):
    """Repairing twice is repairing once."""
    once = port.ask("repair", **case)
    port.assert_equal(port.ask("repair", chromosome=once), once)


@pytest.mark.rule("REP-3")
@for_all(repairs, share=0.3)
def test_repair_leaves_a_feasible_chromosome_alone(port, case):
    """A chromosome that is in order comes back as it went."""
    feasible = repaired(case["chromosome"])
    port.assert_equal(port.ask("repair", chromosome=feasible), feasible)


@pytest.mark.rule("REP-2")
def test_repair_of_every_short_chromosome(port):
    """All of up to three requests give the one result that the laws allow."""
    for length in (0, 2, 4, 6):
        for genes in permutations(range(1, length + 1)):
            port.assert_equal(port.ask("repair", chromosome=genes), repaired(genes))
