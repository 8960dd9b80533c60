import { count, list } from "../core/words.js";
import type { Execution } from "../rounds/execution.js";
import { describeSize, explainExecution } from "../rounds/explain.js";
import { failureModels } from "../rounds/failure-models.js";
import type { System } from "../rounds/system.js";

export interface Question {
  kind: "verdict";
  algorithm: string;
  system: System;
  /** The names of the properties and invariants that were judged. */
  claims: string[];
  /** What a reader must know to rely on the verdict. */
  notes: string[];
  /** Units of work done. The same search always takes the same number. */
  steps: number;
}

/** No execution breaks any claim. Said only after a complete search. */
export interface Holds {
  verdict: "holds";
  property?: undefined;
  counterexample?: undefined;
  reason?: undefined;
  covered?: undefined;
}

export interface Violated<State = unknown, Message = unknown> {
  verdict: "violated";
  /** The first claim that the counterexample breaks. */
  property: string;
  /** Confirmed by the simulator. No fault can be removed from it. */
  counterexample: Execution<State, Message>;
  reason?: undefined;
  covered?: undefined;
}

/** No violation was found, but not every execution was tried. */
export interface Inconclusive {
  verdict: "inconclusive";
  reason: "sampled" | "time" | "memory" | "steps" | "forgeries" | "interrupted";
  /** What was tried, in words. */
  covered: string;
  property?: undefined;
  counterexample?: undefined;
}

export type Answer<State = unknown, Message = unknown> = Holds | Violated<State, Message> | Inconclusive;

/** The result of a search. As the last value of a notebook cell, it is explained and drawn. */
export type Verdict<State = unknown, Message = unknown> = Question & Answer<State, Message>;

const WHY_IT_STOPPED: Record<Inconclusive["reason"], string> = {
  sampled: "A sample proves nothing about the executions that it missed.",
  time: "The search reached its time limit. Raise the limit, use a smaller system, or sample.",
  memory: "The search reached its memory limit. Raise the limit, use a smaller system, or sample.",
  steps: "The search reached its limit on steps. Raise the limit, use a smaller system, or sample.",
  forgeries:
    "The algorithm lists too many forgeries to try them all. List fewer, use a smaller system, or sample.",
  interrupted: "The search was interrupted.",
};

/** A verdict in words. */
export function explainVerdict(verdict: Verdict): string {
  const notes = verdict.notes.map((note) => `  ${note}`);
  if (verdict.verdict === "violated") return [explainExecution(verdict.counterexample), ...notes].join("\n");
  const { algorithm, claims, system } = verdict;
  const size = describeSize(system);
  const lines =
    verdict.verdict === "holds"
      ? [`${algorithm} satisfies ${list(claims)} ${size}.`, `  ${scopeOf(system)}`]
      : [
          `Inconclusive: no violation by ${algorithm} was found ${size}.`,
          `  ${verdict.covered}`,
          `  ${WHY_IT_STOPPED[verdict.reason]}`,
        ];
  return [...lines, ...notes].join("\n");
}

function scopeOf({ failures, values, f, graph }: System): string {
  const { blames, unlimited } = failureModels[failures];
  const budget = unlimited ? "" : ` with at most ${faultyParts(f, blames)}`;
  const network = graph ? ", on the given graph" : "";
  return `Searched: every input vector over {${values.join(", ")}}, and every ${failures} adversary${budget}${network}.`;
}

export function faultyParts(amount: number, part: "process" | "link"): string {
  return part === "process"
    ? count(amount, "faulty process", "faulty processes")
    : count(amount, "faulty link");
}
