// The packed search and its reductions against the plain explorer, on generated protocols and generated properties.
import { explore, range, runAsync, runForever } from "consensus-lab";
import { expect, test } from "vitest";
import { inCanonicalOrder } from "#lib/asynchronous/configuration.js";
import { checkProtocol } from "#lib/asynchronous/search/check-protocol.js";
import { CLAIMS_PER_SYSTEM, lookalike, table, tally } from "../support/differential.js";
import { generatedMessagePassing, generatedSharedMemory } from "../support/generated-protocols.js";

const MOST_CONFIGURATIONS = 1500;

function generatedLook(random, n) {
  const [process, field] = [
    random.between(0, n - 1),
    random.pick(["state", "state", "decision", "started", "input"]),
  ];
  const ofProcesses = [
    ({ processes }) => processes[process][field],
    ({ processes }) => processes.map((each) => each[field]),
  ];
  const part = random.pick([
    "inTransit",
    "inTransit",
    "memory",
    "history",
    "restartsLeft",
    "partition",
    "crashed",
  ]);
  return random.chance(0.75) ? random.pick(ofProcesses) : (configuration) => configuration[part];
}

/** Walks at random until a configuration comes round again, and has the simulator judge that as an infinite run. */
function randomLasso(protocol, { n, inputs, bound: _, ...options }, random) {
  const setting = {
    ...options,
    inputs: inputs ?? range(1, n).map(() => random.between(0, 1)),
    properties: [],
  };
  const crashed = random.chance(0.5)
    ? []
    : random.shuffled(range(1, setting.inputs.length)).slice(0, options.f);
  const keys = [];
  const schedule = ({ enabled, faults, configuration }) => {
    keys.push(
      JSON.stringify({
        ...configuration,
        inTransit: inCanonicalOrder(configuration.inTransit, options.fifo),
      }),
    );
    const harmless = faults.filter(({ kind }) => kind !== "crash");
    return random.pick(harmless.length > 0 && random.chance(0.2) ? harmless : enabled);
  };
  const crashAfter = Object.fromEntries(crashed.map((id) => [id, random.between(0, 2)]));
  const run = runAsync(protocol, { ...setting, schedule, crashAfter, mostSteps: 40 });
  const from = keys.indexOf(keys.at(-1));
  if (run.ending === "quiet" || from === keys.length - 1 || options.detector === "perfect") return run;
  const steps = run.events.map(({ step }) => step);
  const cycle = steps.slice(from, keys.length - 1);
  const dead = run.crashed.filter((id) => !cycle.some((step: any) => (step.to ?? step) === id));
  return runForever(protocol, { ...setting, stem: steps.slice(0, from), cycle, crashed: dead });
}

function compare(random, seed) {
  const model = random.chance(0.2) ? "shared memory" : "message passing";
  const { protocol, options }: any = (
    model === "shared memory" ? generatedSharedMemory : generatedMessagePassing
  )(random, seed);
  if (random.chance(0.15)) {
    const holds = ({ processes }) =>
      processes.every(({ state }) => !(state?.mood > 1) || table(2, seed, state) === 0);
    options.bound = { name: "bound", holds };
  }
  const whole = { ...options, properties: [], reductions: false, mostConfigurations: MOST_CONFIGURATIONS };
  const plain = checkProtocol(protocol, whole, true);
  const { explorer } = plain.search;
  if (!explorer.complete) return [];
  const configurations = range(0, explorer.space.size - 1).map((state) => {
    const configuration = explorer.space.stateAt(state);
    const depth = explorer.pathTo(state).actions.length;
    return { ...configuration, inTransit: inCanonicalOrder(configuration.inTransit, options.fifo), depth };
  });

  const packed = checkProtocol(protocol, whole).verdict;
  expect([packed.verdict, packed.configurations]).toEqual([plain.verdict.verdict, configurations.length]);
  if (packed.verdict === "holds") {
    expect(explore(protocol, { ...options, properties: [], samples: 5, mostSteps: 40 }).verdict).toBe(
      "inconclusive",
    );
    for (let walks = 0; walks < 5; walks++)
      expect(randomLasso(protocol, options, random).violations).toEqual([]);
  }

  const verdicts = range(2, CLAIMS_PER_SYSTEM).map(() => {
    const when = random.pick(["properties", "properties", "properties", "sometimes", "atEnd"]);
    const looks = range(1, random.between(1, 4)).map(() =>
      generatedLook(random, configurations[0].processes.length),
    );
    const matches = lookalike(configurations, looks, random);
    const claim = {
      name: "own",
      holds: (configuration) => matches(configuration) === (when === "sometimes"),
    };
    const question = { ...options, safety: true, properties: [], [when]: [claim] };
    const found = explore(protocol, question);

    const first = configurations.find(matches);
    const expected =
      when === "atEnd"
        ? checkProtocol(protocol, question, true).verdict.verdict
        : (first !== undefined) === (when === "sometimes")
          ? "holds"
          : "violated";
    expect(found.verdict).toBe(expected);
    const run = found.counterexample ?? found.witnesses?.[0]?.run;
    if (run && when !== "atEnd") expect(run.events.length).toBeGreaterThanOrEqual(first.depth);
    return `${model} safety ${found.verdict}`;
  });
  return [`${model} termination ${packed.verdict}`, ...verdicts];
}

test("in both models, the verdicts and the counts are the same", { timeout: 0 }, () => {
  const counts = tally("asynchronous", compare);
  const expected = ["message passing", "shared memory"].flatMap((model) =>
    ["safety holds", "safety violated", "termination holds", "termination violated"].map(
      (end) => `${model} ${end}`,
    ),
  );
  expect(Object.keys(counts)).toEqual(expect.arrayContaining(expected));
});
