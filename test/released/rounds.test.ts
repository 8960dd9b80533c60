import * as lab from "consensus-lab";
import { crash, cut, drop, early, faulty, forge, late, miss } from "consensus-lab";
import { eigByz, explain, floodOnce, floodSet, measure, phaseKing, run, search } from "consensus-lab";
import { refute } from "consensus-lab/course";
import { expect } from "vitest";
import { pin } from "./pin.js";
import { always, coordinator, diary } from "./subjects.js";

const three = { inputs: [0, 1, 1], f: 1 };
const four = { inputs: [0, 1, 1, 0], f: 1 };
const slot = { round: 1, from: 1, to: 2 };
const halfCrash = [crash({ round: 1, process: 1, reaches: [2] })];
const small = {
  name: "W is small",
  holds: ({ nonfaulty }) => nonfaulty.every(({ state }) => state.size < 2),
};
const uniform = [...lab.consensus, lab.uniformAgreement];

const SCRIPTS = {
  "fail-stop": halfCrash,
  crash: [faulty(2)],
  "send-omission": [drop(slot), crash({ round: 2, process: 1 })],
  "receive-omission": [miss(slot)],
  "general-omission": [drop(slot), miss({ round: 2, from: 3, to: 1 })],
  timing: [late({ ...slot, by: 1 }), early({ round: 2, from: 1, to: 3 })],
  "authenticated-byzantine": [forge({ ...slot, message: undefined })],
  byzantine: [forge({ ...slot, message: new Set([1]) })],
  "link-crash": [cut({ round: 1, link: [1, 2] })],
  "link-omission": [drop(slot)],
  "lossy-links": [drop(slot), drop({ round: 2, from: 3, to: 2 })],
  "link-timing": [late(slot)],
  "link-byzantine": [forge({ ...slot, message: new Set([1]) })],
};
const forEachModel = (name, call) =>
  Object.fromEntries(Object.keys(SCRIPTS).map((model) => [`${name} ${model}`, () => call(model)]));

/** A verdict, without what is free to change: the work done, the wording, and which counterexample is found. */
function searched(algorithm, options) {
  const result = search(algorithm, options);
  const { kind, verdict, property, reason, system, claims, counterexample: found } = result;
  expect(result.steps).toBeTypeOf("number");
  expect(result.notes).toEqual(result.notes.map(String));
  expect(explain(result)).toContain(result.algorithm);
  expect(structuredClone(result)).toEqual(result);
  if (found) {
    const { f, failures, rounds, values, graph } = found.system;
    const { properties, invariants } = options;
    const setting = { f, failures, rounds, values, graph, properties, invariants };
    expect(run(algorithm, { ...setting, inputs: found.inputs, adversary: found.faults })).toEqual(found);
    expect(found.violations[0].property).toBe(property);
  }
  const culprits = found && found.faulty.length + found.snapshots.at(-1).faultyLinks.length;
  const covered = typeof result.covered;
  return { kind, algorithm: result.algorithm, verdict, property, reason, covered, system, claims, culprits };
}

function refuted(algorithm, options) {
  const failure = refute(algorithm, options);
  const { violations, faulty } = failure?.execution ?? {};
  return { message: typeof failure?.message, property: violations?.[0].property, culprits: faulty?.length };
}

const ring = (algorithm, options?) => {
  const { scenarios, counterexample, ...argument } = lab.ringOfSix(algorithm, options);
  const brief = ({ inputs, faulty, faults, decisions }) => ({ inputs, faulty, faults, decisions });
  return {
    ...argument,
    counterexample: counterexample && brief(counterexample),
    scenarios: scenarios.map((scenario) => ({ ...scenario, execution: brief(scenario.execution) })),
  };
};

pin("rounds", {
  "run, in full": () => run(floodSet, { ...three, rounds: 1, adversary: halfCrash }),
  ...forEachModel("run a script under", (failures) => {
    const { faults, decisions, faulty, cost, messages, snapshots, labels, violations } = run(floodSet, {
      ...three,
      failures,
      adversary: SCRIPTS[failures],
    });
    return { faults, decisions, faulty, cost, messages, snapshots, labels, violations };
  }),
  ...forEachModel("run randomAdversary under", (failures) =>
    [1, 2, 3, "four"].map((seed) => {
      const options = { inputs: [0, 1, 1, 0], f: 2, failures, adversary: lab.randomAdversary(seed) };
      const { faults, decisions, faulty, cost } = run(lab.eigStop, options);
      expect(measure(lab.eigStop, options)).toMatchObject({ decisions, faulty, cost });
      return { faults, decisions, faulty, cost };
    }),
  ),
  "run gives contexts and inboxes, and uses describe and bits": () => {
    const options = { failures: "fail-stop", values: [0, 1, 2], graph: lab.pathGraph(3) } as const;
    const { snapshots, ...execution } = run(diary, { ...three, ...options, adversary: halfCrash });
    return { ...execution, last: { ...snapshots[2].processes } };
  },
  "run takes its values from the inputs": () => run(floodSet, { inputs: [7, 3, 7], f: 0 }).system,
  "run judges properties and invariants": () => {
    const explained = { ...small, name: "explained", explain: ({ round }) => `Large in round ${round}.` };
    return run(floodSet, { ...three, properties: [explained], invariants: [small] }).violations;
  },
  "run shows a strategy its view": () => {
    const views = {};
    const adversary = (view) => {
      const { n, f, failures, rounds, values, graph, round, inputs } = view;
      views[round] = {
        ...{ n, f, failures, rounds, values, graph, inputs },
        asked: [view.stateOf(2), view.honestMessage(1, 2), view.slotsFrom(1), view.forgeries(1, 2, 2)],
        canForge: [view.canForge(0, [1]), view.canForge({ signedBy: 2, content: 0 }, [1])],
      };
      return round === 1 ? [drop(slot)] : [];
    };
    const options = { ...four, rounds: 2, failures: "authenticated-byzantine", adversary } as const;
    return { faults: run(phaseKing, options).faults, views };
  },
  "run with each liar": () => {
    const { silent, twoFaced, contrarian, illFormed } = lab;
    const liars = Object.entries({ silent, twoFaced, contrarian, illFormed, random: lab.randomLiar(3) });
    return Object.fromEntries(
      liars.map(([name, liar]) => {
        const adversary = lab.traitors([1], liar);
        const { faults, decisions } = run(phaseKing, { ...four, failures: "byzantine", adversary });
        return [name, { faults, decisions }];
      }),
    );
  },
  "viewOf and cannotTellApart": () => {
    const [a, b] = [[], halfCrash].map((adversary) => run(floodSet, { ...three, rounds: 1, adversary }));
    return { view: lab.viewOf(b, 3), alike: lab.cannotTellApart(a, b) };
  },
  "the standard properties, called on a snapshot": () => {
    const last = run(floodSet, { ...three, rounds: 1, adversary: halfCrash }).snapshots[1];
    return [...uniform, lab.attackValidity].map((each) => [each.name, each.holds(last), typeof each.explain]);
  },
  measure: () =>
    measure(floodSet, {
      ...four,
      failures: "send-omission",
      rounds: 3,
      values: [0, 1, 2, 3],
      graph: lab.ringGraph(4),
      adversary: [drop(slot)],
    }),

  ...forEachModel("search under", (failures) => {
    const algorithm = failures.endsWith("byzantine") ? eigByz : floodSet;
    const samples = failures.endsWith("timing") ? 300 : undefined;
    // Where two properties can be broken, either might be found first.
    const result = searched(algorithm, { n: 3, f: 1, failures, samples, properties: [lab.agreement] });
    return {
      verdict: result.verdict,
      reason: result.reason,
      culprits: failures === "lossy-links" ? "any" : result.culprits,
    };
  }),
  "search holds": () => searched(floodSet, { n: 4, f: 2 }),
  "search with too few rounds": () => searched(floodSet, { n: 4, f: 2, rounds: 2 }),
  "search uses the fewest faulty processes": () => searched(floodSet, { n: 4, f: 3, rounds: 1 }),
  "search breaks validity": () => searched(always(0), { n: 2, f: 1 }),
  "search breaks termination": () => searched(always(undefined), { n: 2, f: 1 }),
  "search with values": () => searched(floodOnce, { n: 3, f: 1, values: [2, 4, 6] }),
  "search with a graph": () =>
    searched(floodSet, { n: 5, f: 1, failures: "link-crash", graph: lab.ringGraph(5), rounds: 3 }),
  "search with uniform agreement": () =>
    searched(floodSet, { n: 3, f: 1, failures: "receive-omission", properties: uniform }),
  "search with an invariant": () => searched(floodSet, { n: 3, f: 1, invariants: [small] }),
  "search with only an invariant": () =>
    searched(floodSet, { n: 3, f: 1, values: [1], properties: [], invariants: [small] }),
  "search a user's algorithm": () => searched(coordinator, { n: 3, f: 1 }),
  "search phase king": () => searched(phaseKing, { n: 5, f: 1, failures: "byzantine" }),
  "search a signed broadcast": () =>
    searched(lab.dolevStrongBroadcast(1), {
      n: 3,
      f: 2,
      failures: "authenticated-byzantine",
      properties: [lab.agreement, lab.broadcastValidity(1), lab.termination],
    }),
  "search with symmetry": () => searched(floodSet, { n: 4, f: 2, rounds: 2, symmetry: true }),
  "search without symmetry": () => searched(floodSet, { n: 4, f: 1, symmetry: false }),
  "search with a false claim of symmetry": () =>
    searched({ ...coordinator, symmetric: true }, { n: 3, f: 1, rounds: 1, symmetry: true }),
  "search a sample": () => searched(floodSet, { n: 4, f: 1, samples: 20, seed: "any" }),
  "search repeats a seed, which is 1 unless given": () => {
    const found = (seed?) => search(floodSet, { n: 4, f: 1, rounds: 1, samples: 500, seed }).counterexample;
    expect(found(5)).toEqual(found(5));
    expect(found()).toEqual(found(1));
    return found(5).violations[0].property;
  },
  "search up to a limit on steps": () => searched(floodSet, { n: 5, f: 3, limits: { steps: 10 } }),
  "search up to a limit on memory": () => searched(lab.eigStop, { n: 6, f: 3, limits: { megabytes: 0.01 } }),
  "search up to a limit on time": () => searched(lab.eigStop, { n: 6, f: 3, limits: { seconds: 1e-6 } }),
  "search without limits": () =>
    searched(floodSet, { n: 3, f: 1, limits: { seconds: Infinity, megabytes: Infinity, steps: Infinity } }),
  "search with endless forgeries": () => {
    function* forgeries() {
      for (let lie = 0; ; lie++) yield lie;
    }
    return searched({ ...phaseKing, forgeries }, { n: 5, f: 1, failures: "byzantine" });
  },
  "search reports progress": () => {
    const reports = [];
    let asleep = false;
    const start = (input, context) => {
      if (!asleep) Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 700);
      asleep = true;
      return lab.eigStop.start(input, context);
    };
    const onProgress = (progress) => void reports.push(progress);
    search({ ...lab.eigStop, start }, { n: 5, f: 2, limits: { steps: 50_000 }, onProgress });
    const [{ seconds, activity, covered }] = reports;
    return [typeof seconds, typeof activity, typeof covered];
  },

  "refute a right answer": () => refuted(floodSet, { n: 3, f: 1, mostRounds: 2 }),
  "refute a wrong answer": () => refuted(floodSet, { n: 3, f: 1, rounds: 1, mostRounds: 2 }),
  "refute a slow answer": () => refuted(floodSet, { n: 3, f: 1, mostRounds: 1 }),
  "refute passes options on": () =>
    refuted(floodSet, { n: 3, f: 1, mostRounds: 2, failures: "send-omission", invariants: [small] }),
  "refute with a sample": () => refuted(floodSet, { n: 3, f: 1, mostRounds: 2, samples: 5, seed: 2 }),
  "refute ignores limits": () =>
    refuted(always(0), { n: 3, f: 1, mostRounds: 2, limits: { steps: 1, seconds: 1e-6 } }),

  ringOfSix: () => ring(phaseKing),
  "ringOfSix with n and f": () => ring(phaseKing, { n: 5, f: 2 }),
  "ringOfSix with rounds and values": () => ring(eigByz, { rounds: 1, values: [1, 0, 2] }),
  "ringOfSix with signatures": () => ring(lab.dolevStrong, { failures: "authenticated-byzantine" }),
  "ringOfSix of inThreeGroups": () => ring(lab.inThreeGroups(phaseKing, { n: 6, f: 2 })),
  "run inThreeGroups": () => run(lab.inThreeGroups(floodSet, { n: 4, f: 2 }), three),

  "explain an execution": () => explain(run(floodSet, { ...three, rounds: 1, adversary: halfCrash })),
  "explain a ring argument": () => explain(lab.ringOfSix(phaseKing)).split("\n")[0],
  "explain a verdict": () => explain(search(floodSet, { n: 3, f: 1 })).split("\n")[0],
});
