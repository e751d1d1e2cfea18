"""One route in three panels: map, schedule and load."""

import math
from itertools import pairwise
from typing import Any

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator
from numpy.typing import NDArray

from pdptw.model import Instance, Schedule
from pdptw.plotting.canvas import label
from pdptw.text import figure

ROUTE, WINDOW, WAITING, BROKEN = "#33415c", "#cfe0ee", "#e69f00", "#d1112b"
_MOST_LABELLED = 40  # stops; beyond this, names would only hide the route


def draw(instance: Instance, schedule: Schedule) -> Figure:
    has_map = all(stop.x is not None for stop in instance.stops)
    picture = Figure(figsize=(13 if has_map else 10, 6.2))
    rows: list[Any] = [["map", name] if has_map else [name] for name in ("time", "load")]
    widths = [1, 1.25] if has_map else [1]
    panels = picture.subplot_mosaic(rows, height_ratios=[2.2, 1], width_ratios=widths)
    verdict = (
        "feasible" if schedule.feasible else f"NOT FEASIBLE, {len(schedule.violations)} broken"
    )
    title = f"{label(instance.name, 60) or 'route'}: cost {figure(schedule.cost)}, {verdict}"
    picture.suptitle(title, color=ROUTE if schedule.feasible else BROKEN, fontsize=12)
    if has_map:
        _draw_map(panels["map"], instance, schedule)
    panels["time"].sharex(panels["load"])
    _draw_times(panels["time"], instance, schedule)
    _draw_loads(panels["load"], instance, schedule)
    return picture


def _path(instance: Instance, schedule: Schedule) -> list[int]:
    return [0, *schedule.route] + [0] * (instance.return_to_depot and bool(schedule.route))


def _legend(panel: Axes) -> None:
    panel.legend(
        loc="lower right",
        bbox_to_anchor=(1, 1),
        ncols=5,
        borderaxespad=0,
        columnspacing=1,
        handlelength=1.4,
        handletextpad=0.4,
    )


def _draw_map(panel: Axes, instance: Instance, schedule: Schedule) -> None:
    count, few = len(instance.requests), len(schedule.route) <= _MOST_LABELLED
    points = np.array([(stop.x, stop.y) for stop in instance.stops])
    pickups, deliveries = points[1 : count + 1], points[count + 1 :]
    colours = colormaps["tab10"](np.arange(count) % 10)
    pairs = list(np.stack([pickups, deliveries], axis=1))
    panel.add_collection(
        LineCollection(
            pairs,
            colors=colours,
            linestyles=":",
            linewidths=1.2 if few else 0.5,
            alpha=0.9 if few else 0.5,
        )
    )
    path = points[_path(instance, schedule)]
    panel.plot(*path.T, color=ROUTE, linewidth=1.3 if few else 0.6, alpha=1 if few else 0.7)
    if few:
        _annotate_map(panel, path, schedule)
    size = 70 if few else 22
    for places, marker, name in ((pickups, "^", "pickup"), (deliveries, "v", "delivery")):
        panel.scatter(places[:, 0], places[:, 1], size, colours, marker=marker, zorder=3)
        panel.scatter([], [], 40, "grey", marker=marker, label=name)
    panel.plot([], [], ":", color="grey", label="pair")
    panel.scatter(points[0, 0], points[0, 1], 70, "black", marker="s", label="depot", zorder=4)
    if broken := [violation.vertex for violation in schedule.violations]:
        panel.scatter(
            points[broken, 0],
            points[broken, 1],
            3 * size,
            "none",
            edgecolors=BROKEN,
            label="broken",
            zorder=5,
        )
    panel.set_aspect("equal", adjustable="datalim")
    panel.margins(0.16 if few else 0.03)
    panel.set_title("Map")
    _legend(panel)


def _annotate_map(panel: Axes, path: NDArray[np.float64], schedule: Schedule) -> None:
    """An arrow on each leg, and each stop's name on the outside of the turn that is made there."""
    arrow = {"arrowstyle": "-|>", "color": ROUTE, "linewidth": 0, "mutation_scale": 14}
    for here, there in pairwise(path):
        panel.annotate("", tuple((here + there) / 2), tuple(here), arrowprops=arrow)
    legs = np.diff(path, axis=0, append=path[-1:])
    headings = legs / np.maximum(np.hypot(*legs.T), 1e-300)[:, None]
    for number, visit in enumerate(schedule.stops, 1):
        right, up = headings[number - 1] >= headings[number]
        panel.annotate(
            f"{number}: {label(visit.id)}",
            path[number],
            (4 if right else -4, 5 if up else -5),
            textcoords="offset points",
            ha="left" if right else "right",
            va="bottom" if up else "top",
            fontsize=8,
        )


def _draw_times(panel: Axes, instance: Instance, schedule: Schedule) -> None:
    path = _path(instance, schedule)
    places = np.arange(len(path))
    opens, closes = np.array([instance.stops[vertex].window for vertex in path]).T
    arrivals = np.array([opens[0], *(visit.arrival for visit in schedule.stops), schedule.end])[
        : len(path)
    ]
    departures = np.array([opens[0], *(visit.departure for visit in schedule.stops), schedule.end])[
        : len(path)
    ]
    margin = 0.06 * (schedule.end - opens[0]) or 1.0
    top, thickness = schedule.end + margin, float(np.clip(200 / len(path), 1.2, 6))
    panel.bar(
        places[1:],
        (np.minimum(closes, top) - opens)[1:],
        0.8,
        opens[1:],
        color=WINDOW,
        edgecolor=WINDOW,
        linewidth=0.5,
        label="window",
    )
    clock = np.stack([arrivals, departures], axis=1).ravel()
    panel.plot(places.repeat(2), clock, color=ROUTE, linewidth=1.1, label="vehicle")
    if (early := arrivals < opens).any():
        panel.vlines(
            places[early],
            arrivals[early],
            opens[early],
            WAITING,
            linewidth=thickness,
            label="waiting",
        )
    late_vertices = [each.vertex for each in schedule.violations if each.kind == "window"]
    if (late := np.isin(path, late_vertices) & (places > 0)).any():
        panel.vlines(
            places[late], closes[late], arrivals[late], BROKEN, linewidth=thickness, label="late"
        )
        panel.scatter(places[late], arrivals[late], 6 * thickness, BROKEN, zorder=3)
    panel.set_ylim(opens[0] - margin / 3, top)
    panel.set_ylabel("time")
    panel.tick_params(labelbottom=False)
    panel.set_title("Schedule")
    _legend(panel)


def _draw_loads(panel: Axes, instance: Instance, schedule: Schedule) -> None:
    path = _path(instance, schedule)
    loads = np.array([0, *(visit.load for visit in schedule.stops), 0])[: len(path)]
    edges = np.arange(len(path) + 1)
    panel.stairs(loads, edges, fill=True, color=WINDOW)
    panel.stairs(loads, edges, color=ROUTE, label="load")
    if instance.capacity < math.inf:
        panel.axhline(
            instance.capacity, color="black", linestyle="--", linewidth=1, label="capacity"
        )
    if schedule.overload:
        over = np.maximum(loads, instance.capacity)
        panel.stairs(
            over, edges, baseline=instance.capacity, fill=True, color=BROKEN, label="overload"
        )
    if len(schedule.route) <= _MOST_LABELLED:
        signs = {"pickup": "▲", "delivery": "▼"}
        names = ["depot", *(f"{label(v.id)} {signs[v.kind]}" for v in schedule.stops), "depot"]
        panel.set_xticks(
            edges[:-1],
            names[: len(path)],
            rotation=45 if len(path) < 24 else 90,
            ha="right",
            va="center",
            rotation_mode="anchor",
            fontsize=8,
        )
    else:
        panel.xaxis.set_major_locator(MaxNLocator(integer=True))
        panel.set_xlabel("stop, in visiting order")
    panel.set_xlim(-0.6, len(path) - 0.4)
    panel.set_title("Load")
    _legend(panel)
