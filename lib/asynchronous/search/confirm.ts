import { notRepeatable } from "../../checker/guard.js";
import { shrink } from "../../checker/shrink.js";
import { AdversaryError } from "../../core/errors.js";
import { recordingOf, replay, type Recording } from "../replay.js";
import { Simulator, type AsyncRun } from "../simulator.js";
import { kindOf, type AsyncStep, type Envelope } from "../steps.js";
import type { Problem } from "./problem.js";

/** Runs what a search has found on the simulator, which shares none of its shortcuts. */
export function confirm({ protocol, simulation }: Problem, found: Recording): AsyncRun {
  try {
    const run = replay(protocol, simulation, found);
    if (run.violations.length > 0) return run;
  } catch (error) {
    if (!(error instanceof AdversaryError)) throw error;
  }
  throw notRepeatable(protocol.name);
}

/** A violating finite run from which no step can be removed, and in which no message is duplicated without need. */
export function shrinkSteps(problem: Problem, violating: AsyncRun): AsyncRun {
  const { inputs, crashed, final, violations } = violating;
  const blocks = violations[0].property === "termination" && !problem.system.safety;
  /** Removing a step can make later ones impossible, and those go too. */
  const replayWhatCan = (steps: readonly AsyncStep[]): AsyncRun => {
    const simulator = new Simulator(problem.protocol, { ...problem.simulation, inputs });
    for (const step of steps) {
      if (simulator.hasViolation) break;
      try {
        simulator.take(step);
      } catch (error) {
        if (!(error instanceof AdversaryError)) throw error;
      }
    }
    if (!blocks) return simulator.result("stopped");
    if (!final.crashed) for (const id of crashed) simulator.crash(id);
    return simulator.finish("stopped");
  };
  const scriptOf = (run: AsyncRun): readonly AsyncStep[] => recordingOf(run).steps;
  const smallest = shrink(replayWhatCan(scriptOf(violating)), {
    scriptOf,
    replay: replayWhatCan,
    *milder(run) {
      const steps = scriptOf(run);
      for (const [index, step] of steps.entries()) {
        if (kindOf(step) !== "duplicate") continue;
        const { from, to, message } = step as Envelope;
        yield steps.with(index, { from, to, message });
      }
    },
  });
  return confirm(problem, recordingOf(smallest));
}
