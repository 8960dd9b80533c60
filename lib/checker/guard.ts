/** The rules that a user's functions must keep in every model, and the errors that say which was broken. */
import { NotPlainData, copy } from "../core/data.js";
import { AlgorithmError, InputError, messageOf } from "../core/errors.js";
import { format, literal } from "../core/format.js";
import { generators } from "../core/random.js";
import { LimitReached } from "./budget.js";
import { chance } from "./chance.js";

export const MUST_BE_DETERMINISTIC =
  "The same arguments must give the same result: use no randomness, no clock and no variable outside the state.";

/** Checks that an algorithm or a protocol is an object with a name and these functions. `shape` says what one is. */
export function requireFunctions(
  what: "algorithm" | "protocol",
  candidate: unknown,
  functions: readonly string[],
  shape: string,
): void {
  if (typeof candidate !== "object" || candidate === null) {
    const expected = what === "algorithm" ? "an algorithm" : "a protocol";
    throw new AlgorithmError(`Expected ${expected}, but got ${format(candidate)}. ${shape}`);
  }
  const fields = candidate as Record<string, unknown>;
  if (typeof fields.name !== "string") throw new AlgorithmError(`The ${what} has no name. ${shape}`);
  const missing = functions.find((name) => typeof fields[name] !== "function");
  if (missing) throw new AlgorithmError(`${fields.name} has no function ${missing}. ${shape}`);
}

/** Calls a user's function. If it throws or consults chance, the error begins with `where()`. */
export function guarded<T>(where: () => string, call: () => T): T {
  const { uses } = chance;
  let result: T;
  try {
    result = call();
  } catch (cause) {
    // A limit can strike while a result is being stored, which is not the function's fault.
    if (cause instanceof LimitReached) throw cause;
    throw new AlgorithmError(`${where()}: ${describeFailure(cause)}`, { cause });
  }
  if (chance.uses === uses) return result;
  throw new AlgorithmError(`${where()}: it used ${chance.source}. ${MUST_BE_DETERMINISTIC}`);
}

function describeFailure(cause: unknown): string {
  if (cause instanceof NotPlainData) return cause.advice;
  return cause instanceof Error && !(cause instanceof InputError)
    ? `${cause.name}: ${cause.message}`
    : messageOf(cause);
}

/** For a run that a search found, and the simulator could not repeat. */
export function notRepeatable(name: string): AlgorithmError {
  return new AlgorithmError(
    `${name}, or a property, behaved differently when a run was repeated. ${MUST_BE_DETERMINISTIC}`,
  );
}

/** What `decide` returned, if that is a decision or "not yet". */
export function checkedDecision(decision: unknown): number | undefined {
  if (decision === undefined) return undefined;
  // Adding zero turns -0 into 0: they are one decision.
  if (typeof decision === "number" && !Number.isNaN(decision)) return decision + 0;
  throw new InputError(`it returned ${literal(decision)}. Return a number, or undefined for "not yet".`);
}

export function forgotToReturn(): InputError {
  return new InputError("it returned nothing. Return the new state, even if you changed it in place.");
}

/** A label is a courtesy: one that fails, say in a variant with another kind of state, must not fail the run. */
export function labelOf<State>(owner: { describe?(state: State): string }, state: State): string | undefined {
  try {
    const label: unknown = owner.describe?.(copy(state));
    return typeof label === "string" ? label : undefined;
  } catch {
    return undefined;
  }
}

const ALWAYS_REPEATED = 1000;
const LATER_REPEATED_EVERY = 31;

/**
 * A search calls a function once and remembers the result, which is wrong if the function has a memory of its own.
 * To catch one, its first thousand calls are made twice, and after those one in 31.
 */
export class PurityTest {
  private calls = 0;

  /** Counts a call, and says whether it is one to repeat. */
  isDue(): boolean {
    return ++this.calls <= ALWAYS_REPEATED || this.calls % LATER_REPEATED_EVERY === 0;
  }

  /** `givesTheSame` repeats the call. Says what is wrong with the function, if that shows it. */
  problemWith(givesTheSame: () => boolean): string | undefined {
    const madeBefore = generators.made;
    generators.oldestUsed = Infinity;
    if (!givesTheSame()) return `two identical calls gave different results. ${MUST_BE_DETERMINISTIC}`;
    if (generators.oldestUsed >= madeBefore) return undefined;
    return `it drew from a seeded generator that was made outside it. ${MUST_BE_DETERMINISTIC}`;
  }
}
