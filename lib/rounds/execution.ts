import type { Link } from "../core/graph.js";
import type { Cost } from "./cost.js";
import { failureModels, hasTraitors } from "./failure-models.js";
import type { Fault, Slot } from "./faults.js";
import type { System } from "./system.js";

/** One process at the end of a round. */
export interface ProcessView<State = unknown> {
  id: number;
  input: number;
  /** A crashed process keeps the state it had before the round of its crash. A traitor's is undefined. */
  state: State;
  decision: number | undefined;
  /** The round of the decision. */
  decidedIn: number | undefined;
  /** The round of the crash, once it has happened. */
  crashedIn: number | undefined;
  /** Under `crash` and `fail-stop`: it has crashed by now. Under the other models: it is faulty in this run. */
  faulty: boolean;
  /** The messages it has addressed to others in the rounds it completed, whether or not they arrived. */
  messages: number;
}

/** The whole system at the end of a round, or at the start for round 0. Properties are judged on these. */
export interface Snapshot<State = unknown> extends System {
  round: number;
  /** Process `id` is at index `id - 1`. */
  processes: ProcessView<State>[];
  nonfaulty: ProcessView<State>[];
  faultyLinks: Link[];
}

/**
 * What became of a message. `unsent`: its sender crashed first. `dropped`, `missed`: see those faults.
 * `displaced`: a late or early message from the same sender took its place in the inbox.
 */
export type Fate = "delivered" | "unsent" | "dropped" | "missed" | "forged" | "late" | "early" | "displaced";

/** One message of an execution, and what became of it. */
export interface Transmission<Message = unknown> extends Slot {
  content: Message;
  fate: Fate;
  /** The round in which it was read. Undefined if it never was: it was lost, or its receiver had crashed. */
  readIn: number | undefined;
}

/** A property that an execution breaks: its name, the round after which it was judged, and why in words. */
export interface Violation {
  property: string;
  round: number;
  /** What went wrong, in a sentence or two. */
  detail: string;
}

/** How a run ended. */
export interface Outcome {
  /** The decision of process `id` is at index `id - 1`. */
  decisions: (number | undefined)[];
  /** The ids of the faulty processes. */
  faulty: number[];
  cost: Cost;
}

/** A whole run, as plain data. As the last value of a notebook cell, it is drawn. */
export interface Execution<State = unknown, Message = unknown> extends Outcome {
  kind: "execution";
  algorithm: string;
  system: System;
  inputs: number[];
  /** How the coins fell, if `run` was given any. */
  coins?: unknown[];
  /** What the adversary did. Passing these to `run` as the adversary repeats the run. */
  faults: Fault[];
  /** The snapshot after round r is at index r. */
  snapshots: Snapshot<State>[];
  /** A short text for each state, by round and then by process, as figures show it. */
  labels: string[][];
  messages: Transmission<Message>[];
  /** The properties that this run breaks. */
  violations: Violation[];
}

export function snapshotOf<State>(
  system: System,
  round: number,
  processes: ProcessView<State>[],
  faultyLinks: Link[],
): Snapshot<State> {
  // Spelt out, because the search makes very many of these and a spread is several times slower.
  const { n, f, failures, rounds, values, graph } = system;
  const nonfaulty = processes.filter(({ faulty }) => !faulty);
  return { n, f, failures, rounds, values, graph, round, processes, nonfaulty, faultyLinks };
}

/** All that may be known of a traitor. */
export function traitorView<State>(id: number, input: number): ProcessView<State> {
  const unknown = { decision: undefined, decidedIn: undefined, crashedIn: undefined };
  return { id, input, state: undefined as State, ...unknown, faulty: true, messages: 0 };
}

export function traitorsOf({ system, faulty }: Execution): readonly number[] {
  return hasTraitors(failureModels[system.failures]) ? faulty : [];
}
