"""Results as text for people."""

import math
import os
import sys
import textwrap
from collections.abc import Iterator
from contextlib import contextmanager

import typer

from pdptw.model import Instance, Result, Schedule
from pdptw.solver.clock import Progress
from pdptw.text import aligned, figure, printable


def note(message: str) -> None:
    print(f"pdptw: {printable(message)}", file=sys.stderr)


def result_text(instance: Instance, result: Result) -> str:
    parts, rows = [], []
    if result.schedule:
        parts.append(_schedule_table(instance, result.schedule))
        rows = _totals(result.schedule)
    if result.least_violating:
        parts.append("NOT A SOLUTION. The least violating route found:")
        parts.append(_schedule_table(instance, result.least_violating))
        parts.append(_violations(result.least_violating))
    if result.status == "feasible" and result.lower_bound is not None:
        rows.append(["bound", f"{figure(result.lower_bound, 6)} (gap {result.gap:.2%})"])
    if result.conflict:
        rows.append(["conflict", ", ".join(result.conflict)])
    summary = _summary(rows, result.status, good=result.schedule is not None)
    message = textwrap.fill(printable(result.message), 100, break_on_hyphens=False)
    return "\n\n".join([*parts, f"{summary}\n{message}"])


def check_text(instance: Instance, schedule: Schedule) -> str:
    status = "feasible" if schedule.feasible else "not feasible"
    parts = [_schedule_table(instance, schedule), _violations(schedule)]
    return "\n\n".join(
        [*filter(None, parts), _summary(_totals(schedule), status, schedule.feasible)]
    )


@contextmanager
def solving_progress() -> Iterator[Progress | None]:
    """One line on a terminal, rewritten as the search goes and wiped at its end."""

    def show(seconds: float, cost: float | None, bound: float | None) -> None:
        line = f"{seconds:5.1f} s  " + ("no route yet" if cost is None else f"best {figure(cost)}")
        if cost and bound is not None:
            line += f"  bound {figure(bound)}  gap {1 - bound / cost:.2%}"
        print(f"\r{line:<64}", end="", file=sys.stderr, flush=True)

    if not sys.stderr.isatty():
        yield None
        return
    try:
        yield show
    finally:
        print(f"\r{'':<70}\r", end="", file=sys.stderr, flush=True)


def _schedule_table(instance: Instance, schedule: Schedule) -> str:
    def window(opens: float, closes: float) -> str:
        if closes == math.inf:
            return f"from {figure(opens)}" if opens else "any"
        return f"{figure(opens)} to {figure(closes)}"

    depot = instance.depot.window
    rows = [["stop", "arrival", "wait", "window", "load"]]
    rows.append(["leave depot", f"{depot[0]:.2f}", "", "", "0"])
    for visit in schedule.stops:
        name = f"{'pick up' if visit.kind == 'pickup' else 'deliver'} {visit.request}"
        name += "" if visit.id == visit.request else f" at {visit.id}"
        wait = f"{visit.wait:.2f}" if visit.wait else ""
        rows.append(
            [name, f"{visit.arrival:.2f}", wait, window(*visit.window), figure(visit.load, 6)]
        )
    if instance.return_to_depot and schedule.stops:
        rows.append(["back at depot", f"{schedule.end:.2f}", "", window(*depot), "0"])
    return aligned(rows)


def _violations(schedule: Schedule) -> str:
    lines = (f"broken {each.kind} ({each.rule}): {each.message}" for each in schedule.violations)
    return "\n".join(map(printable, lines))


def _totals(schedule: Schedule) -> list[list[str]]:
    split = f"travel {figure(schedule.travel, 6)}, wait {figure(schedule.wait, 6)}"
    return [
        ["route", " ".join(map(str, schedule.route))],
        ["cost", f"{figure(schedule.cost, 6)} ({split})"],
    ]


def _summary(rows: list[list[str]], status: str, good: bool) -> str:
    text = aligned([*rows, ["status", status]], left=2)
    if sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb":
        return text.removesuffix(status) + typer.style(
            status, "green" if good else "red", bold=True
        )
    return text
