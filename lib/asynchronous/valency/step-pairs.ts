import { combinations } from "../../core/collections.js";
import { lookTheSame } from "../configuration.js";
import type { Exploration } from "../explore.js";
import type { ConfigurationNode } from "./graph.js";
import type { Invocation } from "../protocol.js";

export const PAIR_CASES = ["read", "different-objects", "same-register", "other"] as const;

/** What two processes are about to do: one reads; they change different objects; both write one register; or none of these. */
export type PairCase = (typeof PAIR_CASES)[number];

/** Two processes' next steps from a bivalent configuration, taken in both orders. */
export interface StepPair {
  /** In the case of a read, p is the reader. */
  p: number;
  q: number;
  /** Indices of nodes: the configuration, and the result of each schedule from it. */
  at: Record<"start" | "p" | "q" | "pq" | "qp", number>;
  /** Whether both orders give the same configuration. */
  commute: boolean;
  /** Whether q cannot tell if p went before it: pq and q look the same to q. */
  hidden: boolean;
}

function caseOf([object, operation]: Invocation, [otherObject, other]: Invocation): PairCase {
  if (operation === "read" || other === "read") return "read";
  if (object !== otherObject) return "different-objects";
  return operation === "write" && other === "write" ? "same-register" : "other";
}

/** The first instance of a case among those in which the most of the two processes are critical. */
export function findStepPair({ nodes }: Exploration, wanted: PairCase): StepPair | undefined {
  let best: { pair: StepPair; critical: number } | undefined;
  for (const [start, { valency, configuration, criticalProcesses }] of nodes.entries()) {
    if (valency !== "bivalent") continue;
    const poised = configuration.processes.flatMap(({ id, next }) => (next ? { id, next } : []));
    for (const two of combinations(poised, 2)) {
      const [p, q] = two[1].next[1] === "read" && two[0].next[1] !== "read" ? two.toReversed() : two;
      const critical = two.filter(({ id }) => criticalProcesses.includes(id)).length;
      if (caseOf(p.next, q.next) !== wanted || (best && best.critical >= critical)) continue;
      const pair = pairAt(nodes, start, p.id, q.id);
      if (pair) best = { pair, critical };
    }
  }
  return best?.pair;
}

function pairAt(
  nodes: readonly ConfigurationNode[],
  start: number,
  p: number,
  q: number,
): StepPair | undefined {
  const MISSING = -1;
  const after = (...schedule: number[]): number =>
    schedule.reduce(
      (at, id) => (at === MISSING ? at : (nodes[at].edges.find(({ step }) => step === id)?.to ?? MISSING)),
      start,
    );
  const at = { start, p: after(p), q: after(q), pq: after(p, q), qp: after(q, p) };
  if (Object.values(at).includes(MISSING)) return undefined;
  const hidden = lookTheSame(nodes[at.pq].configuration, nodes[at.q].configuration, [q]);
  return { p, q, at, commute: at.pq === at.qp, hidden };
}
