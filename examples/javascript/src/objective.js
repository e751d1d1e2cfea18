// What a route costs, and how fit it is (spec/objective.md).
//
// Floating-point addition is not associative, so the order and grouping of every sum here is part
// of the result (NUM-2).

import { isInOrder } from "./chromosome.js";
import { DEPOT } from "./instance.js";
import { depotStart, latenessAt, nextStop, overloadOf, travelTime } from "./schedule.js";

/** All that the instance alone says of a route: its schedule, totals, cost and feasibility. */
export function assess(instance, route) {
  const stops = [];
  let travel = 0;
  let wait = 0;
  let overload = 0;
  let lateness = 0;

  let stop = depotStart(instance);
  for (const vertex of route) {
    travel += travelTime(instance, stop.vertex, vertex);
    stop = nextStop(instance, stop, vertex);
    stops.push(stop);
    wait += stop.wait;
    overload += overloadOf(instance, stop.load); // OBJ-2
    lateness += latenessAt(instance, vertex, stop.arrival); // OBJ-3
  }

  let end = stop.departure; // PROB-8
  if (instance.returnToDepot && route.length > 0) {
    const returnLeg = travelTime(instance, stop.vertex, DEPOT); // PROB-9
    travel += returnLeg;
    end += returnLeg;
    lateness += latenessAt(instance, DEPOT, end);
  }

  const cost = instance.weights.travel * travel + instance.weights.wait * wait; // OBJ-1
  const feasible = overload === 0 && lateness === 0 && isInOrder(route); // PROB-10, OBJ-6
  return { stops, end, travel, wait, cost, overload, lateness, feasible };
}

/** A route's assessment together with its fitness, which the parameters shape (OBJ-4, OBJ-5). */
export function evaluate(instance, route, parameters) {
  const assessment = assess(instance, route);
  const { travel, wait, overload, lateness } = assessment;
  const fitness =
    (parameters.travelWeight ?? instance.weights.travel) * travel +
    (parameters.waitWeight ?? instance.weights.wait) * wait +
    parameters.overloadPenalty * overload +
    parameters.latenessPenalty * lateness;
  return { ...assessment, fitness };
}
