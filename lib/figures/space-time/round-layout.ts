/** Where everything goes in a space-time diagram by rounds. It draws nothing, so Vega-Lite and plain SVG can share it. */
import type { Point, Rect, Segment, Size } from "../sketch.js";

export interface RoundSizes {
  /** The room on the left for the processes' names, and on top for the rounds' headings. */
  names: number;
  header: number;
  row: number;
  box: Size;
  /** The gap for a round's messages stretches, within these limits, until the diagram has its preferred width. */
  gap: { least: number; most: number };
  preferredWidth: number;
}

/** A row for each process, and a column of states after each round. Time runs to the right. */
export class RoundLayout {
  readonly firstRound: number;
  readonly lastRound: number;
  readonly gap: number;
  readonly width: number;
  readonly height: number;

  constructor(
    readonly ids: readonly number[],
    rounds: readonly [number, number],
    private readonly sizes: RoundSizes,
    readonly origin: Point = { x: 0, y: 0 },
  ) {
    const { names, header, row, box, gap, preferredWidth } = sizes;
    [this.firstRound, this.lastRound] = rounds;
    const columns = this.lastRound - this.firstRound + 1;
    const room = (preferredWidth - names - box.width) / columns - box.width;
    this.gap = Math.round(Math.min(gap.most, Math.max(gap.least, room)));
    this.width = names + box.width + columns * (this.gap + box.width);
    this.height = header + ids.length * row;
  }

  /** The centre of the states after this round. Round 0 is the start. */
  x(round: number): number {
    const { names, box } = this.sizes;
    return this.origin.x + names + box.width / 2 + (round - this.firstRound + 1) * (this.gap + box.width);
  }

  /** A little above the middle of the row, to leave room for a caption. */
  y(id: number): number {
    return this.origin.y + this.sizes.header + (this.ids.indexOf(id) + 0.4) * this.sizes.row;
  }

  state(id: number, round: number): Rect {
    return { x: this.x(round), y: this.y(id), ...this.sizes.box };
  }

  /** The strip that a round's messages cross. */
  strip(round: number): Rect {
    const x = (this.x(round - 1) + this.x(round)) / 2;
    return { x, y: this.origin.y + this.height / 2, width: this.gap, height: this.height };
  }

  /**
   * From the sender's state before the round to the receiver's state after `arrival`.
   * One that gets only a fraction of the way, its `reach`, ends on its receiver's line, to show whose it was.
   */
  message(round: number, from: number, to: number, { arrival = round, reach = 1 } = {}): Segment {
    const { width, height } = this.sizes.box;
    // Spreading the ends over the box's side keeps the arrowheads apart: 11 pixels either way, on a side of 26.
    const pitch = Math.min(4.5, 11 / (this.ids.length - 1)) * (height / 26);
    const spread = pitch * (this.ids.indexOf(from) - this.ids.indexOf(to));
    const [x, x2] = [this.x(round - 1) + width / 2, this.x(arrival) - width / 2 - 1];
    const y2 = this.y(to) + (reach < 1 ? 0 : spread);
    return { x, y: this.y(from) - spread / 2, x2: x + (x2 - x) * reach, y2 };
  }
}
