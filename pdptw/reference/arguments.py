"""What each operation refuses. The compiled engine guards its door with the same checks."""

from collections.abc import Sequence
from typing import Any

from pdptw.model import InputError, Instance, Route, checks

Genes = Sequence[int]

MAX_FITNESS = 1e150  # far above any real fitness, and its square cannot overflow


def permutation(genes: Genes, name: str, length: int | None = None) -> Route:
    """Each of 1..L exactly once, where L is `length` if given."""
    genes = checks.listed(genes, name, length)
    entry = f"an entry of {name}"
    checked = tuple(checks.integer(gene, entry, 1, len(genes)) for gene in genes)
    seen: set[int] = set()
    for gene in checked:
        if gene in seen:
            raise InputError(f"{name} is not a permutation: {gene} appears twice")
        seen.add(gene)
    return checked


def chromosome(genes: Genes) -> Route:
    """REP-1."""
    checked = permutation(genes, "chromosome")
    if len(checked) % 2:
        raise InputError(f"chromosome must have an even length, not {len(checked)}")
    return checked


def route(instance: Instance, vertices: Genes) -> Route:
    """PROB-1."""
    return permutation(vertices, "route", 2 * len(instance.requests))


def parents(p1: Genes, p2: Genes) -> tuple[Route, Route]:
    first = permutation(p1, "p1")
    return first, permutation(p2, "p2", len(first))


def cuts(pair: Sequence[int], length: int) -> tuple[int, int]:
    """OX-1."""
    start, end = (checks.integer(cut, "a cut", 0, length) for cut in checks.listed(pair, "cuts", 2))
    if start > end:
        raise InputError(f"cuts must be in ascending order, not {start}, {end}")
    return start, end


def mask(bits: Sequence[int], length: int) -> list[int]:
    """UOX-1."""
    return [
        checks.integer(bit, "a mask's bit", 0, 1) for bit in checks.listed(bits, "mask", length)
    ]


def mutation(kind: str, positions: Sequence[int], length: int) -> tuple[int, int]:
    """MUT-1."""
    checks.choice(kind, "kind", ("swap", "insertion"))
    pair = checks.listed(positions, "positions", 2)
    source, target = (checks.integer(position, "a position", 0, length - 1) for position in pair)
    return source, target


def fitness(values: Sequence[float]) -> list[float]:
    """SEL-3."""
    return [checks.number(value, "a fitness", 0, MAX_FITNESS) for value in _some(values, "fitness")]


def contestants(positions: Sequence[int], size: int) -> list[int]:
    """SEL-3."""
    entrants = _some(positions, "contestants")
    return [checks.integer(position, "a contestant", 0, size - 1) for position in entrants]


def evolvable(instance: Instance) -> None:
    """GA-1."""
    if not instance.requests:
        raise InputError("the genetic algorithm needs at least one request")


def population(instance: Instance, individuals: Sequence[Genes]) -> tuple[Route, ...]:
    """At least one route of the instance, each with its pickups before their deliveries."""
    evolvable(instance)
    routes = tuple(route(instance, genes) for genes in _some(individuals, "population"))
    count = len(instance.requests)
    for genes in routes:
        position = {gene: index for index, gene in enumerate(genes)}
        for pickup in range(1, count + 1):
            if position[pickup] > position[count + pickup]:
                raise InputError(f"an individual delivers request {pickup} before its pickup")
    return routes


def _some(values: Sequence[object], name: str) -> Sequence[Any]:
    entries = checks.listed(values, name)
    if not entries:
        raise InputError(f"{name} must not be empty")
    return entries
