import * as lab from "consensus-lab";
import {
  costChart,
  crash,
  floodOnce,
  floodSet,
  lineChart,
  run,
  search,
  spaceTime,
  toSvg,
  verdictGrid,
} from "consensus-lab";
import { describe, expect, test } from "vitest";
import { failureModels } from "#lib/rounds/failure-models.js";
import { TINTS } from "#lib/figures/style.js";
import { atStep, drawnText, shapes, tips } from "../support/figures.js";

const halfSent = (reaches) =>
  run(floodSet, {
    inputs: [0, 1, 1],
    f: 1,
    rounds: 1,
    adversary: [crash({ round: 1, process: 1, reaches })],
  });

describe("the space-time diagram", () => {
  const figure = spaceTime(halfSent([2]));

  test("shows states, the crash and the decisions, and the slider hides what is yet to come", async () => {
    expect(await drawnText(figure)).toEqual(
      expect.arrayContaining(["{0}", "{0, 1}", "crashed", "decides 0", "decides 1", "lost"]),
    );
    const atStart = await drawnText(atStep(figure, 0));
    expect(atStart).toContain("{0}");
    expect(atStart.join()).not.toMatch(/\{0, 1\}|crashed|decides/);
  });

  test("gives the contents of messages on hover, and has a text alternative", () => {
    expect(tips(figure)).toEqual(
      expect.arrayContaining(["round 1, p1 → p3, lost: {0}", "round 1, p2 → p3, delivered: {1}"]),
    );
    expect(figure.description).toContain("p1 crashes; only p2 hears it");
  });

  test.each([
    [[1, 2], 1, TINTS.orange],
    [[5, 6], 0, TINTS.blue],
  ])("over the values %j, a decision of %i has its usual colour", (values, decision, fill) => {
    const execution = run({ ...floodSet, decide: () => decision }, { inputs: values, values, f: 0 });
    const decided = shapes(spaceTime(execution), "rect").filter(({ tip }) => tip?.includes("after round"));
    expect(decided.map((box) => box.fill)).toEqual([fill, fill]);
  });

  test("marks those who break termination, and only them", async () => {
    const shy = { ...floodSet, decide: (_state, { id }) => (id === 1 ? 0 : undefined) };
    const marks = async (options) =>
      (await drawnText(spaceTime(run(shy, { inputs: [0, 0, 0], f: 1, ...options })))).filter(
        (text) => text === "undecided",
      );
    expect(await marks({})).toHaveLength(2);
    expect(await marks({ properties: [] })).toEqual([]);
  });

  test("a lost message does not lie along one that is delivered", () => {
    const degrees = shapes(spaceTime(halfSent([3])), "rule")
      .filter(({ tip }) => tip?.includes("p1 →"))
      .map(({ x, y, x2, y2 }) => (Math.atan2(y2 - y, x2 - x) * 180) / Math.PI);
    expect(Math.abs(degrees[0] - degrees[1])).toBeGreaterThan(7);
  });

  test("folds a large execution, keeping those who disagree, and says so", async () => {
    const { counterexample } = search(floodSet, { n: 20, f: 2, rounds: 2 });
    const text = await drawnText(spaceTime(counterexample));
    expect(text).toEqual(expect.arrayContaining(["decides 0", "decides 1"]));
    expect(text.join()).toContain("Not drawn: 8 processes");
  });

  test("keeps a user's text as text", async () => {
    const hostile = { ...floodSet, name: "<script>alert(1)</script>", describe: () => "<b>&" };
    expect(await toSvg(spaceTime(run(hostile, { inputs: [0], f: 0 })))).not.toMatch(/<script|<b>/);
  });

  test.each(Object.keys(failureModels))(
    "draws %s failures with no missing coordinate",
    async (failures: any) => {
      const execution = run(floodSet, {
        inputs: [0, 1, 1, 0],
        f: 2,
        failures,
        adversary: lab.randomAdversary(4),
      });
      expect(await toSvg(spaceTime(execution))).not.toMatch(/NaN|undefined/);
    },
  );

  test("refuses what is not an execution", () => {
    expect(() => spaceTime(search(floodSet, { n: 2, f: 1 }).counterexample)).toThrow("needs an execution");
  });
});

test("side by side, the process that cannot tell is named", async () => {
  const panels = [
    { name: "A", execution: halfSent([2]) },
    { name: "B", execution: halfSent([]) },
  ];
  expect(await drawnText(lab.sideBySide({ title: "Two crashes", panels }))).toContain(
    "p3 cannot tell A from B",
  );
});

test("a cost chart plots what was measured", () => {
  const sizes = [3, 5].map((n) => ({ n, f: 2 }));
  const { description } = costChart({
    title: "Cost",
    algorithms: [floodSet, floodOnce],
    sizes,
    cost: "messages",
  });
  expect(description).toContain(
    "floodset goes from 18 at 3 to 60 at 5. flood-once goes from 12 at 3 to 40 at 5.",
  );
  expect(() =>
    lineChart({ title: "", x: "", y: "", log: true, series: [{ name: "a", points: [[1, 0]] }] }),
  ).toThrow("logarithmic");
});

test.each([
  ["crash", false],
  ["byzantine", true],
] as const)(
  "under %s failures, a grid says whether holds is relative to a list of lies",
  async (failures, says) => {
    const grid = verdictGrid({
      title: "Grid",
      rows: { title: "algorithm", items: [lab.eigByz] },
      columns: { title: "n", items: [2] },
      verdict: (algorithm, n) => search(algorithm, { n, f: 0, failures }),
    });
    expect((await drawnText(grid)).join().includes("lies from the algorithm")).toBe(says);
  },
);

test("a grid tells proved from sampled, and both from cut short", async () => {
  const ways = { all: {}, some: { samples: 3 }, brief: { limits: { steps: 10 } }, short: { rounds: 1 } };
  const grid = verdictGrid({
    title: "Grid",
    rows: { title: "algorithm", items: [floodSet] },
    columns: { title: "way", items: Object.keys(ways) },
    verdict: (algorithm, way) => search(algorithm, { n: 3, f: 1, ...ways[way] }),
  });
  expect(await drawnText(grid)).toEqual(
    expect.arrayContaining(["✓ holds", "~ sampled", "? unknown", "✗ agreement"]),
  );
});
