import { actorOf } from "../../asynchronous/configuration.js";
import { eventText, explainAsyncRun, runHeadline } from "../../asynchronous/explain.js";
import type { AsyncRun } from "../../asynchronous/simulator.js";
import { range } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { requireKnownOptions, requireWholeNumber } from "../../core/validate.js";
import { count, truncate } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { Sketch, slider, type LegendEntry, type Line, type Point } from "../sketch.js";
import { COLOURS, figure, MESSAGES, OUTLINES, textWidth, tintOf, TINTS } from "../style.js";

export interface AsyncTimelineOptions {
  title?: string;
  /** The first step to draw, counting from 1. At most 20 are drawn: the last, unless this is given. */
  from?: number;
}

const MOST_ROWS = 20;
const ROW = 22;
const TOP = 50;
const LEFT = 64;
const WIDEST = 880;
const DOT = 10;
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
  requireKnownOptions("asyncTimeline", options, ["title", "from"]);
  const { events, system, inputs, cycle, crashed } = run;
  const { from = Math.max(1, events.length - MOST_ROWS + 1) } = options;
  const first = requireWholeNumber("from", from, 1, Math.max(1, events.length)) - 1;
  const shown = range(first, Math.min(events.length, first + MOST_ROWS) - 1);

  const lane = Math.min(58, 400 / system.n);
  const xOf = (id: number): number => LEFT + (id - 1) * lane;
  const yOf = (index: number): number => TOP + (Math.max(index - first, -0.7) + 0.5) * ROW;
  const textLeft = xOf(system.n) + 36;
  const sentences = shown.map((index) => eventText(events[index], system.n));
  const room = Math.floor((WIDEST - textLeft) / 6.4);
  const width = Math.min(WIDEST, Math.max(520, ...sentences.map((text) => textLeft + textWidth(text, 12))));
  const bottom = TOP + Math.max(1, shown.length) * ROW;
  const sketch = new Sketch();
  const legend: LegendEntry[] = [];

  sketch.texts.push({ x: 0, y: 26, text: "input", size: 12, colour: COLOURS.muted, align: "left" });
  const labelEvery = Math.ceil(30 / lane);
  for (const id of range(1, system.n)) {
    const x = xOf(id);
    const traitor = system.traitors.includes(id);
    if ((id - 1) % labelEvery === 0) {
      sketch.texts.push(
        { x, y: 8, text: `p${id}`, bold: true, colour: traitor ? COLOURS.red : COLOURS.ink },
        { x, y: 26, text: traitor ? "traitor" : String(inputs[id - 1]), size: 12, colour: COLOURS.muted },
      );
    }
    const last = events.findLastIndex(({ step }) => actorOf(step) === id);
    const end = crashed.includes(id) ? Math.min(bottom, Math.max(TOP, yOf(last) + 0.8 * ROW)) : bottom;
    sketch.lines.push({ x, y: TOP - 12, x2: x, y2: end, colour: COLOURS.line });
    if (!crashed.includes(id) || last >= first + MOST_ROWS) continue;
    sketch.lines.push({ x, y: end - 1, x2: x, y2: end, ...CRASH });
    legend.push({ label: "crash", line: CRASH });
  }

  const dots = shown.map((index) => ({ x: xOf(actorOf(events[index].step)), y: yOf(index) }));
  for (const [row, index] of shown.entries()) {
    const { step, sentAt, decides } = events[index];
    const at = { x: xOf(actorOf(step)), y: yOf(index), since: index + 1, tip: sentences[row] };
    sketch.texts.push(
      { ...at, x: 20, text: String(index + 1), size: 12, colour: COLOURS.muted, align: "right" },
      { ...at, x: textLeft, text: truncate(sentences[row], room), size: 13, align: "left" },
    );
    if (decides === undefined) {
      sketch.boxes.push({ ...at, width: DOT, height: DOT, fill: COLOURS.ink });
      legend.push({ label: "step", box: { fill: COLOURS.ink, side: DOT } });
    } else {
      const [text, fill] = [truncate(String(decides), 5), tintOf(decides)];
      sketch.boxes.push({ ...at, width: textWidth(text) + 14, height: 18, fill, stroke: OUTLINES.decided });
      sketch.texts.push({ ...at, text, bold: true, size: 13 });
      legend.push({
        label: decides === 0 || decides === 1 ? `decides ${decides}` : "decides",
        box: { fill, stroke: OUTLINES.decided },
      });
    }
    if (typeof step === "number" || sentAt === undefined || step.from === step.to) continue;
    const origin = { x: xOf(step.from), y: yOf(sentAt) };
    sketch.lines.push(
      ...arrow(origin, at, dots, decides === undefined ? 7 : 13).map((line) => ({ ...at, ...line })),
    );
    legend.push({ label: "message to another process", line: MESSAGE });
  }

  const lap = shown.filter((index) => cycle && index >= cycle.from).length;
  if (lap > 0) {
    const height = lap * ROW;
    sketch.backdrops.push({ x: width / 2, y: bottom - height / 2, width, height, ...CYCLE });
    legend.push({
      label: cycle?.flaw === undefined ? "repeats for ever" : "offered as a cycle",
      box: CYCLE,
    });
  }
  const height = sketch.legend(legend, bottom + 12, width);
  const part =
    shown.length < events.length ? ` Drawn: ${shown.length} of ${count(events.length, "step")}.` : "";
  const captions = {
    title: options.title ?? runHeadline(run),
    subtitle: `Asynchronous ${system.model.replace("-", " ")}. Time runs downwards.${part}`,
    description: [
      `Timeline. ${explainAsyncRun(run)}`,
      ...shown.map((index, row) => `${index + 1}. ${sentences[row]}.`),
    ].join("\n"),
  };
  return figure(captions, {
    ...sketch.spec(width, height),
    params: slider("after step", first, first + shown.length),
  });
}

/** Stops `gap` short of its end, and bends round a step that it would otherwise seem to come from. */
function arrow(from: Point, to: Point, dots: readonly Point[], gap: number): Line[] {
  const heightAt = (x: number): number => from.y + ((to.y - from.y) * (x - from.x)) / (to.x - from.x);
  const obstacle = dots.find(
    ({ x, y }) => (x - from.x) * (x - to.x) < 0 && Math.abs(heightAt(x) - y) < DOT / 2,
  );
  const bend = obstacle ? { x: obstacle.x, y: obstacle.y + ROW / 2 } : from;
  const short = gap / Math.hypot(to.x - bend.x, to.y - bend.y);
  const last = {
    ...bend,
    x2: to.x - (to.x - bend.x) * short,
    y2: to.y - (to.y - bend.y) * short,
    ...MESSAGE,
  };
  return obstacle ? [{ ...from, x2: bend.x, y2: bend.y, ...MESSAGE, end: undefined }, last] : [last];
}
