import { actorOf, kindOf } from "../../asynchronous/steps.js";
import { eventText } from "../../asynchronous/describe.js";
import { explainAsyncRun, runHeadline } from "../../asynchronous/explain.js";
import type { AsyncRun } from "../../asynchronous/simulator.js";
import { range } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { requireKnownOptions, requireWholeNumber } from "../../core/validate.js";
import { count, truncate } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { Sketch, slider, type LegendEntry } from "../sketch.js";
import { drawMark, EventLayout, type Mark, type SpaceTimeEvent } from "../space-time/event-layout.js";
import { COLOURS, figure, MESSAGES, OUTLINES, textWidth, tintOf, TINTS } from "../style.js";

export interface AsyncTimelineOptions {
  title?: string;
  /** The first step to draw, counting from 1. The last ones are drawn unless this is given. */
  from?: number;
  /** How many steps to draw at most: 20, which fit a slide, unless given. */
  steps?: number;
}

/** Its time is the number of its step, and `meaning` is what the legend calls its mark. */
type Row = SpaceTimeEvent & { mark: Mark & { meaning: string; side?: number } };

const SLIDE_ROWS = 20;
const MOST_ROWS = 1000;
const ROW = 22;
const ORIGIN = { x: 64, y: 50 };
const WIDEST = 880;
const SMALL = { size: 12, colour: COLOURS.muted };
const STEP = { meaning: "step", width: 10, height: 10, side: 10, fill: COLOURS.ink };
const HOLLOW = {
  width: 12,
  height: 12,
  side: 12,
  fill: TINTS.red,
  stroke: { colour: COLOURS.red, width: 2 },
};
/** What the adversary does stands out by its shape as well as its colour. */
const MARKS: Partial<Record<ReturnType<typeof kindOf>, Row["mark"]>> = {
  lose: { ...HOLLOW, meaning: "message lost", stroke: { colour: COLOURS.red, width: 2, dash: [2, 2] } },
  restart: { ...HOLLOW, meaning: "restart" },
  partition: { meaning: "partition", width: 16, height: 6, fill: COLOURS.red },
  heal: { meaning: "partition heals", width: 16, height: 2, fill: COLOURS.muted },
};
/** Darker than in a round, to stand out from the processes' lines. */
const MESSAGE = { ...MESSAGES.delivered, colour: COLOURS.muted, width: 1.5 };
const CRASH = { colour: COLOURS.red, width: 2, end: "cross" } as const;
const CYCLE = { fill: `${TINTS.red}99`, stroke: { colour: COLOURS.red, dash: [6, 3] } };

/** An asynchronous run, one step to a row, with a slider. A cycle that repeats for ever is shaded. */
export function asyncTimeline(run: AsyncRun, options: AsyncTimelineOptions = {}): Figure {
  if ((run as Partial<AsyncRun> | undefined)?.kind !== "async-run") {
    throw new InputError(
      "asyncTimeline needs a run: from runAsync or runForever, or an exploration's counterexample.",
    );
  }
  requireKnownOptions("asyncTimeline", options, ["title", "from", "steps"]);
  const { events, system, cycle } = run;
  const most = requireWholeNumber("steps", options.steps ?? SLIDE_ROWS, 1, MOST_ROWS);
  const { from = Math.max(1, events.length - most + 1) } = options;
  const first = requireWholeNumber("from", from, 1, Math.max(1, events.length));
  const rows = range(first, Math.min(events.length, first + most - 1)).map((time) => rowOf(run, time));

  const axes = { origin: ORIGIN, processes: system.n, spacing: Math.min(58, 400 / system.n) };
  const layout = new EventLayout(rows, { ...axes, timeRuns: "down", advance: () => ROW });
  const textLeft = layout.lineOf(system.n).x + 36;
  const textRight = Math.max(...rows.map(({ caption }) => textLeft + textWidth(caption, 12)));
  const width = Math.min(WIDEST, Math.max(520, textRight));
  const bottom = Math.max(layout.end, ORIGIN.y + ROW);
  const sketch = new Sketch();
  const legend = [...drawLines(sketch, layout, run, bottom), ...drawRows(sketch, layout, textLeft)];

  const lap = ROW * rows.filter(({ time }) => cycle && time > cycle.from).length;
  if (lap > 0) {
    sketch.backdrops.push({ x: width / 2, y: bottom - lap / 2, width, height: lap, ...CYCLE });
    legend.push({ label: cycle?.flaw === undefined ? "repeats for ever" : "offered as a cycle", box: CYCLE });
  }
  const height = sketch.legend(legend, bottom + 12, width);
  const part =
    rows.length < events.length ? ` Drawn: ${rows.length} of ${count(events.length, "step")}.` : "";
  const sentences = rows.map(({ time, caption }) => `${time}. ${caption}.`);
  const captions = {
    title: options.title ?? runHeadline(run),
    subtitle: `Asynchronous ${system.model.replace("-", " ")}. Time runs downwards.${part}`,
    description: [`Timeline. ${explainAsyncRun(run)}`, ...sentences].join("\n"),
  };
  const params = slider("after step", first - 1, first - 1 + rows.length);
  return figure(captions, { ...sketch.spec(width, height), params });
}

function rowOf({ events, system }: AsyncRun, time: number): Row {
  const event = events[time - 1];
  const { step, sentAt, decides } = event;
  const hearsAnother = typeof step !== "number" && sentAt !== undefined && step.from !== step.to;
  return {
    time,
    process: actorOf(step) || undefined,
    mark: decides === undefined ? (MARKS[kindOf(step)] ?? STEP) : decisionMark(decides),
    caption: eventText(event, system.n),
    receivedFrom: hearsAnother ? [{ process: step.from, time: sentAt + 1 }] : [],
  };
}

function decisionMark(value: number): Row["mark"] {
  const text = truncate(String(value), 5);
  const meaning = value === 0 || value === 1 ? `decides ${value}` : "decides";
  const look = { fill: tintOf(value), stroke: OUTLINES.decided };
  return { meaning, text, width: textWidth(text) + 14, height: 18, ...look };
}

/** A named line for each process. That of a crashed one ends in a cross, just after its last step. */
function drawLines(sketch: Sketch, layout: EventLayout<Row>, run: AsyncRun, bottom: number): LegendEntry[] {
  const { system, inputs, crashed, events } = run;
  const later = events.slice(layout.events.at(-1)?.time);
  const labelEvery = Math.ceil(30 / layout.axes.spacing);
  sketch.texts.push({ x: 0, y: 26, text: "input", ...SMALL, align: "left" });
  return range(1, system.n).flatMap((id) => {
    const { x, y } = layout.lineOf(id);
    const traitor = system.traitors.includes(id);
    if ((id - 1) % labelEvery === 0) {
      sketch.texts.push(
        { x, y: 8, text: `p${id}`, bold: true, colour: traitor ? COLOURS.red : COLOURS.ink },
        { x, y: 26, text: traitor ? "traitor" : String(inputs[id - 1]), ...SMALL },
      );
    }
    const stops = crashed.includes(id) && !later.some(({ step }) => actorOf(step) === id);
    const last = layout.events.findLast(({ process }) => process === id)?.y ?? y - 0.2 * ROW;
    const end = stops ? Math.min(bottom, last + 0.8 * ROW) : bottom;
    sketch.lines.push({ x, y: y - 12, x2: x, y2: end, colour: COLOURS.line });
    if (!stops) return [];
    sketch.lines.push({ x, y: end - 1, x2: x, y2: end, ...CRASH });
    return { label: "crash", line: CRASH };
  });
}

function drawRows(sketch: Sketch, layout: EventLayout<Row>, textLeft: number): LegendEntry[] {
  const characters = Math.floor((WIDEST - textLeft) / 6.4);
  return layout.events.flatMap((row) => {
    const { y, time, caption, mark } = row;
    const shown = { since: time, tip: caption };
    const arrows = layout.arrowsTo(row, MESSAGE);
    drawMark(sketch, row, shown);
    sketch.lines.push(...arrows.map((line) => ({ ...line, ...shown })));
    sketch.texts.push(
      { ...shown, x: 20, y, text: String(time), ...SMALL, align: "right" },
      { ...shown, x: textLeft, y, text: truncate(caption, characters), size: 13, align: "left" },
    );
    const { meaning, fill, stroke, side } = mark;
    const messages = arrows.map(() => ({ label: "message to another process", line: MESSAGE }));
    return [{ label: meaning, box: { fill, stroke, side } }, ...messages];
  });
}
