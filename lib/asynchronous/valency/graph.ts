import { OUT_OF_BOUNDS } from "../../checker/transition-system.js";
import { range } from "../../core/collections.js";
import type { ExhaustiveSearch } from "../search/exhaustive.js";
import { actorOf } from "../steps.js";
import { criticalProcessesOf, valenciesOf, type GraphNode, type Valency } from "./valency.js";

/** A configuration in the graph, with its steps and what can be decided from it. */
export interface ConfigurationNode<State = unknown, Message = unknown> extends GraphNode<State, Message> {
  valency: Valency;
  /** If it is bivalent, the processes whose next step is sure to make it univalent. */
  criticalProcesses: number[];
}

export interface ValencyGraph<State = unknown, Message = unknown> {
  /** False if a limit cut the graph short. */
  complete: boolean;
  /** The configuration graph, in breadth-first order. */
  nodes: ConfigurationNode<State, Message>[];
  /** The initial configurations, which are also the first nodes. */
  starts: { inputs: number[]; valency: Valency }[];
  /** The indices of the bivalent nodes whose every step leads to a univalent one. */
  critical: number[];
}

/** Finishes the graph of a search that may have stopped at a violation, and finds the valency of every node. */
export function valencyGraphOf(search: ExhaustiveSearch): ValencyGraph {
  search.finishGraph();
  const { explorer, graph } = search;
  const plain = range(0, explorer.space.size - 1).map((index): GraphNode => {
    const all = index < explorer.expanded ? (graph?.edgesOf(index) ?? []) : [];
    const edges = all.filter(({ to }) => to !== OUT_OF_BOUNDS);
    const expanded = index < explorer.expanded && edges.length === all.length;
    return {
      configuration: explorer.space.stateAt(index),
      edges,
      expanded,
      parent: explorer.parentOf(index),
    };
  });
  const valencies = valenciesOf(plain);
  const nodes = plain.map((node, index) => ({
    ...node,
    valency: valencies[index],
    criticalProcesses: criticalProcessesOf(node, valencies[index], valencies),
  }));
  return {
    complete: nodes.every(({ expanded }) => expanded),
    nodes,
    starts: nodes.slice(0, explorer.initialStates).map(({ configuration, valency }) => ({
      inputs: configuration.processes.map(({ input }) => input),
      valency,
    })),
    critical: [...nodes.keys()].filter((index) => isCritical(nodes[index])),
  };
}

function isCritical({ edges, expanded, criticalProcesses }: ConfigurationNode): boolean {
  return expanded && edges.length > 0 && edges.every(({ step }) => criticalProcesses.includes(actorOf(step)));
}
