import { InputError } from "../core/errors.js";
import { format } from "../core/format.js";
import { isArray, requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import type { AsyncProtocol } from "./protocol.js";
import { longestWaitingFirst, type Scheduler } from "./schedulers.js";
import type { ScriptedStep } from "./script.js";
import { SIMULATION_OPTIONS, Simulator, type AsyncRun, type SimulationOptions } from "./simulator.js";
import { actorOf, isTakenByProcess, kindOf, stepKey, type AsyncStep } from "./steps.js";
import { requireCrashable } from "./system.js";

const DEFAULT_STEPS = 10_000;
export const MOST_STEPS = 1_000_000;

/** What `runAsync` needs: `inputs`. The rest say who steps when, and who fails. */
export interface AsyncRunOptions<State = unknown, Message = unknown> extends SimulationOptions<
  State,
  Message
> {
  /** A script or a scheduler. Unless given, the step that has waited longest is taken, which is fair. */
  schedule?: readonly ScriptedStep<Message>[] | Scheduler<State, Message>;
  /** By id, how many steps of its own a process takes before it crashes: `{ 2: 0 }` means that p2 never starts. */
  crashAfter?: Readonly<Record<number, number>>;
  /** Where a scheduler's run is cut off: 10,000 unless given, and at most 1,000,000. */
  mostSteps?: number;
}

/**
 * Runs a shared-memory or message-passing protocol under one schedule.
 *
 * @example runAsync(testAndSetConsensus, { inputs: [0, 1], schedule: [1, 2, 2, 1, 1] })
 */
export function runAsync<State, Message>(
  protocol: AsyncProtocol<State, Message>,
  options: AsyncRunOptions<State, Message>,
): AsyncRun<State, Message> {
  requireKnownOptions("runAsync", options, [...SIMULATION_OPTIONS, "schedule", "crashAfter", "mostSteps"]);
  return simulate(protocol, options as AsyncRunOptions) as AsyncRun<State, Message>;
}

function simulate(protocol: AsyncProtocol, options: AsyncRunOptions): AsyncRun {
  const { schedule = longestWaitingFirst, crashAfter = {} } = options;
  if (!isArray(schedule) && typeof schedule !== "function") {
    throw new InputError(`schedule must be a list of steps or a scheduler, not ${format(schedule)}.`);
  }
  const mostSteps = requireWholeNumber("mostSteps", options.mostSteps ?? DEFAULT_STEPS, 0, MOST_STEPS);
  const simulator = new Simulator(protocol, options);
  const countDown = crashingAfter(crashAfter, simulator);
  if (typeof schedule !== "function") {
    for (const step of schedule) {
      simulator.take(step);
      countDown(step as AsyncStep);
    }
    return simulator.finish("stopped");
  }

  let waiting: AsyncStep[] = [];
  for (let time = 0; time < mostSteps; time++) {
    const { enabled, faults } = simulator.choices();
    if (enabled.length === 0) break;
    const [now, last] = [new Set(enabled), simulator.events.at(-1)?.step];
    waiting = [...new Set([...waiting.filter((step) => !isSameChoice(step, last) && now.has(step)), ...now])];
    const step = schedule({ time, enabled: [...waiting], faults, configuration: simulator.configuration });
    if (step === undefined || !simulator.takeWithinBound(step)) return simulator.finish("stopped");
    countDown(step as AsyncStep);
  }
  return simulator.finish("limit");
}

/** Equal envelopes wait separately, but a timer is the same timer whichever object stands for it. */
function isSameChoice(step: AsyncStep, taken: AsyncStep | undefined): boolean {
  return (
    step === taken || (kindOf(step) !== "delivery" && taken !== undefined && stepKey(step) === stepKey(taken))
  );
}

/** Crashes those that have no steps to take, and returns a function that counts a step and may crash one more. */
function crashingAfter(
  crashAfter: Readonly<Record<number, number>>,
  simulator: Simulator,
): (step: AsyncStep) => void {
  const left = new Map(
    Object.entries(crashAfter).map(([id, steps]) => [
      Number(id),
      requireWholeNumber(`crashAfter[${id}]`, steps, 0),
    ]),
  );
  requireCrashable(simulator.system, [...left.keys()]);
  for (const [id, steps] of left) if (steps === 0) simulator.crash(id);
  return (step) => {
    const [id, steps] = [actorOf(step), left.get(actorOf(step))];
    if (steps === undefined || !isTakenByProcess(step)) return;
    left.set(id, steps - 1);
    if (steps === 1) simulator.crash(id);
  };
}
