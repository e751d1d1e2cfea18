// A whole run of the genetic algorithm (spec/loop.md).

import { firstPopulation, nextPopulation } from "./breeding.js";
import { evaluate } from "./objective.js";
import { Random } from "./random.js";
import { stopReason, summarise } from "./stopping.js";

/** GA-7. With `tracePopulations`, each entry of the trace also holds its population. */
export function run(instance, seed, parameters, { tracePopulations = false } = {}) {
  const random = Random.fromSeed(seed);
  const trace = [];
  let cheapest = { route: null, cost: null };
  let population = firstPopulation(instance, parameters, random);

  for (let generation = 1; ; generation++) {
    const fitness = [];
    for (const route of population) {
      const evaluation = evaluate(instance, route, parameters);
      fitness.push(evaluation.fitness);
      // The result goes by cost, not by fitness, and the first of equals stays (GA-8).
      if (evaluation.feasible && evaluation.cost < (cheapest.cost ?? Infinity)) {
        cheapest = { route, cost: evaluation.cost };
      }
    }

    const summary = summarise(fitness);
    trace.push(tracePopulations ? { ...summary, population } : summary);

    const stop = stopReason(summary, generation, parameters);
    if (stop !== null) {
      const evaluations = generation * population.length;
      const { state } = random;
      return { ...cheapest, generations: generation, evaluations, stop, trace, state };
    }
    population = nextPopulation(instance, population, fitness, parameters, random);
  }
}
