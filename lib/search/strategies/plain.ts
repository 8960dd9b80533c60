import type { Budget } from "../../checker/budget.js";
import type { SearchStrategy } from "../../checker/strategy.js";
import { Explorer } from "../../checker/explorer.js";
import { nothingPassesFilter } from "../../checker/input-filter.js";
import { PlainSpace } from "../../checker/transition-system.js";
import { count } from "../../core/words.js";
import type { Execution } from "../../rounds/execution.js";
import { violationsIn } from "../../rounds/properties.js";
import { Rounds } from "../../rounds/transition-system.js";
import type { Script } from "../counterexample/script.js";
import type { Problem } from "../problem.js";
import { notesOnLies, searchExhaustively } from "./exhaustive.js";

/** Runs the simulator on every choice of faults in every round. It takes no shortcut, and so serves only tiny systems. */
export function plainSearch(problem: Problem, budget: Budget): SearchStrategy<Execution, "forgeries"> {
  const { algorithm, system, claims, filter = () => true } = problem;
  const space = new PlainSpace(new Rounds(algorithm, system, filter), budget);
  const find = (): Script | undefined => {
    const bad = new Explorer(space, budget).find(
      (state) => violationsIn([space.stateAt(state).simulation.snapshot()], claims).length > 0,
    );
    if (space.size === 0) throw nothingPassesFilter();
    if (bad === undefined) return undefined;
    const { coins, simulation } = space.stateAt(bad);
    return {
      inputs: simulation.processes.map(({ input }) => input),
      coins,
      faults: simulation.schedule.faults,
    };
  };
  return {
    find: () => searchExhaustively(problem, find),
    activity: () => count(space.size, "configuration"),
    covered: () => `Covered: the first ${count(space.size, "configuration")}.`,
    notes: (violated) => (violated ? [] : notesOnLies(system)),
  };
}
