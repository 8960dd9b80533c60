import { shrink } from "../../checker/shrink.js";
import { ascending, range } from "../../core/collections.js";
import type { Execution } from "../../rounds/execution.js";
import { faulty, roundOf, type Crash, type Fault } from "../../rounds/faults.js";

/** A violating execution from which no fault can be removed, and in which no crash can lose fewer messages. */
export function shrinkFaults(
  violating: Execution,
  replay: (faults: readonly Fault[]) => Execution,
): Execution {
  const smallest = shrink(violating, { scriptOf: ({ faults }) => faults, replay, milder });
  const tidy = replay(tidied(smallest));
  return tidy.violations.length > 0 ? tidy : smallest;
}

function* milder(execution: Execution): Iterable<readonly Fault[]> {
  const { faults } = execution;
  for (const [index, fault] of faults.entries()) {
    if (fault.kind !== "crash") continue;
    for (const id of missedBy(fault, execution))
      yield faults.with(index, { ...fault, reaches: [...fault.reaches, id] });
  }
  // A lie may have survived only because it is what makes its sender a traitor.
  for (const [index, fault] of faults.entries()) {
    if (fault.kind === "forge") yield faults.with(index, faulty(fault.from));
  }
}

/** The processes that would have read a message which the crash kept from them. */
function missedBy({ process, round }: Crash, { messages, snapshots }: Execution): number[] {
  return messages
    .filter((message) => message.fate === "unsent" && message.from === process && message.round === round)
    .map(({ to }) => to)
    .filter((id) => snapshots[round].processes[id - 1].crashedIn === undefined);
}

/** In the order of the rounds, with each crash reaching only processes that are there to hear it. */
function tidied({ faults, snapshots, system }: Execution): Fault[] {
  const running = (round: number): number[] =>
    range(1, system.n).filter((id) => snapshots[round].processes[id - 1].crashedIn === undefined);
  return faults
    .map((fault) =>
      fault.kind === "crash"
        ? { ...fault, reaches: ascending(fault.reaches.filter((id) => running(fault.round).includes(id))) }
        : fault,
    )
    .sort((a, b) => roundOf(a) - roundOf(b));
}
