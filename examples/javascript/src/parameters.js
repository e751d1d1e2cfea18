// The parameters of a run (GA-1 in spec/loop.md).

import { CROSSOVER_NAMES } from "./breeding.js";
import { readChoice, readInteger, readNumber, readObject } from "./input.js";
import { MUTATION_KINDS } from "./mutation.js";

export const MAX_GENERATIONS = 1_000_000_000;

const oneOf = (choices) => (value, name) => readChoice(value, name, choices);
const upTo = (max) => (value, name) => readInteger(value, name, 1, max);
const orNull = (read) => (value, name) => (value === null ? null : read(value, name));
const rate = (value, name) => readNumber(value, name, 0, 1);
const amount = (value, name) => readNumber(value, name, 0, 1e15);

const PARAMETERS = {
  crossover: { fallback: "mx1", read: oneOf(CROSSOVER_NAMES) },
  crossover_rate: { fallback: 0.75, read: rate },
  population_size: { fallback: null, read: orNull(upTo(1_000_000)) },
  max_generations: { fallback: 2000, read: upTo(MAX_GENERATIONS) },
  tournament_size: { fallback: 2, read: upTo(1_000_000) },
  travel_weight: { fallback: null, read: orNull(amount) },
  wait_weight: { fallback: null, read: orNull(amount) },
  overload_penalty: { fallback: 50, read: amount },
  lateness_penalty: { fallback: 100, read: amount },
  convergence: { fallback: 0.005, read: orNull(amount) },
  mutation: { fallback: "none", read: oneOf(["none", ...MUTATION_KINDS]) },
  mutation_rate: { fallback: 0.1, read: rate },
};

/** Every parameter, checked or at its default, under its name in camel case. */
export function readParameters(value = {}) {
  const given = readObject(value, "parameters", Object.keys(PARAMETERS));
  return Object.fromEntries(
    Object.entries(PARAMETERS).map(([name, { fallback, read }]) => [
      camelCase(name),
      // Not `??`: a null convergence differs from one that is left out.
      Object.hasOwn(given, name) ? read(given[name], name) : fallback,
    ]),
  );
}

function camelCase(name) {
  return name.replace(/_(.)/g, (_, letter) => letter.toUpperCase());
}
