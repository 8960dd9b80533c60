import * as dagre from "@dagrejs/dagre";
import { combinations } from "../../core/collections.js";
import type { Point } from "../sketch.js";

export interface Size {
  width: number;
  height: number;
}

export interface Arc {
  from: number;
  to: number;
  label: Size;
}

export interface Layout extends Size {
  centres: Map<number, Point>;
  /** For each arc, its path and the centre of its label. */
  routes: (Point & { points: Point[] })[];
}

/** The part of dagre that is used. Its own declarations do not resolve under Node's rules for modules. */
interface Dagre {
  Graph: new (options: { multigraph: true }) => DagreGraph;
  layout(graph: DagreGraph): void;
}

interface DagreGraph {
  setGraph(settings: object): void;
  setNode(name: string, size: Size): void;
  setEdge(from: string, to: string, label: object, name: string): void;
  graph(): Size;
  node(name: string): Point;
  edge(from: string, to: string, name: string): Layout["routes"][number];
}

/** Lays nodes out in ranks, away from the first. */
export function layOut(
  nodes: readonly number[],
  size: Size,
  arcs: readonly Arc[],
  direction: "LR" | "TB",
): Layout {
  const engine = dagre as unknown as Dagre;
  const graph = new engine.Graph({ multigraph: true });
  graph.setGraph({
    rankdir: direction,
    nodesep: 16,
    // Room for two labels between neighbouring arcs.
    edgesep: 28,
    ranksep: direction === "LR" ? 32 : 30,
    marginx: 4,
    marginy: 4,
  });
  for (const node of nodes) graph.setNode(String(node), { ...size });

  // Ranked by distance with the arrows ignored, a cycle is drawn as a loop and not as a long line with one arc back.
  const [root] = nodes;
  const order = new Map([[root, 0]]);
  for (const node of order.keys()) {
    for (const { from, to } of arcs) {
      const other = from === node ? to : to === node ? from : node;
      if (!order.has(other)) order.set(other, order.size);
    }
  }
  const isBackwards = ({ from, to }: Arc): boolean => (order.get(from) ?? 0) > (order.get(to) ?? 0);
  const ends = (arc: Arc): [string, string] =>
    isBackwards(arc) ? [String(arc.to), String(arc.from)] : [String(arc.from), String(arc.to)];
  arcs.forEach((arc, index) => {
    graph.setEdge(...ends(arc), { ...arc.label, labelpos: "c" }, String(index));
  });
  engine.layout(graph);

  const { width, height } = graph.graph();
  const centres = new Map(nodes.map((node) => [node, graph.node(String(node))]));
  const routes = arcs.map((arc, index) => {
    const { x, y, points } = graph.edge(...ends(arc), String(index));
    const path = isBackwards(arc) ? points.toReversed() : points;
    if (arc.from === arc.to) {
      const centre = graph.node(String(arc.from));
      const label = direction === "LR" ? { x: centre.x, y } : { x, y: centre.y };
      return { ...label, points: loop(centre, size, label, direction) };
    }
    const bends = path.slice(1, -1);
    const portOf = (node: number, bend: Point): Point =>
      port(graph.node(String(node)), size, bend, direction);
    const route = [portOf(arc.from, bends[0]), ...bends, portOf(arc.to, bends[bends.length - 1])];
    return { ...beside(route, { x, y }, arc.label), points: route };
  });
  return { width, height, centres, routes };
}

/** Where a label goes so that it leaves its arc whole: on the outside of the bend at `middle`, or else above. */
function beside(route: readonly Point[], middle: Point, { width, height }: Size): Point {
  const distances = route.slice(1, -1).map(({ x, y }) => Math.hypot(x - middle.x, y - middle.y));
  const bend = 1 + distances.indexOf(Math.min(...distances));
  const [back, on] = [route[bend - 1], route[bend + 1]].map(({ x, y }) => unit(x - middle.x, y - middle.y));
  const normal = unit(on.y - back.y, back.x - on.x);
  const inwards = normal.x * (back.x + on.x) + normal.y * (back.y + on.y);
  const side = Math.abs(inwards) > 0.01 ? -Math.sign(inwards) : normal.y > 0 ? -1 : 1;
  const offset = side * (4 + (Math.abs(normal.x) * width + Math.abs(normal.y) * height) / 2);
  return { x: middle.x + offset * normal.x, y: middle.y + offset * normal.y };
}

function unit(x: number, y: number): Point {
  return { x: x / Math.hypot(x, y), y: y / Math.hypot(x, y) };
}

/** On the side that faces the next rank, so that an arc never runs behind a neighbour. */
function port(centre: Point, { width, height }: Size, bend: Point, direction: "LR" | "TB"): Point {
  const [dx, dy] = [bend.x - centre.x, bend.y - centre.y];
  const along = (offset: number, side: number): number => Math.max(-side / 3, Math.min(side / 3, offset / 3));
  return direction === "LR"
    ? { x: centre.x + (Math.sign(dx) * width) / 2, y: centre.y + along(dy, height) }
    : { x: centre.x + along(dx, width), y: centre.y + (Math.sign(dy) * height) / 2 };
}

/** Out of a node's side, round the label that dagre placed beside it, and back. */
function loop(centre: Point, { width, height }: Size, label: Point, direction: "LR" | "TB"): Point[] {
  if (direction === "LR") {
    const [side, half] = [centre.y + height / 2, width / 2 - 2];
    return [side, label.y, label.y, side].map((y, corner) => ({
      x: centre.x + (corner < 2 ? -half : half),
      y,
    }));
  }
  const [side, half] = [centre.x + width / 2, height / 2 - 2];
  return [side, label.x, label.x, side].map((x, corner) => ({
    x,
    y: centre.y + (corner < 2 ? -half : half),
  }));
}

/** How often two arcs cross. */
export function crossings({ routes }: Layout): number {
  const segments = routes.flatMap(({ points }) => points.slice(1).map((end, index) => [points[index], end]));
  const side = ([a, b]: Point[], c: Point): number => (b.x - a.x) * (c.y - a.y) - (b.y - a.y) * (c.x - a.x);
  const straddles = (one: Point[], other: Point[]): boolean => side(one, other[0]) * side(one, other[1]) < 0;
  return [...combinations(segments, 2)].filter(([a, b]) => straddles(a, b) && straddles(b, a)).length;
}
