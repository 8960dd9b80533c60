import { expect, test } from "vitest";
import { causalDiagram, eventDiagram, randomEventDiagram, toSvg } from "consensus-lab";
import { COLOURS, TINTS } from "#lib/figures/style.js";
import { drawnText } from "../support/figures.js";

const example = eventDiagram("p1: a b c; p2: d e f; p3: g h i; g -> d; b -> e; f -> i");

test.each([
  ["e", [4, 2, 2]],
  ["a", [0, 5, 3]],
  ["h", [1, 1, 6]],
])(
  "the static copy with %s selected shows its past, future and concurrent events",
  async (select, counts) => {
    const figure = causalDiagram(example, { select });
    const svg = await toSvg(figure);
    // The legend has one box of each look.
    const boxes = (fill: string) => svg.split(new RegExp(`<path [^>]*fill="${fill}"`)).length - 2;
    expect([COLOURS.green, TINTS.green, COLOURS.paper].map(boxes)).toEqual(counts);
    expect(svg.match(/<path [^>]*stroke-width="5"/g)).toHaveLength(2);
    expect((await drawnText(figure)).filter((text) => text.includes(" has "))).toEqual([
      expect.stringMatching(
        `^${select} has ${counts[0]} .* ${counts[1]} in its future, and ${counts[2]} concurrent`,
      ),
    ]);
  },
);

test("labels are drawn once each, even if some are empty", async () => {
  const labels = ({ name }) => (name === "b" ? "" : name.toUpperCase());
  const text = await drawnText(causalDiagram(example, { labels }));
  expect(text.filter((piece) => /^[A-Z]$/.test(piece)).sort()).toEqual([..."ACDEFGHI"]);
  expect(await drawnText(causalDiagram(example, { labels: "vector" }))).toContain("(2, 3, 3)");
});

test("a large diagram folds around the selected event, and says so", async () => {
  const figure = causalDiagram(randomEventDiagram({ n: 30, events: 3000, seed: 1 }), { select: "e2000" });
  const { width, height } = figure.spec as any;
  expect(width).toBeLessThanOrEqual(900);
  expect(height).toBeLessThanOrEqual(480);
  expect(figure.description).toMatch(/Showing \d+ of 3,000 events, around e2000/);
  expect(await drawnText(figure)).toContain("e2000");
});

test.each([
  [{ select: "z" }, 'no event "z"'],
  [{ order: [..."ihgfedcba"] }, "order must list"],
  [{ labels: "matrix" }, "labels must be"],
  [{ select: "a", highlight: { label: "x", events: [] } }, "either select"],
  [{ selected: "a" }, 'no option "selected"'],
])("%j is refused", (options, cause) => {
  expect(() => causalDiagram(example, options as any)).toThrow(cause);
});
