"""Laws of one generation and of a whole run."""

import math
from dataclasses import replace

import pytest

from crosscheck.pricing import precedence, price
from properties import definitions
from properties.definitions import DEFAULTS, Draws, mutated, repaired, spread, stop_reason
from properties.generated import for_all
from properties.strategies import generations, runs

CROWD = {"population_size": 6, "max_generations": 4, "convergence": None}
TWISTS = {
    "plain": {},
    "equal-costs": {"instance": {"objective": {"travel": 0, "wait": 0}}, "parameters": CROWD},
    "blind-fitness": {"parameters": CROWD | {"travel_weight": 0, "wait_weight": 0}},
}


def bred(instance, parameters, population, draws):
    """The next population, by the steps of GA-3 to GA-6."""
    settings, size, length = DEFAULTS | parameters, len(population), len(population[0])
    fitness = [price(instance, route, parameters)["fitness"] for route in population]
    choose = {
        "ox": lambda: sorted(draws.distinct(length + 1)),
        "uox": lambda: [draws.below(2) for _ in range(length)],
    }

    def tournament():
        contestants = [draws.below(size) for _ in range(settings["tournament_size"])]
        return population[sorted(contestants, key=lambda k: fitness[k])[0]]

    def cross(kind, *parents):
        operator = getattr(definitions, kind)
        if kind in choose:
            return operator(*parents, choose[kind]())
        return [operator(*parents, precedence(instance))]

    offspring = []
    while len(offspring) < size:
        children = [tournament(), tournament()]
        if draws.chance(settings["crossover_rate"]):
            children = map(repaired, cross(settings["crossover"], *children))
        for child in children:
            if len(offspring) == size:
                break
            if settings["mutation"] != "none" and draws.chance(settings["mutation_rate"]):
                child = mutated(child, settings["mutation"], draws.distinct(length))
            offspring.append(child)
    return offspring


@pytest.mark.rule("GA-4")
@pytest.mark.op("generation")
@for_all(generations, share=0.3)
def test_without_crossover_and_mutation_a_generation_only_copies(port, case):
    """Every new individual is an old one."""
    parameters = case["parameters"] | {"crossover_rate": 0, "mutation_rate": 0}
    population = port.ask("generation", **case | {"parameters": parameters})["population"]
    port.assert_that(all(each in case["population"] for each in population), "copies only")


@pytest.mark.rule("GA-3", "GA-4", "GA-5", "GA-6")
@pytest.mark.op("generation", "next")
@for_all(generations, share=2)
def test_a_generation_makes_exactly_the_stated_draws(port, case):
    """Its individuals and its final state follow from the port's own raw outputs."""
    draws = Draws(port, case["state"])
    population = bred(case["instance"], case["parameters"], case["population"], draws)
    port.assert_answers("generation", case, {"population": population, "state": draws.state()})


@pytest.mark.rule("GA-7", "GA-1", "GA-2", "GA-3")
@pytest.mark.op("run", "seed", "next")
@for_all(runs)
def test_a_run_is_a_first_population_bred_until_it_stops(port, case):
    """One generator serves all of it, and the trace describes each population in turn."""
    instance, parameters = case["instance"], case["parameters"]
    count, draws = len(instance["requests"]), Draws(port, port.ask("seed", seed=case["seed"]))
    size = parameters.get("population_size") or math.ceil(2.5 * count)
    population, trace = [repaired(draws.shuffle(2 * count)) for _ in range(size)], []
    while True:
        fitness = [price(instance, route, parameters)["fitness"] for route in population]
        trace.append({"population": population, **spread(fitness)})
        if stop := stop_reason(fitness, len(trace), parameters):
            break
        population = bred(instance, parameters, population, draws)
    port.assert_answers("run", case, {"trace": trace, "stop": stop, "state": draws.state()})


@pytest.mark.rule("GA-8")
@pytest.mark.op("run")
@pytest.mark.parametrize("twist", TWISTS)
@for_all(replace(runs, low=2, high=8, edges=()), share=0.3)
def test_a_run_reports_the_cheapest_feasible_route_it_ever_saw(port, twist, case):
    """By cost and not by fitness, from any generation, and the first of equals."""
    case = case | {key: case[key] | changes for key, changes in TWISTS[twist].items()}
    result = port.ask("run", **case)
    seen = [route for entry in result["trace"] for route in entry["population"]]
    port.assert_equal(result, {"generations": len(result["trace"]), "evaluations": len(seen)})
    best = {"route": None, "cost": None}
    for route in dict.fromkeys(map(tuple, seen)):
        port.assert_that(list(route) == repaired(route), f"{route} repaired", "GA-3")
        schedule = price(case["instance"], route)
        if schedule["feasible"] and (not best["route"] or schedule["cost"] < best["cost"]):
            best = {"route": list(route), "cost": schedule["cost"]}
    port.assert_equal(result, best)


@pytest.mark.rule("GA-7")
@pytest.mark.op("run")
@for_all(runs, share=0.2)
def test_a_run_is_determined_by_instance_parameters_and_seed(port, case):
    """Run again without its populations, whether by default or by request, it is the same."""
    first = port.ask("run", **case)
    for entry in first["trace"]:
        del entry["population"]
    bare = {key: value for key, value in case.items() if key != "populations"}
    port.assert_answers("run", bare | {"populations": False} if case["seed"] % 2 else bare, first)
