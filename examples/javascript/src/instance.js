// The instance, from its JSON form (spec/instance.md).
//
// Defaults are given by destructuring, which fills in a missing key but lets null through to be
// refused (FILE-1). Of FILE-4, which is optional for ports, unknown keys and formats are refused;
// names and ids change no result, so only their types are checked.

import { check, readBoolean, readList, readNumber, readObject, readText } from "./input.js";

export const DEPOT = 0;

const MAX_MAGNITUDE = 1e15; // FILE-2

const INSTANCE_KEYS = [
  "format",
  "name",
  "capacity",
  "return_to_depot",
  "objective",
  "depot",
  "requests",
  "travel_times",
];
const OBJECTIVE_KEYS = ["travel", "wait"];
const REQUEST_KEYS = ["id", "load", "pickup", "delivery"];
const STOP_KEYS = ["id", "x", "y", "window", "service"];

/**
 * Gives the instance with its `vertices` numbered by PROB-1, each with `x`, `y`, `open`, `close`,
 * `service` and `loadChange`. No capacity, and a window that never closes, become Infinity.
 */
export function readInstance(value) {
  const {
    format = 1,
    name = "",
    capacity,
    return_to_depot: returnToDepot = false,
    objective = {},
    depot = {},
    requests = [],
    travel_times: matrix,
  } = readObject(value, "instance", INSTANCE_KEYS);
  check(format === 1, "format must be 1");
  readText(name, "name");

  const hasCapacity = capacity !== undefined;
  const hasMatrix = matrix !== undefined;
  const pairs = readList(requests, "requests").map((request, k) =>
    readRequest(request, `request ${k + 1}`, hasCapacity),
  );
  const vertices = [
    readDepot(depot),
    ...pairs.map(({ pickup }) => pickup),
    ...pairs.map(({ delivery }) => delivery),
  ];
  check(
    hasMatrix || vertices.every(({ x }) => x !== undefined),
    "without travel_times, the depot and every stop need x and y", // FILE-3
  );

  return {
    requestCount: pairs.length,
    stopCount: 2 * pairs.length,
    vertices,
    capacity: hasCapacity ? readAmount(capacity, "capacity") : Infinity,
    returnToDepot: readBoolean(returnToDepot, "return_to_depot"),
    weights: readWeights(objective),
    travelTimes: hasMatrix ? readMatrix(matrix, vertices.length) : null,
  };
}

function readWeights(value) {
  const { travel = 1, wait = 1 } = readObject(value, "objective", OBJECTIVE_KEYS);
  return {
    travel: readAmount(travel, "objective travel"),
    wait: readAmount(wait, "objective wait"),
  };
}

function readDepot(value) {
  const depot = readStop(value, "depot", 0);
  check(depot.service === 0, "depot service must be 0");
  return depot;
}

function readRequest(value, name, needsLoad) {
  const { id, load, pickup, delivery } = readObject(value, name, REQUEST_KEYS);
  checkId(id, name);
  const amount = load === undefined && !needsLoad ? 0 : readAmount(load, `${name} load`);
  return {
    pickup: readStop(pickup, `${name} pickup`, amount),
    // Adding the negated load gives the same bits as the subtraction in PROB-4.
    delivery: readStop(delivery, `${name} delivery`, -amount),
  };
}

function readStop(value, name, loadChange) {
  const { id, x, y, window = [0, null], service = 0 } = readObject(value, name, STOP_KEYS);
  checkId(id, name);
  // Both coordinates or neither (FILE-3).
  if (x !== undefined || y !== undefined) {
    readNumber(x, `${name} x`, -MAX_MAGNITUDE, MAX_MAGNITUDE);
    readNumber(y, `${name} y`, -MAX_MAGNITUDE, MAX_MAGNITUDE);
  }
  const [open, close] = readWindow(window, `${name} window`);
  return { x, y, open, close, service: readAmount(service, `${name} service`), loadChange };
}

function readWindow(value, name) {
  const [open, close] = readList(value, name, 2);
  return [
    readAmount(open, `${name} open`),
    close === null ? Infinity : readNumber(close, `${name} close`, open, MAX_MAGNITUDE),
  ];
}

function readMatrix(value, size) {
  return readList(value, "travel_times", size).map((row) =>
    readList(row, "each row of travel_times", size).map((time) =>
      readAmount(time, "each travel time"),
    ),
  );
}

function readAmount(value, name) {
  return readNumber(value, name, 0, MAX_MAGNITUDE);
}

function checkId(id, owner) {
  const isValid = id === undefined || typeof id === "string" || Number.isInteger(id);
  check(isValid, `${owner} id must be text or an integer`);
}
