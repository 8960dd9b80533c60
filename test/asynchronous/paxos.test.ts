// The counts of configurations are those that SPIN gives for bench/spin/paxos.pml.
import { explain, explore, runAsync } from "consensus-lab";
import { describe, expect, test } from "vitest";
import { forgetfulPaxos, inputsFor, paxos } from "../support/paxos.js";

const safety = true;

describe("Paxos", () => {
  test.each([
    [3, 2, 15_368],
    [1, 6, 74_476],
    [2, 3, 98_486],
  ])("with %i proposers and %i acceptors has %i configurations", (proposers, acceptors, configurations) => {
    const options = { inputs: inputsFor(proposers, acceptors), safety };
    expect(explore(paxos(proposers), { ...options, reductions: false })).toMatchObject({
      verdict: "holds",
      configurations,
    });
    expect(explore(paxos(proposers), options).configurations).toBeLessThan(configurations);
  });

  test("is safe with four acceptors, and the verdict says what was not judged", () => {
    expect(explain(explore(paxos(2), { inputs: inputsFor(2, 4), safety }))).toMatch(
      /satisfies agreement and validity .* under every schedule.*\n.*Termination was not judged/,
    );
  });

  test("survives a restart only if the acceptors remember", () => {
    const options = { inputs: inputsFor(2, 3), safety, restarts: 1 };
    const recover = (state, { id }) => ({ state: id > 2 ? { promised: 0, accepted: 0, value: 0 } : state });
    expect(explore(paxos(2), options).verdict).toBe("holds");
    const { property, counterexample } = explore({ ...paxos(2), recover }, options);
    expect(property).toBe("agreement");
    expect(counterexample.events.filter(({ step }: any) => step.kind === "restart")).toHaveLength(1);
  });

  test("that counts replies, and not who sent them, is broken by duplicates alone", () => {
    const options = { inputs: inputsFor(2, 3), safety };
    for (const assumed of [{ lossy: true }, { fifo: true }, { partitions: 1 }])
      expect(explore(paxos(2), { ...options, ...assumed }).verdict).toBe("holds");
    expect(explore(paxos(2), { ...options, duplicates: true }).property).toBe("agreement");
  });
});

describe("a Paxos that ignores the accepted values", () => {
  // Two proposers and a majority start, and each proposer trades four messages with each of the majority.
  const shortest = (majority) => 2 + majority + 2 * 4 * majority;

  test.each([true, false])("is broken by a shortest run, with reductions: %s", (reductions) => {
    const { counterexample } = explore(forgetfulPaxos(2), { inputs: inputsFor(2, 3), safety, reductions });
    expect(counterexample.events).toHaveLength(shortest(2));
  });

  test("is broken without building the rest of the graph, unless someone reads it", () => {
    const found = explore(
      { ...forgetfulPaxos(2), decide: (state) => state.highest ?? 1 },
      { inputs: inputsFor(2, 2) },
    );
    expect(found.property).toBe("agreement");
    expect(found.configurations).toBeLessThan(found.nodes.length / 10);
  });

  test.each([1, 2, 3, 4, 5])(
    "is found among 3,000 samples with 4 proposers and 7 acceptors, and shrunk: seed %i",
    (seed) => {
      const options = { inputs: inputsFor(4, 7), safety };
      const { property, counterexample } = explore(forgetfulPaxos(4), { ...options, samples: 3000, seed });
      expect(property).toBe("agreement");
      const schedule = counterexample.events.map(({ step }) => step);
      const breaksWithout = (index) => {
        try {
          return (
            runAsync(forgetfulPaxos(4), { ...options, schedule: schedule.toSpliced(index, 1) }).violations
              .length > 0
          );
        } catch {
          return false;
        }
      };
      expect([...schedule.keys()].filter(breaksWithout)).toEqual([]);
      expect(runAsync(forgetfulPaxos(4), { ...options, schedule })).toEqual(counterexample);
    },
  );
});

describe("limits", () => {
  const large = { inputs: inputsFor(3, 5), safety };

  test.each([
    ["steps", { limits: { steps: 200_000 } }],
    ["memory", { limits: { megabytes: 2 } }],
    ["time", { limits: { seconds: 1e-9 } }],
    ["configurations", { mostConfigurations: 500 }],
    ["sampled", { samples: 3 }],
  ])("%s ends in inconclusive", (reason, options) => {
    const found = explore(paxos(3), { ...large, ...options });
    expect(found).toMatchObject({
      verdict: "inconclusive",
      reason,
      covered: expect.stringContaining("Covered"),
    });
    expect(explain(found)).toContain("proves nothing");
  });

  test("progress is reported, and a listener can stop the search by throwing", () => {
    const onProgress = ({ activity }) => {
      throw new Error(`stopped at ${activity}`);
    };
    expect(() => explore(paxos(3), { ...large, onProgress })).toThrow(
      /stopped at .* configurations, \d+ steps deep/,
    );
  });
});
