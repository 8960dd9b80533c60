// For exercises in which the student is the adversary.
import { explain, format } from "consensus-lab";
import type { Execution, Fault } from "consensus-lab";
import type { Failure } from "consensus-lab/course";

interface Attack {
  inputs: number[];
  adversary: Fault[];
}

/** The answer's attack. Anything else is refused with the shape that it should have had. */
export function attackFrom(call: string, result: unknown, n: number): Attack {
  const { inputs, adversary } = (result ?? {}) as Partial<Attack>;
  if (Array.isArray(inputs) && inputs.length === n && Array.isArray(adversary)) return { inputs, adversary };
  throw new Error(
    `${call} gave ${format(result)}. It must give { inputs, adversary }, with ${n} inputs and a list of faults.`,
  );
}

export function breaks({ violations }: Execution, ...properties: string[]): boolean {
  return violations.some(({ property }) => properties.includes(property));
}

export function unlessDisagreement(
  call: string,
  execution: Execution,
  replayWith: string,
): Failure | undefined {
  if (breaks(execution, "agreement")) return undefined;
  return { message: `${call} does not break agreement: ${explain(execution)}`, execution, replayWith };
}
