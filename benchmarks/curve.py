"""The plot of gap against time."""

from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from benchmarks.cases import Case
from benchmarks.contest import ALL_PEERS, contest, table
from pdptw.files import write_whole
from pdptw.plotting.canvas import render

LIMITS = (0.1, 0.3, 1, 3)


def plot_gap_against_time(cases: list[Case], seed: int, path: Path) -> None:
    best = np.array([case.best_known for case in cases])
    gaps: dict[str, list[np.ndarray]] = {}
    for seconds in LIMITS:
        scores = contest(cases, seconds, seed, ALL_PEERS)
        print(f"{seconds} s: {table(cases, scores)}", flush=True)
        for name, entries in scores.items():
            gaps.setdefault(name, []).append(
                100 * (np.array([each.cost for each in entries]) / best - 1)
            )
    write_whole(
        path, render(lambda: _draw({name: np.array(rows) for name, rows in gaps.items()}), "png")
    )


def _draw(gaps: dict[str, np.ndarray]) -> Figure:
    picture = Figure(figsize=(9, 3.4))
    left, right = picture.subplots(1, 2, sharex=True)
    for (name, rows), marker in zip(gaps.items(), "os^D", strict=True):
        feasible = np.ma.masked_invalid(rows)
        left.plot(LIMITS, feasible.mean(axis=1), marker=marker, label=name)
        right.plot(LIMITS, feasible.count(axis=1), marker=marker, label=name)
    left.set_title("Mean gap of the feasible routes (%)")
    right.set_title(f"Cases with a feasible route, of {rows.shape[1]}")
    for panel in (left, right):
        panel.set(xscale="log", xlabel="time limit (s)")
        panel.set_xticks(LIMITS, map(str, LIMITS))
        panel.grid(alpha=0.25)
    left.legend()
    return picture
