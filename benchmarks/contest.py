"""Solvers side by side: each case goes to every solver in turn, and the reference prices all."""

import math
import sys
import time
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from statistics import fmean

import pdptw
from benchmarks.cases import Case
from pdptw.text import aligned

OURS = "pdptw"
ALL_PEERS = ("PyVRP", "VROOM", "OR-Tools")
SAME_COST = 1e-5  # the best known costs are given to six decimals


@dataclass(frozen=True)
class Entry:
    cost: float  # infinite without a feasible route
    proved: bool
    seconds: float


Scores = dict[str, list[Entry]]


def contest(cases: list[Case], seconds: float, seed: int, peers: Sequence[str]) -> Scores:
    if peers:
        from benchmarks.peers import PEERS
    pdptw.solve(pdptw.generate(1))  # loads the compiled code
    scores: Scores = {name: [] for name in (OURS, *peers)}
    for case in cases:
        for name in scores:
            began, proved = time.perf_counter(), False
            if name == OURS:
                result = pdptw.solve(case.instance, time_limit=seconds, seed=seed)
                if result.interrupted:
                    raise KeyboardInterrupt
                route, proved = result.route, result.status == "optimal"
            else:
                with warnings.catch_warnings(action="ignore"):
                    route = PEERS[name](case.instance, seconds, seed)
            elapsed = time.perf_counter() - began
            scores[name].append(Entry(_price(case, route), proved, elapsed))
        latest = (
            f"{name} {each[-1].cost:.2f}{'*' * each[-1].proved} {each[-1].seconds:.2f}s"
            for name, each in scores.items()
        )
        print(f"{case.name} (best known {case.best_known}):", *latest, sep="  ", file=sys.stderr)
    return scores


def _price(case: Case, route: list[int] | None) -> float:
    if route is None or len(route) != 2 * len(case.instance.requests):
        return math.inf
    schedule = pdptw.check(case.instance, route)
    return schedule.cost if schedule.feasible else math.inf


def best_costs(cases: list[Case], scores: Scores) -> list[float]:
    """The best known cost where there is one, and otherwise the best of this run."""
    return [
        case.best_known or min(entries[index].cost for entries in scores.values())
        for index, case in enumerate(cases)
    ]


def table(cases: list[Case], scores: Scores) -> str:
    """Gaps and mean costs are over the cases that a solver got feasible, with ours beside."""
    best, ours = best_costs(cases, scores), scores[OURS]
    rows = [
        [
            "solver",
            "feasible",
            "at the best",
            "proved",
            "beats pdptw",
            "mean gap",
            "mean cost",
            "pdptw there",
            "mean s",
            "most s",
        ]
    ]
    for name, entries in scores.items():
        solved = [index for index, entry in enumerate(entries) if entry.cost < math.inf]
        means = [
            (".3%", [entries[index].cost / best[index] - 1 for index in solved]),
            (".1f", [entries[index].cost for index in solved]),
            (".1f", [ours[index].cost for index in solved]),
            (".2f", [entry.seconds for entry in entries]),
        ]
        counts = [
            len(solved),
            sum(entries[index].cost <= best[index] + SAME_COST for index in solved),
            sum(entry.proved for entry in entries),
            sum(entries[index].cost < ours[index].cost - SAME_COST for index in solved),
        ]
        figures = [format(fmean(values), style) if values else "-" for style, values in means]
        rows.append(
            [name, *map(str, counts), *figures, f"{max(entry.seconds for entry in entries):.2f}"]
        )
    return f"{len(cases)} cases\n{aligned(rows)}"
