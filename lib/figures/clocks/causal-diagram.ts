import { requireEvents, type DiagramEvent, type EventDiagram } from "../../clocks/diagram.js";
import { causalCone } from "../../clocks/happens-before.js";
import { isCausalOrder } from "../../clocks/orders.js";
import { lamportClocks, sizeOfPast, vectorClocks } from "../../clocks/timestamps.js";
import { clockEntry, formatClock, type VectorClock } from "../../clocks/vector-clock.js";
import { InputError } from "../../core/errors.js";
import { literal } from "../../core/format.js";
import { requireKnownOptions } from "../../core/validate.js";
import { count, list, truncate, withCommas } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { Sketch, type LegendEntry } from "../sketch.js";
import { COLOURS, figure, paragraph } from "../style.js";
import { messageLines } from "./event-arrows.js";
import { drawEvent, LOOKS, selectionLayers, type Look } from "./event-layers.js";
import { layOutEvents, type EventLayout, type PlacedEvent } from "./event-layout.js";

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

type Clocks = ReadonlyMap<string, VectorClock>;

const PLAIN: Look = { fill: COLOURS.wash, stroke: { colour: COLOURS.muted } };
const MESSAGE = { colour: COLOURS.ink, width: 1.5 };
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
  const layout = layOutEvents(diagram, { order, focus, label: labeller(diagram, clocks, options.labels) });
  const { boxes } = layout;
  const width = Math.max(layout.width, LEAST_WIDTH);
  const sketch = new Sketch();
  drawLines(sketch, layout);

  const clockOf = ({ name }: DiagramEvent): VectorClock => clocks.get(name) ?? {};
  const tipOf = (event: DiagramEvent): string =>
    [event.name, truncate(JSON.stringify(clockOf(event)), 200), truncate(event.text ?? "", 200)]
      .join(" ")
      .trim();
  const legend: LegendEntry[] = [{ label: "message", line: { ...MESSAGE, end: "arrow" } }];
  if (highlight) {
    for (const box of boxes)
      drawEvent(
        sketch,
        box,
        highlight.events.includes(box.event.name) ? LOOKS.equal : PLAIN,
        tipOf(box.event),
      );
    if (highlight.events.length > 0) legend.push({ label: highlight.label, box: LOOKS.equal });
  } else {
    legend.push(
      ...Object.values(LOOKS).map(({ legend: label, fill, stroke }) => ({ label, box: { fill, stroke } })),
    );
  }
  const height = sketch.legend(legend, layout.height + (highlight ? 6 : 34), width);
  const spec = sketch.spec(width, height);
  if (!highlight) {
    const selectable = boxes.map((box) => ({
      ...box,
      clock: clockOf(box.event),
      tip: tipOf(box.event),
      caption: captionOf(box.event, clocks),
    }));
    const first = boxes.findIndex(({ event }) => event.name === focus);
    spec.layer.push(...selectionLayers(selectable, first, layout.height + 16));
  }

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

function drawLines(sketch: Sketch, { rows, boxes, left, rowHeight, width }: EventLayout): void {
  for (const { name, y } of rows) {
    sketch.texts.push({ x: left - 10, y, text: name, bold: true, align: "right" });
    sketch.lines.push({ x: left, y, x2: width, y2: y, colour: COLOURS.line, width: 2 });
  }
  sketch.lines.push(...messageLines(boxes, rowHeight, MESSAGE));
}

function captionOf({ name, process }: DiagramEvent, clocks: Clocks): string {
  const clock = clocks.get(name) ?? {};
  const past = sizeOfPast(clock);
  let future = -1;
  for (const other of clocks.values()) if (clockEntry(other, process) >= clock[process]) future++;
  const concurrent = clocks.size - 1 - past - future;
  return `${truncate(name, 24)} has ${count(past, "event")} in its past, ${withCommas(future)} in its future, and ${withCommas(concurrent)} concurrent with it.`;
}

function some(names: readonly string[]): string {
  return names.length > 12 ? count(names.length, "event") : list(names) || "none";
}

function describeCone(diagram: EventDiagram, event: string): string {
  const { past, future, concurrent } = causalCone(diagram, event);
  return `${event} is selected. Past: ${some(past)}. Future: ${some(future)}. Concurrent: ${some(concurrent)}.`;
}

function describeBoxes(boxes: readonly PlacedEvent[]): string[] {
  const say = ({ event: { name, receives }, label }: PlacedEvent): string =>
    `${name}${label && ` [${label}]`}${receives.length > 0 ? ` hears ${list(receives)}` : ""}`;
  return [...new Set(boxes.map(({ event }) => event.process))].sort().map((process) => {
    const own = boxes.filter(({ event }) => event.process === process);
    return `${process}: ${own.map(say).join("; ")}.`;
  });
}
