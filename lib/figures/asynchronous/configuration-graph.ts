import { configurationText } from "../../asynchronous/describe.js";
import { explainExploration } from "../../asynchronous/explain.js";
import { requireExploration, type Exploration } from "../../asynchronous/explore.js";
import type { Edge } from "../../asynchronous/search/transition-graph.js";
import type { AsyncRun } from "../../asynchronous/simulator.js";
import { sameData } from "../../core/data.js";
import { InputError } from "../../core/errors.js";
import { requireKnownOptions } from "../../core/validate.js";
import { count } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { Sketch, type LegendEntry, type Stroke } from "../sketch.js";
import { COLOURS, figure, OUTLINES, paragraph } from "../style.js";
import { LABEL_SIZE, trace, viewOfGraph, type GraphView, type Role } from "./graph-view.js";
import { fillOf, valencyLegend } from "./looks.js";

export interface ConfigurationGraphOptions {
  title?: string;
  /** The run to mark. Unless given: the exploration's counterexample, if it has one. */
  run?: AsyncRun;
}

const STROKES: Record<Role | "other", Stroke> = {
  stem: { colour: COLOURS.ink, width: 2.5 },
  cycle: { colour: COLOURS.red, width: 3, dash: [6, 3] },
  other: { colour: COLOURS.slate },
};
const START = { colour: COLOURS.ink, width: 2 };
const CRITICAL = { colour: COLOURS.purple, width: 4 };

/**
 * The configuration graph from one start, coloured by valency, with a run marked on it. Hover for each configuration.
 * A large graph is folded to the run and the configurations nearest to it.
 */
export function configurationGraph(
  exploration: Exploration,
  options: ConfigurationGraphOptions = {},
): Figure {
  requireExploration("configurationGraph", exploration);
  requireKnownOptions("configurationGraph", options, ["title", "run"]);
  const { nodes, starts, system, critical } = exploration;
  const { run = exploration.counterexample } = options;
  const root = rootOf(exploration, run);
  const view = viewOfGraph(exploration, root, run ? trace(exploration, root, run) : new Map<Edge, Role>());
  const drawn = [...view.labels.keys()];

  const sketch = new Sketch();
  drawArcs(sketch, view);
  for (const [index, { x, y }] of view.layout.centres) {
    const { configuration, valency } = nodes[index];
    const tip = `Node ${index}, ${valency}. ${configurationText(configuration)}`;

    const stroke = critical.includes(index) ? CRITICAL : index === root ? START : OUTLINES.plain;
    sketch.boxes.push({
      x,
      y,
      tip,
      ...view.size,
      fill: fillOf(valency),
      stroke,
    });
    view.labels.get(index)?.forEach((text, line, lines) => {
      sketch.texts.push({
        x,
        y: y + 14 * (line - (lines.length - 1) / 2),
        tip,
        text,
        size: LABEL_SIZE,
        bold: line === 0,
      });
    });
  }

  const legend: LegendEntry[] = valencyLegend(
    drawn.map((index) => nodes[index].valency),
    true,
  );
  if (drawn.some((index) => critical.includes(index))) {
    legend.push({ label: "critical", box: { fill: fillOf("bivalent"), stroke: CRITICAL } });
  }
  if (!critical.includes(root)) legend.push({ label: "start", box: { fill: COLOURS.paper, stroke: START } });
  const has = (role: Role): boolean => view.arcs.some((arc) => arc.role === role);
  if (has("stem")) legend.push({ label: run?.cycle ? "stem" : "the run", line: STROKES.stem });
  if (has("cycle")) legend.push({ label: "cycle", line: STROKES.cycle });
  const width = Math.max(view.layout.width, 600);
  const height = sketch.legend(legend, view.layout.height + 8, width);

  const { inputs, valency } = starts[root];
  const isFolded = [...view.labels.values()].some(([mark]) => mark.endsWith("…"));
  const title =
    options.title ??
    `From inputs ${inputs.join(" ")}, ${system.protocol} ${valency === "unknown" ? "has unknown valency" : `is ${valency}`}`;
  const subtitle = paragraph(
    system.model === "shared-memory"
      ? "An arrow is one step."
      : '"1→2" is a delivery from p1 to p2, and "p1" a step with none.',
    [...view.labels.values()].some(({ length }) => length > 1) &&
      "Under each valency are the processes' states.",
    isFolded && `${drawn.length} of ${count(nodes.length, "node")} drawn; … marks steps left out.`,
  );
  const description = `Configuration graph. ${title}.\n${explainExploration(exploration)}`;
  return figure({ title, subtitle, description }, sketch.spec(width, height));
}

function rootOf({ starts, system }: Exploration, run: AsyncRun | undefined): number {
  if (!run)
    return Math.max(
      0,
      starts.findIndex(({ valency }) => valency === "bivalent"),
    );
  const root = starts.findIndex(({ inputs }) => sameData(inputs, run.inputs));
  if (root >= 0 && run.system.protocol === system.protocol) return root;
  throw new InputError(`The run must be of ${system.protocol}, from inputs that were explored.`);
}

function drawArcs(sketch: Sketch, { arcs, layout }: GraphView): void {
  arcs.forEach(({ text, role, label, from, to }, index) => {
    const { x, y, points } = layout.routes[index];
    points.slice(1).forEach((end, segment) => {
      const { x, y } = points[segment];
      const isLast = segment === points.length - 2;
      sketch.lines.push({
        x,
        y,
        x2: end.x,
        y2: end.y,
        ...STROKES[role ?? "other"],
        ...(isLast && { end: "arrow" }),
      });
    });
    // Only the label of a loop lies on its line.
    if (from === to) sketch.boxes.push({ x, y, ...label, fill: COLOURS.paper, radius: 3 });
    sketch.texts.push({
      x,
      y,
      text,
      size: LABEL_SIZE,
      colour: role ? COLOURS.ink : COLOURS.muted,
      bold: role !== undefined,
    });
  });
}
