/** A diagram of events on the layout by events. What does not fit is left out: all that is furthest from the focus. */
import type { DiagramEvent, EventDiagram } from "../../clocks/diagram.js";
import { lamportClocks } from "../../clocks/timestamps.js";
import { remember } from "../../core/collections.js";
import { truncate } from "../../core/words.js";
import { EventLayout, type SpaceTimeEvent } from "../space-time/event-layout.js";
import { textWidth } from "../style.js";

export type ShownEvent = SpaceTimeEvent & { process: number; source: DiagramEvent };

const WIDTH = 864;
const HEIGHT = 380;
const MOST_PROCESSES = 8;
const GAP = { least: 16, most: 64 };

/** With an `order`, each event has a column of its own. Otherwise its column is its Lamport time. */
export function layOutExcerpt(
  diagram: EventDiagram,
  { focus, order }: { focus: string; order?: readonly string[] },
  show: (event: DiagramEvent) => Pick<SpaceTimeEvent, "mark" | "caption">,
): { layout: EventLayout<ShownEvent>; names: string[] } {
  const times = order ? new Map(order.map((name, index) => [name, index + 1])) : lamportClocks(diagram);
  const timeOf = (name: string): number => times.get(name) ?? 0;
  const distanceOf = (time: number): number => Math.abs(time - timeOf(focus));
  const processes = nearestProcesses(diagram, (name) => (name === focus ? -1 : distanceOf(timeOf(name))));
  const names = processes.map((process) => truncate(process, 16));
  const origin = { x: Math.max(...names.map((name) => textWidth(name))) + 14, y: 22 };

  const byTime = new Map<number, DiagramEvent[]>();
  for (const event of diagram.events)
    if (processes.includes(event.process)) remember(byTime, timeOf(event.name), () => []).push(event);
  const columns: ShownEvent[][] = [];
  let room = WIDTH - origin.x;
  for (const [time, events] of [...byTime].sort(([a], [b]) => distanceOf(a) - distanceOf(b) || a - b)) {
    const column = events.map((source) => ({
      source,
      time,
      process: processes.indexOf(source.process) + 1,
      ...show(source),
    }));
    const needed = Math.max(...column.map(({ mark }) => mark.width)) + GAP.least;
    if (needed > room) break;
    room -= needed;
    columns.push(column);
  }

  const gap = Math.min(GAP.most, GAP.least + room / columns.length);
  const layout = new EventLayout(connect(columns.flat()), {
    timeRuns: "right",
    origin,
    processes: processes.length,
    spacing: Math.min(92, HEIGHT / processes.length),
    advance: (widest) => widest + gap,
  });
  return { layout, names };
}

/** Keeps the messages among these events, and makes their marks equally high. */
function connect(events: readonly ShownEvent[]): ShownEvent[] {
  const height = Math.max(...events.map(({ mark }) => mark.height));
  return events.map((event) => ({
    ...event,
    mark: { ...event.mark, height },
    receivedFrom: events.filter(({ source }) => event.source.receives.includes(source.name)),
  }));
}

/** The processes that have the nearest events, in the diagram's order. */
function nearestProcesses(
  { processes, events }: EventDiagram,
  distanceOf: (name: string) => number,
): string[] {
  const distances = new Map<string, number>();
  for (const { name, process } of events)
    distances.set(process, Math.min(distanceOf(name), distances.get(process) ?? Infinity));
  const least = (process: string): number => distances.get(process) ?? events.length;
  const nearest = [...processes].sort((a, b) => least(a) - least(b)).slice(0, MOST_PROCESSES);
  return processes.filter((process) => nearest.includes(process));
}
