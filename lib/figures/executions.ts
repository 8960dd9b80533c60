/** What every figure of a synchronous execution asks of it. */
import { InputError } from "../core/errors.js";
import { isArray, isWholeNumber } from "../core/validate.js";
import type { Execution } from "../rounds/execution.js";

export interface Window {
  /** The processes to draw. Unless given: all, or in a large system the ones that matter most. */
  processes?: readonly number[];
  /** The first and last round to draw. Unless given: all, or in a long run the last twelve. */
  rounds?: readonly [number, number];
}

export function requireExecution(caller: string, execution: Partial<Execution> | undefined): void {
  if (execution?.kind === "execution" && execution.system) return;
  throw new InputError(
    `${caller} needs an execution: the result of run, or the counterexample of a verdict.`,
  );
}

export function requireWindow({ n, rounds }: Execution["system"], options: Window): void {
  const { processes = [1], rounds: window = [1, rounds] } = options;
  if (!isArray(processes) || processes.length === 0 || !processes.every((id) => isWholeNumber(id, 1, n))) {
    throw new InputError(`processes must list ids from 1 to ${n}.`);
  }
  if (!isWholeNumber(window[0], 1, rounds) || !isWholeNumber(window[1], window[0], rounds)) {
    throw new InputError(`rounds must be [first, last], within 1 to ${rounds}.`);
  }
}

/** The first of these processes to make each decision. */
export function oneForEachDecision({ decisions }: Execution, ids: readonly number[]): number[] {
  return ids.filter((id) => ids.find((other) => decisions[other - 1] === decisions[id - 1]) === id);
}
