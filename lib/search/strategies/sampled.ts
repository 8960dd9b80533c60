import type { Budget } from "../../checker/budget.js";
import type { SearchStrategy } from "../../checker/strategy.js";
import { drawInputs } from "../../checker/input-filter.js";
import { sampling, type SampleOptions } from "../../checker/sampling.js";
import { seeded } from "../../core/random.js";
import { coinsIn } from "../../rounds/coins.js";
import type { Execution } from "../../rounds/execution.js";
import { randomAdversary } from "../../rounds/random-adversary.js";
import { confirm, simulate } from "../counterexample/confirm.js";
import type { Problem } from "../problem.js";

/** A simulated message costs about as much as this many steps of the tuned search. */
const STEPS_PER_MESSAGE = 64;

/** Runs the algorithm on random inputs and coins, against random adversaries. */
export function sampledSearch(
  problem: Problem,
  options: SampleOptions,
  budget: Budget,
): SearchStrategy<Execution, "sampled"> {
  const { algorithm, system, filter = () => true } = problem;
  const outcomes = coinsIn(algorithm, system);
  return sampling(options, `under ${system.failures} failures`, (seed, sample) => {
    const random = seeded(seed, sample, "inputs");
    const inputs = drawInputs(system.n, system.values, filter, random);
    const coins = outcomes.map((coin) => random.pick(coin));
    const { faults, messages, violations } = simulate(problem, {
      inputs,
      coins,
      faults: randomAdversary(`${seed}/${sample}`),
    });
    if (violations.length > 0) return confirm(problem, { inputs, coins, faults });
    budget.spend(STEPS_PER_MESSAGE * (messages.length + system.n));
    return undefined;
  });
}
