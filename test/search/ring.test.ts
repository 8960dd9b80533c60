import fc from "fast-check";
import { describe, expect, test } from "vitest";
import * as lab from "consensus-lab";
import { cannotTellApart, explain, inThreeGroups, ringOfSix, run, sign, viewOf } from "consensus-lab";
import { present } from "#lib/kernel/present.js";
import { drawnText } from "../support/figures.js";
import { arbitraryAlgorithms, floodingAlgorithms } from "../support/generated.js";

const SIGNED = "authenticated-byzantine";
const tmr = lab.tripleModularRedundancy;
const generated = fc.oneof(arbitraryAlgorithms, floodingAlgorithms) as fc.Arbitrary<any>;
const sizes = fc.constantFrom({ n: 3, f: 1 }, { n: 4, f: 2 }, { n: 5, f: 2 }, { n: 6, f: 2 }, { n: 7, f: 3 });

const replay = (algorithm, { inputs, faults, system: { f, rounds, values, failures } }, model = failures) =>
  run(algorithm, { inputs, f, rounds, values, failures: model, adversary: faults });

/** Everything that the proof claims, checked on fresh runs of the traitors' scripts. */
function expectSoundArgument(algorithm, options = {}) {
  const argument = ringOfSix(algorithm, options);
  const [a1, a2, a3] = argument.scenarios.map(({ execution }) => replay(algorithm, execution));
  const [g1, g2, g3] = argument.groups;
  const [low, high] = argument.system.values;
  const inputsOf = (execution, ids) => [...new Set(ids.map((id) => execution.inputs[id - 1]))];

  expect([a1.faulty, a2.faulty, a3.faulty]).toEqual([g3, g1, g2]);
  expect([inputsOf(a1, [...g1, ...g2]), inputsOf(a2, [...g2, ...g3])]).toEqual([[high], [low]]);
  expect([inputsOf(a3, g1), inputsOf(a3, g3)]).toEqual([[high], [low]]);
  for (const id of g1) expect(viewOf(a3, id)).toEqual(viewOf(a1, id));
  for (const id of g3) expect(viewOf(a3, id)).toEqual(viewOf(a2, id));
  expect(argument.verdict).toBe("violated");
  const broken = replay(algorithm, argument.counterexample!).violations.map(({ property }) => property);
  expect(broken).toContain(argument.property);
  return argument;
}

describe("ringOfSix", () => {
  test.each([tmr, lab.floodSet, lab.floodOnce, lab.eigStop, lab.eigByz, lab.phaseKing, lab.dolevStrong])(
    "defeats $name",
    (algorithm) => {
      expectSoundArgument(algorithm);
      expectSoundArgument(algorithm, { n: 5, f: 2, values: [7, 3, 0] });
    },
  );

  test("defeats generated algorithms, which use ids, send per receiver and change state in place", () => {
    fc.assert(
      fc.property(generated, sizes, fc.integer({ min: 1, max: 4 }), (algorithm, size, rounds) => {
        expectSoundArgument(algorithm, { ...size, rounds });
      }),
      { seed: 4, numRuns: 200 },
    );
  });

  test.each([
    ["always decides 0", () => 0, ["validity", undefined, undefined]],
    ["always decides 1", () => 1, [undefined, "validity", undefined]],
    ["decides its input", (state) => state, [undefined, undefined, "agreement"]],
    ["never decides", () => undefined, ["termination", "termination", "termination"]],
    [
      "decides unless it is p3",
      (state, { id }) => (id === 3 ? undefined : state),
      [undefined, "termination", "termination"],
    ],
    ["decides its id", (_state, { id }) => id, ["validity", "validity", "agreement"]],
  ])("names what breaks when it %s", (_name, decide, breaks) => {
    const argument = expectSoundArgument({ ...tmr, receive: (state) => state, decide });
    expect(argument.scenarios.map((scenario) => scenario.breaks)).toEqual(breaks);
  });

  test("wires each copy to its two neighbours, and asks for messages in the order of the ids", () => {
    const teller = {
      name: "teller",
      rounds: () => 1,
      start: (input) => ({ input, calls: 0 }),
      send: (state, _to, { id }) => `${id}${state.input ? "′" : ""} #${++state.calls}`,
      receive: (state) => state,
      decide: () => 0,
    };
    expect(ringOfSix(teller).ring.map(({ inboxes }) => [...inboxes[0].values()].join(", "))).toEqual([
      "1 #1, 2 #1, 3′ #1",
      "1 #2, 2 #2, 3 #2",
      "1′ #3, 2 #3, 3 #3",
      "1′ #1, 2′ #1, 3 #1",
      "1′ #2, 2′ #2, 3′ #2",
      "1 #3, 2′ #3, 3′ #3",
    ]);
  });

  test("makes three nonempty groups of at most f, at every size", () => {
    for (const n of lab.range(3, 14)) {
      const { groups, system } = ringOfSix(tmr, { n });
      expect(groups.flat()).toEqual(lab.range(1, n));
      expect(groups.every(({ length }) => length >= 1 && length <= system.f)).toBe(true);
    }
  });

  test("refuses an algorithm with hidden state, and names the process that throws", () => {
    let calls = 0;
    expect(() => ringOfSix({ ...tmr, send: () => calls++ })).toThrow(
      /behaved differently in the ring and in α₁/,
    );
    expect(() => ringOfSix({ ...tmr, decide: () => Math.round(Math.random()) })).toThrow(/Math.random/);
    const receive = (state, _inbox, { id }) => (id === 2 && state === 1 ? state.a.b : state);
    expect(() => ringOfSix({ ...tmr, receive })).toThrow(/tmr: receive failed at p2 in round 1/);
  });

  test.each([
    [{ n: 4, f: 1 }, /needs n ≤ 3f/],
    [{ n: 2, f: 1 }, /from 3 to/],
    [{ n: 3, f: 3 }, /from 1 to 2/],
    [{ failures: "crash" }, /needs traitors/],
    [{ values: [1] }, /two different inputs/],
    [{ graph: [] }, /no option "graph"/],
    [{ n: 1500 }, /at most 2,000,000/],
  ])("refuses %j", (options, message) => {
    expect(() => ringOfSix(tmr, options as any)).toThrow(message);
  });
});

describe("with signatures", () => {
  test("the argument against Dolev-Strong needs forged signatures, which the simulator refuses too", () => {
    for (const size of [
      { n: 3, f: 1 },
      { n: 5, f: 2 },
    ]) {
      const argument = ringOfSix(lab.dolevStrong, { ...size, failures: SIGNED });
      expect(argument).toMatchObject({
        verdict: "needs-forgery",
        property: undefined,
        counterexample: undefined,
      });
      for (const { execution, forgery } of argument.scenarios) {
        expect(() => replay(lab.dolevStrong, execution, SIGNED)).toThrow(`signature of p${forgery!.signer},`);
      }
      expect(explain(argument)).toContain("does not apply");
    }
  });

  test("an algorithm that signs but never quotes another process still falls", () => {
    const signedVotes = {
      ...tmr,
      send: (vote, _to, context) => sign(vote, context),
      receive: (_vote, inbox) => lab.majority([...inbox.values()].map(({ content }) => content)) ?? 0,
    };
    const { counterexample, property } = expectSoundArgument(signedVotes, { failures: SIGNED });
    expect([property, counterexample!.system.failures]).toEqual(["agreement", SIGNED]);
  });

  test("a scenario is ruled out exactly when the simulator refuses it, whichever signatures are passed on", () => {
    const verdicts = new Set();
    fc.assert(
      fc.property(
        fc.array(fc.boolean(), { minLength: 9, maxLength: 9 }),
        fc.boolean(),
        (quotes, signsInput) => {
          const quoter = {
            name: "quoter",
            rounds: () => 3,
            start: (input, context) => ({ input, held: [sign(signsInput ? input : 0, context)] }),
            send: ({ held }, to, { id }) => (quotes[3 * id + to - 4] ? held : held.slice(0, 1)),
            receive: ({ input, held }, inbox) => ({ input, held: [...held, ...[...inbox.values()].flat()] }),
            decide: ({ input }) => input,
          };
          const argument = ringOfSix(quoter as any, { failures: SIGNED });
          verdicts.add(argument.verdict);
          for (const { execution, forgery } of argument.scenarios) {
            const attempt = expect(() => replay(quoter, execution, SIGNED));
            if (forgery) attempt.toThrow(/signature/);
            else attempt.not.toThrow();
          }
        },
      ),
      { seed: 4, numRuns: 40 },
    );
    expect(verdicts).toEqual(new Set(["violated", "needs-forgery"]));
  });
});

describe("inThreeGroups", () => {
  const firstDecision = (execution, ids) =>
    ids
      .map((id) => execution.snapshots.at(-1).processes[id - 1])
      .filter(({ decidedIn }) => decidedIn !== undefined)
      .sort((a, b) => a.decidedIn - b.decidedIn)[0]?.decision;

  test("in each scenario, a host ends in its members' states and decides as the first of them does", () => {
    fc.assert(
      fc.property(generated, sizes, (algorithm, size) => {
        const direct = ringOfSix(algorithm, size);
        const reduced = expectSoundArgument(inThreeGroups(algorithm, size));
        reduced.scenarios.forEach(({ execution }, index) => {
          const real = direct.scenarios[index].execution;
          for (const { id, state, decision } of execution.snapshots.at(-1)!.nonfaulty as any[]) {
            const ids = direct.groups[id - 1];
            expect(state.members).toEqual(
              ids.map((member) => real.snapshots.at(-1)!.processes[member - 1].state),
            );
            expect(decision).toBe(firstDecision(real, ids));
          }
        });
      }),
      { seed: 4, numRuns: 80 },
    );
  });

  test("a traitor cannot speak for another group, and an ill-formed bundle is silence", () => {
    const listener = { ...tmr, receive: (_state, inbox) => [...inbox.keys()].join(""), decide: () => 0 };
    const three = inThreeGroups(listener as any, { n: 6, f: 2 });
    const heard = (liar) =>
      run(three, { inputs: [0, 0, 0], f: 1, failures: "byzantine", adversary: lab.traitors([3], liar) })
        .snapshots[1].processes[0].state.members;
    expect(heard(lab.illFormed)).toEqual(["1234", "1234"]);
    expect(heard(() => new Map([[5, new Map([[2, 1]])]]))).toEqual(["1234", "12345"]);
    const mute = inThreeGroups({ ...listener, send: () => undefined } as any, { n: 6, f: 2 });
    const impostor = lab.traitors([3], () => new Map([[3, new Map([[1, 1]])]]));
    const { snapshots } = run(mute, { inputs: [0, 0, 0], f: 1, failures: "byzantine", adversary: impostor });
    expect(snapshots[1].processes[0].state.members).toEqual(["", ""]);
  });

  test("refuses n > 3f, and any number of hosts but three", () => {
    expect(() => inThreeGroups(tmr, { n: 7, f: 2 })).toThrow(/needs n ≤ 3f/);
    expect(() => run(inThreeGroups(tmr, { n: 6, f: 2 }), { inputs: [0, 0, 0, 0], f: 1 })).toThrow(/n = 3/);
  });
});

describe("as shown", () => {
  test("a cell's last value is explained, and drawn twice", async () => {
    const [text, ring, executions] = await present(ringOfSix(tmr), () => undefined);
    expect(text["text/plain"]).toContain("p1 decides 1 and p3 decides 0, which breaks agreement");
    expect(ring["image/svg+xml"]).toContain("✗ breaks agreement");
    expect(executions["image/svg+xml"]).toContain("p3 cannot tell α₃ from α₂");
  });

  test("a large system folds to a seat for each group and a row for each group", async () => {
    const argument = ringOfSix(lab.phaseKing, { n: 12 });
    expect(await drawnText(lab.ringDiagram(argument))).toEqual(expect.arrayContaining(["p1–p4", "p9′–p12′"]));
    const text = await drawnText(lab.ringExecutions(argument));
    expect(new Set(text.filter((piece) => /^p\d+$/.test(piece)))).toEqual(new Set(["p1", "p5", "p9"]));
    expect(text.join(" ")).toContain("Not drawn: 9 processes and 8 rounds");
  });

  test("sideBySide marks only those who cannot tell, and refuses what it cannot draw", async () => {
    const [quiet, crashed] = [[], [lab.crash({ round: 1, process: 1, reaches: [2] })]].map((adversary) =>
      run(lab.floodSet, { inputs: [0, 1, 1], f: 1, rounds: 1, adversary }),
    );
    const panels = [
      { name: "a", execution: quiet },
      { name: "b", execution: crashed },
    ];
    expect(cannotTellApart(quiet, crashed)).toEqual([2]);
    expect(await drawnText(lab.sideBySide({ title: "t", panels }))).toContain("p2 cannot tell a from b");
    expect(lab.sideBySide({ title: "t", panels, compare: false }).description).not.toContain("cannot tell");
    expect(() => lab.sideBySide({ title: "t", panels: [] })).toThrow(/panels must list/);
    expect(() => lab.sideBySide({ title: "t", panels: [{ ...panels[0], processes: [4] }] })).toThrow(
      /from 1 to 3/,
    );
    expect(() => lab.ringDiagram(quiet as any)).toThrow(/needs the result of ringOfSix/);
  });
});
