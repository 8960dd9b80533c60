/**
 * The search forgets whatever no claim reads, which makes most executions coincide. It cannot know in advance what a
 * user's claim reads. So it shows the claim a snapshot that objects to any read of something forgotten, and then starts
 * again with that kept.
 */
import type { Claim } from "../../checker/property.js";
import type { ProcessView, Snapshot } from "../../rounds/execution.js";
import { failureModels, hasTraitors } from "../../rounds/failure-models.js";
import { scopeOf } from "../../rounds/properties.js";
import type { System } from "../../rounds/system.js";

/** What the search keeps apart. Each of these multiplies its work. */
export interface Detail {
  /** The fields of a process, by the same names. */
  input: boolean;
  state: boolean;
  decidedIn: boolean;
  crashedIn: boolean;
  messages: boolean;
  /** A traitor's input, which has no effect on what it sends. */
  traitorInput: boolean;
  /** Under a crash model: executions in which a process counts as faulty and never crashes. */
  faultyWithoutCrash: boolean;
  /** Under an omission model: executions in which a faulty process crashes. To the others it merely falls silent. */
  crashAfterOmissions: boolean;
  /** Under a link model: exactly which links are faulty, even one that loses nothing. */
  faultyLinks: boolean;
  /** Whether every claim is a standard one about the nonfaulty. Then nothing at all is kept of a crashed process. */
  ignoresFaulty: boolean;
}

export function leastDetail(claims: readonly Claim<Snapshot>[]): Detail {
  return {
    ...{
      input: false,
      state: false,
      decidedIn: false,
      crashedIn: false,
      messages: false,
      traitorInput: false,
    },
    ...{ faultyWithoutCrash: false, crashAfterOmissions: false, faultyLinks: false },
    ignoresFaulty: claims.every((claim) => scopeOf(claim) === "nonfaulty"),
  };
}

export class MoreDetailNeeded extends Error {
  constructor(readonly missing: keyof Detail) {
    super(`a claim depends on ${missing}`);
  }
}

/** The same snapshot, in which reading a field that depends on something forgotten calls `objectTo`. */
export function watchedSnapshot(
  snapshot: Snapshot,
  detail: Detail,
  objectTo: (missing: keyof Detail) => never,
): Snapshot {
  const watched = <Fields extends object>(fields: Fields, needs: Needs<Fields>): Fields => {
    const result = { ...fields };
    for (const name in needs) {
      const missing = needs[name]?.find((need) => !detail[need]);
      if (missing) Object.defineProperty(result, name, { get: () => objectTo(missing) });
    }
    return result;
  };
  const { choices, blames } = failureModels[snapshot.failures];
  const whoIsFaulty: (keyof Detail)[] = choices.includes("crash") ? ["faultyWithoutCrash"] : [];
  const processes = snapshot.processes.map((view) =>
    watched(view, { ...needsOf(view, snapshot), faulty: whoIsFaulty }),
  );
  const nonfaulty = snapshot.nonfaulty.map(({ id }) => processes[id - 1]);
  return watched(
    { ...snapshot, processes, nonfaulty },
    { nonfaulty: whoIsFaulty, faultyLinks: blames === "link" ? ["faultyLinks"] : [] },
  );
}

/** For each field, what the search must keep if it is to see every value that the field can have. */
type Needs<Fields> = { [Name in keyof Fields]?: (keyof Detail)[] };

function needsOf({ faulty }: ProcessView, { failures }: System): Needs<ProcessView> {
  const model = failureModels[failures];
  if (faulty && hasTraitors(model)) return { input: ["traitorInput"] };
  const crash: (keyof Detail)[] = faulty && model.includes.includes("crash") ? ["crashAfterOmissions"] : [];
  return {
    input: ["input"],
    state: ["state", ...crash],
    decision: crash,
    decidedIn: ["decidedIn", ...crash],
    crashedIn: ["crashedIn", ...crash],
    messages: ["messages", ...crash],
  };
}
