import { range } from "../../core/collections.js";
import { format } from "../../core/format.js";
import type { CrashLayerState } from "../../layers/crash-layer.js";
import type { IdenticalLayerState } from "../../layers/identical-layer.js";
import { layerOf, type LayerKind, type LayerState, type RoundTagged } from "../../layers/layer.js";
import type { OmissionLayerState } from "../../layers/omission-layer.js";
import type { Algorithm } from "../../rounds/algorithm.js";
import { traitorsOf, type Execution } from "../../rounds/execution.js";
import { labelOf } from "../../checker/guard.js";

/** A process at one level, at the end of one of that level's rounds. */
export interface Moment {
  status: "running" | "stopped" | "traitor";
  label: string;
  /** It has just accepted a message of an earlier round. */
  late?: boolean;
  tip?: string;
}

export type Passage = "delivered" | "fromFaulty" | "forged" | "lost";

const MODELS: Record<LayerKind, string> = {
  identical: "identical Byzantine",
  omission: "general omission",
  crash: "crash",
};

/** A layered execution as one algorithm of its stack sees it. Rounds are counted as that algorithm counts them. */
export class Level {
  /** The real rounds in one of this level's. */
  readonly stretch: number;
  readonly model: string;

  private constructor(
    private readonly execution: Execution,
    readonly algorithm: Algorithm,
    private readonly below?: Level,
  ) {
    const host = layerOf(below?.algorithm);
    this.stretch = (below?.stretch ?? 1) * (host?.stretch ?? 1);
    this.model = host
      ? MODELS[host.kind]
      : execution.system.failures.replaceAll("-", " ").replace("byzantine", "Byzantine");
  }

  /** From the simulated algorithm down to the real one. */
  static allOf(execution: Execution, algorithm: Algorithm, below?: Level): Level[] {
    const level = new Level(execution, algorithm, below);
    const inner = layerOf(algorithm)?.inner;
    return [...(inner ? Level.allOf(execution, inner, level) : []), level];
  }

  /** This level's rounds that lie under one round of `top`. */
  roundsUnder(top: Level, round: number): number[] {
    const ratio = top.stretch / this.stretch;
    return range((round - 1) * ratio + 1, round * ratio);
  }

  moment(id: number, round: number): Moment {
    const { snapshots } = this.execution;
    const time = round * this.stretch;
    if (traitorsOf(this.execution).includes(id)) return { status: "traitor", label: "?" };
    if (snapshots[time].processes[id - 1].crashedIn !== undefined)
      return { status: "stopped", label: "crashed" };
    if (this.hasHalted(id, time)) return { status: "stopped", label: "halted" };
    const state = this.stateAt(id, time);
    return { status: "running", ...this.summary(state, round), tip: `p${id}: ${format(state, 400)}` };
  }

  /** What became of a message, or undefined if there is nothing to draw. */
  passage(from: number, to: number, round: number): Passage | undefined {
    const { messages, faulty } = this.execution;
    const arrival = faulty.includes(from) ? "fromFaulty" : "delivered";
    if (!this.below) {
      const sent = messages.find((m) => m.round === round && m.from === from && m.to === to);
      if (!sent || this.moment(to, round).status === "traitor") return undefined;
      if (sent.fate === "forged") return "forged";
      return sent.fate === "delivered" ? arrival : "lost";
    }
    if (this.moment(to, round).status !== "running") return undefined;
    if ((this.below.stateAt(to, round * this.stretch) as LayerState).heard.includes(from)) return arrival;
    return faulty.includes(from) && this.moment(from, round - 1).status !== "stopped" ? "lost" : undefined;
  }

  private stateAt(id: number, time: number): unknown {
    if (this.below) return (this.below.stateAt(id, time) as LayerState).inner;
    return this.execution.snapshots[time].processes[id - 1].state;
  }

  private hasHalted(id: number, time: number): boolean {
    if (this.below?.hasHalted(id, time)) return true;
    return layerOf(this.algorithm)?.kind === "crash" && !!(this.stateAt(id, time) as CrashLayerState).halted;
  }

  private summary(state: unknown, round: number): Pick<Moment, "label" | "late"> {
    const kind = layerOf(this.algorithm)?.kind;
    if (!kind) return { label: labelOf(this.algorithm, state) ?? format(state) };
    if (round === 0) return { label: "start" };
    if (kind === "identical") return echoSummary(state as IdenticalLayerState, round);
    if (kind === "omission") return { label: `${(state as OmissionLayerState).support.length} valid` };
    const { received, heard } = state as CrashLayerState;
    return { label: received ? `echoes ${received.size}` : `delivers ${heard.length}` };
  }
}

function echoSummary(
  { accepted, echoes }: IdenticalLayerState,
  round: number,
): Pick<Moment, "label" | "late"> {
  const fresh = accepted.filter(({ acceptedIn }) => 2 * acceptedIn === round);
  if (fresh.length === 0) return { label: echoes.length === 0 ? "–" : `echoes ${briefly(echoes)}` };
  return { label: `accepts ${briefly(fresh)}`, late: fresh.some((entry) => entry.round < entry.acceptedIn) };
}

/** A lone word as itself, and anything else by how many messages there are. */
function briefly(messages: readonly RoundTagged[]): string {
  const [{ message }] = messages;
  return messages.length === 1 && typeof message === "string" ? message : String(messages.length);
}
