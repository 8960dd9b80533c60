/** What `check` asks of each model. */
import type { Assumptions } from "../../asynchronous/assumptions.js";
import type { ProgressListener } from "../../checker/budget.js";
import type { CheckOptions } from "../../checker/check.js";
import type { Inconclusive } from "../../checker/verdict.js";
import { InputError } from "../../core/errors.js";
import type { Figure } from "../../figures/figure.js";
import type { Stop } from "../../host/supervise.js";
import type { FailureModelName } from "../../rounds/failure-models.js";
import type { Saved } from "./saved-counterexample.js";

export interface Flags extends Assumptions {
  n?: number;
  f?: number;
  inputs?: number[];
  values?: number[];
  safety?: boolean;
  failures?: FailureModelName;
  rounds?: number;
  graph?: string;
  uniform?: boolean;
  symmetry: boolean;
  reductions: boolean;
  samples?: number;
  seed?: string;
  sampleSteps?: number;
  seconds?: number;
  megabytes?: number;
  save?: string;
  draw?: string;
  force?: boolean;
  json?: boolean;
}

/** A search minds its own time limit. This is only for a call of the user's that never returns. */
export const GRACE_SECONDS = 5;

export interface Job {
  run(onProgress: ProgressListener): Finding;
  /** The finding of a search that was stopped from outside. */
  stopped(verdict: Inconclusive<Stop> & { notes: string[]; steps: number }): Finding;
}

export interface Finding {
  verdict: "holds" | "violated" | "inconclusive";
  explanation: string;
  json: object;
  counterexample?: {
    /** What is printed under the explanation. */
    details: string;
    saved: Saved;
    figure(): Promise<Figure>;
  };
}

export function checkOptionsOf({ samples, seed, reductions, seconds, megabytes }: Flags): CheckOptions {
  return { samples, seed, reductions, limits: { seconds, megabytes } };
}

/** A flag or an export that was ignored would make the verdict answer another question. */
export function refuseAny(given: Record<string, unknown>, complaint: string): void {
  const name = Object.keys(given).find((key) => given[key] !== undefined);
  if (name !== undefined) throw new InputError(`${name} ${complaint}. Leave it out.`);
}

/** The number of processes, from `--n` or `--inputs`. */
export function sizeOf({ n, inputs }: Flags): number {
  const size = n ?? inputs?.length;
  if (size === undefined)
    throw new InputError("Give --n, for every input vector, or --inputs, such as 0,1,1, for one.");
  if (inputs && inputs.length !== size)
    throw new InputError(`--n is ${size}, but --inputs lists ${inputs.length}. Give one of them.`);
  return size;
}
