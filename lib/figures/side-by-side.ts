import { InputError } from "../core/errors.js";
import { isArray, requireKnownOptions } from "../core/validate.js";
import { processNames } from "../core/words.js";
import type { Execution } from "../rounds/execution.js";
import { explainExecution } from "../rounds/explain.js";
import { cannotTellApart } from "../rounds/views.js";
import { requireWindow, type Window } from "./executions.js";
import type { Figure } from "./figure.js";
import { ExecutionSketch } from "./rounds/execution-sketch.js";
import { Sketch, slider, type BoxLook, type LegendEntry } from "./sketch.js";
import { BOXES, COLOURS, figure, notDrawn, paragraph, textWidth } from "./style.js";

/** One execution of several. `processes` and `rounds` say how much of it to draw, as for `spaceTime`. */
export interface Panel extends Window {
  /** A short name, such as "α₁" or "crash". */
  name: string;
  execution: Execution;
}

export interface SideBySideOptions {
  title: string;
  subtitle?: string;
  panels: readonly Panel[];
  /** Whether to mark the processes that cannot tell a panel from the next. True unless given. */
  compare?: boolean;
}

const PREFERRED_WIDTH = 856;
/** Only if that saves a row of panels. */
const MOST_WIDTH = 920;
const GAP = 28;
const HEADING = 24;
const MOST_PANELS = 12;
const MOST_NAMED = 4;

/** Neighbouring pairs take turns, so a panel that is in two pairs shows which band belongs to which. */
const BANDS: BoxLook[] = [
  BOXES.alike,
  { fill: `${COLOURS.faint}99`, stroke: { colour: COLOURS.ink, width: 1.5, dash: [6, 3] } },
];

/** Several executions under one slider. A band marks each process that cannot tell one from the next. */
export function sideBySide(options: SideBySideOptions): Figure {
  requireKnownOptions("sideBySide", options, ["title", "subtitle", "panels", "compare"]);
  const { title, panels, compare = true } = options;
  requirePanels(panels);
  const sketch = new Sketch();
  const { diagrams, legend, width, height } = drawPanels(sketch, panels);
  const likenesses = compare ? drawLikenesses(sketch, panels, diagrams) : [];
  const bottom = sketch.legend([...likenesses, ...legend], height + 8, width);

  const omitted = [...new Set(diagrams.flatMap((diagram) => diagram.omissions()))];
  const description = [
    "Space-time diagrams side by side.",
    ...panels.map(({ name, execution }) => `${name}: ${explainExecution(execution)}`),
    ...likenesses.map(({ label }) => `${label}.`),
  ];
  const first = Math.min(...diagrams.map(({ layout }) => layout.firstRound));
  const last = Math.max(...diagrams.map(({ layout }) => layout.lastRound));
  return figure(
    { title, subtitle: paragraph(options.subtitle, notDrawn(omitted)), description: description.join("\n") },
    { ...sketch.spec(width, bottom), params: slider("after round", first - 1, last) },
  );
}

function requirePanels(panels: readonly Panel[]): void {
  const drawable = (panel: Partial<Panel> | undefined): boolean =>
    typeof panel?.name === "string" && panel.execution?.kind === "execution";
  if (!isArray(panels) || panels.length === 0 || panels.length > MOST_PANELS || !panels.every(drawable)) {
    throw new InputError(`panels must list from 1 to ${MOST_PANELS} of { name, execution }.`);
  }
  for (const panel of panels) requireWindow(panel.execution.system, panel);
}

/** Left to right, in as few rows as they fit in. */
function drawPanels(
  sketch: Sketch,
  panels: readonly Panel[],
): { diagrams: ExecutionSketch[]; legend: LegendEntry[]; width: number; height: number } {
  const roomFor = (abreast: number): number => (PREFERRED_WIDTH + GAP) / abreast - GAP;
  const narrowest = (panel: Panel): number =>
    new ExecutionSketch(panel.execution, panel, { width: 0, compact: true }).layout.width;
  const widest = Math.max(...panels.map((panel) => Math.max(narrowest(panel), textWidth(panel.name, 16))));
  const rows = Math.ceil(panels.length / Math.max(1, Math.floor((MOST_WIDTH + GAP) / (widest + GAP))));
  const abreast = Math.ceil(panels.length / rows);
  const room = Math.max(widest, roomFor(abreast));

  const legend: LegendEntry[] = [];
  let [top, width, height] = [0, 0, 0];
  const diagrams = panels.map((panel, index) => {
    if (index > 0 && index % abreast === 0) top = height + GAP / 2;
    const x = (index % abreast) * (room + GAP);
    const origin = { x, y: top + HEADING };
    const diagram = new ExecutionSketch(panel.execution, panel, { origin, width: room, compact: true });
    sketch.texts.push({ x, y: top + 10, text: panel.name, size: 16, bold: true, align: "left" });
    legend.push(...diagram.draw(sketch));
    width = Math.max(width, x + diagram.layout.width);
    height = Math.max(height, top + HEADING + diagram.layout.height);
    return diagram;
  });
  return { diagrams, legend, width, height };
}

function drawLikenesses(
  sketch: Sketch,
  panels: readonly Panel[],
  diagrams: readonly ExecutionSketch[],
): LegendEntry[] {
  const alike = panels
    .slice(1)
    .map(({ execution }, pair) => cannotTellApart(panels[pair].execution, execution));
  return alike.flatMap((ids, pair) => {
    if (ids.length === 0) return [];
    const band = BANDS[pair % BANDS.length];
    for (const diagram of [diagrams[pair], diagrams[pair + 1]]) {
      for (const id of ids.filter((drawn) => diagram.layout.ids.includes(drawn))) {
        const nested = pair % 2 === 1 && (alike[pair - 1].includes(id) || alike.at(pair + 1)?.includes(id));
        sketch.backdrops.push({ ...diagram.rowOf(id, nested ? 1 : 0), ...band });
      }
    }
    const who = ids.length > MOST_NAMED ? `${ids.length} processes` : processNames(ids);
    return { label: `${who} cannot tell ${panels[pair].name} from ${panels[pair + 1].name}`, box: band };
  });
}
