/** What `recordWorkers`, its threads and their programs give to each other. */
import type { MessagePort } from "node:worker_threads";
import type { VectorClock } from "../clocks/vector-clock.js";

/** What a recorded program can do. Each call is one event of the log. */
export interface RecordedProcess {
  readonly name: string;
  /** A local event, with this text. */
  note(text: string): void;
  /** Sends a copy of the value. Messages from one process to another arrive in order. */
  send(to: string, value: unknown): void;
  /** Waits for the next message from this process, or from anyone if none is named, and returns its value. */
  receive(from?: string): unknown;
}

/** It is run from its source text in another thread, so it cannot use anything defined outside it. */
export type RecordedProgram = (process: RecordedProcess) => unknown;

export interface WorkerSetup {
  name: string;
  names: string[];
  source: string;
  inbox: MessagePort;
  /** Counts the letters put in the inbox, so that the thread can sleep until the next. */
  bell: Int32Array;
}

export interface Letter {
  from: string;
  clock: VectorClock;
  value: unknown;
}

export type Request =
  | { type: "event"; clock: VectorClock; text: string }
  | { type: "letter"; to: string; letter: Letter }
  | { type: "wait"; from?: string };
