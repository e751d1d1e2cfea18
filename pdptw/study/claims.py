"""The paper's claims, each with a criterion that the runs decide."""

from collections.abc import Iterator
from typing import NamedTuple

from pdptw.model import CROSSOVERS
from pdptw.study.design import Design, designs_of
from pdptw.study.results import ALPHA, Results, Row, holm, rank_test
from pdptw.study.tables import Table

HOLDS, PARTLY, FAILS, NOT_SHOWN = "holds", "partly", "does not hold", "not shown"
NEAR = 0.05
CRITERIA = (
    f"A crossover suits a problem if its best run, at any rate, is feasible and within {NEAR:.0%} "
    "of the best known cost. 'Suits' must hold on every problem; 'does not suit' on all but the "
    "smallest, as in the paper's own table. The highest rate is compared with the lowest. "
    "Convergence is counted in generations, against each other crossover. Tests are corrected by "
    "Holm's method. 'Always feasible' means some feasible run on every problem at every rate."
)


class Claim(NamedTuple):
    text: str
    verdict: str
    evidence: str


def claims_table(results: Results) -> Iterator[Table]:
    for design in designs_of(results.plan):
        title = "The paper's claims" + (f" ({design.label})" if design.label else "")
        rows = [list(claim) for claim in claims_of(results, design)]
        yield Table(title, CRITERIA, [["claim", "verdict", "evidence"], *rows], 3)


def claims_of(results: Results, design: Design) -> list[Claim]:
    return [
        *(_suits(results, design, name, claimed=True) for name in ("uox", "mx1")),
        *(_suits(results, design, name, claimed=False) for name in ("ox", "mx2")),
        _higher_rates_help(results, design),
        _mx1_converges_fastest(results, design),
        _only_mx1_is_always_feasible(results, design),
    ]


def _runs(results: Results, design: Design, problem: str, crossover: str) -> list[Row]:
    settings = (design.settings[crossover, rate] for rate in design.rates)
    return [row for setting in settings for row in results.cells[problem, setting]]


def _verdict(agreeing: int, total: int) -> str:
    return NOT_SHOWN if not total else HOLDS if agreeing == total else PARTLY if agreeing else FAILS


def _suits(results: Results, design: Design, crossover: str, claimed: bool) -> Claim:
    suited = {
        problem
        for problem in results.problems
        for row in _runs(results, design, problem, crossover)
        if row.gap is not None and row.gap <= NEAR
    }
    evidence = f"suits {len(suited)} of {len(results.problems)} problems"
    if claimed:
        verdict = _verdict(len(suited), len(results.problems))
        return Claim(f"{crossover.upper()} suits the problem", verdict, evidence)
    smallest = min(map(results.size_of, results.problems))
    larger = {problem for problem in results.problems if results.size_of(problem) > smallest}
    verdict = _verdict(len(larger - suited), len(larger))
    return Claim(f"{crossover.upper()} does not suit it", verdict, evidence)


def _higher_rates_help(results: Results, design: Design) -> Claim:
    low, high = (design.settings["uox", design.rates[end]] for end in (0, -1))
    winners = [
        each.better
        for each in results.comparisons
        if {each.better, each.worse} == {low, high} and each.p < ALPHA
    ]
    helped, harmed, total = winners.count(high), winners.count(low), len(results.problems)
    verdict = _verdict(helped, total) if winners else NOT_SHOWN
    evidence = f"significantly better on {helped} of {total} problems, worse on {harmed}"
    return Claim("Higher rates help UOX", verdict, evidence)


def _mx1_converges_fastest(results: Results, design: Design) -> Claim:
    def generations(problem: str, crossover: str) -> list[tuple[float, ...]]:
        return [
            (row.outcome.generations or 0,) for row in _runs(results, design, problem, crossover)
        ]

    pairs = [
        (problem, rival) for problem in results.problems for rival in CROSSOVERS if rival != "mx1"
    ]
    tests = [
        rank_test(generations(problem, "mx1"), generations(problem, rival))
        for problem, rival in pairs
    ]
    wins = [
        rival
        for (_, rival), (chance, _), p in zip(
            pairs, tests, holm([p for _, p in tests]), strict=True
        )
        if chance > 0.5 and p < ALPHA
    ]
    counts = ", ".join(f"{rival.upper()} on {wins.count(rival)}" for rival in ("ox", "uox", "mx2"))
    evidence = f"of {len(results.problems)} problems, significantly sooner than {counts}"
    return Claim("MX1 converges fastest", _verdict(len(wins), len(pairs)), evidence)


def _only_mx1_is_always_feasible(results: Results, design: Design) -> Claim:
    cells = [(problem, rate) for problem in results.problems for rate in design.rates]
    solved = {
        name: sum(
            any(row.gap is not None for row in results.cells[problem, design.settings[name, rate]])
            for problem, rate in cells
        )
        for name in CROSSOVERS
    }
    always = [name for name, count in solved.items() if count == len(cells)]
    counts = ", ".join(f"{name.upper()} {count}" for name, count in solved.items())
    evidence = f"cells of {len(cells)} with a feasible run: {counts}"
    return Claim("Only MX1 is always feasible", HOLDS if always == ["mx1"] else FAILS, evidence)
