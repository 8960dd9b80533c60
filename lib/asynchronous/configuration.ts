import { keyOf } from "../core/data.js";
import type { Invocation, OperationEvent } from "./protocol.js";
import { stepKey, type Envelope } from "./steps.js";

/** One process in a configuration. */
export interface AsyncProcess<State = unknown> {
  id: number;
  input: number;
  traitor: boolean;
  /** Under message passing, false until its first step. Until then it has no state. */
  started: boolean;
  state: State;
  decision?: number;
  /** Whether it has a start, an operation or a `timeout` to perform, which does something. */
  ready: boolean;
  /** Under shared memory, what it will do next. */
  next?: Invocation;
  /** From the protocol's `describe`. */
  label?: string;
}

/** The invocations and responses of a run, in the order in which they happened. */
export type History = readonly (OperationEvent & { process: number })[];

/** Everything that the future of an asynchronous system depends on. Configurations share parts: do not change one. */
export interface Configuration<State = unknown, Message = unknown> {
  processes: readonly AsyncProcess<State>[];
  /** The value of each shared object. */
  memory: Readonly<Record<string, unknown>>;
  /** A multiset: the same envelope may be in it twice. On ordered links, those of one link are in the order of sending. */
  inTransit: readonly Envelope<Message>[];
  /** What the protocol has recorded, if anything. */
  history?: History;
  /** With `restarts` and `partitions`, how many more of each there may be. */
  restartsLeft?: number;
  partitionsLeft?: number;
  /** With `partitions`: the side that p1 is cut off from, which is empty while the network is whole. */
  partition?: readonly number[];
  /** With a perfect failure detector, who has crashed. */
  crashed?: readonly number[];
}

/** The part of a configuration that belongs to no one process. */
export type SharedPart = Omit<Configuration, "processes" | "inTransit">;

export function sharedPartOf({ processes: _, inTransit: __, ...shared }: Configuration): SharedPart {
  return shared;
}

/** The same envelopes in an order that does not depend on how the run got here. */
export function inCanonicalOrder(inTransit: readonly Envelope[], fifo = false): Envelope[] {
  const keyed = inTransit.map((envelope) => ({ envelope, key: fifo ? "" : keyOf(envelope.message) }));
  keyed.sort(
    (a, b) =>
      a.envelope.from - b.envelope.from ||
      a.envelope.to - b.envelope.to ||
      Number(a.key > b.key) - Number(a.key < b.key),
  );
  return keyed.map(({ envelope }) => envelope);
}

/** Whether these processes, running by themselves, could not tell the two configurations apart. */
export function lookTheSame(
  a: Configuration,
  b: Configuration,
  ids: readonly number[],
  fifo = false,
): boolean {
  const view = (configuration: Configuration): string => {
    const theirs = configuration.inTransit.filter(({ to }) => ids.includes(to));
    const processes = ids.map((id) => configuration.processes[id - 1]);
    return keyOf([processes, sharedPartOf(configuration), inCanonicalOrder(theirs, fifo).map(stepKey)]);
  };
  return view(a) === view(b);
}

/** The processes that are bound to decide and have not. */
export function undecidedIn({ processes }: Configuration, crashed: readonly number[]): number[] {
  return processes
    .filter(({ id, traitor, decision }) => !traitor && !crashed.includes(id) && decision === undefined)
    .map(({ id }) => id);
}
