import * as lab from "consensus-lab";
import { AdversaryError, AlgorithmError, InputError, crash, drop, floodSet } from "consensus-lab";
import { refute } from "consensus-lab/course";
import { describe, expect, test } from "vitest";
import { followP1, guessing, polite } from "./subjects.js";

const inputs = [0, 1];
const slot = { round: 1, from: 1, to: 2 };
const failing = () => {
  throw new RangeError("mine");
};

/** A right call, to be spoilt by other options or by other fields of its algorithm. */
const spoilable =
  (call, subject, usual) =>
  (options = {}, fields = {}) =>
    call({ ...subject, ...fields }, { ...usual, ...options });
const CALLS = {
  run: spoilable(lab.run, floodSet, { inputs, f: 1 }),
  measure: spoilable(lab.measure, floodSet, { inputs, f: 1 }),
  search: spoilable(lab.search, floodSet, { n: 2, f: 1 }),
  refute: spoilable(refute, floodSet, { n: 2, f: 1, mostRounds: 2 }),
  ringOfSix: spoilable(lab.ringOfSix, lab.phaseKing, {}),
  explore: spoilable(lab.explore, followP1, { inputs }),
  runAsync: spoilable(lab.runAsync, followP1, { inputs }),
  runForever: spoilable(lab.runForever, followP1, { inputs, stem: [2], cycle: [2] }),
  runAttack: spoilable(lab.runAttack, guessing, { inputs, coins: [0, 0] }),
  attackChain: spoilable(lab.attackChain, floodSet, {}),
  exact: spoilable(lab.exactDisagreement, guessing, { inputs }),
  worst: spoilable(lab.worstDisagreement, guessing, { n: 2 }),
  sampled: spoilable(lab.sampledDisagreement, guessing, { inputs, trials: 2, seed: 1 }),
};
const { run, measure, search, ringOfSix, explore, runAsync, runForever } = CALLS;
const { runAttack, attackChain, exact, worst, sampled } = CALLS;

function expectThrown(call, kind) {
  let error;
  try {
    call();
  } catch (thrown) {
    error = thrown;
  }
  expect(error?.name).toBe(kind.name);
  expect(error).toBeInstanceOf(kind);
  expect(error).toBeInstanceOf(InputError);
  return error;
}

describe.each(Object.entries(CALLS))("%s", (_name, call) => {
  test("takes the unspoilt call", () => void call());
  test("refuses an unknown option", () => void expectThrown(() => call({ colour: 1 }), InputError));
  test("refuses a missing function", () =>
    void expectThrown(() => call({}, { decide: undefined }), AlgorithmError));
  test("refuses Math.random", () =>
    void expectThrown(() => call({}, { decide: () => Math.round(Math.random()) }), AlgorithmError));
  test("wraps what the algorithm throws", () => {
    expect(expectThrown(() => call({}, { start: failing }), AlgorithmError).cause).toBeInstanceOf(RangeError);
  });
});

const BAD_INPUT = [
  () => run({ inputs: [] }),
  () => run({ f: 2 }),
  () => run({ f: undefined }),
  () => run({ failures: "gremlins" }),
  () => run({ rounds: -1 }),
  () => run({ values: [1, 2] }),
  () => run({ graph: [[1, 3]] }),
  () => run({ properties: [{ name: "no test" }] }),
  () => run({ properties: [{ name: "throws", holds: failing }] }),
  () => measure({ properties: [] }),
  () => search({ n: 0 }),
  () => search({ properties: [] }),
  () => search({ invariants: [{ name: "no boolean", holds: () => 1 }] }),
  () => search({ samples: 0 }),
  () => search({ limits: { seconds: 0 } }),
  () => search({ limits: { hours: 1 } }),
  () => search({ failures: "timing" }),
  () => ringOfSix({ n: 4, f: 1 }),
  () => ringOfSix({ failures: "crash" }),
  () => ringOfSix({ values: [0] }),
  () => lab.inThreeGroups(floodSet, { n: 7, f: 2 }),
  () => explore({ n: 2 }),
  () => explore({ inputs: undefined }),
  () => explore({ values: [0, 1] }),
  () => explore({ f: 2 }),
  () => explore({ mostConfigurations: 0 }),
  () => explore({ properties: [{ name: "no test" }] }),
  () => explore({ properties: [{ name: "no sentence", violation: () => false }] }),
  () => explore({ traitors: { 3: followP1 } }),
  () => lab.explore(polite, { inputs, traitors: { 1: followP1 } }),
  () => runAsync({ schedule: "fair" }),
  () => runAsync({ mostSteps: -1 }),
  () => runAsync({ crashAfter: { 1: -1 } }),
  () => runForever({ cycle: undefined }),
  () => lab.keepBivalent({}, 1),
  () => lab.keepBivalent(explore(), 1),
  () => lab.keepBivalent(lab.explore(polite, { inputs }), -1),
  () => runAttack({ inputs: [0, 2] }),
  () => lab.withCoins(guessing, 1),
  () => lab.deliverOnly([[1, 2]]),
  () => attackChain({ rounds: 101 }),
  () => lab.attackChain(guessing),
  () => exact({}, { coins: () => lab.range(1, 65) }),
  () => worst({ n: 1 }),
  () => worst({ steps: 1 }),
  () => sampled({ trials: 0 }),
  () => sampled({ lossRate: 2 }),
  () => sampled({ lossRate: 0.5, adversary: [] }),
  () => lab.explain({ kind: "poem" }),
  () => lab.explain(measure()),
];

const BAD_ALGORITHMS = [
  () => search({ failures: "byzantine" }, { forgeries: undefined }),
  () => run({}, { start: () => new Date(0) }),
  () => run({}, { decide: () => "yes" }),
  () => search({}, { decide: () => Date.now() }),
  () => lab.explore(floodSet, { inputs }),
  () => lab.search(followP1, { n: 2, f: 1 }),
  () => explore({}, { receive: () => 1 }),
  () => runAsync({}, { start: () => ({ state: 0, send: [{ to: 3, message: 0 }] }) }),
  () => lab.explore({ ...polite, next: () => ["R3", "read"] }, { inputs }),
  () => runAttack({ coins: [2, 0] }),
  () => runAttack({ coins: undefined }),
  () => worst({}, { coins: () => 2 }),
];

const BAD_ADVERSARIES = [
  () => run({ adversary: [drop(slot)] }),
  () => run({ f: 0, adversary: [crash({ round: 1, process: 1 })] }),
  () => run({ adversary: [crash({ round: 3, process: 1 })] }),
  () => run({ failures: "send-omission", adversary: [drop(slot), drop(slot)] }),
  () =>
    run({
      failures: "authenticated-byzantine",
      adversary: [lab.forge({ ...slot, message: { signedBy: 2 } })],
    }),
  () => measure({ adversary: () => [drop(slot)] }),
  () => explore({ f: 0, traitors: { 1: followP1 } }),
  () => runAsync({ schedule: [3] }),
  () => runAsync({ schedule: [2, { from: 1, to: 2 }] }),
  () => runAsync({ schedule: [1, { from: 1, to: 2 }] }),
  () => runAsync({ schedule: [1], crashAfter: { 1: 0 } }),
  () => runAsync({ crashAfter: { 1: 0, 2: 0 } }),
  () => runForever({ crashed: [2] }),
  () => runAttack({ adversary: lab.deliverOnly([[1, 2, 9]]) }),
];

describe.each([
  ["InputError", InputError, BAD_INPUT],
  ["AlgorithmError", AlgorithmError, BAD_ALGORITHMS],
  ["AdversaryError", AdversaryError, BAD_ADVERSARIES],
])("%s", (_name, kind, calls) => {
  for (const call of calls) test(sourceOf(call), () => void expectThrown(call, kind));
});

function sourceOf(call) {
  return String(call)
    .replace(/__vite_ssr_import_\d+__\.|^\(\) => /g, "")
    .replace(/\(0,\s?(\w+)\)/g, "$1")
    .replace(/\s+/g, " ");
}
