import { explanationOf, holdsIn, type Claim, type Claims } from "../checker/property.js";
import { copy } from "../core/data.js";
import { InputError } from "../core/errors.js";
import { processNames } from "../core/words.js";
import { inCanonicalOrder, type AsyncProcess, type Configuration } from "./configuration.js";
import { LongRun } from "./fairness.js";
import type { Model } from "./models/model.js";
import { asyncConsensus } from "./properties.js";
import type { AsyncSystem } from "./system.js";

export interface AsyncViolation {
  property: string;
  explanation: string;
}

/** What a claim may read, besides each process's id, input, decision and whether it is a traitor. */
export type Part = "states" | "inTransit" | "shared" | "partition";

const PARTS = {
  memory: "shared",
  history: "shared",
  restartsLeft: "shared",
  crashed: "shared",
  partitionsLeft: "partition",
  partition: "partition",
} as const;

const STATE_FIELDS = ["started", "state", "ready", "next", "label"] as const;

const when = (): string => "in a configuration";

/**
 * Judges configurations, for the simulator and for the searches. It notes which parts the claims read, since a search may
 * ignore the others. They get copies, which they may change, and cannot learn from `inTransit` how a run went.
 */
export class ClaimChecker {
  readonly reads = new Set<Part>();
  /** Whether any configuration so far had nothing left to happen. Known only if there are `atEnd` claims. */
  sawEnd = false;
  private readonly watchedProcesses = new WeakMap<AsyncProcess, AsyncProcess>();

  constructor(
    private readonly model: Model,
    private readonly system: AsyncSystem,
    private readonly claims: Claims<Configuration>,
    readonly bound: Claim<Configuration> | undefined,
  ) {
    // Whether a run is over depends on everything.
    if (claims.atEnd.length > 0) this.reads = new Set(["states", "inTransit", "shared", "partition"]);
  }

  isWithinBound(configuration: Configuration): boolean {
    return !this.bound || this.holds(this.bound, configuration);
  }

  isBad(configuration: Configuration): boolean {
    return this.due(configuration).some((claim) => !this.holds(claim, configuration));
  }

  violationsIn(configuration: Configuration): AsyncViolation[] {
    return this.due(configuration)
      .filter((claim) => !this.holds(claim, configuration))
      .map((claim) => ({
        property: claim.name,
        explanation: explanationOf(claim, this.viewOf(configuration), when),
      }));
  }

  private due(configuration: Configuration): readonly Claim<Configuration>[] {
    const { always, atEnd } = this.claims;
    if (atEnd.length === 0 || configuration.partition?.length) return always;
    const longRun = new LongRun(this.system, configuration.crashed ?? []);
    if (this.model.steps(configuration).some((step) => longRun.isOrdinary(step))) return always;
    this.sawEnd = true;
    return [...always, ...atEnd];
  }

  private holds(claim: Claim<Configuration>, configuration: Configuration): boolean {
    try {
      return holdsIn(
        claim,
        asyncConsensus.includes(claim) ? configuration : this.viewOf(configuration),
        when,
      );
    } catch (error) {
      const waiting = configuration.processes.filter(({ started }) => !started).map(({ id }) => id);
      if (error instanceof InputError && error.cause instanceof TypeError && waiting.length > 0) {
        error.message +=
          `\n${processNames(waiting)} ${waiting.length === 1 ? "has" : "have"} not started, and a process has no state ` +
          "until it does. Look only at those for which started is true.";
      }
      throw error;
    }
  }

  private viewOf(configuration: Configuration): Configuration {
    const { reads } = this;
    const view = {
      processes: configuration.processes.map((process) =>
        reads.has("states") ? copy(process) : this.watched(process),
      ),
    } as unknown as Configuration;
    this.reveal(view, "inTransit", "inTransit", () =>
      inCanonicalOrder(configuration.inTransit, this.system.fifo),
    );
    for (const [field, part] of Object.entries(PARTS) as [keyof typeof PARTS, Part][])
      this.reveal(view, field, part, () => configuration[field]);
    return view;
  }

  private watched(process: AsyncProcess): AsyncProcess {
    let view = this.watchedProcesses.get(process);
    if (!view) {
      view = { ...process };
      for (const field of STATE_FIELDS) this.reveal(view, field, "states", () => process[field]);
      this.watchedProcesses.set(process, view);
    }
    return view;
  }

  /** Gives the view a field that is copied, and noted as read, only when a claim asks for it. */
  private reveal(view: object, field: string, part: Part, source: () => unknown): void {
    let revealed: { value: unknown } | undefined;
    const get = (): unknown => {
      this.reads.add(part);
      return (revealed ??= { value: copy(source()) }).value;
    };
    Object.defineProperty(view, field, { get, enumerable: true });
  }
}
