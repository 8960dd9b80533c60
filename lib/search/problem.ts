import type { InputFilter } from "../checker/input-filter.js";
import type { Claims } from "../checker/property.js";
import type { RandomisedAlgorithm } from "../rounds/algorithm.js";
import type { Snapshot } from "../rounds/execution.js";
import type { System } from "../rounds/system.js";

/** What a strategy is asked: is there a run of this algorithm, in this system, that breaks one of these claims? */
export interface Problem {
  algorithm: RandomisedAlgorithm;
  system: System;
  claims: Claims<Snapshot>;
  /** Which input vectors to start from, if not all. */
  filter?: InputFilter;
}
