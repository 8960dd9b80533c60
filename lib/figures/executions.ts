/** What every figure of a synchronous execution asks of it. */
import { ascending, range } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { isArray, isWholeNumber } from "../core/validate.js";
import type { Execution } from "../rounds/execution.js";
import { roundOf } from "../rounds/faults.js";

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
  requireSpan("rounds", window, rounds);
}

/** The option of this name, which picks the first and last of so many rounds or phases. */
export function requireSpan(name: string, span: unknown, most: number): [number, number] {
  const [first, last] = isArray(span) ? span : [];
  if (isWholeNumber(first, 1, most) && isWholeNumber(last, first, most)) return [first, last];
  throw new InputError(`${name} must be [first, last], within 1 to ${most}.`);
}

/** The first of these processes to make each decision. */
export function oneForEachDecision({ decisions }: Execution, ids: readonly number[]): number[] {
  return ids.filter((id) => ids.find((other) => decisions[other - 1] === decisions[id - 1]) === id);
}

/** One process for each decision, then the faulty, then their last victims, then the others, while there is room. */
export function protagonists(execution: Execution, most: number): number[] {
  const { system, faulty, faults } = execution;
  const all = range(1, system.n);
  const nonfaulty = all.filter((id) => !faulty.includes(id));
  const deciders = oneForEachDecision(execution, nonfaulty);
  const latestFirst = [...faults].sort((a, b) => roundOf(b) - roundOf(a));
  const victims = latestFirst.flatMap((fault) => ("to" in fault ? [fault.from, fault.to] : []));
  return ascending([...new Set([...deciders, ...faulty, ...victims, ...all])].slice(0, most));
}
