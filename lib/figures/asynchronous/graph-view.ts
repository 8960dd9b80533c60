import { carriesMessage, stepKey, type AsyncStep } from "../../asynchronous/steps.js";
import { processText } from "../../asynchronous/describe.js";
import type { Exploration } from "../../asynchronous/explore.js";
import type { ConfigurationNode } from "../../asynchronous/valency/graph.js";
import type { Edge } from "../../asynchronous/search/transition-graph.js";
import type { AsyncRun } from "../../asynchronous/simulator.js";
import { isUnivalent, type Valency } from "../../asynchronous/valency/valency.js";
import { InputError } from "../../core/errors.js";
import { textWidth } from "../style.js";
import { crossings, layOut, type Arc, type Layout, type Size } from "./layout.js";
import { markOf } from "./looks.js";

const ROOM = { width: 876, height: 470 };
/** How many configurations to try to draw, until they fit. */
const BUDGETS = [30, 24, 20, 16, 13, 10, 7, 4, 1];
const LONGEST_STATE = 24;
const MOST_CROSSINGS = 3;
const LONGEST_DETOUR = 4;
export const LABEL_SIZE = 12;

/** The part of the run on which an edge lies. */
export type Role = "stem" | "cycle";

export interface DrawnArc extends Arc {
  text: string;
  role?: Role;
}

/** The part of a configuration graph that fits on a slide, laid out. */
export interface GraphView {
  /** The text in each drawn node, by index, a line at a time. */
  labels: Map<number, string[]>;
  /** Of every node. */
  size: Size;
  arcs: DrawnArc[];
  layout: Layout;
}

/** The edges that a run takes. It may leave a graph that was cut short. Its idle steps have no edge. */
export function trace({ nodes }: Exploration, root: number, { events, cycle }: AsyncRun): Map<Edge, Role> {
  const roles = new Map<Edge, Role>();
  let node = nodes[root];
  for (const [index, { step, action }] of events.entries()) {
    if (!node.expanded) break;
    if (action === "idle") continue;
    const edge = node.edges.find((candidate) => stepKey(candidate.step) === stepKey(step));
    if (!edge)
      throw new InputError(`Step ${index + 1} of the run is not in the graph. Is it of the same protocol?`);
    roles.set(edge, cycle && index >= cycle.from ? "cycle" : "stem");
    node = nodes[edge.to];
  }
  return roles;
}

export function viewOfGraph({ nodes }: Exploration, root: number, roles: ReadonlyMap<Edge, Role>): GraphView {
  for (const chosen of selections(nodes, root, roles)) {
    const arcs = arcsAmong(nodes, chosen, roles);
    for (const withStates of [true, false]) {
      const labels = new Map(chosen.map((index) => [index, labelOf(nodes[index], chosen, withStates)]));
      if ([...labels.values()].flat().some((line) => line.length > LONGEST_STATE)) continue;
      const size = sizeOf([...labels.values()]);
      for (const direction of ["LR", "TB"] as const) {
        const layout = layOut(chosen, size, arcs, direction);
        const fits = layout.width <= ROOM.width && layout.height <= ROOM.height;
        if (chosen.length === 1 || (fits && crossings(layout) <= MOST_CROSSINGS))
          return { labels, size, arcs, layout };
      }
    }
  }
  throw new Error("The last selection is one configuration, which is always drawn.");
}

/** The sets of nodes to try, fullest first. Once a configuration is univalent its story is told, so what follows goes first. */
function selections(
  nodes: readonly ConfigurationNode[],
  root: number,
  roles: ReadonlyMap<Edge, Role>,
): number[][] {
  const [most] = BUDGETS;
  const onRun = [...new Set([root, ...[...roles.keys()].map(({ to }) => to)])];
  const isOpen = ({ valency }: ConfigurationNode): boolean => !isUnivalent(valency);
  const exits = onRun
    .filter((index) => isOpen(nodes[index]))
    .flatMap((index) => nodes[index].edges.map(({ to }) => to))
    .filter((index) => !isOpen(nodes[index]));
  const withExits = [...new Set([...onRun, ...exits])];
  // Exits to only one value would make a bivalent run look as if it could reach no other.
  const shown = withExits.map((index) => nodes[index].valency);
  const detours = shown.includes("bivalent") ? waysToOthers(nodes, onRun, shown) : [];
  const entire = [nearest(nodes, onRun, most + 1, () => true), nearest(nodes, onRun, most + 1, isOpen)];
  const partial =
    roles.size > 0
      ? [
          [...new Set([...withExits, ...detours])],
          withExits,
          onRun,
          ...BUDGETS.map((budget) => onRun.slice(0, budget)),
        ]
      : BUDGETS.map((budget) => nearest(nodes, onRun, budget, isOpen));
  const small = [...entire, ...partial].filter(({ length }) => length <= most);
  return [...new Map(small.map((chosen) => [chosen.join(), chosen])).values()];
}

/** The nodes on a short way from `sources` to each univalent valency that is not yet `shown`. */
function waysToOthers(
  nodes: readonly ConfigurationNode[],
  sources: readonly number[],
  shown: readonly Valency[],
): number[] {
  const ways = new Map<number, number[]>(sources.map((index) => [index, []]));
  const found = new Map<Valency, number[]>();
  for (const [index, way] of ways) {
    const { valency, edges } = nodes[index];
    if (isUnivalent(valency)) {
      if (!shown.includes(valency) && !found.has(valency)) found.set(valency, way);
    } else if (way.length < LONGEST_DETOUR) {
      for (const { to } of edges) if (!ways.has(to)) ways.set(to, [...way, to]);
    }
  }
  return [...found.values()].flat();
}

function nearest(
  nodes: readonly ConfigurationNode[],
  first: readonly number[],
  most: number,
  isOpened: (node: ConfigurationNode) => boolean,
): number[] {
  const found = new Set(first);
  for (const index of found) {
    if (found.size >= most) break;
    if (index === first[0] || isOpened(nodes[index])) for (const { to } of nodes[index].edges) found.add(to);
  }
  return [...found].slice(0, most);
}

function labelOf(node: ConfigurationNode, chosen: readonly number[], withStates: boolean): string[] {
  const { valency, edges, expanded, configuration } = node;
  const mark = markOf(valency) + (!expanded || edges.some(({ to }) => !chosen.includes(to)) ? "…" : "");
  return withStates ? [mark, ...configuration.processes.map(processText)] : [mark];
}

function sizeOf(labels: readonly string[][]): Size {
  const width = Math.max(32, ...labels.flat().map((line) => textWidth(line, LABEL_SIZE) + 8));
  return { width, height: 10 + 14 * labels[0].length };
}

function arcsAmong(
  nodes: readonly ConfigurationNode[],
  chosen: readonly number[],
  roles: ReadonlyMap<Edge, Role>,
): DrawnArc[] {
  return chosen.flatMap((from) =>
    nodes[from].edges
      .filter(({ to }) => chosen.includes(to))
      .map((edge) => {
        const text = stepLabel(edge.step);
        return {
          from,
          to: edge.to,
          text,
          role: roles.get(edge),
          label: { width: textWidth(text, LABEL_SIZE) + 4, height: 13 },
        };
      }),
  );
}

function stepLabel(step: AsyncStep): string {
  if (typeof step === "number") return `p${step}`;
  const where = carriesMessage(step) ? `${step.from}→${step.to}` : step.to > 0 ? `p${step.to}` : "";
  return [step.kind, where].filter(Boolean).join(" ");
}
