import { ascending, combinations, range } from "./collections.js";
import { InputError } from "./errors.js";
import { literal } from "./format.js";
import { isArray, isWholeNumber } from "./validate.js";

/** A two-way link between two processes. */
export type Link = readonly [number, number];

/** A network, as the list of its links. */
export type Graph = readonly Link[];

/** Every process is linked to every other. */
export function completeGraph(n: number): Graph {
  return [...combinations(range(1, n), 2)].map(([a, b]) => [a, b]);
}

/** p1 – p2 – … – pn. */
export function pathGraph(n: number): Graph {
  return range(1, n - 1).map((id) => [id, id + 1]);
}

/** A path whose ends are joined. */
export function ringGraph(n: number): Graph {
  return n < 3 ? pathGraph(n) : [...pathGraph(n), [1, n]];
}

/** p1 is linked to every other process, and there are no other links. */
export function starGraph(n: number): Graph {
  return range(2, n).map((id) => [1, id]);
}

export function linkBetween(a: number, b: number): Link {
  return a < b ? [a, b] : [b, a];
}

/** The order of links whose smaller end is first. */
export function byEnds(a: Link, b: Link): number {
  return a[0] - b[0] || a[1] - b[1];
}

export function linkName([a, b]: Link): string {
  return `p${Math.min(a, b)}–p${Math.max(a, b)}`;
}

export function isLink(link: unknown, n: number): link is Link {
  return (
    isArray(link) && link.length === 2 && link.every((id) => isWholeNumber(id, 1, n)) && link[0] !== link[1]
  );
}

/** The same graph with each link once, its smaller end first. */
export function checkedGraph(graph: unknown, n: number): Graph {
  if (!isArray(graph)) throw new InputError("A graph is a list of links, such as [[1, 2], [2, 3]].");
  const links = new Map<string, Link>();
  for (const link of graph) {
    if (!isLink(link, n)) {
      throw new InputError(`The link ${literal(link)} must join two different processes from 1 to ${n}.`);
    }
    links.set(linkName(link), linkBetween(...link));
  }
  return [...links.values()];
}

/** The neighbours of process `id` are at index `id - 1`, in order. No graph means the complete one. */
export function neighbourLists(n: number, graph?: Graph): number[][] {
  const ids = range(1, n);
  if (!graph) return ids.map((id) => ids.filter((other) => other !== id));
  const lists = ids.map((): number[] => []);
  for (const [a, b] of graph) {
    lists[a - 1].push(b);
    lists[b - 1].push(a);
  }
  return lists.map(ascending);
}

/** The most links that a message must cross between two of the n processes: Infinity if some cannot meet. */
export function diameter(graph: Graph, n: number): number {
  const neighbours = neighbourLists(n, checkedGraph(graph, n));
  const farthestFrom = (origin: number): number => {
    const distances = new Map([[origin, 0]]);
    for (const [id, distance] of distances) {
      for (const next of neighbours[id - 1]) if (!distances.has(next)) distances.set(next, distance + 1);
    }
    return distances.size < n ? Infinity : Math.max(...distances.values());
  };
  return Math.max(...range(1, n).map(farthestFrom));
}
