import * as lab from "consensus-lab";
import { expect, test } from "vitest";

const { explain, floodSet, randomAttack } = lab;
const oneRound = { rounds: 1, f: 1 };
const attack = { inputs: [1, 1], adversary: [lab.drop({ round: 2, from: 1, to: 2 })] };

test.each([
  [/^floodset agrees on 1/, () => lab.run(floodSet, { inputs: [1, 1], f: 1 })],
  [/^floodset breaks agreement/, () => lab.search(floodSet, { n: 3, ...oneRound })],
  [/cannot tell α₃ from α₁/, () => lab.ringOfSix(floodSet)],
  [/after a chain of/, () => lab.attackChain(floodSet, { rounds: 2 })],
  [/probability 1\/2 against/, () => lab.exactDisagreement(randomAttack(2), attack)],
  [/probability 1\/2 at worst/, () => lab.worstDisagreement(randomAttack(2), { n: 2 })],
  [/of 10 runs/, () => lab.sampledDisagreement(randomAttack(2), { ...attack, trials: 10, seed: 1 })],
  [/^test-and-set decides 1/, () => lab.runAsync(lab.testAndSetConsensus, { inputs: [1, 1] })],
  [/^test-and-set satisfies/, () => lab.explore(lab.testAndSetConsensus, { n: 2 })],
  [/2 events/, () => lab.parseLog('a {"a":1}\nx\nb {"b":1}\ny\n')],
])("explain words a result of each kind: %s", (words, result) => {
  expect(explain(result())).toMatch(words);
});

test.each([undefined, null, floodSet, { kind: "toString" }])(
  "explain refuses %o, which is no result",
  (value) => {
    expect(() => explain(value)).toThrow(/^explain needs a result/);
  },
);
