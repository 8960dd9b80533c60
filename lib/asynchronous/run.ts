import { InputError } from "../core/errors.js";
import { format } from "../core/format.js";
import { isArray, requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import { processNames } from "../core/words.js";
import { watchingChance } from "../rounds/chance-watch.js";
import { actorOf, undecidedIn, type AsyncStep } from "./configuration.js";
import { enabledSteps } from "./model.js";
import type { AsyncProtocol } from "./protocol.js";
import { longestWaitingFirst, type Scheduler, type ScriptedStep } from "./schedulers.js";
import { Simulator, type AsyncRun, type SimulationOptions } from "./simulator.js";
import { requireCrashable } from "./system.js";

const DEFAULT_STEPS = 10_000;
const MOST_STEPS = 1_000_000;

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
  const known = ["inputs", "f", "schedule", "crashAfter", "traitors", "properties", "mostSteps"];
  requireKnownOptions("runAsync", options, known);
  return watchingChance(() => simulate(protocol, options as AsyncRunOptions)) as AsyncRun<State, Message>;
}

function simulate(protocol: AsyncProtocol, options: AsyncRunOptions): AsyncRun {
  const { schedule = longestWaitingFirst, crashAfter = {} } = options;
  if (!isArray(schedule) && typeof schedule !== "function") {
    throw new InputError(`schedule must be a list of steps or a scheduler, not ${format(schedule)}.`);
  }
  const mostSteps = requireWholeNumber("mostSteps", options.mostSteps ?? DEFAULT_STEPS, 0, MOST_STEPS);
  const simulator = new Simulator(protocol, options);
  const lives = new Lives(crashAfter);
  requireCrashable(simulator.system, lives.doomed);

  let enabled: AsyncStep[] = [];
  const refresh = (): void => {
    const { crashed } = lives;
    const now = new Set(
      enabledSteps(simulator.configuration).filter((step) => !crashed.includes(actorOf(step))),
    );
    const last = simulator.events.at(-1)?.step;
    enabled = [...new Set([...enabled.filter((step) => step !== last && now.has(step)), ...now])];
  };
  const take = (step: ScriptedStep): void => {
    simulator.take(step, lives.crashed);
    lives.spend(actorOf(step));
    refresh();
  };
  const finish = (ending: "stopped" | "limit"): AsyncRun =>
    enabled.length > 0 ? simulator.result(ending, lives.crashed) : quiet(simulator, lives.crashed);

  refresh();
  if (typeof schedule !== "function") {
    for (const step of schedule) take(step);
    return finish("stopped");
  }
  for (let time = 0; time < mostSteps && enabled.length > 0; time++) {
    const step = schedule({ time, enabled: [...enabled], configuration: simulator.configuration });
    if (step === undefined) return finish("stopped");
    take(step);
  }
  return finish("limit");
}

function quiet(simulator: Simulator, crashed: readonly number[]): AsyncRun {
  const run = simulator.result("quiet", crashed);
  const stuck = undecidedIn(run.final, crashed);
  if (stuck.length > 0) {
    const explanation = `Nothing is left to happen, and ${processNames(stuck)} will never decide.`;
    run.violations.push({ property: "termination", explanation });
  }
  return run;
}

/** The steps that are left to each process that is to crash. */
class Lives {
  private readonly left: Map<number, number>;

  constructor(crashAfter: Readonly<Record<number, number>>) {
    this.left = new Map(
      Object.entries(crashAfter).map(([id, steps]) => [
        Number(id),
        requireWholeNumber(`crashAfter[${id}]`, steps, 0),
      ]),
    );
  }

  get doomed(): number[] {
    return [...this.left.keys()];
  }

  get crashed(): number[] {
    return this.doomed.filter((id) => this.left.get(id) === 0);
  }

  spend(id: number): void {
    const steps = this.left.get(id);
    if (steps !== undefined) this.left.set(id, steps - 1);
  }
}
