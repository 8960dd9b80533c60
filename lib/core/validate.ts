import { InputError } from "./errors.js";
import { literal } from "./format.js";
import { list } from "./words.js";

export function isWholeNumber(value: unknown, least: number, most = Infinity): value is number {
  return typeof value === "number" && Number.isInteger(value) && value >= least && value <= most;
}

export function requireWholeNumber(name: string, value: unknown, least: number, most = Infinity): number {
  if (isWholeNumber(value, least, most)) return value;
  const range = most === Infinity ? `of ${least} or more` : `from ${least} to ${most}`;
  throw new InputError(`${name} must be a whole number ${range}, not ${literal(value)}.`);
}

export function requireSwitch(name: string, value: unknown): boolean {
  if (typeof value === "boolean") return value;
  throw new InputError(`${name} must be true or false, not ${literal(value)}.`);
}

/** A misspelt option would otherwise be ignored, and the answer would be to another question. */
export function requireKnownOptions(caller: string, options: unknown, known: readonly string[]): void {
  if (typeof options !== "object" || options === null) {
    throw new InputError(`${caller} needs an object of options: ${list(known)}.`);
  }
  const unknown = Object.keys(options).find((key) => !known.includes(key));
  if (unknown !== undefined) {
    throw new InputError(`${caller} has no option "${unknown}". Its options are ${list(known)}.`);
  }
}

/** `Array.isArray`, without turning the elements into `any`. */
export function isArray(value: unknown): value is readonly unknown[] {
  return Array.isArray(value);
}
