// Uniform order-based crossover (spec/uox.md).

import { readInteger, readList } from "./input.js";

/** UOX-1. */
export function readMask(value, length) {
  return readList(value, "mask", length).map((bit) => readInteger(bit, "each bit of mask", 0, 1));
}

/** Two children, not yet repaired. They keep opposite parts of the mask (UOX-2, UOX-3). */
export function uox(p1, p2, mask) {
  return [child(p1, p2, mask, 1), child(p2, p1, mask, 0)];
}

// UOX-4.
function child(keeper, other, mask, keptBit) {
  const kept = new Set(keeper.filter((_, k) => mask[k] === keptBit));
  const missing = other.filter((gene) => !kept.has(gene));
  let next = 0;
  return keeper.map((gene, k) => (mask[k] === keptBit ? gene : missing[next++]));
}
