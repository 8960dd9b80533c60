import { asValue } from "../../algorithms/values.js";
import { sum } from "../../core/collections.js";
import { format } from "../../core/format.js";
import { processNames, truncate } from "../../core/words.js";
import type { Execution } from "../../rounds/execution.js";
import type { LegendEntry, Sketch } from "../sketch.js";
import { BOXES, COLOURS, OUTLINES, tintOf } from "../style.js";
import type { Phase, Tally } from "./phases.js";

const LEFT = 126;
const ROOM = 760;
const GAP = 14;
const NARROWEST_COLUMN = 32;
const WIDEST_COLUMN = 60;
/** Room for the heading of a phase. */
const NARROWEST_PHASE = 112;
const BARS = { top: 122, bottom: 292 };
const ROWS = { ids: 58, before: 86, majority: 312, advice: 344, after: 376 };
const BOTTOM = 396;

const OVER = { colour: COLOURS.ink, width: 2.5 };
const THRESHOLD = { colour: COLOURS.ink, width: 2, dash: [7, 4] };

export const MOST_TALLIES = Math.floor((ROOM - GAP) / NARROWEST_COLUMN);

function widthOf({ tallies }: Phase, column: number): number {
  return Math.max(NARROWEST_PHASE, tallies.length * column);
}

export function fits(phases: readonly Phase[], column = NARROWEST_COLUMN): boolean {
  return sum(phases.map((phase) => widthOf(phase, column) + GAP)) <= ROOM;
}

/** Draws phases side by side. In each, a column follows one process down through the two rounds. */
export class VotesSketch {
  private column = WIDEST_COLUMN;

  constructor(
    private readonly sketch: Sketch,
    private readonly execution: Execution,
    private readonly threshold: number,
  ) {}

  /** The phases must fit. */
  draw(phases: readonly Phase[]): { width: number; height: number } {
    while (!fits(phases, this.column)) this.column -= 1;
    let left = LEFT;
    for (const phase of phases) {
      this.drawPhase(phase, left);
      left += widthOf(phase, this.column) + GAP;
    }
    const width = left - GAP;
    this.drawAxis(width);
    const legend: LegendEntry[] = [
      { label: `threshold ${this.threshold}`, line: THRESHOLD },
      { label: "count above the threshold", box: { fill: COLOURS.paper, stroke: OVER } },
      { label: "not above it", box: BOXES.plain },
    ];
    if (phases.some(({ tallies }) => tallies.some(({ advice }) => !this.isValue(advice)))) {
      legend.push({ label: "– silence, ? not a value", box: { fill: COLOURS.wash, stroke: OUTLINES.plain } });
    }
    return { width, height: this.sketch.legend(legend, BOTTOM + 8, Math.max(width, 720)) };
  }

  private isValue(message: unknown): boolean {
    return asValue(message, this.execution.system) !== undefined;
  }

  private yOf(votes: number): number {
    const most = Math.max(this.execution.system.n, this.threshold);
    return BARS.bottom - ((BARS.bottom - BARS.top) * votes) / most;
  }

  private drawAxis(width: number): void {
    const y = this.yOf(this.threshold);
    this.sketch.lines.push({ x: LEFT - 6, y, x2: width, y2: y, ...THRESHOLD });
    const labels: [string, number][] = [
      ["preference before", ROWS.before],
      ["majority value", ROWS.majority],
      ["the king says", ROWS.advice],
      ["preference after", ROWS.after],
      [`count, out of ${this.execution.system.n}`, (BARS.top + BARS.bottom) / 2],
    ];
    for (const [text, row] of labels) {
      this.sketch.texts.push({ x: LEFT - 10, y: row, text, size: 13, colour: COLOURS.muted, align: "right" });
    }
  }

  private drawPhase(phase: Phase, left: number): void {
    const { number, king, tallies } = phase;
    const width = widthOf(phase, this.column);
    const x = left + width / 2;
    const faulty = this.execution.faulty.includes(king);
    this.sketch.backdrops.push({ x, y: BOTTOM / 2, width, height: BOTTOM, fill: COLOURS.wash });
    this.sketch.texts.push(
      { x, y: 14, text: `phase ${number}`, bold: true },
      {
        x,
        y: 33,
        text: `${faulty ? "faulty " : ""}king p${king}`,
        size: 13,
        colour: faulty ? COLOURS.red : COLOURS.ink,
      },
    );
    tallies.forEach((tally, index) => {
      this.drawTally(tally, x + (index - (tallies.length - 1) / 2) * this.column, 2 * number);
    });
  }

  private drawTally({ ids, before, majority, count, advice, after }: Tally, x: number, round: number): void {
    const name = ids.length > 1 ? `×${ids.length}` : `p${ids[0]}`;
    this.sketch.texts.push({ x, y: ROWS.ids, text: name, size: 13, tip: truncate(processNames(ids), 200) });
    const top = this.yOf(count);
    const bar = { x, since: round - 1, tip: `${count} for ${majority}` };
    this.sketch.boxes.push({
      ...bar,
      y: (top + BARS.bottom) / 2,
      width: this.column * 0.6,
      height: BARS.bottom - top,
      radius: 0,
      fill: tintOf(majority, this.execution.system.values),
      stroke: count > this.threshold ? OVER : OUTLINES.plain,
    });
    // Inside the bar where there is room, since the threshold's line passes behind the bars.
    const y = BARS.bottom - top > 24 ? top + 13 : top - 10;
    this.sketch.texts.push({ ...bar, y, text: String(count), bold: true });
    this.drawValue(before, { x, y: ROWS.before, since: round - 2 });
    this.drawValue(majority, { x, y: ROWS.majority, since: round - 1 });
    this.drawValue(advice, { x, y: ROWS.advice, since: round }, !this.isValue(advice));
    this.drawValue(after, { x, y: ROWS.after, since: round });
  }

  private drawValue(content: unknown, at: { x: number; y: number; since: number }, unusable = false): void {
    const { system } = this.execution;
    const tip = content === undefined ? "silence" : format(content, 200);
    const text = content === undefined ? "–" : unusable ? "?" : truncate(tip, Math.floor(this.column / 10));
    const fill = tintOf(asValue(content, system), system.values);
    this.sketch.boxes.push({ ...at, tip, width: this.column - 6, height: 24, fill, stroke: OUTLINES.plain });
    this.sketch.texts.push({ ...at, tip, text });
  }
}
