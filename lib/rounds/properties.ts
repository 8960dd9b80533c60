import { checkedClaims, explanationOf, fromComplaint, holdsIn } from "../checker/property.js";
import type { Claim, Claims } from "../checker/property.js";
import { copy } from "../core/data.js";
import { format } from "../core/format.js";
import { processNames } from "../core/words.js";
import { snapshotOf, type ProcessView, type Snapshot, type Violation } from "./execution.js";
import { failureModels, hasTraitors } from "./failure-models.js";

/** A claim about the system at the end of a round. */
export interface Property<State = unknown> extends Claim<Snapshot<State>> {
  /** Declares that renaming the processes never changes the answer, so a search may use an algorithm's symmetry. */
  symmetric?: boolean;
}

/** What to judge in a run or a search. */
export interface PropertyOptions<State = unknown> {
  /** Judged after the last round. Agreement, validity and termination unless given. */
  properties?: readonly Property<State>[];
  /** Judged at the start and after every round. */
  invariants?: readonly Property<State>[];
}

/**
 * Whose decisions a standard property reads. It reads them as a set, and otherwise only the set of inputs (a traitor's
 * aside). Counting one more process as faulty never breaks it. So a search can forget nearly everything else.
 */
type Scope = "nonfaulty" | "everyone";

/** The key is the function, so that a changed copy of a property is not taken for the original. */
const scopes = new WeakMap<object, Scope>();

/** Undefined for a user's property, of which nothing is known. */
export function scopeOf(property: Property): Scope | undefined {
  // eslint-disable-next-line @typescript-eslint/unbound-method -- used as a key, not called
  return scopes.get(property.holds);
}

function standard(
  name: string,
  complaint: (snapshot: Snapshot) => string | undefined,
  scope: Scope = "nonfaulty",
): Property {
  const property = fromComplaint(name, complaint);
  // eslint-disable-next-line @typescript-eslint/unbound-method -- used as a key, not called
  scopes.set(property.holds, scope);
  return property;
}

function decides({ id, decision, decidedIn, state }: ProcessView, { round }: Snapshot): string {
  if (decidedIn !== round) return `p${id} decides ${String(decision)} in round ${String(decidedIn)}.`;
  const text = format(state);
  return `p${id} decides ${String(decision)}${text.length <= 40 ? `, in state ${text}` : ""}.`;
}

function disagreement(processes: readonly ProcessView[], snapshot: Snapshot): string | undefined {
  const decided = processes.filter(({ decision }) => decision !== undefined);
  const dissenter = decided.find(({ decision }) => decision !== decided[0].decision);
  return dissenter && `${decides(decided[0], snapshot)} ${decides(dissenter, snapshot)}`;
}

/** No two nonfaulty processes decide differently. */
export const agreement: Property = standard("agreement", (snapshot) =>
  disagreement(snapshot.nonfaulty, snapshot),
);

/** No two processes decide differently, even if one is faulty. A traitor's decision still does not count. */
export const uniformAgreement: Property = standard(
  "uniform-agreement",
  (snapshot) => disagreement(snapshot.processes, snapshot),
  "everyone",
);

/**
 * If all start with v, no nonfaulty process decides anything else.
 * "All" is all n processes, but under the Byzantine models only the nonfaulty ones.
 */
export const validity: Property = standard("validity", (snapshot) => {
  const ignoreFaulty = hasTraitors(failureModels[snapshot.failures]);
  const judgedInputs = new Set(
    (ignoreFaulty ? snapshot.nonfaulty : snapshot.processes).map(({ input }) => input),
  );
  if (judgedInputs.size !== 1) return undefined;
  const [common] = judgedInputs;
  const stray = snapshot.nonfaulty.find(({ decision }) => decision !== undefined && decision !== common);
  return (
    stray &&
    `Every ${ignoreFaulty ? "nonfaulty " : ""}process starts with ${common}, yet ${decides(stray, snapshot)}`
  );
});

/** Every nonfaulty process has decided by the last round. */
export const termination: Property = standard("termination", ({ nonfaulty, round }) => {
  const undecided = nonfaulty.filter(({ decision }) => decision === undefined).map(({ id }) => id);
  if (undecided.length === 0) return undefined;
  return `${processNames(undecided)} ${undecided.length === 1 ? "has" : "have"} not decided by round ${round}.`;
});

/** The consensus problem: agreement, validity and termination. */
export const consensus: readonly Property[] = Object.freeze([agreement, validity, termination]);

export function claimsOf<State>({
  properties = consensus,
  invariants,
}: PropertyOptions<State>): Claims<Snapshot<State>> {
  return { atEnd: checkedClaims("properties", properties), always: checkedClaims("invariants", invariants) };
}

/** The claims that are judged after this round. */
export function claimsDue<Subject>(
  { always, atEnd }: Claims<Subject>,
  round: number,
  rounds: number,
): readonly Claim<Subject>[] {
  return round < rounds ? always : always.length === 0 ? atEnd : [...always, ...atEnd];
}

/** Each claim's first failure, earliest first. */
export function violationsIn<State>(
  snapshots: readonly Snapshot<State>[],
  claims: Claims<Snapshot<State>>,
): Violation[] {
  const found = new Map<Property<State>, Violation>();
  for (const snapshot of snapshots) {
    const { round, rounds } = snapshot;
    const when = (): string => `after round ${round}`;
    let forUsers: Snapshot<State> | undefined;
    for (const claim of claimsDue(claims, round, rounds)) {
      if (found.has(claim)) continue;
      const shown = scopeOf(claim) ? snapshot : (forUsers ??= privateCopyOf(snapshot));
      if (!holdsIn(claim, shown, when))
        found.set(claim, { property: claim.name, round, detail: explanationOf(claim, shown, when) });
    }
  }
  return [...found.values()];
}

/** A user's property may sort a list in place, which the execution should not notice. */
function privateCopyOf<State>(snapshot: Snapshot<State>): Snapshot<State> {
  return snapshotOf(snapshot, snapshot.round, copy(snapshot.processes), copy(snapshot.faultyLinks));
}
