import { FILTER_NOTE } from "../checker/input-filter.js";
import { neverTrueText, remarksOn, WHY_IT_STOPPED } from "../checker/verdict.js";
import type { Answer, NeverTrue, Report, Shortfall } from "../checker/verdict.js";
import { count, list } from "../core/words.js";
import type { Execution } from "../rounds/execution.js";
import { describeSize, explainExecution } from "../rounds/explain.js";
import { failureModels } from "../rounds/failure-models.js";
import type { System } from "../rounds/system.js";

interface Subject<State, Message> extends Report<Execution<State, Message>> {
  kind: "verdict";
  algorithm: string;
  system: System;
}

/** The result of a search. As the last value of a notebook cell, it is explained and drawn. */
export type Verdict<State = unknown, Message = unknown> = Subject<State, Message> &
  Answer<Execution<State, Message>, Shortfall | "forgeries">;

/** The result of a search that may have had `sometimes` claims. */
export type AnyVerdict<State = unknown, Message = unknown> =
  Verdict<State, Message> | (Subject<State, Message> & NeverTrue);

const REASONS = {
  ...WHY_IT_STOPPED,
  forgeries:
    "The algorithm lists too many forgeries to try them all. List fewer, use a smaller system, or sample.",
};

/** A verdict in words. */
export function explainVerdict(verdict: AnyVerdict): string {
  return [...findingsOf(verdict), ...remarksOn(verdict)].join("\n  ");
}

function findingsOf(verdict: AnyVerdict): string[] {
  const { algorithm, claims, system, counterexample } = verdict;
  if (counterexample) return [explainExecution(counterexample)];
  const size = describeSize(system);
  const scope = scopeOf(system, verdict.notes.includes(FILTER_NOTE));
  if (verdict.verdict === "violated") return [neverTrueText(algorithm, verdict.property, size), scope];
  if (verdict.verdict === "holds")
    return [`${algorithm} satisfies ${list(claims) || "its claims"} ${size}.`, scope];
  return [
    `Inconclusive: no violation by ${algorithm} was found ${size}.`,
    verdict.covered,
    REASONS[verdict.reason],
  ];
}

function scopeOf({ failures, values, f, graph }: System, filtered: boolean): string {
  const { blames, unlimited } = failureModels[failures];
  const budget = unlimited ? "" : ` with at most ${faultyParts(f, blames)}`;
  const network = graph ? ", on the given graph" : "";
  return `Searched: ${filtered ? "some input vectors" : "every input vector"} over {${values.join(", ")}}, and every ${failures} adversary${budget}${network}.`;
}

export function faultyParts(amount: number, part: "process" | "link"): string {
  return part === "process"
    ? count(amount, "faulty process", "faulty processes")
    : count(amount, "faulty link");
}
