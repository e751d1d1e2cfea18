// Order crossover (spec/ox.md).

import { readInteger, readList } from "./input.js";

/** OX-1. */
export function readCuts(value, length) {
  const [start, end] = readList(value, "cuts", 2);
  readInteger(start, "the first cut", 0, length);
  readInteger(end, "the second cut", start, length);
  return [start, end];
}

/** Two children, not yet repaired. The first has the segment of p2, not of p1 (OX-2). */
export function ox(p1, p2, cuts) {
  return [child(p2, p1, cuts), child(p1, p2, cuts)];
}

function child(donor, other, [start, end]) {
  const segment = new Set(donor.slice(start, end));
  const genes = [...donor];
  // Reading and writing both begin at the second cut and wrap round (OX-3).
  let write = end;
  for (let step = 0; step < other.length; step++) {
    const gene = other[(end + step) % other.length];
    if (!segment.has(gene)) genes[write++ % genes.length] = gene;
  }
  return genes;
}
