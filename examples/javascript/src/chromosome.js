// Chromosome and repair (spec/chromosome.md).

import { check } from "./input.js";
import { exchange, positionsOf, readPermutation } from "./permutation.js";

/** REP-1. */
export function readChromosome(value) {
  const chromosome = readPermutation(value, "chromosome");
  check(chromosome.length % 2 === 0, "chromosome must have an even length");
  return chromosome;
}

/** Exchanges the pickup and the delivery of each request whose delivery comes first (REP-2). */
export function repair(chromosome) {
  const requestCount = chromosome.length / 2;
  const positions = positionsOf(chromosome);
  const repaired = [...chromosome];
  for (let request = 1; request <= requestCount; request++) {
    const pickupAt = positions[request];
    const deliveryAt = positions[requestCount + request];
    if (pickupAt > deliveryAt) exchange(repaired, pickupAt, deliveryAt);
  }
  return repaired;
}

/** Whether every pickup comes before its delivery: repair leaves just those alone (REP-3). */
export function isInOrder(chromosome) {
  return repair(chromosome).every((gene, k) => gene === chromosome[k]);
}
