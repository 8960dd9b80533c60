import { list } from "../core/words.js";
import type { Limit } from "./budget.js";

/** No run breaks any claim. Said only after a complete search. */
export interface Holds {
  verdict: "holds";
  property?: undefined;
  counterexample?: undefined;
  reason?: undefined;
  covered?: undefined;
}

export interface Violated<Run> {
  verdict: "violated";
  /** The first claim that the counterexample breaks. */
  property: string;
  /** Shrunk, and confirmed by the simulator. */
  counterexample: Run;
  reason?: undefined;
  covered?: undefined;
}

/** A `sometimes` claim is true in no run at all, so there is no one run to show. */
export type NeverTrue = Omit<Violated<never>, "counterexample"> & { counterexample?: undefined };

/** The reasons that every model has for stopping short. A model may add its own. */
export type Shortfall = Limit | "sampled" | "interrupted";

/** No violation was found, but not every run was tried. */
export interface Inconclusive<Reason extends string> {
  verdict: "inconclusive";
  reason: Reason;
  /** What was tried, in words. */
  covered: string;
  property?: undefined;
  counterexample?: undefined;
}

export type Answer<Run, Reason extends string> = Holds | Violated<Run> | Inconclusive<Reason>;

/** What comes with every answer. */
export interface Report<Run> {
  /** The names of the claims that were judged. */
  claims: string[];
  /** What a reader must know to rely on the verdict. */
  notes: string[];
  /** Units of work done. The same search always takes the same number. */
  steps: number;
  /** For each `sometimes` claim that was found true, a run in which it is. */
  witnesses?: { property: string; run: Run }[];
}

export const WHY_IT_STOPPED: Record<Shortfall, string> = {
  sampled: "A sample proves nothing about the executions that it missed.",
  time: "The search reached its time limit. Raise the limit, use a smaller system, or sample.",
  memory: "The search reached its memory limit. Raise the limit, use a smaller system, or sample.",
  steps: "The search reached its limit on steps. Raise the limit, use a smaller system, or sample.",
  interrupted: "The search was interrupted.",
};

export function neverTrueText(name: string, property: string, setting: string): string {
  return `${name} never makes "${property}" true ${setting}, though it was claimed to do so sometimes.`;
}

/** The sentences that end every verdict in words. */
export function remarksOn({ witnesses = [], notes }: Report<unknown>): string[] {
  const met = list(witnesses.map(({ property }) => `"${property}"`));
  return [...(met ? [`Sometimes true, with a run to show it: ${met}.`] : []), ...notes];
}
