import { InputError } from "../core/errors.js";
import { literal } from "../core/format.js";
import type { Random } from "../core/random.js";
import { holdsIn } from "./property.js";

/** Says whether a search should start from this input vector. The input of process `id` is at index `id - 1`. */
export type InputFilter = (inputs: readonly number[]) => boolean;

export const FILTER_NOTE = "Only the input vectors that pass inputFilter were tried.";

const MOST_DRAWS = 100_000;

/** The user's filter, with clear errors. It passes everything if there is none. */
export function checkedFilter(filter: unknown): InputFilter {
  if (filter === undefined) return () => true;
  if (typeof filter !== "function")
    throw new InputError(
      `inputFilter must be a function from the inputs to true or false, not ${literal(filter)}.`,
    );
  const claim = { name: "inputFilter", holds: filter as InputFilter };
  return (inputs) => holdsIn(claim, [...inputs], () => `on the inputs ${inputs.join(" ")}`);
}

/** With no start, every claim would hold. */
export function nothingPassesFilter(): InputError {
  return new InputError(
    "No input vector that was tried passes inputFilter. Let more pass, or change the values.",
  );
}

/** Random inputs that pass. Validity is at stake only when nearly all are the same, which a fair draw rarely gives. */
export function drawInputs(
  n: number,
  values: readonly number[],
  passes: InputFilter,
  random: Random,
): number[] {
  for (let draws = 0; draws < MOST_DRAWS; draws++) {
    const common = random.pick(values);
    const dissent = random.pick([0, 2 / n, 1, 1]);
    const inputs = Array.from({ length: n }, () => (random.chance(dissent) ? random.pick(values) : common));
    if (passes(inputs)) return inputs;
  }
  throw nothingPassesFilter();
}
