import { InputError, messageOf } from "../core/errors.js";
import { literal } from "../core/format.js";
import { isArray } from "../core/validate.js";

/** A property of one moment of a run: of a snapshot in the synchronous model, of a configuration in the others. */
export interface Claim<Subject> {
  name: string;
  holds(subject: Subject): boolean;
  /** Says what is wrong when it does not hold. */
  explain?(subject: Subject): string;
}

/** The same, written as one function. */
export interface Complaint<Subject> {
  name: string;
  /** A sentence that says what is wrong, or undefined if nothing is. */
  violation(subject: Subject): string | undefined;
}

/** What every run must satisfy. */
export interface Claims<Subject> {
  /** Judged at every moment. */
  always: readonly Claim<Subject>[];
  /** Judged when the run is over. */
  atEnd: readonly Claim<Subject>[];
}

export function fromComplaint<Subject>(
  name: string,
  violation: (subject: Subject) => unknown,
): Claim<Subject> {
  const complaintOf = (subject: Subject): string | undefined => {
    const complaint = violation(subject);
    if (complaint === undefined || typeof complaint === "string") return complaint;
    throw new InputError(
      `violation returned ${literal(complaint)}. It must return a sentence, or undefined.`,
    );
  };
  return Object.freeze({
    name,
    holds: (subject: Subject) => complaintOf(subject) === undefined,
    explain: (subject: Subject) => complaintOf(subject) ?? "",
  });
}

/** The claims that a user gave under this option, written in either way. */
export function checkedClaims<Subject>(option: string, given: unknown = []): Claim<Subject>[] {
  const refusal = (): InputError =>
    new InputError(
      `${option} and the like are lists of { name: "…", holds: (now) => boolean }, ` +
        "or of objects with a name and a function violation.",
    );
  if (!isArray(given)) throw refusal();
  return Array.from(given, (item) => {
    const claim = Object(item) as Partial<Claim<Subject> & Complaint<Subject>>;
    if (typeof claim.name !== "string") throw refusal();
    if (typeof claim.violation === "function") return fromComplaint(claim.name, claim.violation.bind(claim));
    if (typeof claim.holds === "function") return claim as Claim<Subject>;
    throw refusal();
  });
}

export function namesOf({ always, atEnd }: Claims<never>): string[] {
  return [...atEnd, ...always].map(({ name }) => name);
}

/** `when` names the moment, such as "after round 2", in the error for a claim that is at fault itself. */
export function holdsIn<Subject>(claim: Claim<Subject>, subject: Subject, when: () => string): boolean {
  const result: unknown = asking(claim, when, () => claim.holds(subject));
  if (typeof result === "boolean") return result;
  throw new InputError(
    `The property "${claim.name}", ${when()}, returned ${literal(result)}. It must return true or false.`,
  );
}

/** What is wrong, given that the claim does not hold. */
export function explanationOf<Subject>(claim: Claim<Subject>, subject: Subject, when: () => string): string {
  return asking(claim, when, () => claim.explain?.(subject)) ?? `"${claim.name}" is false ${when()}.`;
}

function asking<T>({ name }: Claim<never>, when: () => string, ask: () => T): T {
  try {
    return ask();
  } catch (cause) {
    throw new InputError(`The property "${name}", ${when()}, failed: ${messageOf(cause)}`, { cause });
  }
}

/** That the claim is never true. A run that breaks this is a witness that it sometimes is. */
export function never<Subject>(claim: Claim<Subject>): Claims<Subject> {
  const holds = (subject: Subject): boolean => {
    const result: unknown = claim.holds(subject);
    // Anything but a boolean is passed on, for `holdsIn` to refuse.
    return typeof result === "boolean" ? !result : (result as boolean);
  };
  return { always: [{ ...claim, name: claim.name, holds, explain: undefined }], atEnd: [] };
}
