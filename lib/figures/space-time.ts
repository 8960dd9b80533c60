import { requireKnownOptions } from "../core/validate.js";
import type { Execution } from "../rounds/execution.js";
import { explainExecution, headline } from "../rounds/explain.js";
import { requireExecution, requireWindow } from "./executions.js";
import type { Figure } from "./figure.js";
import { ExecutionSketch } from "./rounds/execution-sketch.js";
import { Sketch, slider } from "./sketch.js";
import { figure, notDrawn, paragraph } from "./style.js";

export interface SpaceTimeOptions {
  title?: string;
  /** The processes to draw. Unless given: all, or the twelve that matter most. */
  processes?: readonly number[];
  /** The first and last round to draw. Unless given: all, or the last twelve. */
  rounds?: readonly [number, number];
}

/** An execution as a diagram, with a slider that steps through the rounds. Hover for the contents. */
export function spaceTime(execution: Execution, options: SpaceTimeOptions = {}): Figure {
  requireExecution("spaceTime", execution);
  requireKnownOptions("spaceTime", options, ["title", "processes", "rounds"]);
  requireWindow(execution.system, options);
  const sketch = new Sketch();
  const diagram = new ExecutionSketch(execution, options);
  const { layout } = diagram;
  const height = sketch.legend(diagram.draw(sketch), layout.height + 8, layout.width);
  const captions = {
    title: options.title ?? headline(execution),
    subtitle: paragraph(`Failure model: ${execution.system.failures}.`, notDrawn(diagram.omissions())),
    description: `Space-time diagram. ${explainExecution(execution)}`,
  };
  const params = slider("after round", layout.firstRound - 1, layout.lastRound);
  return figure(captions, { ...sketch.spec(layout.width, height), params });
}
