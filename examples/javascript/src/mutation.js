// Mutation (spec/mutation.md).

import { repair } from "./chromosome.js";
import { readInteger, readList } from "./input.js";

const MOVES = {
  swap: (genes, i, j) => genes.with(i, genes[j]).with(j, genes[i]), // MUT-2
  insertion: (genes, i, j) => genes.toSpliced(i, 1).toSpliced(j, 0, genes[i]), // MUT-3
};

export const MUTATION_KINDS = Object.keys(MOVES);

/** MUT-1. */
export function readPositions(value, length) {
  return readList(value, "positions", 2).map((k) => readInteger(k, "each position", 0, length - 1));
}

/** Repair is part of the mutation (MUT-4). */
export function mutate(chromosome, kind, [i, j]) {
  return repair(MOVES[kind](chromosome, i, j));
}
