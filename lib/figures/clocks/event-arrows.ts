import type { Line, Point, Stroke } from "../sketch.js";
import type { PlacedEvent } from "./event-layout.js";

const CLEARANCE = 3;

/** A line for each message between these boxes. One that would pass behind a box, as if it ended there, bends. */
export function messageLines(boxes: readonly PlacedEvent[], rowHeight: number, stroke: Stroke): Line[] {
  const byName = new Map(boxes.map((box) => [box.event.name, box]));
  const line = (start: Point, end: Point): Line => ({ ...start, x2: end.x, y2: end.y, ...stroke });
  const route = (from: PlacedEvent, to: PlacedEvent): Line[] => {
    // From corner to corner, so that a message to the next column stays in the gap between the two.
    const down = Math.sign(to.y - from.y);
    const start = { x: from.x + from.width / 2 - 2, y: from.y + down * (from.height / 2 - 2) };
    const end = { x: to.x - to.width / 2 + 1, y: to.y - down * (to.height / 2 - 1) };
    if (!boxes.some((box) => box !== from && box !== to && crosses(start, end, box)))
      return [{ ...line(start, end), end: "arrow" }];
    // Along the channel beside the sender's row, and then through the gap before the receiver's column.
    const bend = {
      x: Math.max(...boxes.filter(({ x }) => x < to.x).map(({ x, width }) => x + width / 2)) + CLEARANCE,
      y: from.y + (down * rowHeight) / 2,
    };
    return [line(start, bend), { ...line(bend, end), end: "arrow" }];
  };
  return boxes.flatMap((to) =>
    to.event.receives.flatMap((name) => byName.get(name) ?? []).flatMap((from) => route(from, to)),
  );
}

/** Whether a line that runs to the right touches the box. */
function crosses(start: Point, end: Point, box: PlacedEvent): boolean {
  const left = Math.max(start.x, box.x - box.width / 2 - CLEARANCE);
  const right = Math.min(end.x, box.x + box.width / 2 + CLEARANCE);
  const ys = [left, right].map((x) => start.y + ((x - start.x) * (end.y - start.y)) / (end.x - start.x));
  const reach = box.height / 2 + CLEARANCE;
  return left <= right && Math.min(...ys) <= box.y + reach && Math.max(...ys) >= box.y - reach;
}
