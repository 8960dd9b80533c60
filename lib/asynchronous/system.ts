import { AdversaryError, AlgorithmError, InputError } from "../core/errors.js";
import { format, literal } from "../core/format.js";
import { isArray, isWholeNumber, requireWholeNumber } from "../core/validate.js";
import { count } from "../core/words.js";
import type { AsyncProtocol, MessagePassingProtocol, SharedMemoryProtocol } from "./protocol.js";

const MOST_PROCESSES = 100;

/** The setting of an asynchronous run or exploration. */
export interface AsyncSystem {
  /** The protocol's name. */
  protocol: string;
  model: "shared-memory" | "message-passing";
  n: number;
  f: number;
  traitors: number[];
}

export interface FaultOptions {
  /** The most that may be faulty. Unless given: n − 1 (wait-free) for shared memory, and 1 for message passing. */
  f?: number;
  /** Under message passing, the protocol that each traitor runs instead, by id. Traitors count towards f. */
  traitors?: Readonly<Record<number, MessagePassingProtocol>>;
}

export function usesMemory(protocol: object): protocol is SharedMemoryProtocol {
  return "objects" in protocol;
}

export function requireProtocol(candidate: unknown): asserts candidate is AsyncProtocol {
  const shape =
    "A protocol has a name and the functions start, receive and decide (message passing), " +
    "or objects, start, next, update and decide (shared memory).";
  if (typeof candidate !== "object" || candidate === null) {
    throw new AlgorithmError(`Expected a protocol, but got ${format(candidate)}. ${shape}`);
  }
  const fields = candidate as Record<string, unknown>;
  if (typeof fields.name !== "string") throw new AlgorithmError(`The protocol has no name. ${shape}`);
  if (typeof fields.rounds === "function") {
    throw new AlgorithmError(`${fields.name} is a synchronous algorithm: give it to run or search. ${shape}`);
  }
  const own = "objects" in fields || "next" in fields ? ["objects", "next", "update"] : ["receive"];
  const missing = ["start", ...own, "decide"].find((method) => typeof fields[method] !== "function");
  if (missing) throw new AlgorithmError(`${fields.name} has no function ${missing}. ${shape}`);
}

export function requireNumbers(name: string, numbers: unknown): readonly number[] {
  if (
    isArray(numbers) &&
    isWholeNumber(numbers.length, 1, MOST_PROCESSES) &&
    [...numbers].every(Number.isFinite)
  )
    return numbers as number[];
  throw new InputError(
    `${name} must list 1 to ${MOST_PROCESSES} numbers, such as [0, 1], not ${format(numbers)}.`,
  );
}

export function asyncSystemFor(protocol: AsyncProtocol, n: number, options: FaultOptions): AsyncSystem {
  requireProtocol(protocol);
  const memory = usesMemory(protocol);
  const traitors = Object.entries(options.traitors ?? {}).map(([id, liar]) => {
    requireProtocol(liar);
    if (memory || usesMemory(liar)) throw new InputError("Traitors are for message passing only.");
    return requireWholeNumber("A traitor's id", Number(id), 1, n);
  });
  const f = requireWholeNumber("f", options.f ?? (memory ? n - 1 : Math.min(1, n - 1)), 0, n - 1);
  const model = memory ? "shared-memory" : "message-passing";
  const system: AsyncSystem = { protocol: protocol.name, model, n, f, traitors };
  requireCrashable(system, []);
  return system;
}

export function requireCrashable({ n, f, traitors }: AsyncSystem, crashed: readonly number[]): void {
  if (!isArray(crashed) || !crashed.every((id) => isWholeNumber(id, 1, n))) {
    throw new AdversaryError(`The processes that crash must be ids from 1 to ${n}, not ${literal(crashed)}.`);
  }
  const faulty = new Set([...traitors, ...crashed]).size;
  if (faulty > f) {
    throw new AdversaryError(
      `That makes ${count(faulty, "faulty process", "faulty processes")}, but f is ${f}. Raise f, or spare one.`,
    );
  }
}
