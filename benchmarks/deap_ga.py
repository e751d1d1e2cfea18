"""The paper's GA with OX, in DEAP and in the engine, on the same work.

DEAP gets every fair help: its own `cxOrdered` and `selTournament`, a precomputed matrix, list
copies in place of `deepcopy`, and no second evaluation of an unchanged individual.
"""

import random
import time
from statistics import median

import numpy as np
from deap import algorithms, base, creator, tools

import pdptw
from pdptw.engine import operations
from pdptw.engine.problem import problem_of

REQUESTS, ROUNDS = 50, 5
PARAMETERS = pdptw.GAParameters(
    crossover="ox", wait_weight=2, convergence=None, max_generations=2000
)
DEAP_GENERATIONS = 300


def compare() -> str:
    instance = pdptw.generate(REQUESTS, REQUESTS)
    toolbox = _toolbox(instance)
    operations.run(instance, PARAMETERS, 0)  # loads the compiled code
    rates = []
    for seed in range(ROUNDS):
        began = time.perf_counter()
        generations = operations.run(instance, PARAMETERS, seed).generations
        between = time.perf_counter()
        _run_deap(toolbox, PARAMETERS.size_for(instance), seed)
        rates.append(
            (generations / (between - began), DEAP_GENERATIONS / (time.perf_counter() - between))
        )
    ratios = [ours / theirs for ours, theirs in rates]
    ours, theirs = map(median, zip(*rates, strict=True))
    return (
        f"generations a second: pdptw {ours:.0f}, DEAP {theirs:.0f}; "
        f"median ratio {median(ratios):.0f} ({min(ratios):.0f} to {max(ratios):.0f})"
    )


def _run_deap(toolbox: base.Toolbox, size: int, seed: int) -> None:
    random.seed(seed)
    orders = (random.sample(range(2 * REQUESTS), 2 * REQUESTS) for _ in range(size))
    population = [_repair(creator.Route(order)) for order in orders]
    spread = tools.Statistics(lambda route: route.fitness.values[0])
    for function in (np.min, np.mean, np.std):
        spread.register(function.__name__, function)
    rate = PARAMETERS.crossover_rate
    algorithms.eaSimple(population, toolbox, rate, 0, DEAP_GENERATIONS - 1, spread, verbose=False)


def _repair(genes: list[int]) -> list[int]:
    """DEAP's genes count from 0."""
    position = [0] * len(genes)
    for index, gene in enumerate(genes):
        position[gene] = index
    for pickup in range(REQUESTS):
        one, other = position[pickup], position[pickup + REQUESTS]
        if one > other:
            genes[one], genes[other] = genes[other], genes[one]
    return genes


def _toolbox(instance: pdptw.Instance) -> base.Toolbox:
    problem = problem_of(instance)
    legs, capacity = problem.times[:, 1:].tolist(), problem.capacity
    opens, closes, change = (
        each[1:].tolist() for each in (problem.opens, problem.closes, problem.change)
    )

    def evaluate(genes: list[int]) -> tuple[float]:
        clock = travel = wait = load = overload = lateness = 0.0
        row = legs[0]
        for gene in genes:
            travel += row[gene]
            clock += row[gene]
            if clock < opens[gene]:
                wait += opens[gene] - clock
                clock = opens[gene]
            elif clock > closes[gene]:
                lateness += clock - closes[gene]
            load += change[gene]
            if load > capacity:
                overload += load - capacity
            row = legs[gene + 1]
        return (travel + 2 * wait + 50 * overload + 100 * lateness,)

    def clone(route: list[int]) -> list[int]:
        twin = creator.Route(route)
        twin.fitness.wvalues = route.fitness.wvalues
        return twin

    route = _repair(list(reversed(range(2 * REQUESTS))))
    schedule = pdptw.check(instance, [gene + 1 for gene in route])
    expected = pdptw.reference.fitness(instance, schedule, PARAMETERS)
    assert abs(evaluate(route)[0] - expected) <= 1e-9 * expected, "DEAP would do other work"
    creator.create("Fitness", base.Fitness, weights=(-1.0,))
    creator.create("Route", list, fitness=creator.Fitness)
    toolbox = base.Toolbox()
    toolbox.register("evaluate", evaluate)
    toolbox.register("clone", clone)
    toolbox.register("select", tools.selTournament, tournsize=PARAMETERS.tournament_size)
    toolbox.register("mate", lambda one, other: map(_repair, tools.cxOrdered(one, other)))
    return toolbox
