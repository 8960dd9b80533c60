import { requireFunctions } from "../checker/guard.js";
import { AdversaryError, AlgorithmError, InputError } from "../core/errors.js";
import { format, literal } from "../core/format.js";
import { isArray, isWholeNumber, requireSwitch, requireWholeNumber } from "../core/validate.js";
import { count } from "../core/words.js";
import { ASSUMPTIONS, checkedAssumptions, type Assumptions } from "./assumptions.js";
import { boundOf, type AsyncPropertyOptions } from "./properties.js";
import type { AsyncProtocol, MessagePassingProtocol, SharedMemoryProtocol } from "./protocol.js";

export const MOST_PROCESSES = 100;

/** The setting of an asynchronous run or exploration. */
export interface AsyncSystem extends Assumptions {
  /** The protocol's name. */
  protocol: string;
  model: "shared-memory" | "message-passing";
  n: number;
  f: number;
  traitors: number[];
  /** True if termination is not judged. */
  safety?: boolean;
  /** The name of the bound, if there is one. */
  bound?: string;
}

export interface FaultOptions extends Assumptions {
  /** The most that may be faulty. Unless given: n − 1 (wait-free) for shared memory, and 1 for message passing. */
  f?: number;
  /** Under message passing, the protocol that each traitor runs instead, by id. Traitors count towards f. */
  traitors?: Readonly<Record<number, MessagePassingProtocol>>;
}

export const FAULT_OPTIONS = ["f", "traitors", ...ASSUMPTIONS];

export function usesMemory(protocol: object): protocol is SharedMemoryProtocol {
  return "objects" in protocol;
}

export function requireProtocol(candidate: unknown): asserts candidate is AsyncProtocol {
  const shape =
    "A protocol has a name and the functions start, receive and decide (message passing), " +
    "or objects, start, next, update and decide (shared memory).";
  requireFunctions("protocol", candidate, [], shape);
  const fields = candidate as Record<string, unknown> & { name: string };
  if (typeof fields.rounds === "function") {
    throw new AlgorithmError(`${fields.name} is a synchronous algorithm: give it to run or search. ${shape}`);
  }
  const optional = ["recover", "suspect", "trust"].filter((name) => fields[name] !== undefined);
  const own =
    "objects" in fields || "next" in fields ? ["objects", "next", "update"] : ["receive", ...optional];
  requireFunctions("protocol", candidate, ["start", ...own, "decide"], shape);
  const { timers = {} } = fields;
  if (
    typeof timers !== "object" ||
    !timers ||
    !Object.values(timers).every((timer) => typeof timer === "function")
  ) {
    throw new AlgorithmError(
      `${fields.name}: timers must be functions by name, such as { election: (state) => ({ state }) }, not ${format(timers)}.`,
    );
  }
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

export function asyncSystemFor(
  protocol: AsyncProtocol,
  n: number,
  options: FaultOptions & AsyncPropertyOptions,
): AsyncSystem {
  requireProtocol(protocol);
  const memory = usesMemory(protocol);
  const traitors = Object.entries(options.traitors ?? {}).map(([id, liar]) => {
    requireProtocol(liar);
    if (memory || usesMemory(liar)) throw new InputError("Traitors are for message passing only.");
    return requireWholeNumber("A traitor's id", Number(id), 1, n);
  });
  const f = requireWholeNumber("f", options.f ?? (memory ? n - 1 : Math.min(1, n - 1)), 0, n - 1);
  const model = memory ? "shared-memory" : "message-passing";
  const bound = boundOf(options);
  const system: AsyncSystem = {
    ...{ protocol: protocol.name, model, n, f, traitors },
    ...checkedAssumptions(options, memory ? undefined : protocol, n),
    ...(requireSwitch("safety", options.safety ?? false) && { safety: true }),
    ...(bound && { bound: bound.name }),
  };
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
