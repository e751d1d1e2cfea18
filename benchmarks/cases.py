"""The instances that are measured."""

import csv
from dataclasses import dataclass, replace
from itertools import product
from pathlib import Path

import pdptw
from pdptw import Instance, Objective


@dataclass(frozen=True)
class Case:
    name: str
    instance: Instance
    best_known: float | None = None


def public(data: Path, sets: tuple[str, ...]) -> list[Case]:
    """The rows of `data`/cases.csv that belong to the given sets."""
    cases = []
    with open(data / "cases.csv", newline="") as table:
        for row in csv.DictReader(table):
            if row["set"] in sets:
                instance = pdptw.read(data / row["instance"])
                if row["solution"]:
                    # cases.csv counts routes from 1, even where a solution file starts at 0.
                    parts = list(pdptw.split(instance, data / row["solution"]).values())
                    instance, _ = parts[int(row["route"]) - 1]
                cases.append(Case(instance.name, instance, float(row["best_known"])))
    return cases


def generated(wait_weight: int) -> list[Case]:
    """From windows a few stops wide to ones that span most of the route."""
    cases = []
    grid = product((50, 100, 200), (100, 1000, 10_000), (0, 50))
    for seed, (requests, width, slack) in enumerate(grid, 100):
        instance = pdptw.generate(requests, seed, width=width, slack=slack)
        instance = replace(instance, objective=Objective(1, wait_weight))
        cases.append(Case(f"N={requests} width={width} slack={slack}", instance))
    return cases
