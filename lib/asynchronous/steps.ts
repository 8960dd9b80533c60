import { keyOf } from "../core/data.js";

/** A message on its way. */
export interface Envelope<Message = unknown> {
  from: number;
  to: number;
  message: Message;
}

/** The steps that a protocol's timers, or the assumptions of a run, add to the ordinary ones. */
export type StepKind =
  "timer" | "suspect" | "trust" | "restart" | "crash" | "duplicate" | "lose" | "partition" | "heal";

/**
 * A process's id, for a step in which it receives nothing, or an envelope, for its delivery. Any other step has a `kind`,
 * and is made by `scripted`. It has the form of an envelope too: `to` is where it happens, or 0 for the whole network.
 */
export type AsyncStep<Message = unknown> = number | (Envelope<Message> & { kind?: StepKind });

/** `message` holds whatever the step is about, so its type is left open. */
function ofKind(kind: StepKind, from: number, to: number, about?: unknown): AsyncStep<never> {
  return { kind, from, to, message: about as never };
}

/** The steps of a schedule that are neither an id nor a delivery. */
export const scripted = {
  /** One of the protocol's `timers` fires at a process. */
  timer: (id: number, name: string) => ofKind("timer", id, id, name),
  /** A process's failure detector says that another has crashed. */
  suspect: (id: number, suspected: number) => ofKind("suspect", suspected, id),
  /** A process's failure detector names a leader. */
  trust: (id: number, leader: number) => ofKind("trust", leader, id),
  restart: (id: number) => ofKind("restart", id, id),
  /** Only a perfect detector can tell when a crash happens, so only then is one a step. */
  crash: (id: number) => ofKind("crash", id, id),
  /** The message arrives, and a copy of it stays in transit. */
  duplicate: ({ from, to, message }: Envelope) => ofKind("duplicate", from, to, message),
  lose: ({ from, to, message }: Envelope) => ofKind("lose", from, to, message),
  /** These processes are cut off from the rest. Messages between the two sides wait until `heal`. */
  partition: (side: readonly number[]) => ofKind("partition", 0, 0, side),
  heal: () => ofKind("heal", 0, 0),
} as const;

export function kindOf(step: AsyncStep): StepKind | "own" | "delivery" {
  return typeof step === "number" ? "own" : (step.kind ?? "delivery");
}

/** The process at which the step happens, or 0. */
export function actorOf(step: number | { to: number }): number {
  return typeof step === "number" ? step : step.to;
}

/** Whether a process takes this step. The others only happen to one, or to the network. */
export function isTakenByProcess(step: AsyncStep): boolean {
  const kind = kindOf(step);
  return kind !== "lose" && kind !== "crash" && kind !== "partition" && kind !== "heal";
}

export function carriesMessage(step: AsyncStep): boolean {
  const kind = kindOf(step);
  return kind === "delivery" || kind === "duplicate" || kind === "lose";
}

/** The same for equal steps, however they were written. */
export function stepKey(step: AsyncStep): string {
  return typeof step === "number"
    ? String(step)
    : (step.kind ?? "") + keyOf([step.from, step.to, step.message]);
}
