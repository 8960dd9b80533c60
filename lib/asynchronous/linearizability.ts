import { copy, keyOf, sameData } from "../core/data.js";
import { InputError } from "../core/errors.js";
import { format } from "../core/format.js";
import { list } from "../core/words.js";
import type { History } from "./configuration.js";
import { callText } from "./describe.js";
import type { AsyncProperty } from "./properties.js";
import type { SharedObject } from "./protocol.js";

/** One operation of a history. Its times are indices into the history, and one that is still open ends at Infinity. */
interface Operation {
  process: number;
  name: string;
  parameters: unknown[];
  response?: unknown;
  start: number;
  end: number;
}

/**
 * The property that the operations in the protocol's `history` behave as those of this atomic object: each takes effect at
 * one moment between its invocation and its response. One with no response yet may have taken effect, or not.
 *
 * @example explore(register, { inputs: [1, 0, 0], safety: true, properties: [linearizable(sharedRegister(0))] })
 */
export function linearizable(object: SharedObject): AsyncProperty {
  if (!(object as Partial<SharedObject> | undefined)?.operations)
    throw new InputError(
      `linearizable needs a shared object, such as sharedRegister(0), not ${format(object, 60)}.`,
    );
  // Most steps leave the history as it was.
  let latest: { key: string; complaint: string | undefined } | undefined;
  return {
    name: "linearizability",
    violation({ history = [] }) {
      const key = keyOf(history);
      if (latest?.key !== key) latest = { key, complaint: complaintAbout(operationsIn(history), object) };
      return latest.complaint;
    },
  };
}

function complaintAbout(operations: readonly Operation[], object: SharedObject): string | undefined {
  const unknown = operations.find(({ name }) => !Object.hasOwn(object.operations, name));
  if (unknown) {
    const known = list(Object.keys(object.operations));
    throw new InputError(
      `p${unknown.process} invoked "${unknown.name}", but the ${object.type} has only ${known}.`,
    );
  }
  if (canBeOrdered(operations, object)) return undefined;
  const told = operations.map(({ process, name, parameters, response, end }) => {
    const outcome =
      end === Infinity
        ? " is still open"
        : response === undefined
          ? " ends"
          : ` returns ${format(response, 40)}`;
    return `p${process}'s ${callText([name, ...parameters])}${outcome}`;
  });
  return `No order of these operations fits both a ${object.type} and the times at which they ran: ${told.join("; ")}.`;
}

/** A response belongs to the process's latest invocation. An earlier one that had none, as after a restart, stays open. */
function operationsIn(history: History): Operation[] {
  const operations: Operation[] = [];
  history.forEach((event, time) => {
    if ("invoke" in event) {
      const [name, ...parameters] = event.invoke;
      operations.push({ process: event.process, name, parameters, start: time, end: Infinity });
      return;
    }
    const open = operations.findLast(({ process }) => process === event.process);
    if (open) Object.assign(open, { response: event.respond, end: time });
  });
  return operations;
}

/** Tries each operation that could take effect next, and remembers which sets of them and values are dead ends. */
function canBeOrdered(operations: readonly Operation[], object: SharedObject): boolean {
  const deadEnds = new Set<string>();
  const canFinish = (left: readonly Operation[], value: unknown): boolean => {
    const firstEnd = Math.min(...left.map(({ end }) => end));
    if (firstEnd === Infinity) return true;
    const key = keyOf([left.map(({ start }) => start), value]);
    if (deadEnds.has(key)) return false;
    deadEnds.add(key);
    return left.some((operation, index) => {
      if (operation.start > firstEnd) return false;
      const outcome = object.operations[operation.name](copy(value), ...copy(operation.parameters));
      // An operation such as `write` has no response to compare, so the protocol may acknowledge it with anything.
      const fits =
        operation.end === Infinity ||
        !("response" in outcome) ||
        sameData(outcome.response, operation.response);
      return fits && canFinish(left.toSpliced(index, 1), outcome.value);
    });
  };
  return canFinish(operations, object.initial);
}
