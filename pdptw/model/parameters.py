"""The parameters of the genetic algorithm (GA-1)."""

from dataclasses import dataclass, fields
from typing import Any, Self

from pdptw.model import checks
from pdptw.model.instance import Instance, Objective

CROSSOVERS = ("ox", "uox", "mx1", "mx2")
MUTATIONS = ("none", "swap", "insertion")
MAX_INDIVIDUALS = 1_000_000
MAX_GENERATIONS = 1_000_000_000


@dataclass(frozen=True, kw_only=True)
class GAParameters:
    """Table 1 of the paper, and what it leaves out. spec/loop.md gives the ranges."""

    crossover: str = "mx1"
    crossover_rate: float = 0.75
    population_size: int | None = None
    max_generations: int = 2000
    tournament_size: int = 2
    travel_weight: float | None = None
    wait_weight: float | None = None
    overload_penalty: float = 50.0
    lateness_penalty: float = 100.0
    convergence: float | None = 0.005
    mutation: str = "none"
    mutation_rate: float = 0.1

    def __post_init__(self) -> None:
        def check(name: str, kind: Any, *limits: object, optional: bool = False) -> None:
            value = getattr(self, name)
            if value is not None or not optional:
                checks.settle(self, **{name: kind(value, name, *limits)})

        check("crossover", checks.choice, CROSSOVERS)
        check("crossover_rate", checks.number, 0, 1)
        check("population_size", checks.integer, 1, MAX_INDIVIDUALS, optional=True)
        check("max_generations", checks.integer, 1, MAX_GENERATIONS)
        check("tournament_size", checks.integer, 1, MAX_INDIVIDUALS)
        check("travel_weight", checks.number, optional=True)
        check("wait_weight", checks.number, optional=True)
        check("overload_penalty", checks.number)
        check("lateness_penalty", checks.number)
        check("convergence", checks.number, optional=True)
        check("mutation", checks.choice, MUTATIONS)
        check("mutation_rate", checks.number, 0, 1)

    @classmethod
    def from_table(cls, values: Any) -> Self:
        """Parameters from a TOML table or a JSON object, whose keys may be misspelt."""
        return cls(**checks.table(values, "parameters", [field.name for field in fields(cls)]))

    def size_for(self, instance: Instance) -> int:
        """The population's size: as set, or 2.5 × N rounded up."""
        return self.population_size or (5 * len(instance.requests) + 1) // 2

    def weights_for(self, instance: Instance) -> Objective:
        """The weights that the fitness uses (OBJ-5)."""
        own = instance.objective
        return Objective(
            own.travel if self.travel_weight is None else self.travel_weight,
            own.wait if self.wait_weight is None else self.wait_weight,
        )
