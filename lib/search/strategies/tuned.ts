import type { Budget } from "../../checker/budget.js";
import type { SearchStrategy } from "../../checker/strategy.js";
import { count } from "../../core/words.js";
import type { Execution } from "../../rounds/execution.js";
import { failureModels } from "../../rounds/failure-models.js";
import { Program } from "../../rounds/program.js";
import type { Script } from "../counterexample/script.js";
import type { Problem } from "../problem.js";
import { ScenarioSearch } from "../products/scenario-search.js";
import { scenariosOf } from "../products/scenarios.js";
import { Tables } from "../products/tables.js";
import { leastDetail, MoreDetailNeeded, type Detail } from "../reductions/detail.js";
import { NotSymmetric, obstacleToSymmetry, SymmetryTest } from "../reductions/symmetry.js";
import { faultyParts } from "../verdict.js";
import { notesOnLies, searchExhaustively } from "./exhaustive.js";

/** Tries every input vector against every adversary, a product of configurations at a time. See docs/checker.md. */
export class TunedSearch implements SearchStrategy<Execution, "forgeries"> {
  private detail: Detail;
  private symmetric: boolean;
  private whyNotSymmetric?: string;
  private tables?: Tables;
  private current?: { faults: number; search: ScenarioSearch };

  constructor(
    private readonly problem: Problem,
    private readonly budget: Budget,
    wantsSymmetry: boolean,
  ) {
    const claims = [...problem.claims.atEnd, ...problem.claims.always];
    this.detail = leastDetail(claims);
    if (wantsSymmetry)
      this.whyNotSymmetric = obstacleToSymmetry(problem.system, claims, problem.filter !== undefined);
    this.symmetric = wantsSymmetry && this.whyNotSymmetric === undefined;
  }

  find(): Execution | "forgeries" | undefined {
    return searchExhaustively(this.problem, () => this.findScript());
  }

  activity(): string {
    const { rounds, failures } = this.problem.system;
    const { faults = 0, search } = this.current ?? {};
    const explored = count(search?.products ?? 0, "set of configurations", "sets of configurations");
    return `${faultyParts(faults, failureModels[failures].blames)}, round ${search?.round ?? 0} of ${rounds}, ${explored}`;
  }

  covered(): string {
    const { blames, unlimited } = failureModels[this.problem.system.failures];
    const faults = this.current?.faults ?? 0;
    if (faults === 0) return "Covered: only some of the executions without faults.";
    const done = faults === 1 || unlimited ? "no faults" : `at most ${faultyParts(faults - 1, blames)}`;
    return `Covered: every execution with ${done}, and some with more.`;
  }

  notes(violated: boolean): string[] {
    const notes = this.whyNotSymmetric
      ? [`The declared symmetry was not used, because ${this.whyNotSymmetric}.`]
      : [];
    if (violated) return notes;
    if (this.symmetric) {
      notes.push(
        "This relies on the declared symmetry, which passed its test on a sample of the orders of every inbox.",
      );
    }
    notes.push(...notesOnLies(this.problem.system));
    if (this.tables?.forgeries.onlySilence)
      notes.push("That list was always empty, so only silence was tried.");
    return notes;
  }

  /** It starts with the cheapest search that might do, and starts again whenever it learns that it will not. */
  private findScript(): Script | undefined {
    for (;;) {
      try {
        return this.searchScenarios();
      } catch (error) {
        if (error instanceof MoreDetailNeeded) this.detail = { ...this.detail, [error.missing]: true };
        else if (error instanceof NotSymmetric) {
          // A variant made by spreading a symmetric algorithm inherits the declaration, so this is no error.
          this.symmetric = false;
          this.whyNotSymmetric = `it failed its test: ${error.message}`;
        } else throw error;
        this.budget.releaseAll();
      }
    }
  }

  private searchScenarios(): Script | undefined {
    const { algorithm, system, claims, filter } = this.problem;
    const symmetry = this.symmetric ? new SymmetryTest() : undefined;
    this.tables = new Tables(new Program(algorithm), system, this.budget, this.detail, symmetry);
    for (const scenario of scenariosOf(this.tables)) {
      this.current = {
        faults: scenario.size,
        search: new ScenarioSearch(this.tables, scenario, claims, filter),
      };
      const script = this.current.search.find();
      if (script) return script;
    }
    return undefined;
  }
}
