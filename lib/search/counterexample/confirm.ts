import { notRepeatable } from "../../checker/guard.js";
import type { Adversary } from "../../rounds/adversary.js";
import type { Execution } from "../../rounds/execution.js";
import { run } from "../../rounds/run.js";
import type { Problem } from "../problem.js";
import { allowsRenaming } from "../reductions/symmetry.js";
import { inOrderOfFailure } from "./renaming.js";
import type { Script } from "./script.js";
import { shrinkFaults } from "./shrink.js";

export function simulate({ algorithm, system, claims }: Problem, script: Script<Adversary>): Execution {
  const { f, failures, rounds, values, graph } = system;
  const { inputs, faults: adversary } = script;
  const coins = script.coins.some((coin) => coin !== undefined) ? script.coins : undefined;
  const judged = { properties: claims.atEnd, invariants: claims.always };
  return run(algorithm, { inputs, coins, adversary, f, failures, rounds, values, graph, ...judged });
}

/** Runs what a search has found on the simulator, and makes it as small and as easy to read as it can. */
export function confirm(problem: Problem, found: Script): Execution {
  const shrunk = (script: Script): Execution | undefined => {
    const execution = simulate(problem, script);
    if (execution.violations.length === 0) return undefined;
    return shrinkFaults(execution, (faults) => simulate(problem, { ...script, faults }));
  };
  const smallest = shrunk(found);
  if (!smallest) throw notRepeatable(problem.algorithm.name);
  // A renaming would move the inputs and the coins, and another process may not be able to have them.
  if (!allowsRenaming(problem.system) || problem.filter || smallest.coins) return smallest;
  return shrunk(inOrderOfFailure(smallest)) ?? smallest;
}
