/**
 * The search forgets whatever no claim reads, which makes most executions coincide. It cannot know in advance what a
 * user's claim reads. So it shows the claim a snapshot that objects to any read of something forgotten, and then starts
 * again with that kept.
 */
import type { Claim } from "../../checker/property.js";
import type { ProcessView, Snapshot } from "../../rounds/execution.js";
import { hasTraitors, type FailureModel } from "../../rounds/failure-models.js";
import { scopeOf } from "../../rounds/properties.js";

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
  /** Anything at all of a faulty process. It is false if every claim is a standard one about the nonfaulty. */
  faultyProcesses: boolean;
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
    faultyProcesses: claims.some((claim) => scopeOf(claim) !== "nonfaulty"),
  };
}

export class MoreDetailNeeded extends Error {
  constructor(readonly missing: keyof Detail) {
    super(`a claim depends on ${missing}`);
  }
}

/** For each field, what the search must keep if it is to see every value that the field can have. */
type Needs = Partial<Record<keyof ProcessView | keyof Snapshot, (keyof Detail)[]>>;

/** Shows snapshots to a user's claims, and notices when they read a field that depends on something forgotten. */
export class SnapshotWatcher {
  private objection?: MoreDetailNeeded;
  private readonly watchSnapshot: <Fields extends object>(fields: Fields) => Fields;
  private readonly watchNonfaulty: typeof this.watchSnapshot;
  private readonly watchFaulty: typeof this.watchSnapshot;
  /** Something that is forgotten, if anything is. */
  private anyMissing?: keyof Detail;

  constructor(
    model: FailureModel,
    private readonly detail: Detail,
  ) {
    const whoIsFaulty: (keyof Detail)[] = model.choices.includes("crash") ? ["faultyWithoutCrash"] : [];
    const ofProcess = (...crash: (keyof Detail)[]): Needs => ({
      ...{ faulty: whoIsFaulty, input: ["input"], state: ["state", ...crash], decision: crash },
      ...{
        decidedIn: ["decidedIn", ...crash],
        crashedIn: ["crashedIn", ...crash],
        messages: ["messages", ...crash],
      },
    });
    this.watchSnapshot = this.watcher({
      nonfaulty: whoIsFaulty,
      faultyLinks: model.blames === "link" ? ["faultyLinks"] : [],
    });
    this.watchNonfaulty = this.watcher(ofProcess());
    if (hasTraitors(model)) this.watchFaulty = this.watcher({ input: ["traitorInput"] });
    else
      this.watchFaulty = this.watcher(
        model.includes.includes("crash") ? ofProcess("crashAfterOmissions") : ofProcess(),
      );
  }

  /** The result of `judge`, unless it reads something forgotten. Then it throws `MoreDetailNeeded`. */
  show<T>(snapshot: Snapshot, judge: (watched: Snapshot) => T): T {
    const { processes } = snapshot;
    snapshot.processes = processes.map((view) =>
      view.faulty ? this.watchFaulty(view) : this.watchNonfaulty(view),
    );
    snapshot.nonfaulty = snapshot.processes.filter((_, index) => !processes[index].faulty);
    try {
      const result = judge(this.watchSnapshot(snapshot));
      // The claim may have caught the objection.
      if (!this.objection) return result;
    } catch (error) {
      // structuredClone refuses a Proxy, and would have read everything.
      const wasCloning =
        error instanceof Error && (error.cause as Error | undefined)?.name === "DataCloneError";
      if (wasCloning && this.anyMissing) throw new MoreDetailNeeded(this.anyMissing);
      if (!this.objection) throw error;
    }
    throw this.objection;
  }

  private watcher(needs: Needs): <Fields extends object>(fields: Fields) => Fields {
    const missing = new Map<string | symbol, keyof Detail>();
    for (const [field, needed] of Object.entries(needs)) {
      const first = needed.find((need) => !this.detail[need]);
      if (first) missing.set(field, (this.anyMissing = first));
    }
    if (missing.size === 0) return (fields) => fields;
    const check = (field: string | symbol): void => {
      const need = missing.get(field);
      if (need) throw (this.objection ??= new MoreDetailNeeded(need));
    };
    const handler: ProxyHandler<object> = {
      get(fields, field): unknown {
        check(field);
        return fields[field as keyof object];
      },
      getOwnPropertyDescriptor(fields, field) {
        check(field);
        return Reflect.getOwnPropertyDescriptor(fields, field);
      },
      getPrototypeOf: () => Object.prototype,
    };
    // Node's `inspect` looks past a Proxy at its target, but does call this hook of the target's.
    const inspected = {
      [Symbol.for("nodejs.util.inspect.custom")]() {
        for (const field of missing.keys()) check(field);
      },
    };
    return (fields) =>
      new Proxy(Object.assign(Object.create(inspected) as object, fields), handler) as typeof fields;
  }
}
