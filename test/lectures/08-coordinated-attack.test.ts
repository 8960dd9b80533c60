import {
  attackChain,
  coordinatedAttack,
  deliverOnly,
  drop,
  exactDisagreement,
  floodSet,
} from "consensus-lab";
import { informationLevels, pathGraph, randomAttack, range, ringGraph, runAttack } from "consensus-lab";
import { search, withCoins, worstDisagreement } from "consensus-lab";
import { expect, test } from "vitest";
import { always, cautious } from "../attack/protocols.js";

const lossy = { f: 0, failures: "lossy-links", properties: coordinatedAttack } as const;

test("validity excuses a retreat after a loss, and nothing else", () => {
  const broken = (decision, inputs, adversary = []) =>
    runAttack(always(decision), { inputs, adversary }).violations.map(({ property }) => property);
  const loss = [drop({ round: 1, from: 1, to: 2 })];
  expect([broken(0, [1, 1]), broken(1, [0, 0]), broken(1, [0, 0], loss)]).toEqual(
    range(1, 3).map(() => ["validity"]),
  );
  expect([broken(0, [1, 1], loss), broken(0, [0, 1]), broken(1, [0, 1])]).toEqual([[], [], []]);
  const verdictOf = (algorithm) =>
    search(algorithm, { n: 2, ...lossy, properties: [coordinatedAttack[1]] }).verdict;
  expect([always(0), always(1), cautious].map(verdictOf)).toEqual(["violated", "violated", "holds"]);
});

test.each([
  [pathGraph(4), 4, 3],
  [ringGraph(5), 5, 2],
])("with reliable links, flooding on %j takes the diameter", (graph, n, diameter) => {
  const verdictAfter = (rounds) =>
    search(floodSet, { n, f: 0, graph, rounds, properties: coordinatedAttack }).verdict;
  expect([diameter - 1, diameter].map(verdictAfter)).toEqual(["violated", "holds"]);
});

test.each([
  [2, 4],
  [2, 6],
  [2, 10],
  [3, 2],
  [3, 4],
])("worked: with n = %i and r = %i the worst case is exactly 1/r", (n, r) => {
  const { probability, flaw } = worstDisagreement(randomAttack(r), { n });
  expect([probability.numerator, probability.denominator, flaw]).toEqual([1, r, undefined]);
});

test("worked: eight delivered messages give the levels 4 and 5, and only key 5 disagrees", () => {
  const triples = ["121", "122", "212", "123", "214", "125", "215", "126"].map((digits) =>
    [...digits].map(Number),
  );
  const pattern = { inputs: [1, 1], adversary: deliverOnly(triples) };
  expect(informationLevels(runAttack(randomAttack(6), { ...pattern, coins: [1] }))[6]).toEqual([4, 5]);
  const { tosses } = exactDisagreement(randomAttack(6), pattern);
  expect(tosses.map(({ decisions }) => decisions.join(""))).toEqual(["11", "11", "11", "11", "01", "00"]);
});

test("an adversary that sees the key always wins", () => {
  const spy = ({ round, stateOf }) => (round >= stateOf(1).key ? [drop({ round, from: 1, to: 2 })] : []);
  expect(exactDisagreement(randomAttack(6), { inputs: [1, 1], adversary: spy }).probability.text).toBe("1");
  for (const key of range(1, 6)) {
    expect(attackChain(withCoins(randomAttack(6), [key])).violation.property).toBe("agreement");
  }
});

test("trap: this is not FLP, for the refutation is synchronous and no process fails", () => {
  const last = attackChain(cautious).executions.at(-1);
  expect([last.faulty, last.faults.map(({ kind }) => kind)]).toEqual([[], ["drop"]]);
  expect(search(floodSet, { n: 2, f: 1 }).verdict).toBe("holds");
  expect(search(floodSet, { n: 2, rounds: 5, ...lossy }).verdict).toBe("violated");
});

test("trap: the maximum in place of the minimum passes at n = 2 and fails at n = 3", () => {
  const correct = randomAttack(3);
  const receive = (known, inbox, context) => {
    const next = correct.receive(known, inbox, context);
    next.levels[next.id - 1] = 1 + Math.max(...context.neighbours.map((id) => next.levels[id - 1]));
    return next;
  };
  expect([2, 3].map((n) => worstDisagreement({ ...correct, receive }, { n }).probability.text)).toEqual([
    "1/3",
    "1",
  ]);
});

test("trap: on the path 1–2–3 four lossless rounds reach level 2, so keys stop there", () => {
  const graph = pathGraph(3);
  const { flaw } = worstDisagreement(randomAttack(4), { n: 3, graph });
  expect(flaw.coins[0]).toBe(3);
  expect(flaw.execution).toMatchObject({ faults: [], violations: [{ property: "validity" }] });
  expect(informationLevels(flaw.execution)[4]).toEqual([2, 2, 2]);
  expect(worstDisagreement(randomAttack(4, graph), { n: 3, graph })).toMatchObject({
    probability: { text: "1/2" },
    flaw: undefined,
  });
});

test.each([1, 2, 3, 4])("no valid algorithm of %i rounds errs less often than 1/(r + 1)", (r) => {
  const keyed = (coins) => ({ ...randomAttack(r), coins });
  const rivals = [
    randomAttack(r),
    keyed(() => range(1, r)),
    keyed(({ id }) => (id === 1 ? [...range(1, r), r] : [])),
  ];
  for (const algorithm of rivals) {
    const { probability, flaw } = worstDisagreement(algorithm, { n: 2 });
    expect(flaw).toBeUndefined();
    expect(probability.numerator * (r + 1)).toBeGreaterThanOrEqual(probability.denominator);
  }
});
