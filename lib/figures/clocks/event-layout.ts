import type { DiagramEvent, EventDiagram } from "../../clocks/diagram.js";
import { lamportClocks } from "../../clocks/timestamps.js";
import { remember } from "../../core/collections.js";
import { truncate } from "../../core/words.js";
import { textWidth } from "../style.js";

/** An event's box, centred on (x, y). */
export interface PlacedEvent {
  event: DiagramEvent;
  heading: string;
  label: string;
  x: number;
  y: number;
  width: number;
  height: number;
}

export interface EventLayout {
  rows: { name: string; y: number }[];
  boxes: PlacedEvent[];
  /** Where the processes' names end, and their lines begin. */
  left: number;
  rowHeight: number;
  width: number;
  height: number;
}

export interface LayoutOptions {
  /** One column for each event, in this order. Otherwise an event's column is its Lamport time. */
  order: readonly string[] | undefined;
  /** The event to keep in view, if the diagram has to be cut down. */
  focus: string;
  label: (event: DiagramEvent) => string;
}

export const LABEL_SIZE = 13;
const WIDTH = 864;
const ROWS_HEIGHT = 380;
const MOST_ROWS = 8;
const GAP = { least: 16, most: 64 };

type Unplaced = Omit<PlacedEvent, "x" | "y" | "height">;

/** Time runs to the right. What does not fit is left out: the columns and rows furthest from the focus. */
export function layOutEvents(diagram: EventDiagram, { order, focus, label }: LayoutOptions): EventLayout {
  const times = order ? new Map(order.map((name, index) => [name, index + 1])) : lamportClocks(diagram);
  const byTime = new Map<number, DiagramEvent[]>();
  for (const event of diagram.events) remember(byTime, times.get(event.name) ?? 0, () => []).push(event);
  const focusTime = times.get(focus) ?? 1;
  const processes = nearestProcesses(diagram, times, focus);
  const names = processes.map((process) => truncate(process, 16));
  const left = Math.max(...names.map((name) => textWidth(name))) + 14;

  const columnAt = (time: number): Unplaced[] =>
    (byTime.get(time) ?? [])
      .filter(({ process }) => processes.includes(process))
      .map((event) => boxOf(event, label));
  const widthOf = (column: Unplaced[]): number => Math.max(0, ...column.map(({ width }) => width));
  const columns: Unplaced[][] = [];
  let room = WIDTH - left;
  for (let step = 0; step < 2 * byTime.size; step++) {
    const time = focusTime + (step % 2 === 0 ? step / 2 : -(step + 1) / 2);
    const column = columnAt(time);
    if (column.length === 0) continue;
    if (widthOf(column) + GAP.least > room) break;
    room -= widthOf(column) + GAP.least;
    if (time < focusTime) columns.unshift(column);
    else columns.push(column);
  }

  const gap = Math.min(GAP.most, GAP.least + room / columns.length);
  const rowHeight = Math.min(92, ROWS_HEIGHT / processes.length);
  const rows = names.map((name, index) => ({ name, y: 22 + index * rowHeight }));
  const height = columns.flat().some((box) => box.label !== "") ? 40 : 26;
  let edge = left;
  const boxes = columns.flatMap((column) => {
    const x = edge + (gap + widthOf(column)) / 2;
    edge += gap + widthOf(column);
    return column.map((box) => ({ ...box, x, y: rows[processes.indexOf(box.event.process)].y, height }));
  });
  return {
    rows,
    boxes,
    left,
    rowHeight,
    width: edge + 12,
    height: rows[rows.length - 1].y + height / 2 + 12,
  };
}

function boxOf(event: DiagramEvent, labelOf: LayoutOptions["label"]): Unplaced {
  // A log's "node0:3" is on node0's line, so "3" says it all.
  const prefix = `${event.process}:`;
  const heading = truncate(event.name.startsWith(prefix) ? event.name.slice(prefix.length) : event.name, 16);
  const label = truncate(labelOf(event), 28);
  return {
    event,
    heading,
    label,
    width: Math.max(14, textWidth(heading), textWidth(label, LABEL_SIZE)) + 12,
  };
}

/** The processes that have an event closest in time to the focus, in the diagram's order. */
function nearestProcesses(
  diagram: EventDiagram,
  times: ReadonlyMap<string, number>,
  focus: string,
): string[] {
  const distances = new Map<string, number>();
  for (const { name, process } of diagram.events) {
    const distance = name === focus ? -1 : Math.abs((times.get(name) ?? 0) - (times.get(focus) ?? 0));
    distances.set(process, Math.min(distance, distances.get(process) ?? Infinity));
  }
  const distanceOf = (process: string): number => distances.get(process) ?? diagram.events.length;
  const nearest = [...diagram.processes].sort((a, b) => distanceOf(a) - distanceOf(b)).slice(0, MOST_ROWS);
  return diagram.processes.filter((process) => nearest.includes(process));
}
