import type { Allowance } from "../../checker/budget.js";
import { PlainSpace, type StateSpace, type TransitionSystem } from "../../checker/transition-system.js";
import type { ClaimChecker } from "../claim-checker.js";
import { inCanonicalOrder, sharedPartOf, type Configuration } from "../configuration.js";
import type { Model } from "../models/model.js";
import type { AsyncStep } from "../steps.js";
import type { AsyncSystem } from "../system.js";
import type { Numbering } from "./numbering.js";

/** The configurations that a search has found. */
export interface ConfigurationSpace extends StateSpace<Configuration, AsyncStep> {
  isBad(state: number): boolean;
}

/** What it takes to explore a protocol. */
export interface Setting {
  system: AsyncSystem;
  model: Model;
  numbering: Numbering;
  checker: ClaimChecker;
  initial: readonly Configuration[];
  budget: Allowance;
}

/** The asynchronous model as a transition system, in which every step is taken and every configuration kept whole. */
export class WholeConfigurations extends PlainSpace<Configuration, AsyncStep> implements ConfigurationSpace {
  constructor(private readonly setting: Setting) {
    super(transitionSystemOf(setting), setting.budget);
  }

  isBad(state: number): boolean {
    return this.setting.checker.isBad(this.stateAt(state));
  }
}

function transitionSystemOf(setting: Setting): TransitionSystem<Configuration, AsyncStep> {
  const { system, model, numbering, checker, initial } = setting;
  return {
    initial: () => initial,
    actions: (configuration) => new Set(model.steps(configuration).map(numbering.canonical)),
    next(configuration, step) {
      const next = model.apply(configuration, step).configuration;
      return checker.isWithinBound(next) ? next : undefined;
    },
    identity(configuration) {
      const { processes, inTransit } = configuration;
      const messages = system.fifo
        ? inCanonicalOrder(inTransit, true).map(numbering.of)
        : inTransit.map(numbering.of).sort((a, b) => a - b);
      return [...processes.map(numbering.of), numbering.of(sharedPartOf(configuration)), ...messages];
    },
  };
}
