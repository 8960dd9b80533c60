/** The space-time diagram by events: a line for each process, a mark for each event, an arrow for each message. */
import { ascending } from "../../core/collections.js";
import type { Box, BoxLook, Line, LineLook, Point, Rect, Segment, Size, Sketch } from "../sketch.js";
import { route } from "./route.js";

export const NOTE_SIZE = 13;

/** How an event looks: a box, with a bold text in it and a note under that. */
export interface Mark extends Size, BoxLook {
  text?: string;
  note?: string;
  ink?: string;
}

export interface SpaceTimeEvent {
  /** Counted from 1. The mark of an event that has none, such as a partition, stretches over every line. */
  process?: number;
  /** Only the order counts. Events with the same time lie abreast. */
  time: number;
  mark: Mark;
  /** What happened, in words. It shows on hover. */
  caption: string;
  /** The events whose messages it receives. The arrow from one that is not drawn comes in from before the start. */
  receivedFrom?: readonly { process: number; time: number }[];
}

export interface Axes {
  timeRuns: "right" | "down";
  /** Where the first process's line starts. */
  origin: Point;
  processes: number;
  /** From one process's line to the next. */
  spacing: number;
  /** How far time runs for events that lie abreast, given the longest of their marks. */
  advance: (longest: number) => number;
}

export class EventLayout<E extends SpaceTimeEvent> {
  /** In order of time, each with the place of its mark. */
  readonly events: (E & Rect)[] = [];
  /** Where time ends: an x if it runs to the right, and a y if it runs down. */
  readonly end: number;
  private readonly start: number;

  constructor(
    events: readonly E[],
    readonly axes: Axes,
  ) {
    this.end = this.start = this.turn(axes.origin).x;
    for (const time of ascending(new Set(events.map((event) => event.time)))) {
      const abreast = events.filter((event) => event.time === time);
      const length = axes.advance(Math.max(...abreast.map(({ mark }) => this.turn(mark).width)));
      for (const event of abreast)
        this.events.push({ ...event, ...this.place(event, this.end + length / 2) });
      this.end += length;
    }
  }

  lineOf(process: number): Segment {
    const y = this.across(process);
    return join(this.turn({ x: this.start, y }), this.turn({ x: this.end, y }));
  }

  arrowsTo(receiver: E & Rect, look: LineLook): Line[] {
    const marks = this.events.filter(({ process }) => process !== undefined).map(this.turn);
    return (receiver.receivedFrom ?? []).flatMap(({ process, time }) => {
      const sender = this.events.find((event) => event.process === process && event.time === time);
      const outside = { x: this.start - 8, y: this.across(process), width: 0, height: 0 };
      const path = route(sender ? this.turn(sender) : outside, this.turn(receiver), marks, this.axes.spacing);
      const legs = path.slice(1).map((corner, leg) => join(this.turn(path[leg]), this.turn(corner)));
      return legs.map((leg) => ({ ...leg, ...look, end: leg === legs.at(-1) ? look.end : undefined }));
    });
  }

  private place({ process, mark }: E, x: number): Rect {
    const [top, bottom] = [this.across(process ?? 1), this.across(process ?? this.axes.processes)];
    const { width, height } = this.turn(mark);
    return this.turn({ x, y: (top + bottom) / 2, width, height: height + bottom - top });
  }

  private across(process: number): number {
    return this.turn(this.axes.origin).y + (process - 1) * this.axes.spacing;
  }

  /** All is worked out as if time ran to the right. If it runs down, this swaps the axes, there or back. */
  private readonly turn = ({ x = 0, y = 0, width = 0, height = 0 }: Partial<Rect>): Rect =>
    this.axes.timeRuns === "right" ? { x, y, width, height } : { x: y, y: x, width: height, height: width };
}

/** `extra` may give the mark another look, a tip, or the step of a slider from which it shows. */
export function drawMark(sketch: Sketch, event: SpaceTimeEvent & Rect, extra: Partial<Mark & Box>): void {
  const { x, y, width, height, mark } = event;
  const { fill, stroke, radius, text, note, ink, tip, since } = { ...mark, ...extra };
  const inside = { x, colour: ink, tip, since };
  sketch.boxes.push({ x, y, width, height, fill, stroke, radius, tip, since });
  if (text) sketch.texts.push({ ...inside, y: note ? y - 8 : y + 1, text, bold: true });
  if (note) sketch.texts.push({ ...inside, y: y + 10, text: note, size: NOTE_SIZE });
}

function join(from: Point, to: Point): Segment {
  return { x: from.x, y: from.y, x2: to.x, y2: to.y };
}
