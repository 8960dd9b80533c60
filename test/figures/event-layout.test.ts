import { expect, test } from "vitest";
import { EventLayout, type SpaceTimeEvent } from "#lib/figures/space-time/event-layout.js";

const DOT = { width: 10, height: 10, fill: "black" };
const ARROW = { colour: "black", end: "arrow" } as const;

/** Three lines, at 0, 50 and 100, with each time 20 further on than the one before. */
const layOut = (events: Partial<SpaceTimeEvent>[], timeRuns: "right" | "down" = "down") =>
  new EventLayout(
    events.map((event, index) => ({ time: index + 1, mark: DOT, caption: "", ...event })),
    { timeRuns, origin: { x: 0, y: 0 }, processes: 3, spacing: 50, advance: () => 20 },
  );

test("time runs down or to the right", () => {
  const events = [{ process: 1 }, { process: 3 }];
  expect(layOut(events, "down").events[1]).toMatchObject({ x: 100, y: 30 });
  expect(layOut(events, "right").events[1]).toMatchObject({ x: 30, y: 100 });
});

test("an event of no process stretches over every line", () => {
  expect(layOut([{}]).events[0]).toMatchObject({ x: 50, y: 10, width: 110, height: 10 });
});

test.each([
  ["bends round another process's event", { process: 2 }, [undefined, "arrow"]],
  ["goes straight through an event of no process", {}, ["arrow"]],
])("a message %s", (_, between, ends) => {
  const layout = layOut([{ process: 1 }, between, { process: 3, receivedFrom: [{ process: 1, time: 1 }] }]);
  expect(layout.arrowsTo(layout.events[2], ARROW).map(({ end }) => end)).toEqual(ends);
});

test("a message from an event that is not drawn comes in on its sender's line", () => {
  const layout = layOut([{ process: 1, receivedFrom: [{ process: 2, time: 0 }] }]);
  const [{ x, y }] = layout.arrowsTo(layout.events[0], ARROW);
  expect(x).toBe(50);
  expect(y).toBeLessThan(0);
});
