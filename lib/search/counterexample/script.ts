import type { Adversary } from "../../rounds/adversary.js";
import type { Toss } from "../../rounds/coins.js";
import type { Fault } from "../../rounds/faults.js";

/** All that the simulator needs to repeat a run that a search has found. */
export interface Script<Faults extends Adversary = readonly Fault[]> {
  inputs: readonly number[];
  coins: Toss;
  faults: Faults;
}
