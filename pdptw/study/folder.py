"""A study's folder: the plan that it belongs to, and a journal that survives being killed."""

import json
import os
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict
from pathlib import Path
from typing import BinaryIO

from pdptw.files import make_folder, write_whole
from pdptw.formats.document import check_format
from pdptw.model import InputError, checks
from pdptw.study.plan import Plan
from pdptw.study.tasks import Outcome

FORMAT = 1
PLAN, JOURNAL = "plan.json", "journal.jsonl"


class Journal:
    """One line for each finished run, in the order in which they finished."""

    def __init__(self, stream: BinaryIO) -> None:
        self.stream = stream
        stream.seek(0)
        *lines, torn = stream.read().split(b"\n")
        self.outcomes: dict[str, Outcome] = {}
        for number, line in enumerate(lines, 1):
            if line.strip():
                with checks.at(f"{stream.name}: line {number}"):
                    outcome = _outcome(line)
                self.outcomes[outcome.key] = outcome
        stream.truncate(stream.tell() - len(torn))  # a kill can leave half a line

    def add(self, outcome: Outcome) -> None:
        self.stream.write(json.dumps(asdict(outcome)).encode() + b"\n")
        self.stream.flush()
        self.outcomes[outcome.key] = outcome


@contextmanager
def open_folder(folder: Path, plan: Plan) -> Iterator[Journal]:
    """The journal of a new or unfinished study of this plan; any other folder is refused."""
    make_folder(folder)
    if not (folder / PLAN).exists():
        ours = (JOURNAL, "runs.csv", "report.html", "figure-*.png")
        if clash := next((path for name in ours for path in folder.glob(name)), None):
            raise InputError(f"{folder}: it holds {clash.name} but no {PLAN}; use another folder")
        content = {"format": FORMAT, **plan.identity()}
        write_whole(folder / PLAN, json.dumps(content, indent=1) + "\n")
    _check_same_plan(folder, plan)
    with open(folder / JOURNAL, "a+b") as stream:
        _lock(stream, folder)
        yield Journal(stream)
        os.fsync(stream.fileno())


def _check_same_plan(folder: Path, plan: Plan) -> None:
    with checks.at(str(folder / PLAN)):
        try:
            stored = dict(json.loads((folder / PLAN).read_bytes()))
        except (ValueError, TypeError, RecursionError):
            raise InputError("damaged, or not a study's plan") from None
        check_format(stored.get("format"), FORMAT)
    for key, value in plan.identity().items():
        if stored.get(key) != value:
            raise InputError(
                f"{folder}: it holds a different plan (other {key}); use another folder"
            )


def _lock(stream: BinaryIO, folder: Path) -> None:
    """The system drops this lock with the process, however that ends."""
    if sys.platform != "win32":
        import fcntl

        try:
            fcntl.flock(stream, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except BlockingIOError:
            raise InputError(f"{folder}: another study is running in this folder") from None


def _outcome(line: bytes) -> Outcome:
    try:
        outcome = Outcome(**json.loads(line))
        checks.text(outcome.key, "key")
        optional = (outcome.cost, outcome.generations, outcome.evaluations)
        for value in (outcome.violation, *outcome.curve, *(each or 0 for each in optional)):
            checks.number(value, "a figure", 0, sys.float_info.max)
    except (ValueError, TypeError, RecursionError):
        raise InputError("damaged; delete this line, and that run will be made again") from None
    return outcome
