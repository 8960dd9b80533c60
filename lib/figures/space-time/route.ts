import type { Point, Rect } from "../sketch.js";

const CLEARANCE = 3;

/**
 * The corners of a message's path between two marks, where time runs to the right and lines are `spacing` apart.
 * A path that would pass behind another mark, as if it ended there, bends.
 */
export function route(from: Rect, to: Rect, marks: readonly Rect[], spacing: number): Point[] {
  // From corner to corner, so that a message to the next column stays in the gap between the two.
  const down = Math.sign(to.y - from.y);
  const inset = (side: number): number => Math.max(0, side / 2 - 2);
  const start = { x: from.x + inset(from.width), y: from.y + down * inset(from.height) };
  const end = { x: to.x - to.width / 2 + 1, y: to.y - down * (to.height / 2 - 1) };
  const others = marks.filter(({ x, y }) => ![from, to].some((own) => own.x === x && own.y === y));
  if (!others.some((mark) => crosses(start, end, mark))) return [start, end];
  // Along the channel beside the sender's line, and then through the gap before the receiver's column.
  const earlier = [from, ...others].filter(({ x }) => x < to.x);
  const x = Math.max(...earlier.map((mark) => mark.x + mark.width / 2)) + CLEARANCE;
  return [start, { x, y: from.y + (down * spacing) / 2 }, end];
}

/** Whether a line that runs to the right touches the mark. */
function crosses(start: Point, end: Point, mark: Rect): boolean {
  // A small mark needs less room, and a straight arrow is easier to follow.
  const margin = Math.min(CLEARANCE, mark.height / 8);
  const left = Math.max(start.x, mark.x - mark.width / 2 - margin);
  const right = Math.min(end.x, mark.x + mark.width / 2 + margin);
  const ys = [left, right].map((x) => start.y + ((x - start.x) * (end.y - start.y)) / (end.x - start.x));
  const reach = mark.height / 2 + margin;
  return left <= right && Math.min(...ys) <= mark.y + reach && Math.max(...ys) >= mark.y - reach;
}
