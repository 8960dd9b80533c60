import type { Claims } from "../../checker/property.js";
import type { Configuration } from "../configuration.js";
import type { AsyncProtocol } from "../protocol.js";
import type { SimulationOptions } from "../simulator.js";
import type { AsyncSystem } from "../system.js";
import type { Starts } from "./starts.js";

/** What a strategy is asked: is there a run of this protocol, from one of these starts, that breaks a claim? */
export interface Problem {
  protocol: AsyncProtocol;
  /** Termination is one of the claims unless `safety` is set in this. */
  system: AsyncSystem;
  starts: Starts;
  claims: Claims<Configuration>;
  /** The same system and claims, as the simulator takes them. */
  simulation: Omit<SimulationOptions, "inputs">;
}
