// Checks on parsed JSON (PROTO-3). Here and in the other modules, a function named read* returns
// its value fit for use or throws InvalidInput; the algorithms trust what they are given.

export class InvalidInput extends Error {
  name = "InvalidInput";
}

export function check(condition, message) {
  if (!condition) throw new InvalidInput(message);
}

/** JSON.parse makes one number of 5 and 5.0, which is just what PROTO-4 asks. */
export function readInteger(value, name, min, max) {
  if (Number.isInteger(value) && value >= min && value <= max) return value;
  throw new InvalidInput(`${name} must be an integer from ${min} to ${max}`);
}

export function readNumber(value, name, min, max) {
  if (Number.isFinite(value) && value >= min && value <= max) return value;
  throw new InvalidInput(`${name} must be a number from ${min} to ${max}`);
}

export function readBoolean(value, name) {
  check(typeof value === "boolean", `${name} must be true or false`);
  return value;
}

export function readText(value, name) {
  check(typeof value === "string", `${name} must be text`);
  return value;
}

export function readChoice(value, name, choices) {
  check(choices.includes(value), `${name} must be one of ${choices.join(", ")}`);
  return value;
}

/** A list, of exactly `length` entries if that is given. */
export function readList(value, name, length) {
  check(Array.isArray(value), `${name} must be a list`);
  check(length === undefined || value.length === length, `${name} must have ${length} entries`);
  return value;
}

export function readNonEmptyList(value, name) {
  check(readList(value, name).length > 0, `${name} must not be empty`);
  return value;
}

/** An object, with no keys but `knownKeys` if those are given. */
export function readObject(value, name, knownKeys) {
  const isObject = typeof value === "object" && value !== null && !Array.isArray(value);
  check(isObject, `${name} must be an object`);
  const unknown = knownKeys && Object.keys(value).find((key) => !knownKeys.includes(key));
  check(unknown === undefined, `${name} has the unknown key "${unknown}"`);
  return value;
}
