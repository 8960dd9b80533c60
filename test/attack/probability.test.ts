import { completeGraph, deliverOnly, drop, exactDisagreement, explain, measure } from "consensus-lab";
import { pathGraph, randomAttack, range, run, runAttack, sampledDisagreement } from "consensus-lab";
import { withCoins, worstDisagreement } from "consensus-lab";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { wilsonEstimate } from "#lib/attack/sampled.js";
import { arbitraryAlgorithms } from "../support/generated.js";
import { always, bold, complainer, gamblers, hopeful, twoPhaseCommit } from "./protocols.js";

const choices = (lists) =>
  lists.reduce((all, list) => all.flatMap((row) => list.map((x) => [...row, x])), [[]]);

/** One run of the simulator for every input vector, loss pattern and toss. */
function naive(algorithm, { n, rounds, graph = completeGraph(n) }) {
  const ids = range(1, n);
  const coins = ids.map((id) => algorithm.coins?.({ id, n, rounds }) ?? []);
  const tosses = choices(coins.map((sides) => (sides.length > 0 ? sides : [undefined])));
  const directed = graph.flatMap(([a, b]) => [
    { from: a, to: b },
    { from: b, to: a },
  ]);
  const slots = range(1, rounds).flatMap((round) => directed.map((link) => drop({ round, ...link })));
  const worst = { probability: 0, losses: 0, flawed: false };
  for (const inputs of choices(ids.map(() => [0, 1]))) {
    for (const lost of choices(slots.map(() => [false, true]))) {
      const adversary = slots.filter((_, index) => lost[index]);
      const outcomes = tosses.map((toss) => {
        const start = (input, context) => algorithm.start(input, context, toss[context.id - 1]);
        const options = { inputs, adversary, rounds, graph, f: 0, failures: "lossy-links" as const };
        return measure({ ...algorithm, start }, options).decisions;
      });
      const probability =
        outcomes.filter((each) => each.includes(0) && each.includes(1)).length / tosses.length;
      if (
        probability > worst.probability ||
        (probability === worst.probability && adversary.length < worst.losses)
      )
        Object.assign(worst, { probability, losses: adversary.length });
      const decided = outcomes.flat();
      worst.flawed ||=
        decided.includes(undefined) ||
        (!inputs.includes(1) && decided.includes(1)) ||
        (!inputs.includes(0) && adversary.length === 0 && decided.includes(0));
    }
  }
  return worst;
}

function expectSameAsNaive(algorithm, size) {
  const { probability, adversary, flaw } = worstDisagreement(algorithm, size);
  expect({
    probability: probability.numerator / probability.denominator,
    losses: adversary.length,
    flawed: flaw !== undefined,
  }).toEqual(naive(algorithm, size));
  return probability.text;
}

describe("the worst case", () => {
  test.each([
    ["RandomAttack", randomAttack(3), { n: 2, rounds: 3 }],
    ["RandomAttack on a path", randomAttack(2), { n: 3, rounds: 2, graph: pathGraph(3) }],
    ["a key each", { ...randomAttack(3), coins: () => [1, 2, 3] }, { n: 2, rounds: 3 }],
    [
      "a weighted key",
      { ...randomAttack(2), coins: ({ id }) => (id === 1 ? [1, 1, 2] : []) },
      { n: 2, rounds: 2 },
    ],
    ["gamblers", gamblers, { n: 2, rounds: 1 }],
    ["hopeful", hopeful, { n: 2, rounds: 3 }],
    ["complainer", complainer, { n: 2, rounds: 3 }],
    ["two-phase commit", twoPhaseCommit, { n: 2, rounds: 2 }],
  ])("of %s is that of a naive enumeration", (_name, algorithm, size) => {
    expectSameAsNaive(algorithm, size);
  });

  test("of generated algorithms with coins anywhere is that of a naive enumeration", () => {
    const sides = fc.array(fc.nat(3), { maxLength: 3 });
    const sizes = fc.constantFrom(
      { n: 2, rounds: 1 },
      { n: 2, rounds: 2 },
      { n: 3, rounds: 1, graph: pathGraph(3) },
    );
    const seen = new Set();
    fc.assert(
      fc.property(arbitraryAlgorithms, fc.tuple(sides, sides, sides), sizes, (algorithm, coins, size) => {
        const start = (input, context, coin = 0) => ({
          x: [algorithm.start(input, context).x[0] + 3 * coin],
        });
        seen.add(expectSameAsNaive({ ...algorithm, start, coins: ({ id }) => coins[id - 1] }, size));
      }),
      { seed: 8, numRuns: 50 },
    );
    expect(seen.size).toBeGreaterThan(3);
  });

  test("of the gamblers is p2 attacking alone, which it dares three times in four", () => {
    const { probability, inputs, adversary, example } = worstDisagreement(gamblers, { n: 2 });
    expect(probability).toEqual({ numerator: 3, denominator: 4, text: "3/4" });
    expect([inputs, adversary]).toEqual([[0, 1], [drop({ round: 1, from: 1, to: 2 })]]);
    expect(example.execution.decisions).toEqual([0, 1]);
  });

  test.each([
    [always(0), "validity", "no message is lost, yet p1 decides 0"],
    [always(1), "validity", "starts with 0, yet p1 decides 1"],
    [twoPhaseCommit, "termination", "p2 has not decided"],
  ])("of 0 is not passed off as a solution (%#)", (algorithm: any, property, detail) => {
    const worst = worstDisagreement(algorithm, { n: 2 });
    expect([worst.probability.text, worst.example]).toEqual(["0", undefined]);
    expect(explain(worst)).toContain(`no solution, for it breaks ${property}`);
    expect(explain(worst)).toContain(detail);
  });

  test("is refused past its limits", () => {
    expect(() => worstDisagreement(randomAttack(2), { n: 40 })).toThrow(/more than 10,000,000 steps/);
    expect(() => worstDisagreement(randomAttack(9), { n: 2, steps: 5000 })).toThrow(
      /^The worst case .* 5,000 steps/,
    );
    expect(() => worstDisagreement({ ...gamblers, coins: () => range(1, 65) } as any, { n: 2 })).toThrow(
      /4,096 ways/,
    );
  });

  test("is refused for an algorithm with randomness or memory of its own", () => {
    let calls = 0;
    const worstOf = (changes) => () => worstDisagreement({ ...bold, ...changes }, { n: 2 });
    expect(worstOf({ decide: () => Math.round(Math.random()) })).toThrow(
      /decide failed at p1 .* Math.random/,
    );
    expect(worstOf({ coins: () => [Math.random()] })).toThrow(/coins failed at p1: it used Math.random/);
    expect(worstOf({ decide: () => calls++ })).toThrow(/two identical calls gave different results/);
  });
});

describe("a simulation", () => {
  const lastLost = { inputs: [1, 1], adversary: [drop({ round: 3, from: 1, to: 2 })] };

  // Newcombe, "Two-sided confidence intervals for the single proportion" (1998), has these examples.
  test.each([
    [81, 263, 0.2553, 0.3662],
    [0, 20, 0, 0.1611],
    [1, 29, 0.0061, 0.1718],
  ])("has Wilson's interval for %i of %i", (disagreements, trials, low, high) => {
    expect(wilsonEstimate(disagreements, trials)).toMatchObject({
      low: expect.closeTo(low, 4),
      high: expect.closeTo(high, 4),
    });
  });

  test("repeats for a seed, varies between seeds, and mostly covers the truth", () => {
    const sample = (seed) => sampledDisagreement(randomAttack(3), { ...lastLost, trials: 60, seed });
    const samples = range(1, 40).map(sample);
    expect(sample(1)).toEqual(samples[0]);
    expect(new Set(samples.map(({ disagreements }) => disagreements)).size).toBeGreaterThan(5);
    expect(samples.filter(({ low, high }) => low < 1 / 3 && 1 / 3 < high).length).toBeGreaterThanOrEqual(34);
  });

  test("loses messages independently at the given rate", () => {
    // Each hopeful general hears nothing with probability 1/8, and they disagree if exactly one does.
    const { estimate } = sampledDisagreement(hopeful, {
      inputs: [1, 1],
      lossRate: 0.5,
      trials: 2000,
      seed: 1,
    });
    expect(Math.abs(estimate - 2 * (1 / 8) * (7 / 8))).toBeLessThan(0.03);
  });

  test("tosses the coins of different processes independently", () => {
    const options = { inputs: [1, 1], adversary: deliverOnly([]) };
    expect(exactDisagreement(gamblers, options).probability.text).toBe("7/12"); // 1/3 · 1/4 + 2/3 · 3/4
    const { estimate } = sampledDisagreement(gamblers, { ...options, trials: 2000, seed: 1 });
    expect(Math.abs(estimate - 7 / 12)).toBeLessThan(0.04);
  });
});

const inputs = [1, 1];
const sampling = { inputs, trials: 5, seed: 1 };

test.each<[() => unknown, RegExp]>([
  [() => runAttack(randomAttack(3), { inputs }), /p1 .* coin must be one of \[1, 2, 3\], not undefined/],
  [() => runAttack(randomAttack(3), { inputs, coins: [4] }), /must be one of \[1, 2, 3\], not 4/],
  [() => runAttack(randomAttack(3), { inputs, coins: [1, 1] }), /p2 .* it tosses no coin, but was given 1/],
  [() => runAttack(bold, { inputs, coins: [undefined, undefined, 1] }), /more coins than processes/],
  [() => withCoins(randomAttack(3), 2 as any), /coins must list/],
  [() => run(randomAttack(3) as any, { inputs, f: 0 }), /no key. Fix one with withCoins/],
  [() => runAttack(bold, { inputs: [1, 2] }), /a 0 or a 1 for each/],
  [() => exactDisagreement(bold, { inputs: [1] }), /two or more processes/],
  [() => worstDisagreement(bold, { n: 1 }), /2 or more, not 1/],
  [() => worstDisagreement(bold, { n: 2, steps: 0 }), /steps must be a number above 0/],
  [
    () => worstDisagreement({ ...bold, coins: () => 3 } as any, { n: 2 }),
    /coins failed at p1: .* list of outcomes/,
  ],
  [() => worstDisagreement(randomAttack(3, [[1, 2]]), { n: 3 }), /must connect all 3/],
  [() => worstDisagreement(randomAttack(2, pathGraph(4)), { n: 4 }), /at least 3 rounds/],
  [() => randomAttack(0), /1 or more, not 0/],
  [() => deliverOnly([[1, 2]]), /list of \[from, to, round\]/],
  [() => runAttack(bold, { inputs, adversary: deliverOnly([[3, 1, 2]]) }), /no such link or round/],
  [() => sampledDisagreement(bold, { ...sampling, seed: undefined }), /A seed is/],
  [() => sampledDisagreement(bold, { ...sampling, trials: 0 }), /trials must be/],
  [() => sampledDisagreement(bold, { ...sampling, lossRate: 2 }), /from 0 to 1/],
  [() => sampledDisagreement(bold, { ...sampling, lossRate: 0.1, adversary: [] }), /not both/],
])("bad input is refused (%#)", (call, message) => {
  expect(call).toThrow(message);
});
