"""The figures of a report: the paper's three, and the share of feasible runs."""

from functools import partial
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter

from pdptw.model import CROSSOVERS
from pdptw.plotting.canvas import label, render
from pdptw.study.design import Design, designs_of
from pdptw.study.results import Results, Row, feasible_share
from pdptw.study.tasks import checkpoints

_COLOURS = {"ox": "#999999", "uox": "#0072b2", "mx1": "#d55e00", "mx2": "#009e73"}
_DASHES = ("-", "--", ":", "-.")  # from the highest rate down


class Picture(NamedTuple):
    file: str
    caption: str
    png: bytes


def figures_of(results: Results) -> list[Picture]:
    pictures = [
        each for design in designs_of(results.plan)[:1] for each in _paper_figures(results, design)
    ]
    shares = render(partial(_draw_shares, results), "png")
    return [*pictures, Picture("figure-feasible.png", "The share of feasible runs.", shares)]


def _paper_figures(results: Results, design: Design) -> list[Picture]:
    problem, rates = max(results.problems, key=results.size_of), design.rates
    contents = {
        "UOX by crossover rate": [("uox", rate) for rate in rates],
        "Convergence of the four crossovers": [(name, rates[-1]) for name in CROSSOVERS],
        "UOX against MX1": [("uox", rates[-1]), *(("mx1", rate) for rate in rates)],
    }
    where = ", ".join(filter(None, [problem, design.label]))
    return [
        Picture(
            f"figure-{number}.png",
            f"Figure {number}: {title}, on {where}. Each line is the median over the runs, and "
            "each band their middle half; a run that has stopped keeps its last value.",
            render(partial(_draw_curves, results, design, problem, title, lines), "png"),
        )
        for number, (title, lines) in enumerate(contents.items(), 1)
    ]


def _curves(rows: list[Row], count: int) -> list[list[float]]:
    return [(row.outcome.curve + row.outcome.curve[-1:] * count)[:count] for row in rows]


def _draw_curves(
    results: Results, design: Design, problem: str, title: str, lines: list[tuple[str, float]]
) -> Figure:
    picture = Figure(figsize=(6.4, 3.8))
    panel = picture.subplots()
    for name, rate in lines:
        rows = results.cells[problem, design.settings[name, rate]]
        last = max(row.outcome.generations or 1 for row in rows)
        generations = [*checkpoints(last), last]
        low, middle, high = np.percentile(_curves(rows, len(generations)), [25, 50, 75], axis=0)
        dashes = _DASHES[design.rates[::-1].index(rate) % len(_DASHES)]
        panel.plot(
            generations, middle, dashes, color=_COLOURS[name], label=f"{name.upper()}, rate {rate}"
        )
        panel.fill_between(generations, low, high, color=_COLOURS[name], alpha=0.12, linewidth=0)
    panel.set(xscale="log", xlabel="generation", ylabel="mean fitness of the population")
    panel.set_yscale("log" if panel.dataLim.ymin > 0 else "symlog")
    for axis in (panel.xaxis, panel.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:,.10g}"))
        axis.set_minor_formatter(NullFormatter())
    panel.set_title(f"{title} ({label(problem, 30)})")
    panel.grid(alpha=0.25)
    panel.legend()
    return picture


def _draw_shares(results: Results) -> Figure:
    problems, settings = results.problems, results.plan.settings
    cells = [[results.cells[problem, setting] for problem in problems] for setting in settings]
    shares = np.array([[feasible_share(rows)[0] / len(rows) for rows in line] for line in cells])
    picture = Figure(
        figsize=(min(4 + 0.55 * len(problems), 40), min(1.5 + 0.25 * len(settings), 40))
    )
    panel = picture.subplots()
    panel.imshow(shares, cmap="Blues", vmin=0, vmax=1, aspect="auto")
    for (row, column), share in np.ndenumerate(shares):
        colour = "white" if share > 0.55 else "black"
        panel.text(column, row, f"{share:.0%}", ha="center", va="center", color=colour, fontsize=8)
    panel.set_xticks(
        range(len(problems)), [label(each, 24) for each in problems], rotation=35, ha="right"
    )
    panel.set_yticks(
        range(len(settings)), [label(results.plan.describe(each), 50) for each in settings]
    )
    panel.set_title("Feasible runs")
    return picture
