import * as lab from "consensus-lab";
import {
  eigByz,
  eigStop,
  explain,
  floodOnce,
  floodSet,
  phaseKing,
  search,
  uniformAgreement,
} from "consensus-lab";
import { describe, expect, test } from "vitest";
import { replayCode } from "#lib/rounds/explain.js";

describe("a counterexample", () => {
  const verdict = search(floodSet, { n: 4, f: 2, rounds: 2 });

  test("is explained in words", () => {
    expect(explain(verdict).split("\n")).toEqual([
      "floodset breaks agreement with n = 4, f = 2 in 2 rounds (inputs 0 1 1 1).",
      "  round 1: p1 crashes; only p2 hears it",
      "  round 2: p2 crashes; only p3 hears it",
      "  p3 decides 0, in state {0, 1}. p4 decides 1, in state {1}.",
    ]);
  });

  test.each([
    ["floodSet", verdict],
    ["eigByz", search(eigByz, { n: 3, f: 1, failures: "byzantine" })],
    ["floodOnce", search(floodOnce, { n: 3, f: 0, values: [2, 5], graph: lab.pathGraph(3) })],
  ])("of %s comes with code that runs it again", (name, { counterexample }) => {
    const again = new Function("run", name, `return ${replayCode(counterexample, name)}`)(lab.run, lab[name]);
    expect(again).toEqual(counterexample);
  });

  test("is not judged again by properties that did not apply to it", () => {
    const { counterexample } = search(
      { ...floodSet, decide: () => 7 },
      { n: 2, f: 0, properties: [{ name: "mine", holds: () => false }] },
    );
    expect(replayCode(counterexample)).toMatch(/properties: \[\],\n.*does not judge "mine"/);
  });

  test("is found when the decision depends on the order within a Set", () => {
    const receive = (known, inbox) => new Set([...known, ...lab.union(...inbox.values())]);
    const firstElement = {
      ...floodSet,
      receive,
      decide: lab.inLastRound((known: Set<number>) => [...known][0]),
    };
    expect(search(firstElement, { n: 2, f: 0 }).property).toBe("agreement");
  });
});

describe("users' claims", () => {
  test("an invariant fails in the round where it first does", () => {
    const ignorant = {
      name: "knows one value",
      holds: ({ nonfaulty }) => nonfaulty.every(({ state }) => state.size === 1),
    };
    const { property, counterexample } = search(floodSet, { n: 3, f: 1, invariants: [ignorant] });
    expect(property).toBe("knows one value");
    expect(counterexample.violations).toMatchObject([{ round: 1 }]);
    expect(counterexample.faults).toEqual([]);
  });

  test.each([
    ["input", ({ processes }) => processes.map(({ input }) => input).join("") !== "101"],
    ["crashedIn", ({ processes }) => processes[1].crashedIn !== 2],
    ["decidedIn", ({ nonfaulty }) => nonfaulty.every(({ decidedIn }) => decidedIn !== 2)],
    ["messages", ({ processes }) => processes[0].messages !== 4],
    [
      "the state of a crashed process",
      ({ processes }) => !(processes[0].faulty && processes[0].state.size === 2),
    ],
  ])("a property can read %s", (name, holds) => {
    expect(search(floodSet, { n: 3, f: 1, properties: [{ name, holds }] }).property).toBe(name);
  });

  test("a property that catches errors is still shown the real state", () => {
    const holds = ({ processes }) => {
      try {
        return processes[0].state.size < 2;
      } catch {
        return true;
      }
    };
    expect(search(floodSet, { n: 2, f: 0, properties: [{ name: "careful", holds }] }).verdict).toBe(
      "violated",
    );
  });

  test("uniform agreement also binds a process that decides and then crashes", () => {
    const eager = {
      ...floodSet,
      receive: (known, inbox, { n }) => lab.union(known, ...inbox.values(), inbox.size === n ? [9] : []),
      send: (known) => lab.difference(known, new Set([9])),
      decide: (known, { round, rounds }) =>
        known.has(9) || round === rounds ? lab.minimum(known) : undefined,
    };
    expect(search(eager, { n: 4, f: 2 }).verdict).toBe("holds");
    expect(search(eager, { n: 4, f: 2, properties: [uniformAgreement] }).property).toBe("uniform-agreement");
    expect(search(floodSet, { n: 4, f: 2, properties: [uniformAgreement] }).verdict).toBe("holds");
  });

  test.each([
    [{ properties: [] }, "nothing to check"],
    [{ properties: [() => true] }, "lists of { name"],
    [{ properties: [{ name: "vague", holds: () => 1 }] }, "It must return true or false"],
    [
      { invariants: [{ name: "clumsy", holds: (now) => now.x.y }] },
      'The property "clumsy", after round 0, failed',
    ],
  ])("bad claims are refused: %#", (claims: any, message) => {
    expect(() => search(floodSet, { n: 2, f: 1, ...claims })).toThrow(message);
  });
});

describe("limits", () => {
  test.each([
    ["steps", { steps: 50_000 }],
    ["memory", { megabytes: 2 }],
    ["time", { seconds: 1e-9 }],
  ])("past the limit on %s, the verdict is inconclusive", (reason, limits) => {
    expect(search(eigStop, { n: 6, f: 3, limits })).toMatchObject({
      verdict: "inconclusive",
      reason,
      covered: expect.stringContaining("Covered"),
    });
  });

  test("what is covered is what a search of that size finishes", () => {
    const { steps } = search(floodSet, { n: 5, f: 1, rounds: 4 });
    const cutShort = search(floodSet, { n: 5, f: 3, limits: { steps: steps + 100 } });
    expect(cutShort.covered).toBe(
      "Covered: every execution with at most 1 faulty process, and some with more.",
    );
  });

  test("progress is reported, and a listener can stop the search by throwing", () => {
    const onProgress = ({ activity }) => {
      throw new Error(`stopped at ${activity}`);
    };
    expect(() => search(eigStop, { n: 7, f: 3, onProgress })).toThrow(
      /stopped at .*faulty process.*round \d of 4/,
    );
  });

  test("an EIG tree that cannot fit is refused", () => {
    expect(() => search(eigByz, { n: 40, f: 13, failures: "byzantine" })).toThrow(
      /EIG trees would have about .* nodes/,
    );
  });

  test("endless forgeries make it inconclusive", () => {
    function* forgeries() {
      for (let lie = 0; ; lie++) yield lie;
    }
    expect(search({ ...phaseKing, forgeries }, { n: 5, f: 1, failures: "byzantine" }).reason).toBe(
      "forgeries",
    );
  });

  test("a Byzantine holds says that it is relative to the forgeries, and needs them", () => {
    const system = { n: 5, f: 1, failures: "byzantine" } as const;
    expect(explain(search(phaseKing, system))).toContain("relative to the algorithm's list of forgeries");
    expect(() => search({ ...phaseKing, forgeries: undefined }, system)).toThrow(
      "phase-king has no function forgeries",
    );
  });
});

describe("sampling", () => {
  test("never says holds", () => {
    expect(search(eigByz, { n: 7, f: 2, failures: "byzantine", samples: 10 })).toMatchObject({
      verdict: "inconclusive",
      reason: "sampled",
    });
  });

  test("finds EIGByz's violation at n = 6, f = 2, the same for the same seed", () => {
    const sample = () => search(eigByz, { n: 6, f: 2, failures: "byzantine", samples: 200, seed: 3 });
    expect(sample().verdict).toBe("violated");
    expect(sample()).toEqual(sample());
  });

  test("finds a hiding chain, and serves the timing models, which cannot be searched", () => {
    expect(search(floodSet, { n: 7, f: 4, rounds: 4, samples: 2000 }).verdict).toBe("violated");
    expect(search(floodSet, { n: 4, f: 1, failures: "timing", samples: 1000 }).verdict).toBe("violated");
    expect(() => search(floodSet, { n: 4, f: 1, failures: "timing" })).toThrow("Sample them");
  });
});

describe("declared symmetry", () => {
  const cases = [floodSet, floodOnce].flatMap((algorithm) =>
    ["crash", "fail-stop", "send-omission", "receive-omission", "general-omission"].flatMap((failures) =>
      [2, 3].map((rounds) => ({ algorithm, failures, rounds })),
    ),
  );

  test.each(cases)(
    "changes no verdict: $algorithm.name, $failures, $rounds rounds",
    ({ algorithm, ...system }: any) => {
      const [reduced, plain] = [true, false].map((symmetry) =>
        search(algorithm, { ...system, n: 4, f: 2, values: [0, 1, 2], symmetry }),
      );
      expect(reduced.verdict).toBe(plain.verdict);
      expect(reduced.counterexample?.faulty.length).toBe(plain.counterexample?.faulty.length);
      expect(reduced.notes.join()).not.toContain("not used");
    },
  );

  test("reaches n = 20, f = 5, on both sides of the bound", () => {
    expect(search(floodSet, { n: 20, f: 5 })).toMatchObject({
      verdict: "holds",
      notes: [expect.stringContaining("symmetry")],
    });
    expect(search(floodSet, { n: 20, f: 5, rounds: 5 }).counterexample.faulty).toHaveLength(5);
  });

  test.each([
    ["reads id", { decide: (known, context) => (context.id === 3 ? 1 : floodSet.decide(known, context)) }],
    ["depends on the receiver", { send: (known, to) => (to === 3 ? undefined : known) }],
    [
      "depends on who sent what",
      {
        receive: (known, inbox) =>
          lab.union(known, ...[...inbox].filter(([from]) => from !== 3).map(([, set]) => set)),
      },
    ],
  ])("is tested, not trusted: %s", (complaint, change) => {
    const { verdict, notes } = search({ ...floodSet, ...change }, { n: 4, f: 1, symmetry: true });
    expect(verdict).toBe("violated");
    expect(notes.join()).toContain(complaint);
  });
});

describe("an algorithm that breaks the rules", () => {
  let calls = 0;
  const cyclic = () => {
    const state: any = {};
    return (state.self = state);
  };
  const atP2 = (misbehave) => ({
    receive: (known, inbox, context) =>
      context.id === 2 && context.round === 2 ? misbehave() : floodSet.receive(known, inbox, context),
  });

  test.each([
    ["a rare coin", atP2(() => new Set([Number(Math.random() < 1e-12)])), "it used Math.random()"],
    ["the clock", atP2(() => new Set([Number(Date.now() < 0)])), "it used Date.now()"],
    ["a hidden counter", atP2(() => new Set([calls++ % 2])), "two identical calls gave different results"],
    ["a throw", atP2(() => JSON.parse("{")), "SyntaxError"],
    ["no return", atP2(() => undefined), "it returned nothing"],
    ["a function in the state", atP2(() => ({ act() {} })), "it made a function, which is not plain data"],
    ["a class instance", atP2(() => new URL("a:b")), "it made an instance of URL"],
    ["a cycle", atP2(cyclic), "it made a cycle"],
  ])("%s is named, with the function, process and round", (_, change, problem) => {
    expect(() => search({ ...floodSet, ...change }, { n: 3, f: 1 })).toThrow(
      `floodset: receive failed at p2 in round 2: ${problem}`,
    );
    expect(String(Math.random)).toContain("native code");
  });

  test.each([
    [{ decide: undefined }, "floodset has no function decide"],
    [{ decide: () => "yes" }, 'decide failed at p1 in round 1: it returned "yes"'],
    [{ rounds: () => 1.5 }, "rounds({ n: 3, f: 1 }) gave 1.5"],
    [{ send: () => Promise.resolve(1) }, "send failed at p1 in round 1: it made an instance of Promise"],
  ])("%j is refused", (change: any, message) => {
    expect(() => search({ ...floodSet, ...change }, { n: 3, f: 1 })).toThrow(message);
  });
});
