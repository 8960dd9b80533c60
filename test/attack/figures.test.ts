import {
  attackChain,
  attackChainDiagram,
  deliverOnly,
  disagreementChart,
  exactDisagreement,
} from "consensus-lab";
import { levelDiagram, randomAttack, runAttack, sampledDisagreement, worstDisagreement } from "consensus-lab";
import { expect, test } from "vitest";
import { tossTable } from "#lib/figures/attack/result-figures.js";
import { present } from "#lib/kernel/present.js";
import { atStep, drawnText } from "../support/figures.js";
import { always, bold, gamblers, hopeful } from "./protocols.js";

const headings = async (figure) => (await drawnText(figure)).filter((text) => /^α.*:/.test(text));

test("the slider opens one link of the chain at a time, and starts at the break", async () => {
  const figure = attackChainDiagram(attackChain(hopeful));
  expect(await headings(atStep(figure, 0))).toEqual(["α₀: both start with 1, and nothing is lost."]);
  expect(await headings(atStep(figure, 2))).toEqual([
    "α₂: p1's message of round 3 is lost, and p1 cannot tell.",
  ]);
  expect(await headings(figure)).toEqual([expect.stringMatching(/^α₅.*This breaks agreement/)]);
});

test("large figures fold, and say so", async () => {
  const figures = [
    attackChainDiagram(attackChain({ ...bold, describe: () => "a rather long label" }, { rounds: 30 })),
    levelDiagram(runAttack(bold, { inputs: [1, 1], rounds: 30 })),
    tossTable(exactDisagreement(randomAttack(40), { inputs: [1, 1] })),
  ];
  for (const figure of figures) {
    expect((figure.spec as any).width).toBeLessThanOrEqual(900);
    expect((await drawnText(figure)).join(" ")).toContain("Not drawn");
  }
});

test("levels are drawn for an algorithm that knows nothing of them", async () => {
  const execution = runAttack(bold, {
    inputs: [1, 1],
    adversary: deliverOnly([
      [1, 2, 1],
      [2, 1, 3],
    ]),
  });
  const levelsIn = async (figure) =>
    (await drawnText(figure))
      .filter((text) => /^level /.test(text))
      .map((text) => text[6])
      .join("");
  expect(await levelsIn(levelDiagram(execution))).toBe("0002" + "0111");
  expect(await levelsIn(levelDiagram(execution, { rounds: [3, 3] }))).toBe("02" + "11");
  expect(() => levelDiagram(execution, { rounds: [2, 4] })).toThrow("within 1 to 3");
  expect(() => levelDiagram({} as any)).toThrow(/need an execution/);
});

test("the chart has the exact values, the simulation and both bounds, and warns of a non-solution", async () => {
  const options = { title: "Errors", n: 2, rounds: [2, 3], trials: 20, seed: 1 };
  const chart = disagreementChart({ ...options, algorithm: randomAttack });
  expect(chart.description).toMatch(/r = 2: exactly 1\/2.*r = 3: exactly 1\/3/);
  expect(await drawnText(chart)).toEqual(
    expect.arrayContaining([
      "1/r",
      "1/(r + 1), the lower bound",
      "exact worst case",
      "simulated, with 95% interval",
    ]),
  );
  expect(disagreementChart({ ...options, algorithm: () => always(0) }).description).toContain(
    "No solution for r = 2 and 3",
  );
  expect(() => disagreementChart({ ...options, algorithm: randomAttack(2) as any })).toThrow(
    /must be a function/,
  );
});

test.each<[() => unknown, string]>([
  [() => attackChain(always(0)), "breaks validity with no loss at all"],
  [() => exactDisagreement(gamblers, { inputs: [1, 1], adversary: deliverOnly([]) }), "probability 7/12"],
  [() => exactDisagreement(bold, { inputs: [1, 1] }), "probability 0"],
  [() => worstDisagreement(gamblers, { n: 2 }), "probability 3/4 at worst"],
  [() => worstDisagreement(always(1), { n: 2 }), "no solution"],
  [() => sampledDisagreement(bold, { inputs: [1, 1], trials: 7, seed: 1 }), "0 of 7 runs"],
])("a result is explained and then drawn (%#)", async (result, words) => {
  const [text, drawing] = await present(result(), () => undefined);
  expect(text["text/plain"]).toContain(words);
  expect(drawing["image/svg+xml"]).toMatch(/^<svg/);
});
