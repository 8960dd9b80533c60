import { holdsIn, type Claim, type Claims } from "../../checker/property.js";
import { RowTable } from "../../checker/tables/row-table.js";
import { combinations, range, remember } from "../../core/collections.js";
import { snapshotOf, traitorView, type ProcessView, type Snapshot } from "../../rounds/execution.js";
import { hasTraitors } from "../../rounds/failure-models.js";
import { claimsDue, scopeOf } from "../../rounds/properties.js";
import { SnapshotWatcher } from "../reductions/detail.js";
import { Choices } from "./choices.js";
import type { Scenario } from "./scenarios.js";
import type { Tables } from "./tables.js";

/** A member of a product in which a claim is false. */
export interface BadConfiguration {
  /** One local state for each process. */
  locals: number[];
  /** The ids of the processes that count as faulty there without having crashed, beyond the scenario's own. */
  alsoFaulty: readonly number[];
}

/** Judges the members of products. Of those that look the same to the claims, it judges only one. */
export class ClaimChecker {
  private readonly judged: RowTable;
  private readonly watcher: SnapshotWatcher;
  private readonly key: Int32Array;
  private readonly choices: Choices<number>;
  private readonly representatives = new Map<number, readonly number[]>();

  constructor(
    private readonly tables: Tables,
    private readonly scenario: Scenario,
    private readonly claims: Claims<Snapshot>,
    /** For each number in a product's inputs column, an input vector with that set of values. */
    private readonly inputVectors: readonly (readonly number[])[],
  ) {
    this.watcher = new SnapshotWatcher(tables.model, tables.detail);
    this.key = new Int32Array(tables.system.n + 2);
    this.judged = new RowTable(this.key.length, tables.budget);
    this.choices = new Choices(tables.system.n);
  }

  /** Undefined if every member satisfies the claims that are due after this round. */
  badMemberOf(product: Int32Array, round: number): BadConfiguration | undefined {
    const { system, inputsColumn, budget } = this.tables;
    const due = claimsDue(this.claims, round, system.rounds);
    if (due.length === 0) return undefined;
    const inputs = product[inputsColumn];
    const { choices } = this;
    for (let process = 0; process < system.n; process++)
      choices.offer(process, this.distinguishable(product[process], process));
    do {
      budget.spend(system.n);
      const locals = choices.chosen;
      if (!this.isNew(locals, inputs, round)) continue;
      for (const alsoFaulty of this.faultyWithoutCrash(locals)) {
        const views = (): ProcessView[] => this.viewsOf(locals, this.inputVectors[inputs], alsoFaulty);
        if (!this.passes(due, views, round)) return { locals: [...locals], alsoFaulty };
      }
    } while (choices.advance());
    return undefined;
  }

  discard(): void {
    this.judged.discard();
  }

  /** The local states of a factor that the claims might tell apart. */
  private distinguishable(factor: number, process: number): readonly number[] {
    const { factors, locals, detail } = this.tables;
    const members = factors.members[factor];
    if (members.length === 1) return members;
    if (!detail.faultyProcesses && this.isFaultyFromStart(process)) return members.slice(0, 1);
    return remember(this.representatives, factor, () => [
      ...new Map(members.map((local) => [locals.appearanceOf(local), local])).values(),
    ]);
  }

  private isNew(members: readonly number[], inputs: number, round: number): boolean {
    const { locals, detail } = this.tables;
    const { key } = this;
    let length = 0;
    key.fill(-1);
    for (let process = 0; process < members.length; process++) {
      const appearance = locals.appearanceOf(members[process]);
      // The standard claims see only the set of the nonfaulty decisions.
      const counts =
        detail.faultyProcesses ||
        (locals.isRunning(members[process]) && !this.isFaultyFromStart(process) && !key.includes(appearance));
      if (counts) key[length++] = appearance;
    }
    key[members.length] = inputs;
    key[members.length + 1] = round;
    return this.judged.addNew(key);
  }

  /** Each way to use up the scenario's spare crashes on processes that only count as faulty. Not doing so comes first. */
  private *faultyWithoutCrash(members: readonly number[]): Iterable<readonly number[]> {
    const { locals, detail, system } = this.tables;
    yield [];
    if (!detail.faultyWithoutCrash) return;
    const running = range(1, system.n).filter((id) => locals.isRunning(members[id - 1]));
    // Smaller sets were judged in the smaller scenarios.
    const spare = this.scenario.crashes - (system.n - running.length);
    if (spare > 0) yield* combinations(running, spare);
  }

  private viewsOf(
    members: readonly number[],
    inputs: readonly number[],
    alsoFaulty: readonly number[],
  ): ProcessView[] {
    const { model, locals, budget } = this.tables;
    budget.spend(4 * members.length);
    return members.map((local, process) => {
      const [id, faulty] = [process + 1, this.isFaultyFromStart(process)];
      if (faulty && hasTraitors(model)) return traitorView(id, locals.inputOf(local));
      return locals.view(local, id, inputs[process], faulty || alsoFaulty.includes(id));
    });
  }

  /** The standard claims and the user's get a snapshot each, as in the simulator, since the user's may change theirs. */
  private passes(due: readonly Claim<Snapshot>[], views: () => ProcessView[], round: number): boolean {
    const { symmetry, system } = this.tables;
    const when = (): string => `after round ${round}`;
    const snapshotWith = (shown: ProcessView[]): Snapshot =>
      snapshotOf(
        system,
        round,
        shown,
        this.scenario.links.map(([a, b]) => [a, b]),
      );
    const [standard, own] = [due.filter(scopeOf), due.filter((claim) => !scopeOf(claim))];
    const firstBroken = (shown: ProcessView[]): Claim<Snapshot> | undefined =>
      this.watcher.show(snapshotWith(shown), (watched) =>
        own.find((claim) => !holdsIn(claim, watched, when)),
      );

    if (standard.length > 0) {
      const snapshot = snapshotWith(views());
      if (!standard.every((claim) => holdsIn(claim, snapshot, when))) return false;
    }
    if (own.length === 0) return true;
    if (firstBroken(views())) return false;
    symmetry?.requireOrderIgnored(
      range(0, system.n - 1),
      (order) => {
        const original = views();
        return !firstBroken(order.map((process, place) => ({ ...original[process], id: place + 1 })));
      },
      "a property depends on which process is which",
    );
    return true;
  }

  private isFaultyFromStart(process: number): boolean {
    return this.scenario.processes.includes(process + 1);
  }
}
