import { MessageChannel, Worker } from "node:worker_threads";
import { formatRecord, LOG_HEADER, requireHostName } from "../clocks/log-format.js";
import { InputError, messageOf } from "../core/errors.js";
import { requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import { count, list } from "../core/words.js";
import type { Letter, RecordedProgram, Request, WorkerSetup } from "./worker-protocol.js";

const MOST_WORKERS = 16;
const MOST_EVENTS = 1_000_000;

/**
 * Runs each program in a thread of its own, with a vector clock, and gives the text of their ShiViz log.
 * Its events are in the order that they were reported, which varies. The limit is 60 seconds unless given.
 */
export async function recordWorkers(
  programs: Readonly<Record<string, RecordedProgram>>,
  options: { seconds?: number } = {},
): Promise<string> {
  requireKnownOptions("recordWorkers", options, ["seconds"]);
  const seconds = requireWholeNumber("seconds", options.seconds ?? 60, 1, 86_400);
  const names = requirePrograms(programs);
  const threads = new Map(names.map((name) => [name, new Thread(name, programs[name], names)]));
  let timer: NodeJS.Timeout | undefined;
  try {
    return await new Promise((resolve, reject) => {
      const fail = (message: string): void => {
        reject(new InputError(message));
      };
      timer = setTimeout(fail, seconds * 1000, `The workers did not end within ${count(seconds, "second")}.`);
      relay(threads, resolve, fail);
    });
  } finally {
    clearTimeout(timer);
    await Promise.all([...threads.values()].map(({ worker }) => worker.terminate()));
  }
}

function requirePrograms(programs: unknown): string[] {
  const entries = Object.entries(programs ?? {});
  if (
    entries.length === 0 ||
    entries.length > MOST_WORKERS ||
    entries.some(([, run]) => typeof run !== "function")
  )
    throw new InputError(
      `recordWorkers needs from 1 to ${MOST_WORKERS} functions, as { name: (me) => { … } }.`,
    );
  for (const [name] of entries) requireHostName(name);
  return entries.map(([name]) => name);
}

/** Carries the letters and collects the records. Since it sees every wait, it can tell a deadlock at once. */
function relay(
  threads: ReadonlyMap<string, Thread>,
  finish: (log: string) => void,
  fail: (why: string) => void,
): void {
  const records: string[] = [];
  const running = new Set(threads.values());
  const settle = (): void => {
    if (running.size === 0) finish(LOG_HEADER + records.join(""));
    else if ([...running].every(({ wait }) => wait)) {
      const waits = [...running].map(({ name, wait }) => `${name} waits for ${wait?.from ?? "anyone"}`);
      fail(`The workers are deadlocked: ${list(waits)}.`);
    }
  };
  for (const thread of threads.values()) {
    thread.worker.on("message", (request: Request) => {
      if (request.type === "wait") thread.expect(request);
      else if (request.type === "letter") threads.get(request.to)?.post(request.letter);
      else if (records.push(formatRecord(thread.name, request.clock, request.text)) > MOST_EVENTS)
        fail(`The workers made more than ${count(MOST_EVENTS, "event")}. Is there an endless loop?`);
      settle();
    });
    thread.worker.on("error", (error) => {
      fail(`${thread.name} threw: ${messageOf(error)}`);
    });
    thread.worker.on("exit", () => {
      running.delete(thread);
      settle();
    });
  }
}

/** A worker, and the letters that it has not yet asked for. */
class Thread {
  readonly worker: Worker;
  wait: { from?: string } | undefined;
  private readonly letters: Letter[] = [];
  private readonly channel = new MessageChannel();
  private readonly bell = new Int32Array(new SharedArrayBuffer(4));

  constructor(
    readonly name: string,
    program: RecordedProgram,
    names: string[],
  ) {
    const inbox = this.channel.port2;
    const workerData: WorkerSetup = { name, names, source: String(program), inbox, bell: this.bell };
    const script = new URL("./recorded-worker.js", import.meta.url);
    this.worker = new Worker(script, { workerData, transferList: [inbox], execArgv: [] });
  }

  post(letter: Letter): void {
    this.letters.push(letter);
    if (this.wait) this.expect(this.wait);
  }

  expect(wait: { from?: string }): void {
    const index = this.letters.findIndex(({ from }) => from === (wait.from ?? from));
    this.wait = index < 0 ? wait : undefined;
    if (index < 0) return;
    this.channel.port1.postMessage(this.letters.splice(index, 1)[0]);
    Atomics.add(this.bell, 0, 1);
    Atomics.notify(this.bell, 0);
  }
}
