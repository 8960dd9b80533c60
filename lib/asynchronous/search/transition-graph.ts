import type { Allowance } from "../../checker/budget.js";
import { IntList } from "../../checker/tables/int-list.js";
import type { AsyncStep } from "../steps.js";

export interface Edge<Message = unknown> {
  step: AsyncStep<Message>;
  /** An index into the graph's nodes. */
  to: number;
}

/** The transitions that an explorer has seen, in 8 bytes each. Equal steps must be the same object. */
export class TransitionGraph {
  /** For each node, where its edges begin in the other two lists. */
  private readonly firstEdges: IntList;
  private readonly targets: IntList;
  private readonly stepNumbers: IntList;
  private readonly steps: AsyncStep[] = [];
  private readonly numbers = new Map<AsyncStep, number>();

  constructor(budget: Allowance) {
    this.firstEdges = new IntList(budget);
    this.targets = new IntList(budget);
    this.stepNumbers = new IntList(budget);
  }

  /** The sources must come in order. */
  add(source: number, step: AsyncStep, target: number): void {
    while (this.firstEdges.length <= source) this.firstEdges.push(this.targets.length);
    let number = this.numbers.get(step);
    if (number === undefined) this.numbers.set(step, (number = this.steps.push(step) - 1));
    this.stepNumbers.push(number);
    this.targets.push(target);
  }

  edgesOf(node: number): Edge[] {
    const edges: Edge[] = [];
    for (let at = this.firstEdgeOf(node), end = this.firstEdgeOf(node + 1); at < end; at++)
      edges.push({ step: this.steps[this.stepNumbers.at(at)], to: this.targets.at(at) });
    return edges;
  }

  private firstEdgeOf(node: number): number {
    return node < this.firstEdges.length ? this.firstEdges.at(node) : this.targets.length;
  }
}

/** A shortest path from a node that ends with a `wanted` edge, and uses only `allowed` ones before it. */
export function pathToEdge(
  edgesOf: (node: number) => readonly Edge[],
  from: number,
  allowed: (edge: Edge) => boolean,
  wanted: (edge: Edge) => boolean,
): Edge[] | undefined {
  const reachedBy = new Map<number, { edge: Edge; from: number } | undefined>([[from, undefined]]);
  for (const at of reachedBy.keys()) {
    const edges = edgesOf(at);
    const last = edges.find(wanted);
    if (last) {
      const path = [last];
      for (let link = reachedBy.get(at); link; link = reachedBy.get(link.from)) path.push(link.edge);
      return path.reverse();
    }
    for (const edge of edges) {
      if (!reachedBy.has(edge.to) && allowed(edge)) reachedBy.set(edge.to, { edge, from: at });
    }
  }
  return undefined;
}
