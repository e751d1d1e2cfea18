// Merge cross 1 (spec/mx1.md).

import { exchange, positionsOf } from "./permutation.js";

/** One child (MX1-2), which needs repair even if both parents are in order (MX1-5). */
export function mx1(p1, p2, precedence) {
  const rank = positionsOf(precedence);
  const a = workingCopy(p1);
  const b = workingCopy(p2);
  for (let k = 0; k < p1.length; k++) {
    if (rank[a.genes[k]] <= rank[b.genes[k]]) bringTo(b, k, a.genes[k]);
    else bringTo(a, k, b.genes[k]);
  }
  return a.genes;
}

// The table of positions spares a search at every exchange, which keeps MX1 linear.
function workingCopy(parent) {
  return { genes: [...parent], positions: positionsOf(parent) };
}

function bringTo({ genes, positions }, position, winner) {
  const loser = genes[position];
  exchange(genes, position, positions[winner]);
  exchange(positions, winner, loser);
}
