// Merge cross 2 (spec/mx2.md).

import { positionsOf } from "./permutation.js";

/** One child, not yet repaired (MX2-2). */
export function mx2(p1, p2, precedence) {
  const rank = positionsOf(precedence);
  const child = new Set(); // A Set remembers the order of insertion.
  let i = 0;
  let j = 0;
  while (child.size < p1.length) {
    while (child.has(p1[i])) i++;
    while (child.has(p2[j])) j++;
    child.add(rank[p1[i]] <= rank[p2[j]] ? p1[i] : p2[j]);
  }
  return [...child];
}
