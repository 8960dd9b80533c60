import { AdversaryError } from "../core/errors.js";
import type { JudgedRun } from "./strategy.js";

/** How a model's runs are written down and repeated. A script is a list of faults, or of steps. */
export interface Scripting<Run, Action> {
  scriptOf(run: Run): readonly Action[];
  /** It may throw `AdversaryError`: without one action, another can be impossible. */
  replay(script: readonly Action[]): Run;
  /** Scripts of the same length that are simpler in some other way. */
  milder(run: Run): Iterable<readonly Action[]>;
}

/** A violating run from which no action can be removed, and of which no milder form violates anything. */
export function shrink<Run extends JudgedRun, Action>(violating: Run, model: Scripting<Run, Action>): Run {
  let best = violating;
  let script = model.scriptOf(best);
  const accept = (candidate: readonly Action[]): boolean => {
    try {
      const run = model.replay(candidate);
      if (run.violations.length === 0) return false;
      [best, script] = [run, model.scriptOf(run)];
      return true;
    } catch (error) {
      if (error instanceof AdversaryError) return false;
      throw error;
    }
  };
  const removeBlocks = (size: number): boolean => {
    const before = script.length;
    for (let start = 0; start < script.length;) {
      if (!accept([...script.slice(0, start), ...script.slice(start + size)])) start += size;
    }
    return script.length < before;
  };
  const soften = (): boolean => {
    for (const candidate of model.milder(best)) if (accept(candidate)) return true;
    return false;
  };

  // Large blocks first make long scripts quick to shrink.
  for (let size = script.length >> 1; size > 1; size >>= 1) removeBlocks(size);
  while (removeBlocks(1) || soften());
  return best;
}
