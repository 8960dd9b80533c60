import { LimitReached, type Allowance, type Budget } from "../../checker/budget.js";
import { Explorer } from "../../checker/explorer.js";
import type { SearchStrategy } from "../../checker/strategy.js";
import { OUT_OF_BOUNDS } from "../../checker/transition-system.js";
import { InputError } from "../../core/errors.js";
import { count, truncate } from "../../core/words.js";
import { ClaimChecker } from "../claim-checker.js";
import type { Configuration } from "../configuration.js";
import { scheduleCode } from "../describe.js";
import { modelFor } from "../models/index.js";
import { boundOf } from "../properties.js";
import type { Recording } from "../replay.js";
import { startsOutOfBounds, type AsyncRun } from "../simulator.js";
import type { AsyncStep } from "../steps.js";
import { confirm, shrinkSteps } from "./confirm.js";
import { findFairCycle } from "./fair-cycle.js";
import { ClaimsReadMore } from "./memoised-claims.js";
import { Numbering } from "./numbering.js";
import { PackedConfigurations } from "./packed-configurations.js";
import type { Problem } from "./problem.js";
import { Reductions } from "./reductions.js";
import { TransitionGraph } from "./transition-graph.js";
import { WholeConfigurations, type ConfigurationSpace, type Setting } from "./whole-configurations.js";

export interface Method {
  /** Whether to keep whole configurations, as figures of the graph need, and not packed ones. It allows no reduction. */
  whole: boolean;
  reductions: boolean;
  /** Whether to go on after a violation, so that the count of configurations is exact. */
  counting: boolean;
  /** It stops once it has found more configurations than this. */
  most: number;
}

export type Shortfall = "configurations" | "bound";

const MOST_INPUT_VECTORS = 100_000;
/** With no limit on its size a graph may never be finished, so cycles are sought at this size, and at each four times it. */
const FIRST_LOOK_FOR_CYCLES = 100_000;

/** Visits every configuration, breadth first, and stops at the first that breaks a claim. Then it looks for fair cycles. */
export class ExhaustiveSearch implements SearchStrategy<AsyncRun, Shortfall> {
  explorer!: Explorer<Configuration, AsyncStep>;
  /** Kept only if termination is judged, or the configurations are whole. */
  graph?: TransitionGraph;
  private space!: ConfigurationSpace;
  private readonly setting: Setting;
  private readonly reductions?: Reductions;
  /** For the tables that are thrown away when the search starts again. */
  private passBudget?: Allowance;
  private reachedBound = false;

  constructor(
    private readonly problem: Problem,
    private readonly method: Method,
    private readonly budget: Budget,
  ) {
    const { protocol, system, claims, simulation, starts } = problem;
    const numbering = new Numbering(budget);
    const model = modelFor(protocol, system, simulation.traitors, numbering.memo);
    const checker = new ClaimChecker(model, system, claims, boundOf(simulation));
    const initial = starts.all(method.most === Infinity ? MOST_INPUT_VECTORS : method.most).map((inputs) => {
      const configuration = model.initial(inputs);
      if (checker.isWithinBound(configuration)) return configuration;
      throw startsOutOfBounds(system, inputs);
    });
    this.setting = { system, model, numbering, checker, initial, budget };
    if (method.reductions && !method.whole && system.safety) this.reductions = new Reductions(this.setting);
    this.startAgain();
  }

  find(): AsyncRun | Shortfall | undefined {
    const found = this.problem.system.safety
      ? this.findBadConfiguration(this.method.most)
      : this.findEither();
    if (found) {
      const run = confirm(this.problem, found);
      if (this.method.counting) this.finishGraph();
      // Breadth first gives a shortest run, unless a reduction has had a hand in it.
      return this.reductions ? shrinkSteps(this.problem, run) : run;
    }
    if (!this.explorer.complete) return "configurations";
    // A run that leaves the bound may never decide, for all that is known.
    return this.reachedBound && !this.problem.system.safety ? "bound" : undefined;
  }

  /** Goes on as far as the limits allow, judging nothing. */
  finishGraph(): void {
    try {
      if (!this.explorer.wasStopped) this.explorer.find(() => false, this.method.most);
    } catch (error) {
      if (error instanceof ClaimsReadMore) {
        this.startAgain();
        this.finishGraph();
      } else if (!(error instanceof LimitReached)) throw error;
    }
  }

  activity(): string {
    return `${count(this.space.size, "configuration")}, ${count(this.explorer.depth, "step")} deep`;
  }

  covered(): string {
    if (this.explorer.complete) return `Covered: all ${count(this.space.size, "configuration")}, for safety.`;
    const exact = !this.reductions?.stale?.refuted;
    const depth = exact ? `, which is every run of up to ${count(this.explorer.depth, "step")}` : "";
    return `Covered: ${count(this.space.size, "configuration")}${depth}.`;
  }

  notes(violated: boolean): string[] {
    const { claims, system } = this.problem;
    if (violated && this.method.counting && !this.explorer.complete)
      return ["A limit was reached before all the configurations had been counted."];
    if (violated || !this.explorer.complete) return [];
    const notes: string[] = [];
    if (system.bound !== undefined && !this.reachedBound) notes.push(`No run goes beyond "${system.bound}".`);
    if (claims.atEnd.length > 0 && !this.setting.checker.sawEnd)
      notes.push("No run comes to an end, so the atEnd claims were never judged.");
    return notes;
  }

  private findEither(): Recording | undefined {
    const { most } = this.method;
    for (let size = most === Infinity ? FIRST_LOOK_FOR_CYCLES : most; ; size *= 4) {
      let found: Recording | undefined;
      try {
        found = this.findBadConfiguration(size) ?? this.findLasso();
      } catch (error) {
        // There is still time to look at the part of the graph that did fit.
        if (error instanceof LimitReached && error.limit === "memory") found = this.findLasso();
        if (!found) throw error;
      }
      if (found || this.explorer.complete || size >= most) return found;
    }
  }

  /** It starts again whenever it learns that it has left out something that matters. */
  private findBadConfiguration(most: number): Recording | undefined {
    for (;;) {
      const stale = this.reductions?.stale;
      // Once refuted, it goes on to twice its size, so that one new start makes use of many lessons.
      let giveUpAt = Infinity;
      const isGoal = (state: number): boolean => {
        if (stale?.refuted) giveUpAt = Math.min(giveUpAt, 2 * this.space.size);
        return state > giveUpAt || this.space.isBad(state);
      };
      try {
        const state = this.explorer.find(isGoal, most);
        if (state !== undefined && state <= giveUpAt) return this.recordingTo(state);
        if (!stale?.refuted) return undefined;
      } catch (error) {
        if (error instanceof InputError) error.message += this.whereItStopped();
        if (!(error instanceof ClaimsReadMore)) throw error;
      }
      this.startAgain();
    }
  }

  private findLasso(): Recording | undefined {
    const { explorer, graph, space } = this;
    const explored = {
      size: explorer.expanded,
      edgesOf: (node: number) => graph?.edgesOf(node) ?? [],
      configurationAt: (node: number) => space.stateAt(node),
    };
    const found = findFairCycle(explored, this.problem.system, this.budget);
    if (!found) return undefined;
    const { inputs, steps } = this.recordingTo(found.entry);
    return { inputs, steps: [...steps, ...found.cycle], crashed: found.crashed, cycleFrom: steps.length };
  }

  private startAgain(): void {
    const { reductions, method } = this;
    this.passBudget?.releaseAll();
    const budget = (this.passBudget = this.budget.share());
    const setting = { ...this.setting, budget };
    if (reductions?.stale) reductions.stale.refuted = false;
    this.space = method.whole
      ? new WholeConfigurations(setting)
      : new PackedConfigurations(setting, reductions);
    const graph = (this.graph =
      method.whole || !setting.system.safety ? new TransitionGraph(budget) : undefined);
    this.explorer = new Explorer(this.space, budget, (source, step, target) => {
      if (target === OUT_OF_BOUNDS) this.reachedBound = true;
      graph?.add(source, step, target);
    });
  }

  private recordingTo(state: number): Recording {
    const { initial, actions } = this.explorer.pathTo(state);
    return { inputs: initial.processes.map(({ input }) => input), steps: actions, crashed: [] };
  }

  /** For an error in a user's function. */
  private whereItStopped(): string {
    const { state, expanding } = this.explorer.inHand;
    if (state < 0) return "";
    const { inputs, steps } = this.recordingTo(state);
    const when = expanding ? `in step ${steps.length + 1}` : `after step ${steps.length}`;
    return `\nThat was ${when} of a run from the inputs ${inputs.join(" ")}, whose schedule begins ${truncate(scheduleCode(steps), 1000)}.`;
  }
}
