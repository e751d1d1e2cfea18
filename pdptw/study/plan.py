"""A study's plan: which instances, which settings and how many runs (docs/study.md)."""

import hashlib
import json
import math
from dataclasses import asdict, dataclass, fields, replace
from functools import cached_property
from itertools import product
from pathlib import Path
from typing import Any

import pdptw
from pdptw.formats.document import check_format, to_document
from pdptw.formats.native import load_toml
from pdptw.formats.source import name_of, read_text
from pdptw.model import GAParameters, InputError, Instance, checks
from pdptw.reference import arguments

PLANS = Path(__file__).parent / "plans"
MAX_RUNS = 1_000_000
_MAX_GENERATED = 1_000
_KEYS = (
    "format",
    "name",
    "description",
    "runs",
    "seed",
    "instances",
    "generate",
    "ga",
    "equal_time",
    "compare_with_paper",
)
_GENERATE_KEYS = ("requests", "seed", "grid", "width", "slack", "capacity_factor")
_GA_KEYS = (*(field.name for field in fields(GAParameters)), "population_factor")
_BUNDLED = "pdptw:"

Setting = tuple[tuple[str, Any], ...]  # pairs, so that a setting can be a key
DEFAULT_SOLVER: Setting = (("method", "auto"),)


@dataclass(frozen=True)
class Subject:
    """An instance in a study. Instances of one `problem` differ only in seed, and are pooled."""

    name: str
    problem: str
    instance: Instance

    @cached_property
    def digest(self) -> str:
        document = json.dumps(to_document(replace(self.instance, name="")), sort_keys=True)
        return hashlib.sha256(document.encode()).hexdigest()


@dataclass(frozen=True)
class Plan:
    name: str
    description: str
    runs: int
    seed: int
    subjects: list[Subject]
    settings: list[Setting]
    equal_time: float | None
    compare_with_paper: bool

    @cached_property
    def factors(self) -> list[str]:
        """The GA's parameters that vary."""
        grid = [dict(setting) for setting in self.settings if setting != DEFAULT_SOLVER]
        return [key for key in grid[0] if len({each[key] for each in grid}) > 1]

    def describe(self, setting: Setting) -> str:
        """A setting by what varies, such as "UOX, rate 0.6"."""
        if setting == DEFAULT_SOLVER:
            return "default solver"
        words = {"crossover_rate": "rate {}", "population_factor": "population {:g}N"}
        return (
            ", ".join(
                value.upper() if key == "crossover" else words.get(key, key + " {}").format(value)
                for key, value in setting
                if key in self.factors
            )
            or "all"
        )

    def identity(self) -> dict[str, Any]:
        """Everything that decides the runs. A folder takes only runs of one identity."""
        return {
            "runs": self.runs,
            "seed": self.seed,
            "equal_time": self.equal_time,
            "instances": [{"name": each.name, "sha256": each.digest} for each in self.subjects],
            "settings": [dict(setting) for setting in self.settings],
        }


def parameters_of(setting: Setting, instance: Instance) -> GAParameters:
    values = dict(setting)
    if (factor := values.pop("population_factor", None)) is not None:
        values["population_size"] = math.ceil(round(factor * len(instance.requests), 9))
    return GAParameters(**values)


def read_plan(name: str) -> Plan:
    """A plan from a file, or a shipped one by its name."""
    shipped = {path.stem: path for path in sorted(PLANS.glob("*.toml"))}
    path = Path(name)
    if name != "-" and (path.is_dir() or not path.exists()):
        if name not in shipped:
            raise InputError(f"{name}: no such plan; give a file, or one of {', '.join(shipped)}")
        path = shipped[name]
    with checks.at(name_of(name)):
        return _plan(load_toml(read_text(path)), path)


def _plan(document: dict[str, Any], path: Path) -> Plan:
    check_format(document.get("format", 1))
    checks.table(document, "the plan", _KEYS)
    runs = checks.integer(document.get("runs", 30), "runs", 1, MAX_RUNS)
    files = checks.listed(document.get("instances", []), "instances")
    subjects = [_from_file(checks.text(file, "an instance's path"), path.parent) for file in files]
    if "generate" in document:
        with checks.at("generate"):
            subjects += _generated(checks.table(document["generate"], "the table", _GENERATE_KEYS))
    if not subjects:
        raise InputError("there are no instances: give `instances` or `[generate]`")
    with checks.at("ga"):
        settings = _settings(checks.table(document.get("ga", {}), "the table", _GA_KEYS))
    if runs * len(subjects) * len(settings) > MAX_RUNS:
        raise InputError(f"the plan has more runs than the limit of {MAX_RUNS:,}")
    for subject in subjects:
        with checks.at(subject.name):
            arguments.evolvable(subject.instance)
            for setting in settings:
                parameters_of(setting, subject.instance)
    equal_time = document.get("equal_time")
    return Plan(
        name=checks.text(document.get("name", path.stem), "name"),
        description=checks.text(document.get("description", ""), "description"),
        runs=runs,
        seed=checks.integer(document.get("seed", 0), "seed"),
        subjects=_named_apart(subjects),
        settings=settings if equal_time is None else [*settings, DEFAULT_SOLVER],
        equal_time=None
        if equal_time is None
        else checks.number(equal_time, "equal_time", 1e-3, 3600),
        compare_with_paper=checks.boolean(
            document.get("compare_with_paper", False), "compare_with_paper"
        ),
    )


def _grid(table: Any, limit: int) -> list[dict[str, Any]]:
    """Every combination of the table's values, where a list stands for each of its entries."""
    columns = {key: value if isinstance(value, list) else [value] for key, value in table.items()}
    if not 0 < math.prod(map(len, columns.values())) <= limit:
        raise InputError(f"the lists must not be empty, nor give more than {limit:,} combinations")
    for key, values in columns.items():
        if any(value in values[:index] for index, value in enumerate(values)):
            raise InputError(f"{key} lists a value twice")
    return [dict(zip(columns, values, strict=True)) for values in product(*columns.values())]


def _settings(table: Any) -> list[Setting]:
    if "population_factor" in table and "population_size" in table:
        raise InputError("give population_factor or population_size, not both")
    settings = []
    for values in _grid(table, 1_000):
        factor = values.pop("population_factor", None)
        if factor is not None:
            factor = checks.number(factor, "population_factor", 1e-3, 1e6)
        if values.get("convergence") is False:  # TOML has no null
            values["convergence"] = None
        settings.append((*asdict(GAParameters(**values)).items(), ("population_factor", factor)))
    return settings


def _from_file(file: str, folder: Path) -> Subject:
    path = folder / file
    if file.startswith(_BUNDLED):
        package = Path(pdptw.__file__).parent
        home = next(
            each for each in (package / "_instances", package.parent / "instances") if each.is_dir()
        )
        path = home / f"{file.removeprefix(_BUNDLED)}.toml"
    instance = pdptw.read(path)
    name = instance.name or path.stem
    return Subject(name, name, instance)


def _generated(table: Any) -> list[Subject]:
    if "requests" not in table:
        raise InputError("requests is missing")
    varied = [
        key
        for key, value in table.items()
        if isinstance(value, list) and key not in ("requests", "seed")
    ]
    subjects = []
    for values in _grid(table, _MAX_GENERATED):
        instance = pdptw.generate(**values)
        problem = ", ".join(
            [f"N={len(instance.requests)}", *(f"{key} {values[key]:g}" for key in varied)]
        )
        subjects.append(Subject(f"{problem}, seed {int(values.get('seed', 0))}", problem, instance))
    return subjects


def _named_apart(subjects: list[Subject]) -> list[Subject]:
    """Two files may carry one name, and must not be pooled for that."""
    named: dict[str, Subject] = {}
    for number, subject in enumerate(subjects, 1):
        while subject.name in named:
            subject = Subject(
                f"{subject.name} ({number})", f"{subject.name} ({number})", subject.instance
            )
        named[subject.name] = subject
    return list(named.values())
