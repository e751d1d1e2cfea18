"""What is known about a problem so far. Each worker has a board, and they are pooled in turn."""

from dataclasses import dataclass, field

import numpy as np

from pdptw.engine.problem import Problem, Vertices, exact_measure


@dataclass
class Board:
    """`route` is the cheapest feasible route or, while there is none, the least violating."""

    route: Vertices
    violation: float = np.inf  # overload plus lateness
    price: float = np.inf  # what the route would cost if it were feasible
    travel: float = 0.0
    lower_bound: float = 0.0
    proved: bool = False  # no route is cheaper than `cost`: optimal, or infeasible
    core: list[int] = field(default_factory=list)  # requests that were enough to prove it

    @classmethod
    def of(cls, problem: Problem, route: Vertices) -> "Board":
        """A board that knows one route, which has its pickups before their deliveries."""
        travel, wait, overload, lateness = exact_measure(problem, route)
        price = problem.travel_weight * travel + problem.wait_weight * wait
        return cls(route.copy(), overload + lateness, price, travel)

    @property
    def feasible(self) -> bool:
        return self.violation == 0

    @property
    def cost(self) -> float:
        return self.price if self.feasible else np.inf

    @property
    def standing(self) -> tuple[float, float]:
        """Lower is better."""
        return self.violation, self.price

    def learn(self, other: "Board") -> None:
        if other.standing < self.standing:
            self.route, self.price = other.route, other.price
            self.violation, self.travel = other.violation, other.travel
        self.lower_bound = max(self.lower_bound, other.lower_bound)
        self.proved |= other.proved
        self.core = self.core or other.core
