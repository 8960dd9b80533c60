import { explainLog } from "../clocks/log.js";
import { InputError } from "../core/errors.js";
import { count } from "../core/words.js";
import { readLog } from "../host/logs.js";
import { supervise, type Stop } from "../host/supervise.js";
import { EXIT } from "./exit.js";
import { print } from "./output.js";

const DEFAULT_SECONDS = 20;

export default function log(
  file: string,
  flags: { pattern?: string; execution?: number; seconds?: number; json?: boolean },
): number {
  const { pattern, execution, seconds = DEFAULT_SECONDS } = flags;
  if (seconds <= 0) throw new InputError(`--seconds must be above 0, not ${seconds}.`);
  const ifStopped = (reason: Stop): never => {
    throw new InputError(
      reason === "interrupted"
        ? `Interrupted while reading ${file}.`
        : `Reading ${file} was stopped after ${count(seconds, "second")}. A pattern with nested repeats, such as (.*)*, ` +
            "can backtrack for ever: simplify it. If the log is just very large, raise --seconds.",
    );
  };
  // The pattern may come from the file, and nothing else can stop one that backtracks.
  const result = supervise(() => readLog(file, { pattern, execution }), {
    seconds,
    interruptible: true,
    ifStopped,
  });
  const { events, processes, concurrentPairs, layout, skipped } = result;
  const summary = { events: events.length, hosts: processes.length, concurrentPairs };
  print(
    flags.json ? JSON.stringify({ ...summary, hostNames: processes, layout, skipped }) : explainLog(result),
  );
  return EXIT.success;
}
