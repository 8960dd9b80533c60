import type { AsyncProcess, Configuration } from "../configuration.js";
import type { AsyncStep, Envelope } from "../steps.js";
import type { Outcome } from "./calls.js";

/** What a step did. */
export interface Effect extends Partial<Pick<Outcome, "response" | "history">> {
  configuration: Configuration;
  sent: readonly Envelope[];
}

/** The meaning of a protocol. The simulator and the searches know the two models only through this. */
export interface Model {
  initial(inputs: readonly number[]): Configuration;
  /**
   * Every step that can be taken, but for those in which a process receives nothing and does nothing. A delivery is the
   * very envelope that is in transit, so equal ones are listed once each.
   */
  steps(configuration: Configuration): AsyncStep[];
  /** Why the step cannot be taken, if it cannot. Its ids must be valid, and any message of its must be in transit. */
  obstacleTo(step: AsyncStep, configuration: Configuration): string | undefined;
  apply(configuration: Configuration, step: AsyncStep): Effect;
}

export function unstarted(id: number, input: number, traitor = false): AsyncProcess {
  return { id, input, traitor, started: false, state: undefined, ready: true };
}
