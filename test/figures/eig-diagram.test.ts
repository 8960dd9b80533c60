import { describe, expect, test } from "vitest";
import {
  crash,
  eigByz,
  eigByzWith,
  eigDiagram,
  eigStop,
  floodSet,
  forge,
  InputError,
  range,
  run,
} from "consensus-lab";
import { atStep, collisions, drawnText, tips } from "../support/figures.js";

const crashed = run(eigStop, {
  inputs: [5, 6, 7],
  f: 1,
  adversary: [crash({ round: 1, process: 3, reaches: [1] })],
});
const tell = (round: number, to: number, report: object) =>
  forge({ round, from: 3, to, message: new Map(Object.entries(report)) });
const lied = run(eigByz, {
  inputs: [1, 1, 0, 0],
  f: 1,
  failures: "byzantine",
  adversary: [tell(1, 2, { "": 1 }), tell(1, 4, { "": 1 }), tell(2, 4, { 1: 0, 2: 1, 4: 0 })],
});
const everything = ["newval", "common", "frontier"] as const;

const labelsWith = ({ description }, fact: string) =>
  description.split("\n").flatMap((line) => (line.includes(fact) ? line.split(":")[0] : []));

describe("what it shows", () => {
  test("each step adds a level", async () => {
    const figure = eigDiagram(crashed, { processes: [2] });
    const valsAt = async (step: number) =>
      (await drawnText(atStep(figure, step)))
        .filter((text) => /^[567–]$/.test(text))
        .sort()
        .join("");
    expect([await valsAt(0), await valsAt(1), await valsAt(2)]).toEqual(["6", "566–", "556667––––"]);
  });

  test("the decision waits until the root is resolved", async () => {
    const figure = eigDiagram(lied, { show: ["newval"] });
    expect(await drawnText(atStep(figure, 3))).not.toContain("decides 1");
    expect(await drawnText(atStep(figure, 4))).toContain("decides 1");
  });

  test("a val reads as a sentence", () => {
    expect(tips(eigDiagram(crashed))).toContain(
      "val(3.1) at p2 is 7: p1 told p2 that p3 told p1 that its input was 7",
    );
  });

  test("common nodes and the frontier are judged on all the nonfaulty, whoever is drawn", () => {
    const figure = eigDiagram(lied, { show: everything, processes: [1] });
    expect(labelsWith(figure, "; not common")).toEqual(["1.3"]);
    expect(labelsWith(figure, "; on the frontier")).toEqual(["1", "2", "4", "3.1", "3.2", "3.4"]);
    expect(figure.description).toContain("\n3: val 0; newval 1; common\n");
  });

  test("newval uses the default that is given", () => {
    const tie = run(eigByzWith({ defaultValue: 1 }), { inputs: [0, 0, 1, 1], f: 1 });
    const { description } = eigDiagram(tie, { show: ["newval"], defaultValue: 1, processes: [1] });
    expect(description).toContain("root: val 0; newval 1");
  });

  test("a crashed process has the levels that it completed", () => {
    const { description } = eigDiagram(crashed, { processes: [3] });
    expect(description).toContain("root: val 7\n1: val crashed");
  });
});

describe("folding", () => {
  test("n = 7, f = 2 keeps the path to the focus, and accounts for the other nodes", async () => {
    const figure = eigDiagram(run(eigByz, { inputs: Array(7).fill(1), f: 2 }), { focus: "5.2" });
    const texts = await drawnText(figure);
    expect(texts).toEqual(expect.arrayContaining(["5.7", "5.2.1", "5.2.7"]));
    expect(texts).not.toContain("1.2");
    const folded = texts
      .filter((text) => /^\+\d+$/.test(text))
      .reduce((total, text) => total + Number(text), 0);
    expect(folded + 1 + 7 + 6 + 5).toBe(260);
  });

  test.each([
    [2, 1, "2.1"],
    [4, 2, "4.3.2"],
    [7, 2, "7.6.5"],
    [12, 2, "12.11.10"],
    [6, 5, "6.5.4.3.2.1"],
    [40, 1, "39.40"],
  ])("n = %i, f = %i fits a slide, shows %s, and nothing overlaps", (n, f, focus) => {
    const figure = eigDiagram(run(eigByz, { inputs: range(1, n).map((id) => id % 2), f }), {
      show: everything,
      focus,
    });
    const { width, height, layer } = figure.spec as any;
    expect(width).toBeLessThanOrEqual(900);
    expect(height).toBeLessThanOrEqual(540);
    expect(figure.description).toContain(`\n${focus}: val`);
    const cells = layer
      .filter(({ mark, encoding }) => mark.type === "rect" && encoding.tooltip)
      .flatMap(({ data }) => data.values);
    const overlap = (a, b) => a !== b && a.x < b.x2 && b.x < a.x2 && a.y < b.y2 && b.y < a.y2;
    expect(cells.length).toBeGreaterThan(n);
    expect(cells.filter((a) => cells.some((b) => overlap(a, b)))).toEqual([]);
    expect(collisions(figure)).toEqual([]);
  });
});

test.each([
  [undefined, {}, "needs an execution"],
  [run(floodSet, { inputs: [0, 1], f: 1 }), {}, "whose state is an EIG tree"],
  [lied, { process: [1] }, 'no option "process"'],
  [lied, { processes: [3] }, "p3 is a traitor"],
  [lied, { processes: [5] }, "each from 1 to 4"],
  [lied, { processes: [] }, "from 1 to 8 different ids"],
  [lied, { show: ["val"] }, "show must list"],
  [lied, { focus: "31" }, "joined by dots"],
  [lied, { focus: "1.1" }, "different ids"],
  [lied, { focus: "1.2.3" }, "up to 2"],
  [lied, { defaultValue: "0" }, "defaultValue must be a number"],
])("bad input %# is refused", (execution: any, options: any, message) => {
  expect(() => eigDiagram(execution, options)).toThrow(InputError);
  expect(() => eigDiagram(execution, options)).toThrow(message);
});
