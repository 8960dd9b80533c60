import { Budget } from "../checker/budget.js";
import { check, CHECK_OPTIONS, type CheckOptions } from "../checker/check.js";
import { checkedFilter, FILTER_NOTE } from "../checker/input-filter.js";
import { checkedClaims, type Claims } from "../checker/property.js";
import type { SearchStrategy } from "../checker/strategy.js";
import { requireKnownOptions, requireSwitch } from "../core/validate.js";
import type { Given, RandomisedAlgorithm } from "../rounds/algorithm.js";
import type { Execution, Snapshot } from "../rounds/execution.js";
import { requireAlgorithm } from "../rounds/program.js";
import { claimsOf, type Property, type PropertyOptions } from "../rounds/properties.js";
import { SYSTEM_OPTIONS, systemFor, type SystemOptions } from "../rounds/system.js";
import { SMALLEST_REDUCED_SYSTEM } from "./reductions/symmetry.js";
import { plainSearch } from "./strategies/plain.js";
import { sampledSearch } from "./strategies/sampled.js";
import { TunedSearch } from "./strategies/tuned.js";
import type { AnyVerdict, Verdict } from "./verdict.js";

/** What `search` needs: `n` and `f`. The rest say which failures to try, what to judge, and how hard to look. */
export interface SearchOptions<State = unknown> extends SystemOptions, PropertyOptions<State>, CheckOptions {
  /** The number of processes. */
  n: number;
  /** Whether to use the algorithm's declared symmetry. Unless given, it is used from n = 8. */
  symmetry?: boolean;
}

/** Only with `sometimes` can a verdict be `violated` and have no counterexample, so `search`'s type notes if it is given. */
interface AllOptions<State = unknown> extends SearchOptions<State> {
  /** Each must be true after some round of some execution. The verdict has a witness for it, or else is `violated`. */
  sometimes?: readonly Property<State>[];
}

const OPTIONS = [
  "n",
  ...SYSTEM_OPTIONS,
  "properties",
  "invariants",
  "sometimes",
  "symmetry",
  ...CHECK_OPTIONS,
];

/**
 * Tries every input vector against every adversary that the failure model allows, however any coins fall.
 * A violation comes with an execution that has as few faulty processes as any, and from which no fault can be removed.
 * After 60 seconds, or 768 MB, it stops and says `inconclusive`; see `limits`.
 *
 * @example search(floodSet, { n: 4, f: 2, rounds: 2 })
 */
export function search<State, Message, Names extends keyof AllOptions = never>(
  algorithm: RandomisedAlgorithm<State, Message>,
  options: AllOptions<Given<State>> & Partial<Record<Names, unknown>>,
): "sometimes" extends Names ? AnyVerdict<State, Message> : Verdict<State, Message>;
export function search(algorithm: RandomisedAlgorithm, options: AllOptions): AnyVerdict {
  requireAlgorithm(algorithm);
  requireKnownOptions("search", options, OPTIONS);
  const system = systemFor(algorithm, options);
  const budget = new Budget(options.limits, options.onProgress);
  const filter = options.inputFilter === undefined ? undefined : checkedFilter(options.inputFilter);
  const reductions = requireSwitch("reductions", options.reductions ?? true);
  const wantsSymmetry =
    algorithm.symmetric === true && (options.symmetry ?? system.n >= SMALLEST_REDUCED_SYSTEM);

  const strategyFor = (claims: Claims<Snapshot>): SearchStrategy<Execution, "sampled" | "forgeries"> => {
    const problem = { algorithm, system, claims, filter };
    if (options.samples !== undefined) return sampledSearch(problem, options, budget);
    return reductions ? new TunedSearch(problem, budget, wantsSymmetry) : plainSearch(problem, budget);
  };
  const sometimes = checkedClaims<Snapshot>("sometimes", options.sometimes);
  const result = check({ claims: claimsOf(options), sometimes, strategyFor }, budget);
  if (filter && !result.counterexample) result.notes.unshift(FILTER_NOTE);
  return { kind: "verdict", ...result, algorithm: algorithm.name, system };
}
