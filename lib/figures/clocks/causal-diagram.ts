import { requireEvents, type DiagramEvent, type EventDiagram } from "../../clocks/diagram.js";
import { causalCone } from "../../clocks/happens-before.js";
import { isCausalOrder } from "../../clocks/orders.js";
import { lamportClocks, vectorClocks } from "../../clocks/timestamps.js";
import { formatClock } from "../../clocks/vector-clock.js";
import { InputError } from "../../core/errors.js";
import { literal } from "../../core/format.js";
import { requireKnownOptions } from "../../core/validate.js";
import { count, list, truncate } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { Sketch, type LegendEntry } from "../sketch.js";
import { drawMark, NOTE_SIZE, type Mark } from "../space-time/event-layout.js";
import { COLOURS, figure, paragraph, textWidth } from "../style.js";
import { LOOKS, selectionLayers, type Clocks } from "./event-layers.js";
import { layOutExcerpt, type ShownEvent } from "./excerpt.js";

export interface CausalDiagramOptions {
  /** The finding, in a line. */
  title?: string;
  subtitle?: string;
  /** What to write under each event's name. */
  labels?: "lamport" | "vector" | ((event: DiagramEvent) => string | number);
  /** The event that is selected at first, and in a static copy: one in the middle unless given. */
  select?: string;
  /** In place of a selection: some events to pick out, and what the legend calls them. */
  highlight?: { label: string; events: readonly string[] };
  /** Draws the events one at a time in this causal order. Otherwise each is as far left as it can be. */
  order?: readonly string[];
}

const PLAIN = { fill: COLOURS.wash, stroke: { colour: COLOURS.muted } };
const MESSAGE = { colour: COLOURS.ink, width: 1.5, end: "arrow" } as const;
const LEAST_WIDTH = 620;

/**
 * A space-time diagram of events. Clicking one shows its past, its future and what is concurrent with it.
 * A large diagram shows the part around the selected event: at most 8 processes, and about 20 columns.
 */
export function causalDiagram(diagram: EventDiagram, options: CausalDiagramOptions = {}): Figure {
  requireOptions(diagram, options);
  const { highlight, order } = options;
  const clocks = vectorClocks(diagram);
  const focus = options.select ?? highlight?.events.at(0) ?? middleEvent(diagram);
  const labelOf = labeller(diagram, clocks, options.labels);
  const { layout, names } = layOutExcerpt(diagram, { focus, order }, (event) => ({
    mark: markOf(event, labelOf(event)),
    caption: captionOf(event, clocks),
  }));
  const boxes = layout.events;
  const width = Math.max(layout.end + 12, LEAST_WIDTH);
  const bottom = layout.lineOf(names.length).y + boxes[0].height / 2 + 12;
  const sketch = new Sketch();
  for (const [index, text] of names.entries()) {
    const line = layout.lineOf(index + 1);
    sketch.texts.push({ x: line.x - 10, y: line.y, text, bold: true, align: "right" });
    sketch.lines.push({ ...line, x2: line.x2 + 12, colour: COLOURS.line, width: 2 });
  }
  sketch.lines.push(...boxes.flatMap((box) => layout.arrowsTo(box, MESSAGE)));

  const legend: LegendEntry[] = [{ label: "message", line: MESSAGE }];
  if (highlight) {
    for (const box of boxes) {
      const look = highlight.events.includes(box.source.name) ? LOOKS.equal : PLAIN;
      drawMark(sketch, box, { ...look, tip: box.caption });
    }
    if (highlight.events.length > 0) legend.push({ label: highlight.label, box: LOOKS.equal });
  } else legend.push(...Object.values(LOOKS).map((box) => ({ label: box.legend, box })));
  const height = sketch.legend(legend, bottom + (highlight ? 6 : 34), width);
  const spec = sketch.spec(width, height);
  if (!highlight) spec.layer.push(...selectionLayers(boxes, clocks, focus, bottom + 16));

  const title =
    options.title ?? (highlight?.label || "An event divides the others into past, future and concurrent");
  const folded =
    boxes.length < diagram.events.length &&
    `Showing ${boxes.length} of ${count(diagram.events.length, "event")}, around ${focus}, and the messages among them.`;
  const subtitle = paragraph(
    options.subtitle,
    "Time runs to the right.",
    folded,
    !highlight && "Click an event to select it.",
  );
  const finding = highlight
    ? highlight.events.length > 0 && `${highlight.label}: ${some(highlight.events)}.`
    : describeCone(diagram, focus);
  const description = [`Space-time diagram. ${title}.`, ...describeBoxes(boxes), folded, finding];
  return figure({ title, subtitle, description: description.filter(Boolean).join("\n") }, spec);
}

function requireOptions(diagram: EventDiagram, options: CausalDiagramOptions): void {
  requireKnownOptions("causalDiagram", options, [
    "title",
    "subtitle",
    "labels",
    "select",
    "highlight",
    "order",
  ]);
  const { select, highlight, order } = options;
  if (highlight !== undefined && (select !== undefined || !Array.isArray(highlight.events)))
    throw new InputError("Give either select, an event's name, or highlight, as { label, events }.");
  requireEvents(diagram, select === undefined ? (highlight?.events ?? []) : [select]);
  if (order && !isCausalOrder(diagram, order))
    throw new InputError("order must list every event once, and each after all that happen before it.");
}

function middleEvent({ events }: EventDiagram): string {
  return events[Math.floor(events.length / 2)].name;
}

function labeller(diagram: EventDiagram, clocks: Clocks, labels: unknown): (event: DiagramEvent) => string {
  if (labels === undefined) return () => "";
  if (typeof labels === "function")
    return (event) => String((labels as (event: DiagramEvent) => unknown)(event));
  if (labels === "vector") return ({ name }) => formatClock(clocks.get(name) ?? {}, diagram.processes);
  if (labels !== "lamport")
    throw new InputError(`labels must be "lamport", "vector" or a function, not ${literal(labels)}.`);
  const times = lamportClocks(diagram);
  return ({ name }) => String(times.get(name));
}

function markOf({ name, process }: DiagramEvent, label: string): Mark {
  // A log's "node0:3" is on node0's line, so "3" says it all.
  const text = truncate(name.startsWith(`${process}:`) ? name.slice(process.length + 1) : name, 16);
  const note = truncate(label, 28);
  const width = Math.max(14, textWidth(text), textWidth(note, NOTE_SIZE)) + 12;
  return { text, note, width, height: note ? 40 : 26, ...PLAIN };
}

function captionOf({ name, text = "" }: DiagramEvent, clocks: Clocks): string {
  return `${name} ${truncate(JSON.stringify(clocks.get(name)), 200)} ${truncate(text, 200)}`.trim();
}

function some(names: readonly string[]): string {
  return names.length > 12 ? count(names.length, "event") : list(names) || "none";
}

function describeCone(diagram: EventDiagram, event: string): string {
  const { past, future, concurrent } = causalCone(diagram, event);
  return `${event} is selected. Past: ${some(past)}. Future: ${some(future)}. Concurrent: ${some(concurrent)}.`;
}

function describeBoxes(boxes: readonly ShownEvent[]): string[] {
  const say = ({ source: { name, receives }, mark: { note } }: ShownEvent): string =>
    `${name}${note ? ` [${note}]` : ""}${receives.length > 0 ? ` hears ${list(receives)}` : ""}`;
  return [...new Set(boxes.map(({ source }) => source.process))].sort().map((process) => {
    const own = boxes.filter(({ source }) => source.process === process);
    return `${process}: ${own.map(say).join("; ")}.`;
  });
}
