"""What the rules define, in the plainest terms and at any cost in time, for the laws to use."""

import math
from functools import reduce
from operator import add

WORD = 2**32
DEFAULTS = {  # GA-1
    "crossover": "mx1",
    "crossover_rate": 0.75,
    "max_generations": 2000,
    "tournament_size": 2,
    "convergence": 0.005,
    "mutation": "none",
    "mutation_rate": 0.1,
}


def ranks(genes):
    return {gene: position for position, gene in enumerate(genes)}


def requests_of(genes):
    """The request at each position, counting from 0."""
    return [(gene - 1) % (len(genes) // 2) for gene in genes]


def repaired(genes):
    """A request's first position gets its pickup, and its second its delivery."""
    met, result = set(), []
    for request in requests_of(genes):
        result.append(1 + request + len(genes) // 2 * (request in met))
        met.add(request)
    return result


def filled(keeper, gaps, source):
    """`keeper`, with the genes at the positions `gaps` put in the order that `source` has."""
    moved = dict(zip(gaps, sorted((keeper[k] for k in gaps), key=ranks(source).get), strict=True))
    return [moved.get(k, gene) for k, gene in enumerate(keeper)]


def ox(p1, p2, cuts):
    i, j = cuts
    gaps = [*range(j, len(p1)), *range(i)]
    return [filled(p2, gaps, p1[j:] + p1[:j]), filled(p1, gaps, p2[j:] + p2[:j])]


def uox(p1, p2, mask):
    zeros, ones = ([k for k, bit in enumerate(mask) if bit == value] for value in (0, 1))
    return [filled(p1, zeros, p2), filled(p2, ones, p1)]


def mx1(p1, p2, precedence):
    rank, a, b = ranks(precedence), list(p1), list(p2)
    for k in range(len(a)):
        winner, loser = (a, b) if rank[a[k]] <= rank[b[k]] else (b, a)
        other = loser.index(winner[k], k)
        loser[k], loser[other] = loser[other], loser[k]
    return a


def mx2(p1, p2, precedence):
    rank, a, b, child = ranks(precedence), list(p1), list(p2), []
    while a:
        child.append(min(a[0], b[0], key=rank.get))
        a.remove(child[-1])
        b.remove(child[-1])
    return child


def mutated(chromosome, kind, positions):
    i, j = positions
    if kind == "swap":
        source = {i: j, j: i}
        return repaired([chromosome[source.get(k, k)] for k in range(len(chromosome))])
    others = chromosome[:i] + chromosome[i + 1 :]
    return repaired([*others[:j], chromosome[i], *others[j:]])


def rotl(word, bits):
    return (word << bits | word >> (32 - bits)) % WORD


def state_giving(output, state):
    """`state`, with the one word changed that makes `output` come next."""
    word = rotl(output * pow(9, -1, WORD) % WORD, 32 - 7) * pow(5, -1, WORD) % WORD
    return [state[0] or 1, word, *state[2:]]


def spread(fitness):
    mean = reduce(add, fitness, 0.0) / len(fitness)
    squares = reduce(add, [(value - mean) * (value - mean) for value in fitness], 0.0)
    return {"best": min(fitness), "mean": mean, "sigma": math.sqrt(squares / len(fitness))}


def stop_reason(fitness, generation, parameters):
    settings, values = DEFAULTS | parameters, spread(fitness)
    limit, ratio = settings["convergence"], values["mean"] and values["sigma"] / values["mean"]
    if generation >= 2 and limit is not None and ratio <= limit:
        return "converged"
    return "max_generations" if generation >= settings["max_generations"] else None


class Draws:
    """The draws of RNG-3 to RNG-5, made from the port's own raw outputs."""

    def __init__(self, port, state):
        self.port, self.start, self.outputs, self.used = port, state, [], 0

    def next(self):
        if self.used == len(self.outputs):
            count = 4 * self.used + 128
            self.outputs = self.port.ask("next", state=self.start, count=count)["values"]
        self.used += 1
        return self.outputs[self.used - 1]

    def state(self):
        return self.port.ask("next", state=self.start, count=self.used)["state"]

    def below(self, bound):
        for _ in range(1000):
            if (output := self.next()) >= (WORD - bound) % bound:
                return output % bound
        self.port.fail("the generator is stuck", "outputs of every size", rule="RNG-1")

    def chance(self, probability):
        return self.next() < probability * WORD

    def distinct(self, bound):
        first = self.below(bound)
        return [first, [k for k in range(bound) if k != first][self.below(bound - 1)]]

    def shuffle(self, length):
        genes = list(range(1, length + 1))
        for i in range(length - 1, 0, -1):
            j = self.below(i + 1)
            genes[i], genes[j] = genes[j], genes[i]
        return genes
