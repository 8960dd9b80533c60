import type { Failure } from "consensus-lab/course";

export type Outcome = Failure | string | undefined;

export function areBits(inputs: unknown, n: number): inputs is number[] {
  // Spread, since `every` skips the holes of an array.
  return (
    Array.isArray(inputs) &&
    inputs.length === n &&
    [...(inputs as unknown[])].every((input) => input === 0 || input === 1)
  );
}
