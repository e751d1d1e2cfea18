"""The values that every other package shares: validated once, then immutable."""

from pdptw.model.checks import MAX_REQUESTS, InputError
from pdptw.model.instance import TOLERANCE, Instance, Objective, Request, Stop
from pdptw.model.parameters import CROSSOVERS, MUTATIONS, GAParameters
from pdptw.model.results import (
    Generation,
    Result,
    Route,
    Run,
    Schedule,
    Status,
    Violation,
    Visit,
)

__all__ = [
    "CROSSOVERS",
    "MAX_REQUESTS",
    "MUTATIONS",
    "TOLERANCE",
    "GAParameters",
    "Generation",
    "InputError",
    "Instance",
    "Objective",
    "Request",
    "Result",
    "Route",
    "Run",
    "Schedule",
    "Status",
    "Stop",
    "Violation",
    "Visit",
]
