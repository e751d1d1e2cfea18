// Making populations (spec/loop.md). A run replays only if every draw here keeps its place.

import { isInOrder, repair } from "./chromosome.js";
import { check, readNonEmptyList } from "./input.js";
import { mutate } from "./mutation.js";
import { mx1 } from "./mx1.js";
import { mx2 } from "./mx2.js";
import { ox } from "./ox.js";
import { ascending } from "./permutation.js";
import { precedenceVector } from "./precedence.js";
import { readRoute } from "./schedule.js";
import { select } from "./selection.js";
import { uox } from "./uox.js";

// Each makes its own draws (GA-5) and gives a list of one or two children (GA-4).
const CROSSOVERS = {
  ox: (p1, p2, { random }) => ox(p1, p2, random.distinct(p1.length + 1).sort((a, b) => a - b)),
  uox: (p1, p2, { random }) => uox(p1, p2, p1.map(() => random.below(2))),
  mx1: (p1, p2, { precedence }) => [mx1(p1, p2, precedence)],
  mx2: (p1, p2, { precedence }) => [mx2(p1, p2, precedence)],
};

export const CROSSOVER_NAMES = Object.keys(CROSSOVERS);

export function readPopulation(value, instance) {
  const population = readNonEmptyList(value, "population");
  for (const individual of population) {
    check(isInOrder(readRoute(individual, instance)), "an individual delivers before it collects");
  }
  return population;
}

/** GA-2. */
export function firstPopulation(instance, parameters, random) {
  const size = parameters.populationSize ?? Math.ceil(2.5 * instance.requestCount); // GA-1
  return Array.from({ length: size }, () => repair(random.shuffle(ascending(instance.stopCount))));
}

/** GA-3. Copies share their parent's array, which is safe because no operator changes one. */
export function nextPopulation(instance, population, fitness, parameters, random) {
  const cross = CROSSOVERS[parameters.crossover];
  const precedence = precedenceVector(instance);
  const next = [];
  while (next.length < population.length) {
    const p1 = population[tournament(fitness, parameters, random)];
    const p2 = population[tournament(fitness, parameters, random)];
    const children = random.chance(parameters.crossoverRate)
      ? cross(p1, p2, { random, precedence }).map(repair)
      : [p1, p2];
    for (const child of children) {
      // A child that finds the population full gets no draw for mutation (GA-4).
      if (next.length < population.length) next.push(maybeMutate(child, parameters, random));
    }
  }
  return next;
}

function tournament(fitness, { tournamentSize }, random) {
  const contestants = Array.from({ length: tournamentSize }, () => random.below(fitness.length));
  return select(fitness, contestants);
}

// GA-6.
function maybeMutate(chromosome, { mutation, mutationRate }, random) {
  if (mutation === "none" || !random.chance(mutationRate)) return chromosome;
  return mutate(chromosome, mutation, random.distinct(chromosome.length));
}
