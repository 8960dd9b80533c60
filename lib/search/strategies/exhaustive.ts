/** What the two exhaustive strategies have in common. */
import { AlgorithmError, InputError } from "../../core/errors.js";
import type { Execution } from "../../rounds/execution.js";
import { failureModels } from "../../rounds/failure-models.js";
import { TooManyForgeries } from "../../rounds/forgeries.js";
import type { System } from "../../rounds/system.js";
import { confirm } from "../counterexample/confirm.js";
import type { Script } from "../counterexample/script.js";
import type { Problem } from "../problem.js";

/** A mistimed message ties one round to another, and an exhaustive search takes a round at a time. */
export function isSearchable(failures: System["failures"]): boolean {
  return !failureModels[failures].choices.includes("late");
}

function allowsLies({ failures }: System): boolean {
  return failureModels[failures].choices.includes("forge");
}

/** Refuses a problem that cannot be searched. Otherwise it calls `find`, and confirms what that gives. */
export function searchExhaustively(
  problem: Problem,
  find: () => Script | undefined,
): Execution | "forgeries" | undefined {
  const { algorithm, system } = problem;
  if (!isSearchable(system.failures)) {
    throw new InputError(
      `"${system.failures}" failures cannot be searched exhaustively. Sample them: give a number of samples.`,
    );
  }
  if (allowsLies(system) && typeof algorithm.forgeries !== "function") {
    throw new AlgorithmError(
      `${algorithm.name} has no function forgeries, which a search under "${system.failures}" needs. ` +
        "Add forgeries(from, to, context), listing the messages that a traitor may send, or sample instead.",
    );
  }
  try {
    const script = find();
    return script && confirm(problem, script);
  } catch (error) {
    if (error instanceof TooManyForgeries) return "forgeries";
    throw error;
  }
}

export function notesOnLies(system: System): string[] {
  if (!allowsLies(system)) return [];
  return [
    "This is relative to the algorithm's list of forgeries: a lie was any message on that list, or silence.",
  ];
}
