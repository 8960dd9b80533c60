import type { Execution } from "../../rounds/execution.js";
import { ExecutionSketch } from "../rounds/execution-sketch.js";

const MOST_WIDTH = 900;
const MOST_ROUNDS = 7;

/** As many rounds around `focus` as can be drawn within a figure's width, in each of these equally long executions. */
export function fittingRounds(executions: readonly Execution[], focus: number): [number, number] {
  const total = executions[0].system.rounds;
  for (let length = Math.min(total, MOST_ROUNDS); ; length--) {
    const last = Math.min(total, Math.max(length, focus + Math.floor((length - 1) / 2)));
    const rounds: [number, number] = [last - length + 1, last];
    const fits = (execution: Execution): boolean =>
      new ExecutionSketch(execution, { rounds }).layout.width <= MOST_WIDTH;
    if (length === 1 || executions.every(fits)) return rounds;
  }
}
