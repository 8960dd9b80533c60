import * as lab from "consensus-lab";
import {
  crash,
  cut,
  drop,
  early,
  faulty,
  floodSet,
  forge,
  late,
  measure,
  miss,
  randomAdversary,
  run,
} from "consensus-lab";
import { describe, expect, test } from "vitest";
import { failureModels } from "#lib/rounds/failure-models.js";

/** Sends "id:round", and keeps every inbox as a string. */
const diary: lab.Algorithm<string[], string> = {
  name: "diary",
  rounds: () => 3,
  start: () => [],
  send: (_state, _to, { id, round }) => `${id}:${round}`,
  receive: (state, inbox, { stopped }) => [
    ...state,
    [...inbox.values(), ...stopped.map((id) => `†${id}`)].join(" "),
  ],
  decide: lab.inLastRound(() => 0),
};

const play = (failures, adversary, options = {}) =>
  run(diary, { inputs: [0, 0, 0], f: 1, failures, adversary, ...options });
const heardBy = (id, execution) => execution.snapshots[3].processes[id - 1].state;

describe("the round model", () => {
  test("0, false and null are messages; the inbox is in sender order, with the process's own", () => {
    const algorithm = {
      ...diary,
      send: (_state, _to, { id }) => [0, false, null, undefined][id - 1],
      receive: (_state, inbox) => [...inbox],
    };
    expect(heardBy(3, run<any, any>(algorithm, { inputs: [0, 0, 0, 0], f: 0 }))).toEqual([
      [1, 0],
      [2, false],
      [3, null],
    ]);
  });

  test("the context has the round, and the length of the run after an override", () => {
    const seen = [];
    const spy = {
      ...diary,
      start: (_input, context) => (seen.push(context), []),
      decide: (_state, context) => void seen.push(context),
    };
    run(spy, { inputs: [1], f: 0, rounds: 2 });
    expect(seen).toMatchObject(
      [0, 1, 2].map((round) => ({ id: 1, n: 1, f: 0, round, rounds: 2, values: [0, 1] })),
    );
  });

  test("the first decision is final", () => {
    const { decisions, cost } = run(
      { ...diary, decide: (_state, { round }) => (round > 1 ? round : undefined) },
      { inputs: [0], f: 0 },
    );
    expect([decisions, cost.rounds]).toEqual([[2], 2]);
  });

  test("no two processes, and no two rounds, share data", () => {
    const shared = [];
    const scribbler = {
      ...diary,
      start: () => shared,
      send: (state) => state,
      receive(state, inbox, { id }) {
        for (const message of inbox.values()) message.push("scribble");
        state.push(id);
        return state;
      },
    };
    const { snapshots, messages } = run<any, any>(scribbler, { inputs: [0, 0], f: 0 });
    expect(snapshots.map(({ processes }) => processes[1].state)).toEqual([[], [2], [2, 2], [2, 2, 2]]);
    expect([messages.at(-1).content, shared]).toEqual([[2, 2], []]);
  });

  test("an execution is plain data", () => {
    const execution = run(floodSet, { inputs: [0, 1, 1], f: 1, adversary: randomAdversary(1) });
    expect(structuredClone(execution)).toEqual(execution);
  });

  test("on a graph, only neighbours are heard", () => {
    expect(heardBy(1, play("crash", [], { graph: lab.pathGraph(3) }))[0]).toBe("1:1 2:1");
    expect(
      [lab.pathGraph(5), lab.ringGraph(5), lab.starGraph(5), lab.completeGraph(5), []].map((graph) =>
        lab.diameter(graph, 5),
      ),
    ).toEqual([4, 2, 2, 1, Infinity]);
  });

  test.each([
    [{ inputs: [], f: 0 }, "inputs must list one number for each process"],
    [{ inputs: [0, 1] }, "f must be a whole number from 0 to 1, not undefined"],
    [{ inputs: [0, 1], f: 2 }, "f must be a whole number from 0 to 1, not 2"],
    [{ inputs: [0, 1], f: 1, round: 1 }, 'run has no option "round"'],
    [{ inputs: [0, 1], f: 1, failures: "toString" }, 'There is no failure model "toString"'],
    [{ inputs: [0, 2], f: 1, values: [0, 1] }, "The input 2 is not among the values"],
    [{ inputs: [0, 1], f: 1, graph: [[1, 3]] }, "must join two different processes"],
    [{ inputs: Array(1000).fill(0), f: 5 }, "Use measure"],
  ])("bad options are refused: %#", (options: any, message) => {
    expect(() => run(floodSet, options)).toThrow(message);
  });
});

describe("faults", () => {
  const [all1, all2, all3] = ["1:1 2:1 3:1", "1:2 2:2 3:2", "1:3 2:3 3:3"];

  test("a crash reaches some, and then the process takes no step and makes no decision", () => {
    const execution = play("crash", [crash({ round: 2, process: 1, reaches: [3] })]);
    expect([1, 2, 3].map((id) => heardBy(id, execution))).toEqual([
      [all1],
      [all1, "2:2 3:2", "2:3 3:3"],
      [all1, all2, "2:3 3:3"],
    ]);
    expect(execution).toMatchObject({ decisions: [undefined, 0, 0], faulty: [1], violations: [] });
    expect(execution.snapshots.map(({ nonfaulty }) => nonfaulty.length)).toEqual([3, 3, 2, 2]);
  });

  test.each([
    ["fail-stop", crash({ round: 1, process: 1, reaches: [2] }), [all1, "2:2 3:2 †1", "2:3 3:3 †1"], [1]],
    ["send-omission", drop({ round: 2, from: 1, to: 2 }), [all1, "2:2 3:2", all3], [1]],
    ["receive-omission", miss({ round: 2, from: 1, to: 2 }), [all1, "2:2 3:2", all3], [2]],
    ["byzantine", forge({ round: 2, from: 1, to: 2, message: "lie" }), [all1, "lie 2:2 3:2", all3], [1]],
    ["byzantine", forge({ round: 2, from: 1, to: 2, message: undefined }), [all1, "2:2 3:2", all3], [1]],
    ["timing", late({ round: 1, from: 1, to: 2 }), ["2:1 3:1", "1:1 2:2 3:2", all3], [1]],
    ["timing", early({ round: 3, from: 3, to: 2 }), [all1, "1:2 2:2 3:3", "1:3 2:3"], [3]],
    ["link-timing", late({ round: 3, from: 1, to: 2 }), [all1, all2, "2:3 3:3"], []],
    ["link-crash", cut({ round: 2, link: [2, 1] }), [all1, "2:2 3:2", "2:3 3:3"], []],
    ["link-omission", drop({ round: 2, from: 1, to: 2 }), [all1, "2:2 3:2", all3], []],
    [
      "link-byzantine",
      forge({ round: 1, from: 3, to: 2, message: "noise" }),
      ["1:1 2:1 noise", all2, all3],
      [],
    ],
  ])("%s: %j", (failures, fault, heardByP2, faultyIds) => {
    const execution = play(failures, [fault]);
    expect([heardBy(2, execution), execution.faulty]).toEqual([heardByP2, faultyIds]);
  });

  test.each([
    ["crash", [drop({ round: 1, from: 1, to: 2 })], 'the failure model "crash" allows only crash faults'],
    ["receive-omission", [crash({ round: 1, process: 1 })], "allows only miss faults"],
    [
      "crash",
      [crash({ round: 1, process: 1 }), crash({ round: 2, process: 2 })],
      "process: 2, reaches: [] } is refused: it makes p1 and p2 faulty, but f is 1",
    ],
    ["crash", [crash({ round: 1, process: 1 }), crash({ round: 2, process: 1 })], "crashes only once"],
    ["crash", [crash({ round: 4, process: 1 })], "its round must be from 1 to 3"],
    ["crash", [crash({ round: 1, process: 0 })], "numbered from 1 to 3"],
    ["crash", [null], "step null is refused"],
    ["crash", crash({ round: 1, process: 1 }), "gives a list of faults"],
    ["send-omission", [drop({ round: 1, from: 1, to: 1 })], "two different processes"],
    [
      "general-omission",
      [drop({ round: 1, from: 1, to: 2 }), miss({ round: 2, from: 1, to: 2 })],
      "it makes p1 and p2 faulty",
    ],
    [
      "link-omission",
      [drop({ round: 1, from: 1, to: 2 }), drop({ round: 1, from: 1, to: 3 })],
      "it makes p1–p2 and p1–p3 faulty",
    ],
    [
      "link-timing",
      [early({ round: 2, from: 1, to: 2 }), early({ round: 2, from: 2, to: 1 })],
      "cannot each be ahead of the other",
    ],
    [
      "byzantine",
      ({ round }) => (round === 2 ? [drop({ round: 1, from: 1, to: 2 })] : []),
      "its round must be from 2 to 3",
    ],
  ])("under %s an adversary that oversteps is refused: %#", (failures, adversary, message) => {
    expect(() => play(failures, adversary)).toThrow(message);
  });

  test("a fault made from another takes the new kind", () => {
    expect(late(drop({ round: 1, from: 1, to: 2 }) as any).kind).toBe("late");
  });

  test("validity counts a crashed process's input, and not a traitor's", () => {
    const options = { inputs: [0, 1, 1], f: 1, adversary: [faulty(1)] };
    expect(run(floodSet, options).violations).toEqual([]);
    expect(run(floodSet, { ...options, failures: "byzantine" }).violations).toMatchObject([
      { property: "validity" },
    ]);
  });

  test("a traitor can pass on a signature that it has received, and make none but its own", () => {
    const signer = { ...diary, send: (_state, _to, context) => lab.sign(context.round, context) };
    const lie = (failures, round, message) => () =>
      run<any, any>(signer, {
        inputs: [0, 0, 0],
        f: 1,
        failures,
        adversary: [forge({ round, from: 1, to: 2, message })],
      });
    const ofP3 = (content) => [lab.sign(lab.sign(content, { id: 3 }), { id: 1 })];
    expect(lie("authenticated-byzantine", 2, ofP3(1))).not.toThrow();
    expect(lie("authenticated-byzantine", 1, ofP3(1))).toThrow("a signature of p3");
    expect(lie("authenticated-byzantine", 3, ofP3(99))).toThrow("a signature of p3");
    expect(lie("byzantine", 1, ofP3(99))).not.toThrow();
  });

  test.each(Object.keys(failureModels))(
    "a random %s adversary is legal, repeatable and varied",
    (failures: any) => {
      const scripts = lab.range(1, 40).map((seed) => {
        const options = {
          inputs: [0, 1, 1, 0],
          f: 2,
          failures,
          graph: seed % 2 ? lab.ringGraph(4) : undefined,
        };
        const execution = run(lab.dolevStrong, { ...options, adversary: randomAdversary(seed) });
        expect(run(lab.dolevStrong, { ...options, adversary: randomAdversary(seed) }).faults).toEqual(
          execution.faults,
        );
        expect(run(lab.dolevStrong, { ...options, adversary: execution.faults }).snapshots).toEqual(
          execution.snapshots,
        );
        return execution.faults;
      });
      expect(new Set(scripts.map((script) => JSON.stringify(script))).size).toBeGreaterThan(15);
      expect(scripts.flat().map(({ kind }) => kind)).toEqual(
        expect.arrayContaining([...failureModels[failures].choices]),
      );
    },
  );
});

describe("liars", () => {
  const told = (liar, inputs = [0, 0, 0, 1, 1]) =>
    run(lab.phaseKing, { inputs, f: 1, failures: "byzantine", adversary: lab.traitors([1], liar) })
      .messages.filter(({ round, from, to, readIn }) => round === 1 && from === 1 && to !== 1 && readIn)
      .map(({ content }) => content);

  test("each does what it says", () => {
    expect(told(lab.silent)).toEqual([]);
    expect(told(lab.twoFaced)).toEqual([0, 0, 1, 1]);
    expect(told(lab.contrarian)).toEqual([1, 1, 0, 0]);
    expect(told(lab.illFormed).filter((message) => message !== 0 && message !== 1)).toHaveLength(4);
    expect(told(({ to, stateOf }) => 10 * to + stateOf(to).preference)).toEqual([20, 30, 41, 51]);
  });

  const algorithms = [
    floodSet,
    lab.floodOnce,
    lab.eigStop,
    lab.eigByz,
    lab.phaseKing,
    lab.dolevStrong,
    lab.tripleModularRedundancy,
  ];
  test.each(algorithms)("$name treats ill-formed messages as missing", (algorithm: any) => {
    const states = (liar) =>
      run(algorithm, {
        inputs: [2, 1, 2, 2, 0],
        f: 1,
        failures: "byzantine",
        adversary: lab.traitors([2], liar),
      }).snapshots;
    expect(states(lab.illFormed)).toEqual(states(lab.silent));
  });

  test.each([
    [lab.eigStop, "crash", 3],
    [lab.phaseKing, "byzantine", 5],
    [lab.dolevStrong, "authenticated-byzantine", 3],
  ])("algorithm %# works on three values", (algorithm: any, failures: any, n) => {
    expect(lab.search(algorithm, { n, f: 1, failures, values: [0, 1, 2] }).verdict).toBe("holds");
  });
});

describe("cost", () => {
  test("counts messages to others, and b bits for each value", () => {
    // 4·3 messages a round. Round 1 has one value of 2 bits in each, and rounds 2 and 3 have four.
    expect(measure(floodSet, { inputs: [0, 1, 2, 3], f: 2 }).cost).toEqual({
      rounds: 3,
      messages: 36,
      bits: 12 * (2 + 8 + 8),
    });
  });

  test("counts a message lost on the way, and not one that a crash kept from being sent", () => {
    expect(play("link-omission", [drop({ round: 1, from: 1, to: 2 })]).cost.messages).toBe(18);
    expect(play("crash", [crash({ round: 1, process: 1, reaches: [2] })]).cost.messages).toBe(1 + 3 * 4);
  });
});
