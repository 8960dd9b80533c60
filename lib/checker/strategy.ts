export interface JudgedRun {
  violations: { property: string }[];
}

/** A way to look for a run that breaks some claims. */
export interface SearchStrategy<Run, Reason extends string> {
  /** A violating run, or undefined if there is none, or else why it cannot tell. It may throw `LimitReached`. */
  find(): Run | Reason | undefined;
  /** What it is doing, and what it has finished, in words. */
  activity(): string;
  covered(): string;
  /** What a reader must know to rely on the result. */
  notes(violated: boolean): string[];
}
