import { AlgorithmError, InputError } from "../core/errors.js";
import type { Seed } from "../core/random.js";
import { requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import type { Adversary } from "../rounds/adversary.js";
import type { Algorithm, Given } from "../rounds/algorithm.js";
import { watchingChance } from "../rounds/chance-watch.js";
import type { Execution } from "../rounds/execution.js";
import { MUST_BE_DETERMINISTIC, Program, requireAlgorithm } from "../rounds/program.js";
import { checkedClaims, type Claims } from "../rounds/properties.js";
import { run } from "../rounds/run.js";
import { SYSTEM_OPTIONS, systemFor, type SystemOptions } from "../rounds/system.js";
import { Budget, LimitReached, type Limits } from "./budget.js";
import { ExhaustiveSearch } from "./exhaustive.js";
import { TooManyForgeries } from "./forgeries.js";
import { progressListener, type ProgressListener } from "./progress.js";
import { inOrderOfFailure } from "./renaming.js";
import { Sampling } from "./sampling.js";
import { shrink } from "./shrink.js";
import type { SearchStrategy } from "./strategy.js";
import { allowsRenaming, wantsSymmetry } from "./symmetry.js";
import type { Answer, Verdict } from "./verdict.js";
import type { Witness } from "./witness.js";

/** What `search` needs: `n` and `f`. The rest say which failures to try, what to judge, and how hard to look. */
export interface SearchOptions<State = unknown> extends SystemOptions, Claims<State> {
  /** The number of processes. */
  n: number;
  /** Try this many random executions, not all of them. The verdict is then never `holds`. */
  samples?: number;
  /** The seed of the samples: 1 unless given. */
  seed?: Seed;
  limits?: Limits;
  /** Whether to use the algorithm's declared symmetry. Unless given, it is used from n = 8. */
  symmetry?: boolean;
  /** Called about twice a second. */
  onProgress?: ProgressListener;
}

const OPTIONS = [
  "n",
  ...SYSTEM_OPTIONS,
  "properties",
  "invariants",
  "samples",
  "seed",
  "limits",
  "symmetry",
  "onProgress",
];

/**
 * Tries every input vector against every adversary that the failure model allows. A violation comes with an
 * execution that has as few faulty processes as any, and from which no fault can be removed.
 * After 60 seconds, or 768 MB, it stops and says `inconclusive`; see `limits`.
 *
 * @example search(floodSet, { n: 4, f: 2, rounds: 2 })
 */
export function search<State, Message>(
  algorithm: Algorithm<State, Message>,
  options: SearchOptions<Given<State>>,
): Verdict<State, Message> {
  requireAlgorithm(algorithm);
  requireKnownOptions("search", options, OPTIONS);
  const system = systemFor(algorithm, options);
  const claims = checkedClaims(options);
  const names = [...claims.properties, ...claims.invariants].map(({ name }) => name);
  if (names.length === 0)
    throw new InputError("There is nothing to check. Give at least one property or invariant.");

  const { f, failures, rounds, values, graph } = system;
  const simulate = (inputs: number[], adversary: Adversary): Execution<State, Message> =>
    run(algorithm, { inputs, f, failures, rounds, values, graph, adversary, ...claims });
  const strategy: SearchStrategy =
    options.samples === undefined
      ? new ExhaustiveSearch(
          new Program(algorithm),
          system,
          claims,
          wantsSymmetry(algorithm, system, options.symmetry),
        )
      : new Sampling(simulate, system, requireWholeNumber("samples", options.samples, 1), options.seed ?? 1);
  const listener = progressListener(options.onProgress);
  const budget = new Budget(options.limits, (seconds) =>
    listener?.({ seconds, activity: strategy.activity(), covered: strategy.covered() }),
  );

  const answer = answerOf(strategy, budget, ({ inputs, faults }) => {
    const execution = simulate(inputs, faults);
    if (execution.violations.length === 0) {
      const culprit = `${algorithm.name}, or a property,`;
      throw new AlgorithmError(
        `${culprit} behaved differently when a violation was run again. ${MUST_BE_DETERMINISTIC}`,
      );
    }
    const smallest = shrink(execution, simulate);
    if (!allowsRenaming(system)) return smallest;
    const readable = inOrderOfFailure(smallest);
    const candidate = simulate(readable.inputs, readable.faults);
    return candidate.violations.length > 0 ? shrink(candidate, simulate) : smallest;
  });
  const notes = strategy.notes(answer.verdict === "violated");
  return {
    kind: "verdict",
    ...answer,
    algorithm: algorithm.name,
    system,
    claims: names,
    notes,
    steps: budget.steps,
  };
}

function answerOf<State, Message>(
  strategy: SearchStrategy,
  budget: Budget,
  confirm: (witness: Witness) => Execution<State, Message>,
): Answer<State, Message> {
  let witness: Witness | undefined;
  try {
    witness = watchingChance(() => strategy.find(budget));
  } catch (error) {
    // A limit can strike while a result of the algorithm is being stored, and then arrives wrapped.
    const stop = error instanceof AlgorithmError ? error.cause : error;
    if (!(stop instanceof LimitReached || stop instanceof TooManyForgeries)) throw error;
    return {
      verdict: "inconclusive",
      reason: stop instanceof LimitReached ? stop.limit : "forgeries",
      covered: strategy.covered(),
    };
  }
  if (witness) {
    const counterexample = confirm(witness);
    return { verdict: "violated", property: counterexample.violations[0].property, counterexample };
  }
  return strategy.complete
    ? { verdict: "holds" }
    : { verdict: "inconclusive", reason: "sampled", covered: strategy.covered() };
}
