import { seeded, type Seed } from "../core/random.js";
import type { Configuration } from "./configuration.js";
import type { ScriptedStep } from "./script.js";
import type { AsyncStep } from "./steps.js";

const FAULT_RATE = 0.1;

/** What a scheduler sees before each step. */
export interface SchedulerView<State = unknown, Message = unknown> {
  /** How many steps have been taken. */
  time: number;
  /** The steps that running processes can take, the longest waiting first. It is never empty. */
  enabled: readonly AsyncStep<Message>[];
  /** What else the assumptions allow now: losses, duplicates, restarts, partitions and false reports of a detector. */
  faults?: readonly AsyncStep<Message>[];
  configuration: Configuration<State, Message>;
}

/** The asynchronous adversary. It picks the next step, or returns undefined to end the run. */
export type Scheduler<State = unknown, Message = unknown> = (
  view: SchedulerView<State, Message>,
) => ScriptedStep<Message> | undefined;

/** Picks uniformly from the enabled steps, or one time in ten from the faults, if any. The same seed gives the same run. */
export function randomScheduler(
  seed: Seed,
): <Step>(view: { time: number; enabled: readonly Step[]; faults?: readonly Step[] }) => Step {
  let random = seeded(seed, "scheduler");
  return ({ time, enabled, faults = [] }) => {
    if (time === 0) random = seeded(seed, "scheduler");
    return random.pick(faults.length > 0 && random.chance(FAULT_RATE) ? faults : enabled);
  };
}

export const longestWaitingFirst: Scheduler = ({ enabled }) => enabled[0];
