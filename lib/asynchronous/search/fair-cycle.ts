/**
 * Finds a fair run that never decides. Such a run ends up going round inside one strongly connected component, and may as
 * well use all of it. So a component holds a fair cycle exactly when each step that is due at one of its nodes is either
 * taken inside it, or stops being possible somewhere inside it. No simple cycle need do all that, so the cycle is composed
 * of paths from one such edge to the next.
 */
import type { Budget } from "../../checker/budget.js";
import { combinations, range, remember } from "../../core/collections.js";
import { undecidedIn, type Configuration } from "../configuration.js";
import { deliveriesOwedFor, discharges, LongRun } from "../fairness.js";
import type { AsyncStep } from "../steps.js";
import type { AsyncSystem } from "../system.js";
import { componentsOf } from "./components.js";
import { pathToEdge, type Edge } from "./transition-graph.js";

/** The part of a configuration graph whose edges are all known: the nodes below `size`. An edge may lead out of it. */
export interface ExploredGraph {
  size: number;
  edgesOf: (node: number) => Edge[];
  configurationAt: (node: number) => Configuration;
}

export interface FairCycle {
  /** The node at which the cycle begins and ends. */
  entry: number;
  cycle: AsyncStep[];
  crashed: readonly number[];
}

/** One with the fewest crashes, and then the nearest entry for that choice of crashes. */
export function findFairCycle(
  graph: ExploredGraph,
  system: AsyncSystem,
  budget: Budget,
): FairCycle | undefined {
  const loyal = new LongRun(system, []).running;
  for (const crashes of range(0, system.f - system.traitors.length)) {
    for (const longRun of [...combinations(loyal, crashes)].flatMap((crashed) =>
      LongRun.all(system, crashed),
    )) {
      const found = new CycleSearch(graph, longRun, budget).find(system.lossy === true);
      if (!found) continue;
      // A process with nothing to do still takes steps, unless it has halted. The graph leaves those steps out.
      const isIdle = (id: number): boolean => !found.cycle.some((step) => discharges(step, id));
      const idle = system.model === "shared-memory" ? [] : longRun.running.filter(isIdle);
      return { ...found, cycle: [...found.cycle, ...idle] };
    }
  }
  return undefined;
}

class CycleSearch {
  /** For each node, the first node of its component. */
  private component = new Int32Array(0);
  /** For some nodes, the losses that no fair cycle through them can contain. */
  private readonly unfairLosses = new Map<number, Set<AsyncStep>>();

  constructor(
    private readonly graph: ExploredGraph,
    private readonly longRun: LongRun,
    private readonly budget: Budget,
  ) {}

  find(lossy: boolean): FairCycle | undefined {
    let others = this.splitIntoComponents();
    while (lossy && this.ruleOutLosses(others)) others = this.splitIntoComponents();

    const { graph, longRun } = this;
    for (let entry = 0; entry < graph.size; entry++) {
      if (this.component[entry] !== entry) continue;
      const inside = [entry, ...(others.get(entry) ?? [])].flatMap((node) => this.edgesInside(node));
      const due = graph.edgesOf(entry).flatMap(({ step }) => (longRun.isDue(step) ? step : []));
      if (!due.every((step) => inside.some((edge) => this.settles(edge, step)))) continue;
      const configuration = graph.configurationAt(entry);
      const { crashed } = longRun;
      // With a perfect detector the crashes are steps, and must have been taken.
      if (configuration.crashed && configuration.crashed.join() !== crashed.join()) continue;
      if (undecidedIn(configuration, crashed).length > 0)
        return { entry, cycle: this.compose(entry, due), crashed };
    }
    return undefined;
  }

  /** Returns, by its first node, the other nodes of each component that has any. */
  private splitIntoComponents(): Map<number, number[]> {
    const names = componentsOf(this.graph.size, (node) => this.usableEdges(node).map(({ to }) => to));
    const firstNodes = new Int32Array(names.length).fill(-1);
    const others = new Map<number, number[]>();
    this.component = names.map((name, node) => {
      if (firstNodes[name] < 0) firstNodes[name] = node;
      else remember(others, firstNodes[name], () => []).push(node);
      return firstNodes[name];
    });
    return others;
  }

  /** A cycle that loses a message must deliver it too. Says whether that has ruled out any more edges. */
  private ruleOutLosses(others: ReadonlyMap<number, number[]>): boolean {
    let changed = false;
    // A loss changes the configuration, so it is inside no component of one node.
    for (const [first, rest] of others) {
      const nodes = [first, ...rest];
      const steps = [...new Set(nodes.flatMap((node) => this.edgesInside(node).map(({ step }) => step)))];
      const isRepaid = (owed: AsyncStep): boolean => steps.some((step) => discharges(step, owed));
      const unfair = steps.filter((step) => !deliveriesOwedFor([step], this.longRun).every(isRepaid));
      if (unfair.length === 0) continue;
      const all = new Set([...(this.unfairLosses.get(first) ?? []), ...unfair]);
      for (const node of nodes) this.unfairLosses.set(node, all);
      changed = true;
    }
    return changed;
  }

  private usableEdges(node: number): Edge[] {
    const [edges, unfair] = [this.graph.edgesOf(node), this.unfairLosses.get(node)];
    this.budget.spend(1 + edges.length);
    return edges.filter(
      ({ step, to }) => to >= 0 && to < this.graph.size && this.longRun.allows(step) && !unfair?.has(step),
    );
  }

  private readonly edgesInside = (node: number): Edge[] =>
    this.usableEdges(node).filter(({ to }) => this.component[to] === this.component[node]);

  /** Whether a due step is no longer owed after this edge. */
  private settles({ step, to }: Edge, due: AsyncStep): boolean {
    return discharges(step, due) || !this.graph.edgesOf(to).some((edge) => edge.step === due);
  }

  private compose(entry: number, due: readonly AsyncStep[]): AsyncStep[] {
    const walk: Edge[] = [];
    for (let at = entry; ; at = walk[walk.length - 1].to) {
      const steps = walk.map(({ step }) => step);
      const unsettled = due.filter((step) => !walk.some((edge) => this.settles(edge, step)));
      const undelivered = deliveriesOwedFor(steps, this.longRun).filter(
        (owed) => !steps.some((step) => discharges(step, owed)),
      );
      const isDone = unsettled.length + undelivered.length === 0;
      if (isDone && at === entry) return steps;
      const isWanted = (edge: Edge): boolean =>
        isDone
          ? edge.to === entry
          : unsettled.some((step) => this.settles(edge, step)) ||
            undelivered.some((owed) => discharges(edge.step, owed));
      const path = pathToEdge(this.edgesInside, at, () => true, isWanted);
      if (!path) throw new Error("A strongly connected component has an edge that cannot be reached.");
      for (const edge of path) walk.push(edge);
    }
  }
}
