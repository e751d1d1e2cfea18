"""An instance as plain dicts and lists (spec/instance.md), the form that TOML and JSON share."""

import math
from collections.abc import Mapping
from typing import Any

from pdptw.model import InputError, Instance, Objective, Request, Stop, checks
from pdptw.model.checks import at, shown
from pdptw.model.instance import check_request_count

FORMAT = 1
INSTANCE_KEYS = (
    "format",
    "name",
    "capacity",
    "return_to_depot",
    "objective",
    "depot",
    "requests",
    "travel_times",
)
REQUEST_KEYS = ("id", "load", "pickup", "delivery")
STOP_KEYS = ("id", "x", "y", "window", "service")


def from_document(document: Any) -> Instance:
    """Check a parsed file and build its instance (FILE-1 to FILE-4)."""
    # The format comes first: a newer one may well have keys that we would call unknown.
    if isinstance(document, Mapping):
        check_format(document.get("format", FORMAT))
    values = _table(document, "the instance", INSTANCE_KEYS)
    values.pop("format", None)
    if "capacity" in values:
        checks.number(values["capacity"], "capacity")
    entries = checks.listed(values.get("requests", ()), "requests")
    check_request_count(len(entries))
    values["requests"] = [
        _request(entry, f"request {number}", needs_load="capacity" in values)
        for number, entry in enumerate(entries, 1)
    ]
    values["depot"] = _stop(values.get("depot", {}), "depot")
    weights = _table(values.get("objective", {}), "objective", ("travel", "wait"))
    with at("objective"):
        values["objective"] = Objective(**weights)
    return Instance(**values)


def to_document(instance: Instance) -> dict[str, Any]:
    """The inverse of `from_document`. A window that never closes ends in None."""
    document: dict[str, Any] = {"format": FORMAT, "name": instance.name}
    if instance.capacity != math.inf:
        document["capacity"] = _plain(instance.capacity)
    document["return_to_depot"] = instance.return_to_depot
    weights = instance.objective
    document["objective"] = {"travel": _plain(weights.travel), "wait": _plain(weights.wait)}
    document["depot"] = _stop_document(instance.depot)
    if instance.travel_times is not None:
        document["travel_times"] = [
            list(map(_plain, row.tolist())) for row in instance.travel_times
        ]
    document["requests"] = [
        {
            "id": request.id,
            "load": _plain(request.load),
            "pickup": _stop_document(request.pickup),
            "delivery": _stop_document(request.delivery),
        }
        for request in instance.requests
    ]
    return document


def check_format(value: Any, newest: int = FORMAT) -> None:
    version = checks.integer(value, "format", 1)
    if version > newest:
        raise InputError(f"format {version} is newer than this pdptw reads ({newest}); upgrade it")


def _table(value: Any, name: str, keys: tuple[str, ...]) -> dict[str, Any]:
    values = dict(checks.table(value, name, keys))
    for key, entry in values.items():
        if entry is None:
            raise InputError(f"{shown(key)} in {name} is null; give a value or leave the key out")
    return values


def _request(value: Any, name: str, needs_load: bool) -> Request:
    values = _table(value, name, REQUEST_KEYS)
    with at(name):
        for key in ("pickup", "delivery"):
            if key not in values:
                raise InputError(f"{key} is missing")
            values[key] = _stop(values[key], key)
        if needs_load and "load" not in values:
            raise InputError("load is missing, and is required when there is a capacity")
        if values.get("id") == "":
            raise InputError("id must not be empty")
        return Request(**values)


def _stop(value: Any, name: str) -> Stop:
    values = _table(value, name, STOP_KEYS)
    with at(name):
        return Stop(**values)


def _stop_document(stop: Stop) -> dict[str, Any]:
    document: dict[str, Any] = {} if stop.id is None else {"id": stop.id}
    if stop.x is not None and stop.y is not None:
        document |= {"x": _plain(stop.x), "y": _plain(stop.y)}
    opens, closes = stop.window
    if stop.window != (0, math.inf):
        document["window"] = [_plain(opens), None if closes == math.inf else _plain(closes)]
    if stop.service:
        document["service"] = _plain(stop.service)
    return document


def _plain(value: float) -> int | float:
    return int(value) if value.is_integer() else value
