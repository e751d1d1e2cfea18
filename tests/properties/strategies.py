"""The families of valid arguments, one for each operation."""

from properties.definitions import WORD, repaired, state_giving
from properties.generated import family
from properties.instances import (
    WINDOWS,
    amount,
    any_instance,
    planted_instance,
    rough_instance,
    shuffled,
    some_of,
)

WORD_EDGES = (31, 32, 33, 53, 54, 63, 64, 65, 127, 128, 129, 255, 256, 257, 1025)
GENES = {"low": 0, "small": 8, "high": 300, "edges": WORD_EDGES}
PAIRS = {"small": 4, "high": 150, "edges": (16, 17, 32, 33, 64, 65, 128, 129, 513)}
CROSSOVERS = ["ox", "uox", "mx1", "mx2"]


def _relative(random, genes):
    """A permutation that is unrelated, equal, reversed, rotated or nearly equal."""
    kind = random.choice(["unrelated"] * 5 + ["equal", "reversed", "rotated", "near"])
    if kind == "unrelated" or not genes:
        return shuffled(random, len(genes))
    i, j = (random.randrange(len(genes)) for _ in "ij")
    near = list(genes)
    near[i], near[j] = near[j], near[i]
    rotated = genes[i:] + genes[:i]
    return {"equal": genes, "reversed": genes[::-1], "rotated": rotated, "near": near}[kind]


def parents(random, length):
    p1 = shuffled(random, length)
    return {"p1": p1, "p2": _relative(random, p1)}


def _position(random, last):
    """From 0 to `last`, and often at or next to an end."""
    anywhere = random.randint(0, last)
    return random.choice([anywhere] * 5 + [0, last, min(1, last), max(0, last - 1)])


def _state(random):
    words = [random.randrange(WORD) for _ in range(4)]
    words = [random.choice([word] * 5 + [0, WORD - 1, WORD // 2]) for word in words]
    return words if any(words) else [0, 0, 0, 1]


def _seed(random):
    return random.choice([random.randrange(WORD)] * 5 + [0, 1, WORD // 2, WORD - 1])


def _weights(random):
    return some_of(
        random,
        travel_weight=[..., ..., None, 0, 0.1, 2],
        wait_weight=[..., ..., None, 0, 1.7, 2],
        overload_penalty=[..., 0, 0.3, 1000],
        lateness_penalty=[..., 0, 0.7, 1000],
    )


def _breeding(random):
    return _weights(random) | some_of(
        random,
        crossover=[..., *CROSSOVERS, *CROSSOVERS],
        crossover_rate=[..., ..., 0, 0.45, 0.6, 1, 1],
        tournament_size=[..., ..., 1, 2, 3, 7],
        mutation=[..., "none", "swap", "insertion"],
        mutation_rate=[..., 0, 0.5, 0.5, 1],
    )


def _fitness(random, size):
    """Values that tie, that differ in the last bit, that dwarf their spread, or that are huge."""
    base, unit = random.choice([(0, 1), (0, 1), (1, 2**-52), (1e9, 1), (200, 1), (0, 1e140)])
    style, high = random.choice([("whole", 2), ("fine", 3), ("fine", 900), ("tenths", 1)])
    return [base + unit * amount(random, style, high) for _ in range(size)]


@family(low=0, **PAIRS)
def repairs(random, count):
    return {"chromosome": _relative(random, repaired(shuffled(random, 2 * count)))}


@family(**GENES)
def cuttings(random, length):
    return parents(random, length) | {"cuts": sorted(_position(random, length) for _ in "ij")}


@family(**GENES)
def maskings(random, length):
    bits = random.choice([[0, 1]] * 5 + [[0], [1], [0] * 9 + [1], [1] * 9 + [0]])
    return parents(random, length) | {"mask": [random.choice(bits) for _ in range(length)]}


@family(**GENES)
def merges(random, length):
    pair = parents(random, length)
    like = random.choice([list(range(1, length + 1)), pair["p1"], pair["p2"]])
    return pair | {"precedence": _relative(random, like)}


@family(low=0, small=3, high=40, edges=(65, 130), skew=5)
def evaluations(random, count):
    instance, planted = any_instance(random, count)
    other = _relative(random, planted)
    route = random.choice([planted, planted, repaired(other), other])
    return {"instance": instance, "route": route} | some_of(
        random, parameters=[..., _weights(random), _weights(random)]
    )


@family(low=0, small=3, high=40, edges=(65, 130), skew=4)
def orderings(random, count):
    return {"instance": planted_instance(random, count, ["tied", "scattered", "planted"])[0]}


@family(low=0, small=0, high=1)
def seeds(random, _):
    return {"seed": _seed(random)}


@family(low=0, small=4, high=100, edges=(1100,), skew=2)
def outputs(random, count):
    return {"state": _state(random), "count": count}


@family(low=0, small=4, high=40, edges=(300,), skew=2)
def bounded_draws(random, count):
    """The first output is often at the threshold or just under it."""
    bounds = [random.randint(1, 300), random.randrange(1, WORD), 2 ** random.randint(0, 31)]
    bound = random.choice([*bounds, *bounds, 1, WORD // 2 + 1, WORD - 1])
    first = random.choice([random.randrange(WORD), WORD % bound, (WORD % bound - 1) % WORD])
    return {"state": state_giving(first, _state(random)), "bound": bound, "count": count}


@family(low=0, small=4, high=40, edges=(300,), skew=2)
def chances(random, count):
    """The first output is often the probability itself, or half a step below it."""
    first = random.choice([random.randrange(WORD)] * 3 + [0, WORD - 1])
    probability = random.choice([0, 1, 0.75, amount(random, "fine", 1), *[first / WORD] * 2])
    probability = random.choice([probability, probability, (first + 0.5) / WORD])
    state = state_giving(first, _state(random))
    return {"state": state, "probability": probability, "count": count}


@family(**GENES)
def shuffles(random, length):
    return {"state": _state(random), "length": length}


@family(low=1, **PAIRS)
def mutations(random, count):
    positions = [_position(random, 2 * count - 1) for _ in "ij"]
    kind = random.choice(["swap", "insertion"])
    return repairs.build(random, count) | {"kind": kind, "positions": positions}


@family(low=1, small=5, high=300, skew=4)
def tournaments(random, size):
    entrants = random.choice([2, 2, 1, 3, 5, 12])
    contestants = [_position(random, size - 1) for _ in range(entrants)]
    return {"fitness": _fitness(random, size), "contestants": contestants}


@family(low=1, small=5, high=300, skew=4)
def stoppings(random, size):
    limits = some_of(
        random, convergence=[..., ..., None, 0, 0.3, 1], max_generations=[..., 1, 2, 3, 2001]
    )
    generation = random.choice([1, 2, 2, 3, 1999, 2000, 2001])
    args = {"fitness": _fitness(random, size), "generation": generation}
    return args | ({"parameters": limits} if limits else {})


@family(low=1, small=3, high=20, edges=(33, 70), skew=3)
def generations(random, count):
    instance, planted = any_instance(random, count)
    size = random.choice([random.randint(1, 9)] * 15 + [9 + 120 // count])
    population = [repaired(_relative(random, planted)) for _ in range(size)]
    parameters = _breeding(random) | some_of(random, population_size=[..., ..., 4])
    args = {"instance": instance, "population": population, "state": _state(random)}
    return args | {"parameters": parameters}


@family(low=1, small=3, high=12, edges=(17, 66), skew=2)
def runs(random, count):
    sizes = [random.randint(1, 9)] * 3 + [..., None] * (count < 8)
    parameters = _breeding(random) | some_of(
        random,
        population_size=sizes,
        max_generations=[1, 2, 4, 6, 9, 40 if count < 5 else 5] if count < 13 else [3],
        convergence=[..., ..., None, None, 0, 0.1],
    )
    if random.choice([True] * 4 + [False]):
        instance, _ = planted_instance(random, count, ["open", "planted", "planted", "tied"])
    else:
        instance, _ = rough_instance(random, count)
    args = {"instance": instance, "seed": _seed(random), "parameters": parameters}
    return args | {"populations": True}


@family(low=0, small=2, high=3, edges=(4,))
def exact_problems(random, count):
    """To keep a plain dynamic program quick, four requests get windows, and five narrow ones."""
    kinds = {4: ["planted", "tied", "scattered"], 5: ["narrow"]}.get(count, WINDOWS)
    return {"instance": planted_instance(random, count, kinds)[0]}


FAMILIES = {
    **{"repair": repairs, "ox": cuttings, "uox": maskings, "mx1": merges, "mx2": merges},
    **{"evaluate": evaluations, "precedence": orderings, "seed": seeds, "next": outputs},
    **{"below": bounded_draws, "chance": chances, "shuffle": shuffles, "mutate": mutations},
    **{"select": tournaments, "stop": stoppings, "generation": generations, "run": runs},
}
