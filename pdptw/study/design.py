"""The paper's design within a plan: four crossovers at some rates, with all else held fixed."""

from collections import defaultdict
from dataclasses import dataclass

from pdptw.model import CROSSOVERS
from pdptw.study.plan import DEFAULT_SOLVER, Plan, Setting


@dataclass(frozen=True)
class Design:
    label: str  # what is held fixed, where the plan has several designs
    settings: dict[tuple[str, float], Setting]  # by crossover and rate

    @property
    def rates(self) -> list[float]:
        return sorted({rate for _, rate in self.settings})


def designs_of(plan: Plan) -> list[Design]:
    """None unless the plan has all four crossovers, each run to the paper's own stopping rule."""
    groups: dict[Setting, dict[tuple[str, float], Setting]] = defaultdict(dict)
    for setting in plan.settings:
        if setting != DEFAULT_SOLVER and plan.equal_time is None:
            rest = dict(setting)
            cell = rest.pop("crossover"), rest.pop("crossover_rate")
            groups[tuple(rest.items())][cell] = setting
    return [
        Design(plan.describe(rest) if len(groups) > 1 else "", settings)
        for rest, settings in groups.items()
        if {crossover for crossover, _ in settings} == set(CROSSOVERS)
    ]
