"""Pickup and delivery with time windows, for one vehicle.

The names in `__all__`, and those of `pdptw.reference.__all__`, are the public API. Every other
module is private.
"""

from pdptw import reference
from pdptw.fleet import split
from pdptw.formats import read, write
from pdptw.model import (
    GAParameters,
    InputError,
    Instance,
    Objective,
    Request,
    Result,
    Schedule,
    Stop,
    Violation,
    Visit,
)
from pdptw.plotting import plot
from pdptw.reference import evaluate as check
from pdptw.reference import generate
from pdptw.solver import solve

__version__ = "1.0.0"

__all__ = [
    "GAParameters",
    "InputError",
    "Instance",
    "Objective",
    "Request",
    "Result",
    "Schedule",
    "Stop",
    "Violation",
    "Visit",
    "check",
    "generate",
    "plot",
    "read",
    "reference",
    "solve",
    "split",
    "write",
]
