"""The senses in which MX1 and MX2 respect the precedence vector, and those in which they do not."""

from bisect import bisect, insort
from itertools import permutations, product

import numpy as np
import pytest

from properties import definitions
from properties.definitions import ranks
from properties.generated import for_all
from properties.strategies import merges

MX1, MX2 = pytest.mark.op("mx1"), pytest.mark.op("mx2")
DEFINED = [
    pytest.param("mx1", marks=[MX1, pytest.mark.rule("MX1-2", "MX1-1")]),
    pytest.param("mx2", marks=[MX2, pytest.mark.rule("MX2-2", "MX2-1")]),
]
ORDERED = [
    pytest.param("mx1", marks=[MX1, pytest.mark.rule("MX1-4")]),
    pytest.param("mx2", marks=[MX2, pytest.mark.rule("MX2-4")]),
]


def as_ranks(genes, precedence):
    return list(map(ranks(precedence).get, genes))


def inversions(genes, precedence):
    seen, count = [], 0
    for rank in as_ranks(genes, precedence):
        count += len(seen) - bisect(seen, rank)
        insort(seen, rank)
    return count


def before(genes):
    """Entry [a - 1, b - 1] says whether gene a stands before gene b."""
    position = np.argsort(genes)
    return position[:, None] < position


@pytest.mark.parametrize("op", DEFINED)
@for_all(merges)
def test_each_gene_of_a_merge_is_the_winner_of_its_step(port, op, case):
    """The child takes, step by step, the offered gene of higher precedence."""
    port.assert_equal(port.ask(op, **case), getattr(definitions, op)(**case))


@pytest.mark.parametrize("op", DEFINED)
def test_every_short_merge(port, op):
    """All parents and vectors of up to three genes."""
    for length in range(4):
        for p1, p2, precedence in product(permutations(range(1, length + 1)), repeat=3):
            case = {"p1": p1, "p2": p2, "precedence": precedence}
            port.assert_equal(port.ask(op, **case), getattr(definitions, op)(**case))


@pytest.mark.parametrize("op", ORDERED)
@for_all(merges, share=0.3)
def test_a_merge_is_lexicographically_no_later_than_its_parents(port, op, case):
    """Read as ranks, the child sorts at or before both."""
    family = (port.ask(op, **case), case["p1"], case["p2"])
    child, *parents = (as_ranks(genes, case["precedence"]) for genes in family)
    port.assert_that(child <= min(parents), "a child whose ranks sort no later than a parent's")


@pytest.mark.parametrize("op", ORDERED)
@for_all(merges, share=0.3)
def test_a_merge_treats_its_parents_alike(port, op, case):
    """They can change places, and a parent merged with itself comes back."""
    swapped = case | {"p1": case["p2"], "p2": case["p1"]}
    port.assert_equal(port.ask(op, **swapped), port.ask(op, **case))
    port.assert_equal(port.ask(op, **case | {"p2": case["p1"]}), case["p1"])


@pytest.mark.rule("MX1-3")
@MX1
@for_all(merges, share=0.5)
def test_mx1_adds_no_inversions(port, case):
    """The child is at least as close to the vector as either parent."""
    bound = min(inversions(case[parent], case["precedence"]) for parent in ("p1", "p2"))
    count = inversions(port.ask("mx1", **case), case["precedence"])
    port.assert_that(count <= bound, f"at most {bound} inversions, not {count}")


@pytest.mark.rule("MX1-5")
@MX1
def test_mx1_can_lose_an_order_that_both_parents_and_the_vector_share(port):
    """All three have 3 before 4, and the child does not."""
    child = port.ask("mx1", p1=[1, 3, 4, 2], p2=[3, 2, 4, 1], precedence=[1, 2, 3, 4])
    port.assert_equal(child, [1, 2, 4, 3])


@pytest.mark.rule("MX2-3")
@MX2
@for_all(merges, share=0.5)
def test_mx2_keeps_every_order_that_its_parents_share(port, case):
    """So the child of two feasible parents needs no repair."""
    lost = before(case["p1"]) & before(case["p2"]) & ~before(port.ask("mx2", **case))
    pairs = (np.argwhere(lost)[:3] + 1).tolist()
    port.assert_that(not pairs, f"the pairs {pairs} in the order that both parents have")


@pytest.mark.rule("MX2-5")
@MX2
def test_mx2_can_have_more_inversions_than_a_parent(port):
    """The child has four, and the second parent three."""
    child = port.ask("mx2", p1=[3, 2, 4, 1], p2=[4, 1, 2, 3], precedence=[1, 2, 3, 4])
    port.assert_equal(child, [3, 2, 4, 1])
