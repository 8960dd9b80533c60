import { runForever } from "./forever.js";
import type { AsyncProtocol } from "./protocol.js";
import { runAsync } from "./run.js";
import type { AsyncRun, SimulationOptions } from "./simulator.js";
import { actorOf, isTakenByProcess, kindOf, type AsyncStep } from "./steps.js";

/** What happens in a run, as data from which the simulator can repeat it. */
export interface Recording {
  inputs: readonly number[];
  steps: readonly AsyncStep[];
  /** Each of these crashes after its last step. */
  crashed: readonly number[];
  /** The index of the first of the steps that repeat for ever, if some do. */
  cycleFrom?: number;
}

export function recordingOf({ inputs, events, crashed, cycle }: AsyncRun): Recording {
  return { inputs, steps: events.map(({ step }) => step), crashed, cycleFrom: cycle?.from };
}

/** The option of `runAsync` for the crashes that are not steps themselves. */
export function crashAfterOf({ steps, crashed }: Recording): Record<number, number> {
  const stepsOf = (id: number): AsyncStep[] => steps.filter((step) => actorOf(step) === id);
  return Object.fromEntries(
    crashed
      .filter((id) => !stepsOf(id).some((step) => kindOf(step) === "crash"))
      .map((id) => [id, stepsOf(id).filter(isTakenByProcess).length]),
  );
}

export function replay(
  protocol: AsyncProtocol,
  options: Omit<SimulationOptions, "inputs">,
  recording: Recording,
): AsyncRun {
  const { inputs, steps, crashed, cycleFrom } = recording;
  if (cycleFrom === undefined)
    return runAsync(protocol, { ...options, inputs, schedule: steps, crashAfter: crashAfterOf(recording) });
  const [stem, cycle] = [steps.slice(0, cycleFrom), steps.slice(cycleFrom)];
  return runForever(protocol, { ...options, inputs, stem, cycle, crashed });
}
