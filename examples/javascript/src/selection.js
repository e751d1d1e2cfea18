// Tournament selection (spec/selection.md).

import { readInteger, readNonEmptyList, readNumber } from "./input.js";

const MAX_FITNESS = 1e150;

/** SEL-3. */
export function readFitness(value) {
  return readNonEmptyList(value, "fitness").map((fitness) =>
    readNumber(fitness, "each fitness", 0, MAX_FITNESS),
  );
}

/** SEL-3. */
export function readContestants(value, populationSize) {
  return readNonEmptyList(value, "contestants").map((position) =>
    readInteger(position, "each contestant", 0, populationSize - 1),
  );
}

/** The position of the fittest contestant; of equals, the one listed first (SEL-1, SEL-2). */
export function select(fitness, contestants) {
  return contestants.reduce((winner, rival) => (fitness[rival] < fitness[winner] ? rival : winner));
}
