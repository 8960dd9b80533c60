/**
 * Termination is owed only in fair runs, and fairness is about the long run: which steps may be taken again and again,
 * and which may not be put off for ever. The simulator and the explorer both take it from here.
 */
import { range } from "../core/collections.js";
import { actorOf, isTakenByProcess, kindOf, stepKey, type AsyncStep } from "./steps.js";
import type { AsyncSystem } from "./system.js";

/** How things stand once every crash has happened and the failure detector has become as accurate as it promises. */
export class LongRun {
  /** The processes that are neither crashed nor traitors. */
  readonly running: number[];

  /** The leader is the one whom Ω names, or whom ◇S stops suspecting. It is the first running process unless given. */
  constructor(
    private readonly system: AsyncSystem,
    readonly crashed: readonly number[],
    private readonly leader?: number,
  ) {
    this.running = range(1, system.n).filter((id) => !crashed.includes(id) && !system.traitors.includes(id));
    this.leader ??= this.running[0];
  }

  /** One for each choice of leader, where that makes a difference. */
  static all(system: AsyncSystem, crashed: readonly number[]): LongRun[] {
    const first = new LongRun(system, crashed);
    if (system.detector !== "omega" && system.detector !== "eventually-strong") return [first];
    return first.running.map((leader) => new LongRun(system, crashed, leader));
  }

  /** Whether the step is part of the system's working, and no fault or false report. */
  isOrdinary(step: AsyncStep): boolean {
    if (typeof step === "number" || step.kind === undefined || step.kind === "timer") return true;
    if (step.kind === "suspect") return this.crashed.includes(step.from);
    return step.kind === "trust" && step.from === this.leader;
  }

  /** Whether a fair run must take this step, if it stays possible. */
  isDue(step: AsyncStep): boolean {
    return this.running.includes(actorOf(step)) && this.isOrdinary(step);
  }

  /** Whether a fair run may take this step infinitely often. */
  allows(step: AsyncStep): boolean {
    if (this.crashed.includes(actorOf(step))) return false;
    const { detector } = this.system;
    if (typeof step === "number" || this.isOrdinary(step) || detector === "unreliable") return true;
    if (step.kind === "suspect") return detector === "eventually-strong" && step.from !== this.leader;
    return step.kind !== "trust";
  }
}

/** Whether taking one step does what another, due, step asks for. Any step of a process shows that it runs. */
export function discharges(taken: AsyncStep, due: AsyncStep): boolean {
  if (actorOf(taken) !== actorOf(due)) return false;
  return typeof due === "number" ? isTakenByProcess(taken) : taken === due || stepKey(taken) === stepKey(due);
}

/** A link that loses a message again and again must also deliver it. This gives those deliveries, for some losses. */
export function deliveriesOwedFor(steps: readonly AsyncStep[], longRun: LongRun): AsyncStep[] {
  return steps.flatMap((step) => {
    if (typeof step === "number" || kindOf(step) !== "lose") return [];
    const delivery = { from: step.from, to: step.to, message: step.message };
    return longRun.isDue(delivery) ? delivery : [];
  });
}
