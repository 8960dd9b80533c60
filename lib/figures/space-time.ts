import { InputError } from "../core/errors.js";
import { isArray, isWholeNumber, requireKnownOptions } from "../core/validate.js";
import { list } from "../core/words.js";
import type { Execution } from "../rounds/execution.js";
import { explainExecution, headline } from "../rounds/explain.js";
import type { Figure } from "./figure.js";
import { Sketch, slider } from "./sketch.js";
import { SpaceTimeSketch, type Window } from "./space-time-sketch.js";
import { figure } from "./style.js";

export interface SpaceTimeOptions {
  title?: string;
  /** The processes to draw. Unless given: all, or the twelve that matter most. */
  processes?: readonly number[];
  /** The first and last round to draw. Unless given: all, or the last twelve. */
  rounds?: readonly [number, number];
}

/** An execution as a diagram, with a slider that steps through the rounds. Hover for the contents. */
export function spaceTime(execution: Execution, options: SpaceTimeOptions = {}): Figure {
  requireDrawable(execution, options);
  const sketch = new Sketch();
  const diagram = new SpaceTimeSketch(execution, options);
  const height = sketch.legend(diagram.draw(sketch), diagram.height + 8, Math.max(diagram.width, 560));
  const omitted = diagram.omissions();
  const model = `Failure model: ${execution.system.failures}.`;
  const captions = {
    title: options.title ?? headline(execution),
    subtitle: omitted.length > 0 ? `${model} Not drawn: ${list(omitted)}.` : model,
    description: `Space-time diagram. ${explainExecution(execution)}`,
  };
  const params = slider("after round", diagram.firstRound - 1, diagram.lastRound);
  return figure(captions, { ...sketch.spec(diagram.width, height), params });
}

function requireDrawable(execution: Partial<Execution> | undefined, options: SpaceTimeOptions): void {
  if (execution?.kind !== "execution" || !execution.system) {
    throw new InputError(
      "spaceTime needs an execution: the result of run, or the counterexample of a verdict.",
    );
  }
  requireKnownOptions("spaceTime", options, ["title", "processes", "rounds"]);
  requireWindow(execution.system, options);
}

export function requireWindow({ n, rounds }: Execution["system"], options: Window): void {
  const { processes = [1], rounds: window = [1, rounds] } = options;
  if (!isArray(processes) || processes.length === 0 || !processes.every((id) => isWholeNumber(id, 1, n))) {
    throw new InputError(`processes must list ids from 1 to ${n}.`);
  }
  if (!isWholeNumber(window[0], 1, rounds) || !isWholeNumber(window[1], window[0], rounds)) {
    throw new InputError(`rounds must be [first, last], within 1 to ${rounds}.`);
  }
}
