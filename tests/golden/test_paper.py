"""The paper's worked examples, step by step."""

from pathlib import Path

import pytest
import tomli


def _genes(table):
    """The file's values as lists, with None for a dash. Each must name its source."""
    if isinstance(table, list):
        return [_genes(entry) for entry in table]
    if table.keys() in ({"printed"}, {"derived"}):
        (text,) = table.values()
        return [None if word == "-" else int(word) for word in text.split()]
    return {key: _genes(entry) for key, entry in table.items()}


PAPER = _genes(tomli.loads(Path(__file__).with_name("paper.toml").read_text("utf-8")))


def _cross(port, op, choice, **parents):
    return port.ask(op, **{key: PAPER[op][key] for key in ("p1", "p2", choice)} | parents)


def _only_where(pattern, genes):
    return [shown and gene for shown, gene in zip(pattern, genes, strict=True)]


@pytest.mark.rule("REP-3", "REP-1")
@pytest.mark.op("repair")
def test_the_papers_individual_needs_no_repair(port):
    """Section 3.1 gives it as a route, so it is a valid chromosome and already in order."""
    individual = PAPER["individual"]["chromosome"]
    port.assert_equal(port.ask("repair", chromosome=individual), individual)


@pytest.mark.rule("REP-2")
@pytest.mark.op("repair")
def test_the_papers_first_ox_child_is_repaired(port):
    """All four of its requests are delivered first."""
    example = PAPER["ox"]
    port.assert_equal(port.ask("repair", chromosome=example["child1"]), example["repaired1"])


@pytest.mark.rule("OX-3", "OX-2")
@pytest.mark.op("ox")
def test_the_papers_ox_example(port):
    """Both children agree with the table after step 2 and after step 3."""
    example, (first, second) = PAPER["ox"], _cross(port, "ox", "cuts")
    port.assert_equal(_only_where(example["copied1"], first), example["copied1"], "OX-2")
    port.assert_equal(_only_where(example["copied2"], second), example["copied2"], "OX-2")
    port.assert_equal([first, second], [example["child1"], example["child2"]])


@pytest.mark.rule("UOX-4", "UOX-2", "UOX-3")
@pytest.mark.op("uox")
def test_the_papers_uox_example(port):
    """Both children agree with the table after step 2 and after step 5."""
    example, (first, second) = PAPER["uox"], _cross(port, "uox", "mask")
    port.assert_equal(_only_where(example["copied1"], first), example["copied1"], "UOX-2")
    port.assert_equal(_only_where(example["copied2"], second), example["copied2"], "UOX-3")
    port.assert_equal([first, second], [example["child1"], example["child2"]])


@pytest.mark.rule("MX1-2")
@pytest.mark.op("mx1")
def test_the_papers_mx1_example(port):
    """The child grows as the steps say, and starting over from any step gives the same child."""
    child = _cross(port, "mx1", "precedence")
    port.assert_equal(child, PAPER["mx1"]["child"])
    for step in PAPER["mx1"]["steps"]:
        resumed = _cross(port, "mx1", "precedence", p1=step["p1"], p2=step["p2"])
        port.assert_equal(resumed[: len(step["child"])], step["child"])
        port.assert_equal(resumed, child)


@pytest.mark.rule("MX2-2")
@pytest.mark.op("mx2")
def test_the_papers_mx2_example(port):
    """Striking the child's first genes from the parents leaves what each step prints."""
    example, child = PAPER["mx2"], _cross(port, "mx2", "precedence")
    for count, step in enumerate(example["steps"], 1):
        taken = child[:count]
        left = {p: [None if gene in taken else gene for gene in example[p]] for p in ("p1", "p2")}
        port.assert_equal({"child": taken, **left}, step)
    port.assert_equal(child, example["child"])
