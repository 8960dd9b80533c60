import { InputError } from "../../core/errors.js";
import { requireWholeNumber } from "../../core/validate.js";
import { stepKey, type AsyncStep } from "../steps.js";
import { requireExploration, type Exploration } from "../explore.js";
import { pathToEdge } from "../search/transition-graph.js";

const MOST_STAGES = 10_000;

/** The stages of the construction, and the step that ended it early, if one did. */
export interface BivalentSchedule<Message = unknown> {
  inputs: number[];
  /** Each stage ends with the step that had waited longest, and in a bivalent configuration. */
  stages: AsyncStep<Message>[][];
  /** A step for which no such detour was found. */
  stuckOn?: AsyncStep<Message>;
}

/**
 * The adversary of Fischer, Lynch and Paterson, from the first bivalent start of an exploration. In each stage it takes
 * the step that has waited longest, after the fewest other steps that leave the result bivalent.
 */
export function keepBivalent<State, Message>(
  exploration: Exploration<State, Message>,
  stageCount: number,
): BivalentSchedule<Message> {
  requireExploration("keepBivalent", exploration);
  requireWholeNumber("The number of stages", stageCount, 0, MOST_STAGES);
  const { nodes, starts, system } = exploration;
  let at = starts.findIndex(({ valency }) => valency === "bivalent");
  if (at < 0) throw new InputError(`No explored start of ${system.protocol} is bivalent. Try other inputs.`);
  const { inputs } = starts[at];
  const stages: AsyncStep<Message>[][] = [];

  let waiting = new Map<string, AsyncStep<Message>>();
  const arriveAt = (node: number, by?: AsyncStep): void => {
    const enabled = new Map(nodes[node].edges.map(({ step }) => [stepKey(step), step]));
    if (by !== undefined) waiting.delete(stepKey(by));
    waiting = new Map([...[...waiting].filter(([key]) => enabled.has(key)), ...enabled]);
    at = node;
  };
  arriveAt(at);
  while (stages.length < stageCount && waiting.size > 0) {
    const [[oldest, stuckOn]] = waiting;
    const path = pathToEdge(
      (node) => nodes[node].edges,
      at,
      ({ step }) => stepKey(step) !== oldest,
      ({ step, to }) => stepKey(step) === oldest && nodes[to].valency === "bivalent",
    );
    if (!path) return { inputs, stages, stuckOn };
    for (const { step, to } of path) arriveAt(to, step);
    stages.push(path.map(({ step }) => step as AsyncStep<Message>));
  }
  return { inputs, stages };
}
