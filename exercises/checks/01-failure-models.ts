import { consensus, crash, drop, forge, inLastRound, miss } from "consensus-lab";
import { range, run, sameData, seeded, viewOf } from "consensus-lab";
import type { Algorithm, Execution, FailureModelName, Fault } from "consensus-lab";
import { literal, mismatch, refute, withValueMessages } from "consensus-lab/course";
import type { Exercise, Failure } from "consensus-lab/course";
import { atMostBroadcasts } from "./shared/algorithms.js";
import { attackFrom, unlessDisagreement } from "./shared/attacks.js";
import { TWO_NONFAULTY, type Size } from "./shared/sizes.js";

interface Service {
  reliabilities: number[];
  f: number;
  /** Worked out in exact fractions, to twelve places. */
  expected: number;
}

/** 0.995, 0.99, 0.985, … */
export function ageing(n: number): number[] {
  return range(1, n).map((i) => (200 - i) / 200);
}

type Survival = (reliabilities: number[], f: number) => unknown;

function isClose(survival: Survival, { reliabilities, f, expected }: Service): string | undefined {
  const call = `survival(${literal(reliabilities)}, ${f})`;
  const actual = survival(reliabilities, f);
  return typeof actual === "number" && Math.abs(actual - expected) <= 1e-9
    ? undefined
    : mismatch(call, actual, expected);
}

const survival: Exercise<Survival, Service> = {
  id: "survival",
  title: "Unequal replicas",
  answer: "survival",
  cases: [
    { reliabilities: [0.9], f: 0, expected: 0.9 },
    { reliabilities: [0.9, 0.5], f: 0, expected: 0.45 },
    { reliabilities: [0.9, 0.5], f: 1, expected: 0.95 },
    { reliabilities: [0.6, 0.7], f: 2, expected: 1 },
    { reliabilities: [0.9, 0.8, 0.5], f: 1, expected: 0.85 },
    { reliabilities: [1, 0, 0.5], f: 1, expected: 0.5 },
    { reliabilities: [0.99, 0.9, 0.8, 0.7, 0.6], f: 2, expected: 0.955056 },
    { reliabilities: [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.99, 0.3], f: 3, expected: 0.8721306 },
    { reliabilities: ageing(60), f: 12, expected: 0.889716278627 },
  ],
  criteria: [
    {
      id: "few",
      description: "Right for up to 8 replicas",
      points: 1,
      check: (answer, service) => (service.reliabilities.length <= 8 ? isClose(answer, service) : undefined),
    },
    { id: "many", description: "Right for up to 60 replicas", points: 1, requires: ["few"], check: isClose },
  ],
};

/** As given in the notebook. */
const headCount: Algorithm<number, number> = {
  name: "head-count",
  rounds: () => 3,
  start: (_input, { n }) => n,
  send: (heard) => heard,
  receive: (_heard, inbox) => inbox.size,
  decide: () => undefined,
};

/** What p2, p3, … received from p1, round by round. */
type Log = (number | undefined)[][];

/** Logs of a p1 that may lose messages, miss them, and tell one lie. */
export function logs(seed: string, n: number, rounds: number, amount: number): Log[] {
  const random = seeded(seed, n, rounds);
  return range(1, amount).map(() => {
    const [deaf, stopsIn] = [random.chance(0.5), random.pick([Infinity, random.between(1, rounds)])];
    const loss = random.pick([0, 0, 0.25]);
    const log = range(1, rounds).map((round) => {
      const heard = deaf && round > 1 ? random.between(1, n) : n;
      const silence = round > stopsIn ? 1 : round === stopsIn ? 0.5 : loss;
      return range(2, n).map(() => (random.chance(silence) ? undefined : heard));
    });
    if (random.chance(0.25)) random.pick(log)[random.between(0, n - 2)] = random.between(0, n + 1);
    return log;
  });
}

/** The scripts that might give this log, mildest first. */
function suspects(log: Log): [string, Fault[]][] {
  const n = log[0].length + 1;
  const slots = log.flatMap((row, r) =>
    row.map((message, j) => ({ round: r + 1, from: 1, to: j + 2, message })),
  );
  const silences = slots.filter(({ message }) => message === undefined);
  const drops = silences.map(({ round, from, to }) => drop({ round, from, to }));
  const misses = log.slice(1).flatMap((row, r) => {
    const heard = Math.max(1, row.find((message) => message !== undefined) ?? n);
    return range(heard + 1, n).map((from) => miss({ round: r + 1, from, to: 1 }));
  });
  const crashes = log.map((row, r): [string, Fault[]] => [
    "crash",
    [crash({ round: r + 1, process: 1, reaches: range(2, n).filter((to) => row[to - 2] !== undefined) })],
  ]);
  return [
    ["none", []],
    ...crashes,
    ["send-omission", drops],
    ["receive-omission", misses],
    ["general-omission", [...drops, ...misses]],
    ["byzantine", slots.map(forge)],
  ];
}

/** The simulator is the judge: the mildest model under which a script really gives the log. */
function diagnosis(log: Log): { model: string; execution: Execution } {
  const inputs = [0, ...log[0].map(() => 0)];
  for (const [model, adversary] of suspects(log)) {
    const failures = (model === "none" ? "crash" : model) as FailureModelName;
    const execution = run(headCount, {
      inputs,
      f: 1,
      rounds: log.length,
      failures,
      adversary,
      properties: [],
    });
    const views = range(2, inputs.length).map((id) => viewOf(execution, id));
    if (
      sameData(
        log,
        log.map((_, r) => views.map(({ inboxes }) => inboxes[r].get(1))),
      )
    )
      return { model, execution };
  }
  throw new Error(`Even a traitor cannot give the log ${literal(log)}.`);
}

type MildestModel = (n: number, log: Log) => unknown;

function diagnoses(models: readonly string[]): (answer: MildestModel, log: Log) => Failure | undefined {
  return (mildestModel, log) => {
    const { model, execution } = diagnosis(log);
    if (!models.includes(model)) return undefined;
    const { n } = execution.system;
    const message = mismatch(`mildestModel(${n}, ${literal(log)})`, mildestModel(n, log), model);
    return message === undefined ? undefined : { message, execution, replayWith: "headCount" };
  };
}

const _ = undefined;

const mildestModel: Exercise<MildestModel, Log> = {
  id: "mildest-model",
  title: "Name the mildest model",
  answer: "mildestModel",
  cases: [
    [[2], [2]],
    [[2], [_]],
    [[_], [2]],
    [[2], [1]],
    [[_], [1]],
    [[1], [2]],
    [[2], [0]],
    [[2], [3]],
    [[2], [1], [_]],
    [[2], [1], [2]],
    [
      [3, _],
      [_, _],
    ],
    [
      [3, _],
      [3, _],
    ],
    [
      [3, 3],
      [3, _],
    ],
    [
      [3, 3],
      [3, 2],
    ],
    ...logs("visible", 3, 3, 25),
    ...logs("visible", 4, 3, 25),
  ],
  criteria: [
    {
      id: "silence",
      description: "Right when the answer is none, crash or send-omission",
      points: 1,
      check: diagnoses(["none", "crash", "send-omission"]),
    },
    {
      id: "deafness",
      description: "As well, right when it is receive-omission or general-omission",
      points: 1,
      requires: ["silence"],
      check: diagnoses(["receive-omission", "general-omission"]),
    },
    {
      id: "lies",
      description: "As well, right when it is byzantine",
      points: 1,
      requires: ["silence"],
      check: diagnoses(["byzantine"]),
    },
  ],
};

/** As given in the notebook. */
const followTheLeader: Algorithm<number, number> = {
  name: "follow-the-leader",
  rounds: ({ f }) => f + 1,
  start: (input) => input,
  send: (value, _to, { id, round }) => (id === round ? value : undefined),
  receive: (value, inbox, { round }) => inbox.get(round) ?? value,
  decide: inLastRound((value) => value),
};

type Mislead = (n: number, f: number) => unknown;

function misleads(mostFaulty: number): (answer: Mislead, size: Size) => Failure | undefined {
  return (mislead, { n, f }) => {
    const [call, replayWith] = [`mislead(${n}, ${f})`, "followTheLeader"];
    const attack = attackFrom(call, mislead(n, f), n);
    const execution = run(followTheLeader, { ...attack, f, values: [0, 1], failures: "general-omission" });
    const culprits = execution.faulty.length;
    if (culprits <= mostFaulty) return unlessDisagreement(call, execution, replayWith);
    return { message: `${call} makes ${culprits} processes faulty.`, execution, replayWith };
  };
}

const mislead: Exercise<Mislead, Size> = {
  id: "mislead",
  title: "Worse together",
  answer: "mislead",
  cases: TWO_NONFAULTY,
  criteria: [
    { id: "breaks", description: "Breaks agreement", points: 2, check: misleads(Infinity) },
    {
      id: "alone",
      description: "As well, only one process is faulty",
      points: 1,
      requires: ["breaks"],
      check: misleads(1),
    },
  ],
};

const twoRounds: Exercise<Algorithm, Size> = {
  id: "two-rounds",
  title: "What a notice is worth",
  answer: "twoRounds",
  cases: [
    { n: 2, f: 0 },
    { n: 2, f: 1 },
    { n: 3, f: 1, values: [1, 2, 3] },
    { n: 3, f: 1, values: [-1, 1] },
    { n: 3, f: 2 },
    { n: 4, f: 2 },
    { n: 5, f: 3, samples: 10 },
  ],
  criteria: [
    {
      id: "agrees",
      description: "Solves agreement under fail-stop in two rounds",
      points: 2,
      check: (answer, size) => refute(answer, { ...size, failures: "fail-stop", mostRounds: 2 }),
    },
    {
      id: "thrifty",
      description: "As well, each process sends at most n − 1 messages to others",
      points: 1,
      requires: ["agrees"],
      check: (answer, size) =>
        refute(answer, {
          ...size,
          failures: "fail-stop",
          mostRounds: 2,
          properties: [...consensus, atMostBroadcasts(1)],
        }),
    },
  ],
};

function survivesLinks(answer: Algorithm, size: Size): Failure | undefined {
  return refute(withValueMessages(answer), { ...size, failures: "link-byzantine", mostRounds: 2 });
}

const despiteLinks: Exercise<Algorithm, Size> = {
  id: "despite-links",
  title: "Lying links",
  answer: "despiteLinks",
  cases: [
    { n: 2, f: 0 },
    { n: 4, f: 1 },
    { n: 4, f: 1, values: [-1, 0, 1] },
    { n: 5, f: 1 },
    { n: 6, f: 2 },
  ],
  criteria: [
    {
      id: "one-link",
      description: "Solves agreement in two rounds when f ≤ 1",
      points: 2,
      check: (answer, size) => (size.f <= 1 ? survivesLinks(answer, size) : undefined),
    },
    {
      id: "any-links",
      description: "As well, for every f",
      points: 1,
      requires: ["one-link"],
      check: (answer, size) => (size.f > 1 ? survivesLinks(answer, size) : undefined),
    },
  ],
};

export default [survival, mildestModel, mislead, twoRounds, despiteLinks];
