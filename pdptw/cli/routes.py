"""The commands that find a route and that check one."""

import json
import os
import re
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer
from typer import Argument, Option

import pdptw
from pdptw import reference
from pdptw.cli import display
from pdptw.formats.solution import parse_route
from pdptw.formats.source import name_of, read_text
from pdptw.model import GAParameters, InputError, Instance, Route
from pdptw.model.checks import at
from pdptw.plotting import picture_kind
from pdptw.solver import DEFAULT_MEMORY_LIMIT

InstanceFile = Annotated[str, Argument(metavar="FILE", help="An instance in any format, or -.")]
AsJson = Annotated[bool, Option("--json", help="Print one JSON object.")]
Picture = Annotated[Path | None, Option(metavar="FILE", help="Draw the route as .png or .svg.")]
_ROUTE_HELP = "Vertices 1..2N in visiting order, such as 1,3,2,4; or a file that holds a route."
_INLINE_ROUTE = re.compile(r"[-\d\s,.\[\]]*")


def solve(
    file: InstanceFile,
    method: Annotated[
        str, Option(metavar="NAME", help="auto, ga (the paper's) or exact.")
    ] = "auto",
    time_limit: Annotated[
        float | None, Option(metavar="S", help="Seconds. Default: 10, or none with --iterations.")
    ] = None,
    iterations: Annotated[
        int | None, Option(metavar="N", help="Stop after N steps, with the same route every time.")
    ] = None,
    seed: Annotated[int, Option(metavar="N", help="Seed of the random numbers.")] = 0,
    threads: Annotated[int, Option(metavar="N", help="Cores to use.")] = 1,
    memory_limit: Annotated[
        int, Option(metavar="MB", help="Memory for proofs.")
    ] = DEFAULT_MEMORY_LIMIT,
    start: Annotated[
        str | None, Option(metavar="ROUTE", help="A route to start from, as for check.")
    ] = None,
    as_json: AsJson = False,
    plot: Picture = None,
    crossover: Annotated[
        str | None, Option(metavar="NAME", help="GA: ox, uox, mx1 (default) or mx2.")
    ] = None,
    crossover_rate: Annotated[float | None, Option(metavar="P", help="GA: default 0.75.")] = None,
    population_size: Annotated[
        int | None, Option(metavar="N", help="GA: default 2.5 for each request.")
    ] = None,
    max_generations: Annotated[int | None, Option(metavar="N", help="GA: default 2000.")] = None,
    tournament_size: Annotated[int | None, Option(metavar="N", help="GA: default 2.")] = None,
    travel_weight: Annotated[
        float | None, Option(metavar="W", help="GA: w1 while searching.")
    ] = None,
    wait_weight: Annotated[
        float | None, Option(metavar="W", help="GA: w2 while searching.")
    ] = None,
    overload_penalty: Annotated[float | None, Option(metavar="W", help="GA: default 50.")] = None,
    lateness_penalty: Annotated[float | None, Option(metavar="W", help="GA: default 100.")] = None,
    convergence: Annotated[
        float | None, Option(metavar="R", help="GA: stop at this sigma / mean; default 0.005.")
    ] = None,
    mutation: Annotated[
        str | None, Option(metavar="NAME", help="GA: none (default), swap or insertion.")
    ] = None,
    mutation_rate: Annotated[float | None, Option(metavar="P", help="GA: default 0.1.")] = None,
) -> None:
    """Find the best route for one vehicle, or say why there is none.

    Example: pdptw solve instances/bakery.toml --time-limit 5 --plot route.png
    """
    given = {
        name: value
        for name, value in locals().items()
        if name in GAParameters.__dataclass_fields__ and value is not None
    }
    if given and method != "ga":
        raise InputError(f"--{next(iter(given)).replace('_', '-')} needs --method ga")
    parameters = GAParameters(**given) if given else None
    if plot:
        picture_kind(plot)
    instance = pdptw.read(file)
    first = None if start is None else _read_route(start, instance)
    with _without_blas(), display.solving_progress() as progress:
        result = pdptw.solve(
            instance,
            method,
            time_limit,
            seed,
            threads,
            iterations=iterations,
            start=first,
            memory_limit=memory_limit,
            parameters=parameters,
            progress=progress,
        )
    print(json.dumps(result.to_json()) if as_json else display.result_text(instance, result))
    if plot and (shown := result.schedule or result.least_violating):
        pdptw.plot(instance, shown, plot)
    elif plot:
        display.note(f"{plot} is not written: there is no route to draw")
    raise typer.Exit(0 if result.schedule else 1)


def check(
    file: InstanceFile,
    route: Annotated[list[str], Argument(metavar="ROUTE", help=_ROUTE_HELP)],
    as_json: AsJson = False,
    plot: Picture = None,
) -> None:
    """Price a given route, and name each rule that it breaks.

    Example: pdptw check instances/two-parcels.toml 1,3,2,4
    """
    if plot:
        picture_kind(plot)
    if file == "-" and route == ["-"]:
        raise InputError("FILE and ROUTE cannot both be standard input")
    instance = pdptw.read(file)
    schedule = pdptw.check(instance, _read_route(" ".join(route), instance))
    print(json.dumps(schedule.to_json()) if as_json else display.check_text(instance, schedule))
    if plot:
        pdptw.plot(instance, schedule, plot)
    raise typer.Exit(0 if schedule.feasible else 1)


@contextmanager
def _without_blas() -> Iterator[None]:
    """Numba imports SciPy's BLAS just to see if it is there: slow, and no kernel uses it."""
    name = "scipy.linalg.cython_blas"
    sys.modules.setdefault(name, None)  # type: ignore[arg-type]
    try:
        yield
    finally:
        if sys.modules[name] is None:
            del sys.modules[name]


def _read_route(argument: str, instance: Instance) -> Route:
    is_inline = (
        argument != "-" and _INLINE_ROUTE.fullmatch(argument) and not os.path.isfile(argument)
    )
    with at("the route given" if is_inline else name_of(argument)):
        route = parse_route(argument if is_inline else read_text(argument), instance)
        return reference.arguments.route(instance, route)
