"""Laws of OX and UOX. That each child is a permutation is checked as it arrives."""

from itertools import combinations_with_replacement, product
from random import Random

import pytest

from properties import definitions
from properties.generated import for_all
from properties.instances import shuffled
from properties.strategies import cuttings, maskings

LONG = (33, 64, 65, 130, 257)


def unrelated(random, length):
    return {"p1": shuffled(random, length), "p2": shuffled(random, length)}


def keeps_order(genes, source):
    among = set(genes)
    return genes == [gene for gene in source if gene in among]


@pytest.mark.rule("OX-2", "OX-1")
@pytest.mark.op("ox")
@for_all(cuttings)
def test_ox_children_inherit_the_segments(port, case):
    """Between the cuts the first child is p2, and the second is p1."""
    segment, (first, second) = slice(*case["cuts"]), port.ask("ox", **case)
    port.assert_equal([first[segment], second[segment]], [case["p2"][segment], case["p1"][segment]])


@pytest.mark.rule("OX-3")
@pytest.mark.op("ox")
@for_all(cuttings)
def test_ox_children_inherit_the_other_parents_cyclic_order(port, case):
    """Read round from the second cut, the rest of a child is in its other parent's order."""
    i, j = case["cuts"]
    for child, other in zip(port.ask("ox", **case), (case["p1"], case["p2"]), strict=True):
        kept = keeps_order(child[j:] + child[:i], other[j:] + other[:j])
        port.assert_that(kept, "the genes outside the segment in the other parent's order")


@pytest.mark.rule("OX-3", "OX-2")
@pytest.mark.op("ox")
def test_ox_at_every_short_cut_and_every_edge_cut(port):
    """All cuts of up to 8 genes, and those at or near the ends of long parents."""
    random = Random(port.seed)
    for length in (*range(9), *LONG):
        places = range(length + 1) if length < 9 else (0, 1, length // 2, length - 1, length)
        for cuts in combinations_with_replacement(places, 2):
            case = unrelated(random, length) | {"cuts": cuts}
            port.assert_answers("ox", case, definitions.ox(**case))


@pytest.mark.rule("UOX-2", "UOX-3", "UOX-1")
@pytest.mark.op("uox")
@for_all(maskings)
def test_uox_children_inherit_the_masked_genes(port, case):
    """The first child is p1 at the ones, and the second is p2 at the zeros."""
    first, second = port.ask("uox", **case)
    for child, parent, bit, rule in [(first, "p1", 1, "UOX-2"), (second, "p2", 0, "UOX-3")]:
        lost = [k for k, b in enumerate(case["mask"]) if b == bit and child[k] != case[parent][k]]
        port.assert_that(not lost, f"{parent}'s genes kept at the positions {lost}", rule)


@pytest.mark.rule("UOX-4")
@pytest.mark.op("uox")
@for_all(maskings)
def test_uox_gaps_inherit_the_other_parents_order(port, case):
    """The genes that a child does not keep stand in the order that the other parent has."""
    first, second = port.ask("uox", **case)
    for child, other, gap in [(first, "p2", 0), (second, "p1", 1)]:
        rest = [gene for gene, bit in zip(child, case["mask"], strict=True) if bit == gap]
        port.assert_that(keeps_order(rest, case[other]), f"the gaps filled in {other}'s order")


@pytest.mark.rule("UOX-4", "UOX-2", "UOX-3")
@pytest.mark.op("uox")
def test_uox_under_every_short_mask_and_every_edge_mask(port):
    """All masks of up to 6 bits, and long ones that are constant but for their ends."""
    random = Random(port.seed)
    masks = [mask for length in range(7) for mask in product((0, 1), repeat=length)]
    for length, head, body, tail in product(LONG, (0, 1), (0, 1), (0, 1)):
        masks.append([head, *[body] * (length - 2), tail])
    for mask in masks:
        case = unrelated(random, len(mask)) | {"mask": mask}
        port.assert_answers("uox", case, definitions.uox(**case))
