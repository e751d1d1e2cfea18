"""Pictures of a route. Matplotlib is imported only when one is drawn."""

from pathlib import Path

from pdptw import extras
from pdptw.files import StrPath, check_target, write_whole
from pdptw.model import InputError, Instance, Schedule


def plot(instance: Instance, schedule: Schedule, path: StrPath) -> None:
    """Draw the map, the schedule against its windows, and the load, as PNG or SVG."""
    kind = picture_kind(path)
    if not isinstance(schedule, Schedule) or len(schedule.route) != 2 * len(instance.requests):
        raise InputError("a picture needs a Schedule of this instance")
    from pdptw.plotting import canvas, route

    write_whole(path, canvas.render(lambda: route.draw(instance, schedule), kind))


def picture_kind(path: StrPath) -> str:
    """ "png" or "svg", once it is seen that such a picture can be made there."""
    kind = Path(path).suffix.lower().lstrip(".")
    if kind not in ("png", "svg"):
        raise InputError(f"{path}: a picture's name must end in .png or .svg")
    check_target(path)
    extras.require("plot")
    return kind
