"""The command line: arguments and printing. Heavy imports wait until a command needs them."""

import atexit
import functools
import gc
import io
import os
import sys
from collections.abc import Callable
from typing import Annotated, Any

import typer

from pdptw import InputError, __version__
from pdptw.cli import conform, instances, routes, study
from pdptw.text import printable

BAD_INPUT, INTERRUPTED, CLOSED_PIPE = 2, 130, 141  # the last two as a shell reports their signals

app = typer.Typer(
    add_completion=False,
    no_args_is_help=True,
    rich_markup_mode=None,
    pretty_exceptions_enable=False,
    context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 100},
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"pdptw {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[
        bool,
        typer.Option("--version", callback=_show_version, is_eager=True, help="Print the version."),
    ] = False,
) -> None:
    """Pickup and delivery with time windows, for one vehicle.

    Exit status: 0 success; 1 no feasible route, a broken rule or a failed port; 2 bad input.

    Example: pdptw generate --requests 20 --seed 1 | pdptw solve -
    """


def _guarded(command: Callable[..., None]) -> Callable[..., None]:
    """Turn the ways that any command can end early into an exit status, with no traceback."""

    @functools.wraps(command)
    def run(**arguments: Any) -> None:
        try:
            try:
                command(**arguments)
            finally:
                sys.stdout.flush()
        except InputError as error:
            print(f"pdptw: {printable(str(error))}", file=sys.stderr)
            raise typer.Exit(BAD_INPUT) from None
        except KeyboardInterrupt:
            raise typer.Exit(INTERRUPTED) from None
        except OSError as error:
            # Python flushes again as it exits, and would complain again.
            os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
            if isinstance(error, BrokenPipeError):
                raise typer.Exit(CLOSED_PIPE) from None
            print(f"pdptw: {printable(str(error))}", file=sys.stderr)
            raise typer.Exit(BAD_INPUT) from None

    return run


for _command in (
    routes.solve,
    routes.check,
    instances.split,
    instances.generate,
    study.study,
    conform.conform,
    conform.serve,
):
    app.command()(_guarded(_command))


def main() -> None:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a name that the terminal cannot show
    # Importing Numba makes many lasting objects, and scanning them is a quarter of a short run.
    gc.set_threshold(200_000)
    atexit.register(gc.freeze)
    app(prog_name="pdptw")
