import { attackChain, explain, floodSet, randomAttack, viewOf, withCoins } from "consensus-lab";
import fc from "fast-check";
import { expect, test } from "vitest";
import { arbitraryAlgorithms, floodingAlgorithms } from "../support/generated.js";
import { always, bold, cautious, complainer, hopeful, twoPhaseCommit } from "./protocols.js";

const delivered = ({ messages }) =>
  messages
    .filter(({ from, to, fate }) => from !== to && fate === "delivered")
    .map(({ from, to, round }) => `${from} ${to} ${round}`);

/** The problem statement, written out again. */
function isCorrect({ inputs, decisions: [first, second], messages }) {
  const lossless = messages.every(({ fate }) => fate === "delivered");
  if (first === undefined || first !== second) return false;
  if (inputs.join() === "0,0") return first === 0;
  return inputs.join() === "1,1" && lossless ? first === 1 : true;
}

function expectProof({ executions, links }) {
  expect(executions[0]).toMatchObject({ inputs: [1, 1], faults: [] });
  expect(executions.map(isCorrect)).toEqual([...links.map(() => true), false]);
  links.forEach(({ change, witness }, index) => {
    const [before, after] = executions.slice(index);
    expect(viewOf(after, witness)).toEqual(viewOf(before, witness));
    const removed = change.kind === "loss" && `${change.from} ${change.to} ${change.round}`;
    expect(delivered(after)).toEqual(delivered(before).filter((message) => message !== removed));
    expect(delivered(after).length + after.inputs[0] + after.inputs[1]).toBe(
      delivered(before).length + before.inputs[0] + before.inputs[1] - 1,
    );
  });
}

test.each([
  ["cautious", cautious, 1, "agreement"],
  ["hopeful", hopeful, 5, "agreement"],
  ["bold", bold, 7, "agreement"],
  ["always 1", always(1), 8, "validity"],
  ["always 0", always(0), 0, "validity"],
  ["always 2", always(2), 0, "validity"],
  ["undecided", always(undefined), 0, "termination"],
  ["complainer", complainer, 3, "agreement"],
  ["two-phase commit", twoPhaseCommit, 1, "termination"],
  ["FloodSet", floodSet, 3, "agreement"],
  ["RandomAttack with key 3 of 5", withCoins(randomAttack(5), [3]), 5, "agreement"],
])("the chain for %s", (_name, algorithm: any, length, property) => {
  const chain = attackChain(algorithm);
  expect([chain.links.length, chain.violation.property]).toEqual([length, property]);
  expectProof(chain);
});

test("generated algorithms are all refuted, by a chain that is a proof", () => {
  const lengths = new Set();
  const algorithms = fc.oneof(arbitraryAlgorithms, floodingAlgorithms);
  fc.assert(
    fc.property(algorithms, fc.integer({ min: 1, max: 4 }), fc.boolean(), (algorithm: any, rounds, flip) => {
      // Most of them favour 0, which would end the chain at its first execution.
      const decide = (state, context) => {
        const decision = algorithm.decide(state, context);
        return flip && decision !== undefined ? 1 - decision : decision;
      };
      const chain = attackChain({ ...algorithm, decide }, { rounds });
      expectProof(chain);
      lengths.add(chain.links.length);
    }),
    { seed: 8, numRuns: 200 },
  );
  expect(lengths.size).toBeGreaterThan(6);
});

test("a long chain is explained in a few lines", () => {
  const lines = explain(attackChain(bold, { rounds: 40 })).split("\n");
  expect(lines[0]).toBe("bold breaks agreement after a chain of 81 links.");
  expect(lines[2]).toContain("70 links, with no decision changed");
  expect(lines[3]).toContain("α₇₁");
  expect(lines).toHaveLength(15);
});

test("what cannot be chained is refused", () => {
  let calls = 0;
  expect(() => attackChain({ ...bold, decide: () => Number(calls++ < 6) })).toThrow(/behaved differently/);
  expect(() => attackChain(randomAttack(3) as any)).toThrow(/tosses coins. Fix them with withCoins/);
  expect(() => attackChain(bold, { rounds: 101 })).toThrow(/at most 100 rounds/);
  expect(() => attackChain(bold, { n: 3 } as any)).toThrow(/no option "n"/);
  expect(() => attackChain(undefined)).toThrow(/Expected an algorithm/);
});
