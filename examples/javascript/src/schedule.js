// How the vehicle moves from stop to stop (spec/problem.md).

import { DEPOT } from "./instance.js";
import { readPermutation } from "./permutation.js";

const TOLERANCE = 1e-9;

/** PROB-1. */
export function readRoute(value, instance) {
  return readPermutation(value, "route", instance.stopCount);
}

/** PROB-2 and PROB-3. */
export function travelTime({ travelTimes, vertices }, from, to) {
  if (travelTimes) return travelTimes[from][to];
  const dx = vertices[from].x - vertices[to].x;
  const dy = vertices[from].y - vertices[to].y;
  return Math.sqrt(dx * dx + dy * dy); // Math.hypot rounds differently (NUM-1).
}

/** Stands in for the stop before the first: empty at the depot as it opens (PROB-4, PROB-7). */
export function depotStart(instance) {
  const { open } = instance.vertices[DEPOT];
  return { vertex: DEPOT, arrival: open, wait: 0, departure: open, load: 0 };
}

/** The stop made at `vertex` after the stop `previous` (PROB-4 to PROB-7). */
export function nextStop(instance, previous, vertex) {
  const { open, service, loadChange } = instance.vertices[vertex];
  const arrival = previous.departure + travelTime(instance, previous.vertex, vertex);
  const start = Math.max(arrival, open);
  return {
    vertex,
    arrival,
    wait: start - arrival,
    departure: start + service,
    load: previous.load + loadChange,
  };
}

/** How late an arrival at `vertex` is; 0 if it keeps the window. */
export function latenessAt(instance, vertex, arrival) {
  return excess(arrival - instance.vertices[vertex].close);
}

/** How far a load is above the capacity; 0 if it keeps it. */
export function overloadOf(instance, load) {
  return excess(load - instance.capacity);
}

// A limit counts as kept within the tolerance, in the penalties too (PROB-11, OBJ-2).
function excess(amount) {
  return amount > TOLERANCE ? amount : 0;
}
