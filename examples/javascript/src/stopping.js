// A population's statistics and the stopping rule (spec/loop.md).

/** STOP-1: two passes, dividing by the population's size. */
export function summarise(fitness) {
  const best = fitness.reduce((a, b) => Math.min(a, b));
  const mean = sum(fitness) / fitness.length;
  const squares = sum(fitness.map((value) => (value - mean) * (value - mean))); // No `**` (NUM-1).
  return { best, mean, sigma: Math.sqrt(squares / fitness.length) };
}

/** Why the run stops at this generation, or null to go on. Convergence comes first (STOP-4). */
export function stopReason(summary, generation, { convergence, maxGenerations }) {
  if (generation >= 2 && hasConverged(summary, convergence)) return "converged"; // STOP-2
  return generation >= maxGenerations ? "max_generations" : null;
}

// STOP-3.
function hasConverged({ mean, sigma }, convergence) {
  const ratio = mean === 0 ? 0 : sigma / mean;
  return convergence !== null && ratio <= convergence;
}

// One term at a time, from first to last (NUM-2).
function sum(terms) {
  return terms.reduce((total, term) => total + term, 0);
}
