/** The thread that `recordWorkers` starts for each program. It keeps that process's vector clock. */
import { runInThisContext } from "node:vm";
import { parentPort, receiveMessageOnPort, workerData } from "node:worker_threads";
import { mergeClocks, tickClock, type VectorClock } from "../clocks/vector-clock.js";
import { format, literal } from "../core/format.js";
import { list } from "../core/words.js";
import type { Letter, RecordedProgram, Request, WorkerSetup } from "./worker-protocol.js";

const { name, names, source, inbox, bell } = workerData as WorkerSetup;
let clock: VectorClock = {};
let lettersRead = 0;

function ask(request: Request): void {
  parentPort?.postMessage(request);
}

function step(text: unknown, heard: VectorClock = {}): void {
  clock = tickClock(mergeClocks(clock, heard), name);
  ask({ type: "event", clock, text: typeof text === "string" ? text : format(text) });
}

function requirePeer(peer: string): void {
  if (!names.includes(peer)) throw new Error(`There is no process ${literal(peer)}, only ${list(names)}.`);
}

function send(to: string, value: unknown): void {
  requirePeer(to);
  step(`send ${format(value, 60)} to ${to}`);
  ask({ type: "letter", to, letter: { from: name, clock, value } });
}

function receive(from?: string): unknown {
  if (from !== undefined) requirePeer(from);
  ask({ type: "wait", from });
  // A late ring for the previous letter can wake the thread, so it looks again.
  while (Atomics.load(bell, 0) === lettersRead) Atomics.wait(bell, 0, lettersRead);
  lettersRead++;
  const letter = receiveMessageOnPort(inbox)?.message as Letter;
  step(`receive ${format(letter.value, 60)} from ${letter.from}`, letter.clock);
  return letter.value;
}

function revive(): RecordedProgram {
  try {
    return runInThisContext(`(${source})`) as RecordedProgram;
  } catch {
    // A method's source is not an expression.
    return runInThisContext(`Object.values({ ${source} })[0]`) as RecordedProgram;
  }
}

function note(text: string): void {
  step(text);
}

try {
  await revive()({ name, note, send, receive });
} catch (error) {
  if (error instanceof ReferenceError) error.message += ". A program cannot use anything defined outside it.";
  throw error;
}
