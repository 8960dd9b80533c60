import { actorOf } from "../steps.js";
import type { Configuration } from "../configuration.js";
import type { Edge } from "../search/transition-graph.js";

export interface GraphNode<State = unknown, Message = unknown> {
  configuration: Configuration<State, Message>;
  /** One for each distinct enabled step. */
  edges: Edge<Message>[];
  /** False if a limit or the bound kept some of this node's edges from being followed. */
  expanded: boolean;
  /** The node before it on a shortest path from an initial configuration. */
  parent?: number;
}

/**
 * What can still be decided from a configuration: one value ("0-valent"), two or more ("bivalent"), or none at all
 * ("null-valent"). It is "unknown" if the answer depends on configurations that a limit kept from being explored.
 */
export type Valency = `${number}-valent` | "bivalent" | "null-valent" | "unknown";

export function isUnivalent(valency: Valency): boolean {
  return valency !== "bivalent" && valency !== "null-valent" && valency !== "unknown";
}

/** Spreads each decision backwards along the edges. A search forwards would have to guess at every cycle. */
export function valenciesOf(nodes: readonly GraphNode[]): Valency[] {
  const predecessors = nodes.map((): number[] => []);
  nodes.forEach(({ edges }, from) => {
    for (const { to } of edges) predecessors[to].push(from);
  });
  const spread = (origin: number, mark: (index: number) => boolean): void => {
    const pending = [origin];
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      if (mark(at)) for (const before of predecessors[at]) pending.push(before);
    }
  };

  // Two values settle a node and all that lead to it, so no more are kept.
  const values = nodes.map((): number[] => []);
  const open = new Set<number>();
  nodes.forEach(({ configuration, expanded }, index) => {
    if (!expanded) spread(index, (at) => !open.has(at) && open.add(at).size > 0);
    for (const { decision, traitor } of configuration.processes) {
      if (decision === undefined || traitor) continue;
      spread(
        index,
        (at) => values[at].length < 2 && !values[at].includes(decision) && values[at].push(decision) > 0,
      );
    }
  });
  return values.map((found, index): Valency => {
    if (found.length > 1) return "bivalent";
    if (open.has(index)) return "unknown";
    return found.length === 1 ? `${found[0]}-valent` : "null-valent";
  });
}

/** The processes that have a step in this bivalent configuration, and whose every step makes it univalent. */
export function criticalProcessesOf(
  { edges, expanded }: GraphNode,
  own: Valency,
  valencies: readonly Valency[],
): number[] {
  if (own !== "bivalent" || !expanded) return [];
  const actors = new Set(edges.map(({ step }) => actorOf(step)));
  for (const { step, to } of edges) if (!isUnivalent(valencies[to])) actors.delete(actorOf(step));
  return [...actors].sort((a, b) => a - b);
}
