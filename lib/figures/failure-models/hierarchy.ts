import type { FailureModelName } from "../../rounds/failure-models.js";
import type { Figure } from "../figure.js";
import { Sketch, type Line } from "../sketch.js";
import { COLOURS, figure, OUTLINES } from "../style.js";
import { directContainments, MODEL_NAMES, type Containment } from "./containment.js";

const WIDTH = 880;
const BOX = { width: 172, height: 42 };
const ROW = 72;
const HEADING = 30;

/** Row 0 is the harshest. The places are chosen so that no arrow crosses another, or a box. */
const PLACES: Record<FailureModelName, { x: number; row: number; gloss: string }> = {
  byzantine: { x: 190, row: 0, gloss: "sends anything" },
  "authenticated-byzantine": { x: 295, row: 1, gloss: "lies, but forges no signature" },
  "general-omission": { x: 295, row: 2, gloss: "fails to send or receive" },
  timing: { x: 86, row: 2, gloss: "sends late or early" },
  "send-omission": { x: 190, row: 3, gloss: "fails to send" },
  "receive-omission": { x: 400, row: 3, gloss: "fails to receive" },
  crash: { x: 190, row: 4, gloss: "stops for good" },
  "fail-stop": { x: 190, row: 5, gloss: "stops, and all are told" },
  "link-byzantine": { x: 606, row: 1, gloss: "invents or alters messages" },
  "link-timing": { x: 606, row: 2, gloss: "delivers late or early" },
  "lossy-links": { x: 794, row: 2, gloss: "any number lose messages" },
  "link-omission": { x: 700, row: 3, gloss: "loses messages" },
  "link-crash": { x: 700, row: 4, gloss: "goes dead for good" },
};

const SAME_SCRIPT = { colour: COLOURS.ink, width: 1.75, end: "arrow" } as const;
const REWRITTEN = { ...SAME_SCRIPT, dash: [5, 4] };

/** Every failure model, with an arrow to each next harsher one that contains it. */
export function failureHierarchy(): Figure {
  const containments = directContainments();
  const sketch = new Sketch();
  const heading = { y: 8, bold: true };
  sketch.texts.push(
    { ...heading, x: PLACES.crash.x, text: "a faulty process" },
    { ...heading, x: PLACES["link-crash"].x, text: "a faulty link" },
  );
  for (const name of MODEL_NAMES) {
    const { x, y } = centreOf(name);
    sketch.boxes.push({ x, y, ...BOX, fill: COLOURS.wash, stroke: OUTLINES.plain });
    sketch.texts.push(
      { x, y: y - 8, text: name, size: 13, bold: true },
      { x, y: y + 10, text: PLACES[name].gloss, size: 12 },
    );
  }
  sketch.lines.push(...containments.map(arrowOf));
  const legend = [
    { label: "is contained in", line: SAME_SCRIPT },
    { label: "is contained in, once its faults are rewritten as others", line: REWRITTEN },
  ];
  const height = sketch.legend(legend, centreOf("fail-stop").y + BOX.height / 2 + 10, WIDTH);
  const title = "Failure models are only partly ordered: receive omission is not above crash";
  const sentences = containments.map(({ milder, harsher }) => `${milder} is contained in ${harsher}.`);
  return figure(
    {
      title,
      subtitle:
        "An algorithm that solves agreement under one model also solves it under every model with a path to that one.",
      description: [`Diagram of the failure models. ${title}.`, ...sentences].join("\n"),
    },
    sketch.spec(WIDTH, height),
  );
}

function centreOf(name: FailureModelName): { x: number; y: number } {
  const { x, row } = PLACES[name];
  return { x, y: HEADING + row * ROW + BOX.height / 2 };
}

function arrowOf({ milder, harsher, sameScript }: Containment): Line {
  const [from, to] = [centreOf(milder), centreOf(harsher)];
  const lean = (to.x - from.x) / 3;
  return {
    x: from.x + lean,
    y: from.y - BOX.height / 2,
    x2: to.x - lean,
    y2: to.y + BOX.height / 2 + 1,
    ...(sameScript ? SAME_SCRIPT : REWRITTEN),
  };
}
