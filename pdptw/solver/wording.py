"""The sentences that go with a result."""

from pdptw.model import Instance, Schedule

OPTIMAL = "No feasible route costs less."
UNKNOWN = "No feasible route was found, which does not prove that there is none."
_MOST_NAMED = 12


def evolved(generations: int, stop: str | None) -> str:
    ending = {"converged": "converged", "max_generations": "reached its limit", None: "was stopped"}
    return f"The genetic algorithm {ending[stop]} at generation {generations}."


def searched(interrupted: bool, feasible: bool) -> str:
    ending = "was interrupted" if interrupted else "reached its limit"
    return f"The search {ending}{' before a proof; a cheaper route may exist' if feasible else ''}."


def fleet_hint(instance: Instance) -> str:
    if instance.vehicles == 1:
        return ""
    return (
        " This file is a fleet instance, and pdptw plans for one vehicle: "
        "`pdptw split FILE SOLUTION --out DIR` cuts it into one instance for each route."
    )


def conflicting(
    part: Instance, minimal: bool, example: Schedule | None, capacity_matters: bool
) -> str:
    """Why the requests of `part` have no route, and what a dispatcher can do about it."""
    ids = [repr(request.id) for request in part.requests]
    broken = example.violations[0] if example and example.violations else None
    remedies = ["use a larger vehicle"] * capacity_matters
    if broken and broken.kind == "window":
        remedies.append("allow more time")
    if len(ids) == 1:
        cause = f": {broken.message}" if broken else ""
        advice = _either([*remedies, "leave it out"])
        return f"Request {ids[0]} cannot be served even on its own{cause}. {advice}"
    if len(ids) > _MOST_NAMED:
        ids[_MOST_NAMED - 1 :] = [f"{len(ids) - _MOST_NAMED + 1} more"]
    claim = f"One vehicle cannot serve requests {', '.join(ids[:-1])} and {ids[-1]} together"
    if not minimal:
        return f"{claim}. Time ran out, so this set may not be minimal."
    cause = f": in the best order found, {broken.message}" if broken else ""
    advice = _either(["give any one of them to another vehicle", *remedies])
    return f"{claim}{cause}. {advice}"


def _either(options: list[str]) -> str:
    return ", or ".join(options).capitalize() + "."
