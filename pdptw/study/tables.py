"""The tables of a report."""

import textwrap
from collections.abc import Iterable
from dataclasses import dataclass
from statistics import median

from pdptw.model import CROSSOVERS
from pdptw.study.design import Design, designs_of
from pdptw.study.results import ALPHA, Results, Row, feasible_share
from pdptw.text import aligned, figure, printable

# As printed in Tables 2 and 3 of Jih, Chen and Hsu: OX, UOX, MX1, MX2 by requests and rate.
# A dash is no feasible run; the three cells that are blank in our copy are read as dashes.
PRINTED = {
    (10, 0.45): "1.117 1.000 1.000 1.000",
    (10, 0.6): "- 1.000 1.000 1.000",
    (10, 0.75): "- 1.000 1.000 1.000",
    (20, 0.45): "- 1.015 1.022 -",
    (20, 0.6): "- 1.010 1.018 -",
    (20, 0.75): "- 1.000 1.018 -",
    (30, 0.45): "- - 1.008 -",
    (30, 0.6): "- 1.000 1.008 -",
    (30, 0.75): "- 1.000 1.008 -",
    (40, 0.45): "- - 1.000 -",
    (40, 0.6): "- - 1.000 -",
    (40, 0.75): "- 1.000 1.000 -",
    (50, 0.45): "- - 4904 -",
    (50, 0.6): "- - 4909 -",
    (50, 0.75): "- 4867 4902 -",
}
PRINTED_OPTIMA = {10: "811", 20: "1926", 30: "2785", 40: "4063", 50: "not known"}
_TABLE_3_SIZE = 50


@dataclass(frozen=True)
class Table:
    title: str
    note: str
    rows: list[list[str]]  # the first is the header
    text_columns: int = 1

    def to_text(self) -> str:
        note = textwrap.fill(self.note, 100)
        return f"{printable(self.title)}\n{note}\n\n{aligned(self.rows, self.text_columns)}"


def paper_tables(results: Results) -> list[Table]:
    """Tables 2 and 3: the best run of each cell, with the paper's value beside it."""
    if not results.plan.compare_with_paper:
        return []
    small = [each for each in results.problems if results.size_of(each) != _TABLE_3_SIZE]
    large = [each for each in results.problems if each not in small]
    note = (
        f"The best of {results.plan.runs} runs; a dash means that none was feasible. In brackets "
        "is the paper's value, on its own unpublished instance of that size."
    )
    header = ["problem", "rate", *(name.upper() for name in CROSSOVERS), "optimum"]
    return [
        Table(
            f"{title} ({design.label})" if design.label else title,
            note,
            [header, *(row for each in problems for row in _best_rows(results, design, each))],
        )
        for design in designs_of(results.plan)
        for title, problems in (("Table 2: cost over the optimum", small), ("Table 3: cost", large))
        if problems
    ]


def _best_rows(results: Results, design: Design, problem: str) -> list[list[str]]:
    size = results.size_of(problem)
    names = [subject.name for subject in results.plan.subjects if subject.problem == problem]
    optima = ", ".join(_optimum(results, name) for name in names)
    rows = []
    for rate in design.rates:
        printed = PRINTED.get((size, rate), "n/a n/a n/a n/a").split()
        best = [_best(results.cells[problem, design.settings[x, rate]], size) for x in CROSSOVERS]
        cells = [f"{ours} ({theirs})" for ours, theirs in zip(best, printed, strict=True)]
        rows.append(["", str(rate), *cells, ""])
    rows[0][0], rows[0][-1] = problem, f"{optima} ({PRINTED_OPTIMA.get(size, 'n/a')})"
    return rows


def _best(rows: list[Row], size: int) -> str:
    best = min(rows, key=lambda row: row.standing)
    if best.gap is None:
        return "-"
    return f"{best.outcome.cost:.0f}" if size == _TABLE_3_SIZE else f"{1 + best.gap:.3f}"


def _optimum(results: Results, name: str) -> str:
    if name not in results.best:
        return "-"
    return figure(results.best[name], 1) + (
        "" if results.optima[name].stop == "optimal" else " unproved"
    )


def summary_table(results: Results) -> Table:
    rows = [["problem", "setting", "feasible", "95% interval", "gap", "generations", "evaluations"]]
    for problem in results.problems:
        for setting in results.plan.settings:
            runs = results.cells[problem, setting]
            count, low, high = feasible_share(runs)
            rows.append(
                [
                    problem,
                    results.plan.describe(setting),
                    f"{count}/{len(runs)}",
                    f"{low:.0%} to {high:.0%}",
                    _median((row.gap for row in runs), ".2%"),
                    _median((row.outcome.generations for row in runs), ",.0f"),
                    _median((row.outcome.evaluations for row in runs), ",.0f"),
                ]
            )
    note = (
        "The interval is Wilson's. Gap, generations and evaluations are medians; the gap is over "
        "the feasible runs, against the best known cost."
    )
    return Table("All runs", note, rows, 2)


def _median(values: Iterable[float | None], style: str) -> str:
    known = [value for value in values if value is not None]
    return format(median(known), style) if known else "-"


def optima_table(results: Results) -> Table:
    rows = [["instance", "status", "requests", "best known cost"]]
    for subject in results.plan.subjects:
        cost = figure(results.best[subject.name], 6) if subject.name in results.best else "-"
        status = results.optima[subject.name].stop
        rows.append([subject.name, status, str(len(subject.instance.requests)), cost])
    return Table("Instances", "The status is the default solver's; optimal means proved.", rows, 2)


def comparisons_table(results: Results) -> Table:
    describe = results.plan.describe
    rows = [["problem", "better", "worse", "chance of a better run", "corrected p"]]
    rows += [
        [
            each.problem,
            describe(each.better),
            describe(each.worse),
            f"{each.superiority:.0%}",
            f"{each.p:.2g}",
        ]
        for each in results.comparisons
        if each.p < ALPHA
    ]
    note = (
        f"{len(rows) - 1} of {len(results.comparisons)} comparisons between settings that differ "
        f"in one thing are significant at {ALPHA}: two-sided Mann-Whitney tests with Holm's "
        "correction. Feasible runs rank by their gap, and the others after them by their least "
        "violation."
    )
    return Table("Significant differences", note, rows, 3)
