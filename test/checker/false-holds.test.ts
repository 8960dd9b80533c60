// Claims that are false, each in a way that one of the search's shortcuts could hide.
import { inspect } from "node:util";
import * as lab from "consensus-lab";
import { crash, drop, explain, faulty, floodOnce, floodSet, phaseKing, run, search } from "consensus-lab";
import { describe, expect, test } from "vitest";
import { failureModels } from "#lib/rounds/failure-models.js";
import { isSearchable } from "#lib/search/strategies/exhaustive.js";

const { random } = Math;
const { now } = Date;
const claim = (holds) => [{ name: "claim", holds }];
const agreeing = claim(({ nonfaulty: [a, b] }) => a.decision === b.decision);
const copies = new WeakMap();
const copyOf = (context) => copies.get(context) ?? copies.set(context, { ...context }).get(context);
const tossing = {
  ...floodSet,
  coins: () => [0, 1],
  start: (_input, _context, coin) => new Set([coin ?? 0]),
  send: () => undefined,
};

test.each<[string, any, any, any]>([
  ["a coin decides", tossing, { f: 0, properties: agreeing }, { inputs: [0, 0], coins: [0, 1] }],
  [
    "a traitor's input is not the first value",
    phaseKing,
    {
      f: 1,
      failures: "byzantine",
      properties: claim(({ processes }) => processes.every((p) => !p.faulty || p.input === 0)),
    },
    { inputs: [1, 0, 0, 0, 0], adversary: [faulty(1)] },
  ],
  [
    "exactly one of the lossy links is faulty",
    floodSet,
    { f: 0, failures: "lossy-links", properties: claim(({ faultyLinks }) => faultyLinks.length !== 1) },
    { inputs: [0, 0, 0], adversary: [drop({ round: 1, from: 1, to: 2 })] },
  ],
  ...["send-omission", "general-omission"].map((failures): any => [
    `a process crashes under ${failures}`,
    floodOnce,
    {
      f: 1,
      failures,
      properties: claim(({ processes }) => processes.every((p) => p.decision !== undefined)),
    },
    { inputs: [0, 0, 0], adversary: [crash({ round: 1, process: 1 })] },
  ]),
  ...["crash", "fail-stop"].map((failures): any => [
    `a process counts as faulty under ${failures}, and never crashes`,
    floodSet,
    {
      f: 1,
      failures,
      properties: claim(({ processes }) => processes.every((p) => !p.faulty || p.crashedIn > 0)),
    },
    { inputs: [0, 0, 0], adversary: [faulty(2)] },
  ]),
  [
    "a link counts as faulty under link-crash, and is never cut",
    { ...floodSet, receive: (_known, inbox) => new Set([inbox.size]) },
    {
      f: 1,
      failures: "link-crash",
      properties: claim((s) => s.faultyLinks.length === 0 || s.processes[0].decision === 1),
    },
    { inputs: [0, 0], adversary: [{ kind: "faulty-link", link: [1, 2] }] },
  ],
  [
    "the context is read once and kept",
    {
      ...floodSet,
      send: (known, _to, context) => (copyOf(context).round > 0 ? known : undefined),
      decide: (known, context) => (copyOf(context).id === 3 ? 1 : floodSet.decide(known, context)),
    },
    { f: 0 },
    { inputs: [0, 0, 0] },
  ],
  [
    "the inbox's senders are read past its methods",
    { ...floodSet, receive: (known, inbox) => (Map.prototype.has.call(inbox, 1) ? known : new Set([7])) },
    { f: 1, properties: claim(({ nonfaulty }) => nonfaulty.every(({ decision }) => decision !== 7)) },
    { inputs: [0, 0, 0], adversary: [crash({ round: 1, process: 1 })] },
  ],
  [
    "a property clones what it is shown",
    floodSet,
    { f: 1, properties: claim((snapshot) => structuredClone(snapshot).processes[1].crashedIn !== 2) },
    { inputs: [0, 0], adversary: [crash({ round: 2, process: 2 })] },
  ],
  ...[
    (view) => inspect(view),
    (view) => JSON.stringify(Object.getOwnPropertyDescriptors(view).decidedIn),
  ].map((textOf): any => [
    "a property reads a field without getting it",
    floodSet,
    { f: 1, properties: claim(({ processes }) => !/decidedIn: 2|"value":2/.test(textOf(processes[0]))) },
    { inputs: [0, 0] },
  ]),
])("it is found that %s", (_, algorithm, options, witness) => {
  expect(run(algorithm, { ...options, ...witness }).violations).not.toEqual([]);
  const sizes = witness.inputs.length > 3 ? [true] : [true, false];
  for (const reductions of sizes)
    expect(search(algorithm, { ...options, n: witness.inputs.length, reductions }).verdict).toBe("violated");
});

describe("what cannot be searched is refused by name", () => {
  const HIDDEN = Symbol("hidden");
  const generator = lab.seeded(1);
  const rarely = (happens) => ({
    ...floodSet,
    decide: (known, context) => (happens() ? 7 : floodSet.decide(known, context)),
  });
  const forgetful = { ...phaseKing, forgeries: () => undefined };
  const traitor = { n: 5, f: 1, failures: "byzantine" };

  test.each<[string, () => any, any]>([
    ["it used Math.random()", () => rarely(() => random() < 1e-12), {}],
    ["it used Date.now()", () => rarely(() => now() < 0), {}],
    [
      "it drew from a seeded generator that was made outside it",
      () => rarely(() => generator.chance(1e-12)),
      {},
    ],
    ["forgeries failed at p1 in round 1: it returned nothing", () => forgetful, traitor],
    ["that of phase-king returned nothing", () => lab.identicalLayer(forgetful), traitor],
    [
      "an object with a symbol for a key",
      () => ({ ...floodSet, start: (input) => [{ [HIDDEN]: input }] }),
      {},
    ],
    ["tosses coins, which would be lost here", () => lab.crashLayer(tossing as any), {}],
    ["No input vector that was tried passes inputFilter", () => floodSet, { inputFilter: () => false }],
    ["It must return true or false", () => floodSet, { inputFilter: () => undefined }],
  ])("%s", (message, make, options) => {
    expect(() => search(make(), { n: 3, f: 1, ...options })).toThrow(message);
  });

  test("but a generator that is made inside the call is as good as a formula", () => {
    expect(
      search(
        rarely(() => lab.seeded(2).chance(0)),
        { n: 3, f: 1 },
      ).verdict,
    ).toBe("holds");
  });

  test("and a list of forgeries that is always empty gets a note", () => {
    expect(explain(search({ ...phaseKing, forgeries: () => [] }, traitor as any))).toContain(
      "only silence was tried",
    );
  });
});

test("a counterexample with coins says how they fell, in a search and in a sample", () => {
  for (const samples of [undefined, 50]) {
    const { counterexample } = search(tossing, { n: 2, f: 0, properties: agreeing, samples });
    expect(counterexample.coins.toSorted()).toEqual([0, 1]);
    expect(explain(counterexample)).toContain("p1's coin falls on");
  }
});

describe("sometimes", () => {
  const knows = (size) => ({
    name: `knows ${size}`,
    holds: ({ nonfaulty }) => nonfaulty.some(({ state }) => state.size === size),
  });

  test("gives a witness", () => {
    const { verdict, witnesses } = search(floodSet, { n: 3, f: 1, sometimes: [knows(2)] });
    expect([verdict, witnesses[0].property, witnesses[0].run.violations]).toEqual(["holds", "knows 2", []]);
    expect(new Set(witnesses[0].run.inputs).size).toBe(2);
  });

  test("fails if no execution has one, and is inconclusive if no sample does", () => {
    const verdict = search(floodSet, { n: 3, f: 1, sometimes: [knows(3)] });
    expect([verdict.verdict, verdict.property, verdict.counterexample]).toEqual([
      "violated",
      "knows 3",
      undefined,
    ]);
    expect(explain(verdict)).toContain('never makes "knows 3" true');
    expect(search(floodSet, { n: 3, f: 1, sometimes: [knows(3)], samples: 5 }).verdict).toBe("inconclusive");
  });

  test("sees only the inputs that pass the filter, which the verdict states", () => {
    const verdict = search(floodSet, {
      n: 3,
      f: 1,
      sometimes: [knows(2)],
      inputFilter: (inputs) => !inputs.includes(0),
    });
    expect(verdict.property).toBe("knows 2");
    expect(explain(verdict)).toMatch(/some input vectors[^]*pass inputFilter/);
  });
});

describe("symmetry", () => {
  const notesOf = (properties) => search(floodSet, { n: 4, f: 1, symmetry: true, properties }).notes.join();
  const allDecide = {
    name: "all decide",
    holds: ({ nonfaulty }) => nonfaulty.every(({ decision }) => decision >= 0),
  };

  test("serves uniform agreement, and a property that declares it", () => {
    expect(search(floodSet, { n: 16, f: 4, properties: [lab.uniformAgreement] }).verdict).toBe("holds");
    expect(notesOf([{ ...allDecide, symmetric: true }])).toContain("relies on the declared symmetry");
  });

  test("is otherwise dropped with a note", () => {
    expect(notesOf([allDecide])).toContain('not used, because "all decide" may tell the processes apart');
  });

  test("is not trusted of a property either", () => {
    const holds = ({ processes }) => processes[0].input <= processes[3].input;
    const { verdict, notes } = search(floodSet, {
      n: 4,
      f: 1,
      symmetry: true,
      properties: [{ name: "sorted", symmetric: true, holds }],
    });
    expect([verdict, notes.join()]).toEqual([
      "violated",
      expect.stringContaining("depends on which process is which"),
    ]);
  });
});

test("EIGByz is searched completely at n = 5, f = 1 within the default limits", () => {
  expect(search(lab.eigByz, { n: 5, f: 1, failures: "byzantine" }).verdict).toBe("holds");
});

// Both exhaustive searches would pass over part of any other row, and so would agree on a false `holds`.
test.each(Object.entries(failureModels).filter(([name]) => isSearchable(name as any)))(
  "the row of %s is one that the searches understand",
  (_, { blames, choices, unlimited }) => {
    const understood = {
      process: ["crash", "forge", "drop", "miss", "drop,miss"],
      link: ["cut", "drop", "forge"],
    };
    expect(understood[blames]).toContain(choices.join());
    expect(unlimited === true && blames === "process").toBe(false);
  },
);

test.each([
  ["its values", (inbox) => [...inbox.values()]],
  ["one sender's message", (inbox) => [inbox.get(3)]],
])("several crashes in one round give the same inboxes to an algorithm that reads only %s", (_, read) => {
  const reached = (reductions) => {
    const seen = new Set();
    const algorithm = {
      ...floodSet,
      start: () => "",
      send: (_state, _to, { id }) => (id === 2 ? undefined : id),
      receive: (_state, inbox) => read(inbox).join(),
      decide: () => 0,
    };
    const note = ({ processes }) =>
      seen.add(processes.map(({ state, crashedIn }) => (crashedIn ? "x" : state)).join("/")).size > 0;
    search(algorithm as any, { n: 5, f: 3, rounds: 1, values: [0], properties: claim(note), reductions });
    return [...seen].sort();
  };
  expect(reached(true)).toEqual(reached(false));
});
