/** The events' boxes. Their looks follow a Vega-Lite selection, which a `Sketch` cannot express. */
import { compareClocks, type ClockOrder, type VectorClock } from "../../clocks/vector-clock.js";
import { Sketch, type BoxLook, type Layer } from "../sketch.js";
import { COLOURS, TINTS } from "../style.js";
import { LABEL_SIZE, type PlacedEvent } from "./event-layout.js";

export type Look = BoxLook & { ink?: string };

/** Black, dark, pale and dashed, so they differ without colour vision too. */
export const LOOKS: Readonly<Record<ClockOrder, Look & { legend: string }>> = {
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

export function drawEvent(sketch: Sketch, box: PlacedEvent, { fill, stroke, ink }: Look, tip?: string): void {
  const { x, y, width, height, heading, label } = box;
  sketch.boxes.push({ x, y, width, height, fill, stroke, tip });
  sketch.texts.push({ x, y: label ? y - 8 : y + 1, text: heading, bold: true, colour: ink, tip });
  if (label) sketch.texts.push({ x, y: y + 10, text: label, size: LABEL_SIZE, colour: ink, tip });
}

export interface Selectable extends PlacedEvent {
  clock: VectorClock;
  tip: string;
  /** What is said under the diagram while it is selected. */
  caption: string;
}

/** Every box in every look, each shown only while the selected event calls for it. */
export function selectionLayers(boxes: readonly Selectable[], first: number, captionY: number): Layer[] {
  const orders = Object.keys(LOOKS) as ClockOrder[];
  // For each box, a digit for each possible selection: the look that it then has.
  const looks = boxes.map(({ clock }) =>
    boxes.map((chosen) => orders.indexOf(compareClocks(clock, chosen.clock))).join(""),
  );
  const drawn = orders.flatMap((order, digit) => {
    const sketch = new Sketch();
    for (const box of boxes) drawEvent(sketch, box, LOOKS[order]);
    const shown = `substring(datum.when, ${CHOSEN}, ${CHOSEN} + 1) === '${digit}'`;
    // Its layers are the boxes, the headings and the labels.
    return filtered(sketch, [looks, looks, looks.filter((_, index) => boxes[index].label !== "")], shown);
  });

  const captions = new Sketch();
  for (const { caption } of boxes) captions.texts.push({ x: 0, y: captionY, text: caption, align: "left" });
  const numbers = boxes.map((_, index) => index);
  return [...drawn, ...filtered(captions, [numbers], `datum.when === ${CHOSEN}`), targets(boxes, first)];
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
function targets(boxes: readonly Selectable[], first: number): Layer {
  const sketch = new Sketch();
  for (const { x, y, width, height, tip } of boxes)
    sketch.boxes.push({ x, y, width, height, tip, fill: "transparent" });
  const [layer] = sketch.spec(0, 0).layer as { data: { values: object[] }; mark: { type: "rect" } }[];
  return {
    ...layer,
    data: { values: layer.data.values.map((row, event) => ({ ...row, event })) },
    mark: { ...layer.mark, cursor: "pointer" },
    params: [
      {
        name: SELECTION,
        value: [{ event: first }],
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
          labels: boxes.map(({ event }) => event.name),
        },
      },
    ],
  };
}
