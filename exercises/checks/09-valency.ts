import { explore, format, randomScheduler, range, runAsync, runForever, seeded } from "consensus-lab";
import { sharedQueue, sharedRegister } from "consensus-lab";
import type { AsyncProperty, AsyncRun, LineAndValue, Scheduler } from "consensus-lab";
import type { SharedMemoryProtocol, SharedObject } from "consensus-lab";
import { asyncFailure, type Exercise } from "consensus-lab/course";
import { areBits, type Outcome } from "./shared/asynchronous.js";

const registers = (n: number): Record<string, SharedObject> =>
  Object.fromEntries(range(1, n).map((id) => [`R${id}`, sharedRegister()]));
const around = (id: number, places: number, n: number): number => ((id + places - 1) % n) + 1;

// The assignment gives the student its own copy of these two protocols.
const ringGiveWay: SharedMemoryProtocol<{ value: number; ahead: number }> = {
  name: "ring-give-way",
  objects: ({ n }) => registers(n),
  start: (input) => ({ value: input, ahead: 0 }),
  next: ({ value, ahead }, { id, n }) =>
    ahead === 0 ? [`R${id}`, "write", value] : [`R${around(id, ahead, n)}`, "read"],
  update: ({ value, ahead }, seen) =>
    ahead === 0 || seen === null || seen === value
      ? { value, ahead: ahead + 1 }
      : { value: seen as number, ahead: 0 },
  decide: ({ value, ahead }, { n }) => (ahead === n ? value : undefined),
};

const queueForMany: SharedMemoryProtocol<LineAndValue & { ahead: number }> = {
  name: "queue-for-many",
  objects: ({ n }) => ({ ...registers(n), Q: sharedQueue(["win"]) }),
  start: (input) => ({ line: "announce", value: input, ahead: 1 }),
  next({ line, value, ahead }, { id, n }) {
    if (line === "announce") return [`R${id}`, "write", value];
    return line === "race" ? ["Q", "dequeue"] : [`R${around(id, ahead, n)}`, "read"];
  },
  update(state, seen) {
    if (state.line === "announce") return { ...state, line: "race" };
    if (state.line === "race") return { ...state, line: seen === "win" ? "done" : "look" };
    return seen === null
      ? { ...state, ahead: state.ahead + 1 }
      : { ...state, line: "done", value: seen as number };
  },
  decide: ({ line, value }) => (line === "done" ? value : undefined),
};

type NeverDecide = (n: number) => { inputs?: unknown; stem?: number[]; cycle?: number[] } | undefined;

function circlesForEver(neverDecide: NeverDecide, n: number): Outcome {
  const attack = neverDecide(n);
  const { inputs, stem, cycle } = attack ?? {};
  if (!areBits(inputs, n) || !Array.isArray(stem) || !Array.isArray(cycle)) {
    return `neverDecide(${n}) gave ${format(attack)}. It must give { inputs, stem, cycle }, with ${n} inputs, each 0 or 1.`;
  }
  const run = runForever(ringGiveWay, { inputs, stem, cycle });
  const someoneDecides = run.decisions.some((decision) => decision !== undefined);
  if (!someoneDecides && run.cycle?.flaw === undefined) return undefined;
  const complaint = someoneDecides ? "lets a process decide" : "is not a fair infinite run";
  return asyncFailure(run, "ringGiveWay", `neverDecide(${n}) ${complaint}.`);
}

const neverDecide: Exercise<NeverDecide, number> = {
  id: "never-decide",
  title: "Round and round",
  answer: "neverDecide",
  cases: range(2, 7),
  criteria: [
    {
      id: "even",
      description: "Works for every even n",
      points: 1,
      check: (answer, n) => (n % 2 === 0 ? circlesForEver(answer, n) : undefined),
    },
    { id: "any", description: "Works for every n", points: 2, check: circlesForEver },
  ],
};

/** The same protocol on the library's own objects, so that an answer cannot give one a new operation. */
function onlyWith(types: readonly string[], answer: SharedMemoryProtocol): SharedMemoryProtocol {
  const rebuild = ([name, { type, initial }]: [string, SharedObject]): [string, SharedObject] => {
    if (!types.includes(type))
      throw new Error(`${name} is a ${type}, and here each object must be a ${types.join(" or a ")}.`);
    return [name, type === "queue" ? sharedQueue([...(initial as unknown[])]) : sharedRegister(initial)];
  };
  return {
    ...answer,
    objects: (system) => Object.fromEntries(Object.entries(answer.objects(system)).map(rebuild)),
  };
}

interface Trial {
  protocol: SharedMemoryProtocol;
  /** How the student writes that protocol. */
  written: string;
  inputs: number[];
  mostSteps: number;
  properties?: AsyncProperty[];
}

/** Each process alone to the end, after a few steps of the other; in turns; and at random. */
function twoProcessSchedulers(): Scheduler[] {
  const prefer =
    (choose: (time: number) => number): Scheduler =>
    ({ time, enabled }) =>
      enabled.includes(choose(time)) ? choose(time) : enabled[0];
  const alone = [0, 1, 2].flatMap((head) =>
    [1, 2].map((id) => prefer((time) => (time < head ? 3 - id : id))),
  );
  const bursts = range(1, 3).map((seed) =>
    prefer((time) => seeded(seed, Math.floor(time / 3)).between(1, 2)),
  );
  return [...alone, prefer((time) => 1 + (time % 2)), ...bursts, randomScheduler(1)];
}

function failsOnSomeSchedule({ protocol, written, inputs, mostSteps, properties }: Trial): Outcome {
  for (const scheduler of inputs[0] === inputs[1]
    ? twoProcessSchedulers().slice(0, 2)
    : twoProcessSchedulers()) {
    const steps = [0, 0];
    const schedule: Scheduler = (view) => {
      if (Math.max(...steps) > mostSteps) return undefined;
      const id = scheduler(view) as number;
      steps[id - 1]++;
      return id;
    };
    const run = runAsync(protocol, { inputs, properties, schedule, mostSteps: 2 * mostSteps + 2 });
    const slow = steps.findIndex((taken) => taken > mostSteps) + 1;
    if (slow > 0)
      return asyncFailure(run, written, `p${slow} is still undecided after ${mostSteps} steps of its own.`);
    if (run.violations.length > 0) return asyncFailure(run, written);
  }
  return undefined;
}

/** A right answer with very many configurations must not lose for that, so a graph that is cut short passes. */
function failsToBeWaitFree(trial: Trial): Outcome {
  const { protocol, written, inputs, properties } = trial;
  const { counterexample, complete, nodes } = explore(protocol, {
    inputs,
    properties,
    mostConfigurations: 2000,
  });
  if (counterexample) return asyncFailure(counterexample, written);
  return complete && nodes.length <= trial.mostSteps ? undefined : failsOnSomeSchedule(trial);
}

function solvesConsensusWith(
  ...types: string[]
): (answer: SharedMemoryProtocol, inputs: number[]) => Outcome {
  return (answer, inputs) =>
    failsToBeWaitFree({
      protocol: onlyWith(types, answer),
      written: "queueConsensus",
      inputs,
      mostSteps: 50,
    });
}

/** Every pair of inputs from these values. */
export const pairsOf = (values: number[]): number[][] => values.flatMap((a) => values.map((b) => [a, b]));

const queueConsensus: Exercise<SharedMemoryProtocol, number[]> = {
  id: "queue-consensus",
  title: "Consensus from queues",
  answer: "queueConsensus",
  mayImport: ["sharedQueue", "sharedRegister"],
  cases: pairsOf([0, 1, 5]),
  criteria: [
    {
      id: "with-registers",
      description: "Solves wait-free consensus for two, with queues and registers",
      points: 2,
      check: solvesConsensusWith("queue", "register"),
    },
    {
      id: "queues-only",
      description: "As well, uses no register",
      points: 1,
      requires: ["with-registers"],
      check: solvesConsensusWith("queue"),
    },
  ],
};

type FoolTheLosers = (n: number, winner: number) => { inputs?: unknown; schedule?: number[] } | undefined;

export interface Race {
  n: number;
  winner: number;
}

/** Every choice of winner among n processes. */
export const racesOf = (n: number): Race[] => range(1, n).map((winner) => ({ n, winner }));

function winnerOf({ events }: AsyncRun): unknown {
  return events.find(({ response }) => response === "win")?.step;
}

function fools(foolTheLosers: FoolTheLosers, { n, winner }: Race, least: number): Outcome {
  const call = `foolTheLosers(${n}, ${winner})`;
  const attack = foolTheLosers(n, winner);
  const { inputs, schedule } = attack ?? {};
  if (!areBits(inputs, n) || !Array.isArray(schedule)) {
    return `${call} gave ${format(attack)}. It must give { inputs, schedule }, with ${n} inputs, each 0 or 1.`;
  }
  const run = runAsync(queueForMany, { inputs, schedule });
  if (winnerOf(run) !== winner)
    return asyncFailure(run, "queueForMany", `In ${call}, p${winner} does not get "win".`);
  const fooled = run.decisions.filter((decision) => decision === 1 - inputs[winner - 1]).length;
  if (fooled >= least) return undefined;
  const complaint =
    fooled === 0 ? "does not break agreement." : `fools only ${fooled} of the losers, and more is possible.`;
  return asyncFailure(run, "queueForMany", `${call} ${complaint}`);
}

const foolTheLosers: Exercise<FoolTheLosers, Race> = {
  id: "fool-the-losers",
  title: "Three is a crowd",
  answer: "foolTheLosers",
  cases: [3, 4, 5].flatMap(racesOf),
  criteria: [
    {
      id: "three",
      description: "Breaks agreement for n = 3 and every winner",
      points: 1,
      check: (answer, race) => (race.n === 3 ? fools(answer, race, 1) : undefined),
    },
    {
      id: "any",
      description: "Breaks agreement for every n and winner",
      points: 1,
      check: (answer, race) => fools(answer, race, 1),
    },
    {
      id: "most",
      description: "As well, as many processes as possible decide differently from the winner",
      points: 1,
      requires: ["any"],
      check: (answer, race) => fools(answer, race, race.n - 2),
    },
  ],
};

type Approximate = (k: number) => SharedMemoryProtocol;

const ROUNDING = 1e-9;
/** Beyond this, an answer that is right but slow would take too long to check in full. */
const LARGEST_SLOW_K = 20;

function within(k: number): AsyncProperty[] {
  const closeness: AsyncProperty = {
    name: "closeness",
    violation: ({ processes: [{ decision: a }, { decision: b }] }) =>
      a !== undefined && b !== undefined && Math.abs(a - b) > 1 / k + ROUNDING
        ? `The decisions ${a} and ${b} differ by more than 1/${k}.`
        : undefined,
  };
  const validity: AsyncProperty = {
    name: "validity",
    violation({ processes }) {
      const [low, high] = processes.map(({ input }) => input).sort((a, b) => a - b);
      const odd = processes.find(
        ({ decision = low }) => decision < low - ROUNDING || decision > high + ROUNDING,
      );
      return odd && `p${odd.id} decides ${format(odd.decision)}, which is not between the inputs.`;
    },
  };
  return [closeness, validity];
}

/** Each process runs alone, then the other. The run is cut short, so only a wrong decision can fail. */
function failsEarly({ protocol, written, inputs, properties }: Trial): Outcome {
  for (const schedule of twoProcessSchedulers().slice(0, 2)) {
    const run = runAsync(protocol, { inputs, properties, schedule, mostSteps: 60 });
    if (run.violations.length > 0) return asyncFailure(run, written);
  }
  return undefined;
}

function approximates(
  approximate: Approximate,
  k: number,
  mostSteps: number,
  test: (trial: Trial) => Outcome,
): Outcome {
  const protocol = onlyWith(["register"], approximate(k));
  for (const inputs of pairsOf([0, 1])) {
    const outcome = test({
      protocol,
      written: `approximate(${k})`,
      inputs,
      mostSteps,
      properties: within(k),
    });
    if (outcome) return outcome;
  }
  return undefined;
}

const approximate: Exercise<Approximate, number> = {
  id: "approximate",
  title: "Nearly agreeing",
  answer: "approximate",
  mayImport: ["sharedRegister"],
  cases: [2, 3, 4, 5, 9, 300],
  criteria: [
    {
      id: "half",
      description: "Right for k = 2",
      points: 1,
      check: (answer, k) => (k === 2 ? approximates(answer, k, 50 * k, failsToBeWaitFree) : undefined),
    },
    {
      id: "any",
      description: "Right for every k",
      points: 2,
      requires: ["half"],
      check: (answer, k) =>
        k > 2
          ? approximates(answer, k, 50 * k, k <= LARGEST_SLOW_K ? failsToBeWaitFree : failsEarly)
          : undefined,
    },
    {
      id: "fast",
      description: "As well, each process decides within 6⌈log₂ k⌉ + 10 steps",
      points: 2,
      requires: ["any"],
      check: (answer, k) => approximates(answer, k, 6 * Math.ceil(Math.log2(k)) + 10, failsOnSomeSchedule),
    },
  ],
};

export default [neverDecide, queueConsensus, foolTheLosers, approximate];
