/** The events' boxes. Their looks follow a Vega-Lite selection, which a `Sketch` cannot express. */
import type { DiagramEvent } from "../../clocks/diagram.js";
import { sizeOfPast } from "../../clocks/timestamps.js";
import { clockEntry, compareClocks, type ClockOrder, type VectorClock } from "../../clocks/vector-clock.js";
import { count, truncate, withCommas } from "../../core/words.js";
import { Sketch, type BoxLook, type Layer, type Rect } from "../sketch.js";
import { drawMark } from "../space-time/event-layout.js";
import { COLOURS, TINTS } from "../style.js";
import type { ShownEvent } from "./excerpt.js";

export type Clocks = ReadonlyMap<string, VectorClock>;
type Boxes = readonly (ShownEvent & Rect)[];

/** Black, dark, pale and dashed, so they differ without colour vision too. */
export const LOOKS: Readonly<Record<ClockOrder, BoxLook & { legend: string; ink?: string }>> = {
  equal: {
    legend: "selected",
    fill: COLOURS.ink,
    stroke: { colour: COLOURS.ink, width: 5 },
    ink: COLOURS.paper,
  },
  before: { legend: "its past", fill: COLOURS.green, stroke: { colour: COLOURS.green }, ink: COLOURS.paper },
  after: { legend: "its future", fill: TINTS.green, stroke: { colour: COLOURS.green, width: 1.5 } },
  concurrent: {
    legend: "concurrent with it",
    fill: COLOURS.paper,
    stroke: { colour: COLOURS.muted, dash: [3, 3] },
  },
};

const SELECTION = "selected";
const CHOSEN = `(isValid(${SELECTION}.event) ? ${SELECTION}.event[0] : -1)`;

/** Every box in every look, each shown only while the selected event calls for it. */
export function selectionLayers(boxes: Boxes, clocks: Clocks, focus: string, summaryY: number): Layer[] {
  const orders = Object.keys(LOOKS) as ClockOrder[];
  const stamps = boxes.map(({ source }) => clocks.get(source.name) ?? {});
  // For each box, a digit for each possible selection: the look that it then has.
  const looks = stamps.map((own) =>
    stamps.map((other) => orders.indexOf(compareClocks(own, other))).join(""),
  );
  const drawn = orders.flatMap((order, digit) => {
    const sketch = new Sketch();
    for (const box of boxes) drawMark(sketch, box, LOOKS[order]);
    const shown = `substring(datum.when, ${CHOSEN}, ${CHOSEN} + 1) === '${digit}'`;
    // Its layers are the boxes, their texts and their notes.
    return filtered(sketch, [looks, looks, looks.filter((_, index) => boxes[index].mark.note)], shown);
  });

  const summaries = new Sketch();
  for (const { source } of boxes)
    summaries.texts.push({ x: 0, y: summaryY, text: summaryOf(source, clocks), align: "left" });
  const numbers = boxes.map((_, index) => index);
  return [...drawn, ...filtered(summaries, [numbers], `datum.when === ${CHOSEN}`), targets(boxes, focus)];
}

function summaryOf({ name, process }: DiagramEvent, clocks: Clocks): string {
  const clock = clocks.get(name) ?? {};
  const past = sizeOfPast(clock);
  let future = -1;
  for (const other of clocks.values()) if (clockEntry(other, process) >= clock[process]) future++;
  const concurrent = clocks.size - 1 - past - future;
  return `${truncate(name, 24)} has ${count(past, "event")} in its past, ${withCommas(future)} in its future, and ${withCommas(concurrent)} concurrent with it.`;
}

/** The sketch's layers, with a field `when` in each row, and a filter that reads it. */
function filtered(sketch: Sketch, fields: readonly (readonly unknown[])[], filter: string): Layer[] {
  return sketch.spec(0, 0).layer.map((layer, index) => {
    const rows = (layer.data as { values: object[] }).values;
    const values = rows.map((row, place) => ({ ...row, when: fields[index][place] }));
    return { ...layer, data: { values }, transform: [{ filter }] };
  });
}

/** Invisible boxes on top, which take the clicks. The menu does the same from the keyboard. */
function targets(boxes: Boxes, focus: string): Layer {
  const sketch = new Sketch();
  for (const { x, y, width, height, caption } of boxes)
    sketch.boxes.push({ x, y, width, height, tip: caption, fill: "transparent" });
  const [layer] = sketch.spec(0, 0).layer as { data: { values: object[] }; mark: { type: "rect" } }[];
  return {
    ...layer,
    data: { values: layer.data.values.map((row, event) => ({ ...row, event })) },
    mark: { ...layer.mark, cursor: "pointer" },
    params: [
      {
        name: SELECTION,
        value: [{ event: boxes.findIndex(({ source }) => source.name === focus) }],
        select: {
          type: "point",
          fields: ["event"],
          toggle: false,
          clear: false,
          // A click beside the events must not empty the selection.
          on: "click[event.item && event.item.datum && isValid(event.item.datum.event)]",
        },
        bind: {
          input: "select",
          name: "selected event ",
          options: boxes.map((_, index) => index),
          labels: boxes.map(({ source }) => source.name),
        },
      },
    ],
  };
}
