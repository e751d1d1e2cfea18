// The global precedence vector (spec/precedence.md).

import { ascending } from "./permutation.js";

/** The stops by the opening of their windows, and ties by number (PREC-1, PREC-2). */
export function precedenceVector({ stopCount, vertices }) {
  return ascending(stopCount).sort((u, v) => vertices[u].open - vertices[v].open || u - v);
}
