import { drop, exactDisagreement, format, inLastRound, levelDiagram } from "consensus-lab";
import {
  randomAttack,
  range,
  runAttack,
  seeded,
  spaceTime,
  withCoins,
  worstDisagreement,
} from "consensus-lab";
import type { Algorithm, Execution, Fault, Property, RandomisedAlgorithm } from "consensus-lab";
import { literal, refute, type Exercise, type Failure } from "consensus-lab/course";

const ones = (n: number): number[] => range(1, n).map(() => 1);

function requireLosses(call: string, losses: unknown): Fault[] {
  if (Array.isArray(losses)) return losses as Fault[];
  throw new Error(`${call} gave ${format(losses)}. It must give a list of drop({ round, from, to }).`);
}

/** The same as in the notebook. */
function handshake(k: number, r: number): Algorithm<number, number> {
  return {
    name: "handshake",
    rounds: () => r,
    start: (input, { id }) => (input === 0 ? -2 : id === 1 ? 0 : -1),
    send: (latest, to, { id }) => (to !== id && latest >= 0 && latest < k ? latest + 1 : undefined),
    receive: (latest, inbox) => (latest === -2 ? latest : Math.max(latest, ...inbox.values())),
    decide: inLastRound((latest) => (latest >= k - 1 ? 1 : 0)),
    describe: (latest) => (latest > 0 ? `has ${latest}` : "–"),
  };
}

type BreakHandshake = (k: number, r: number) => unknown;

interface Handshake {
  k: number;
  r: number;
}

function splitsHandshake(
  answer: BreakHandshake,
  { k, r }: Handshake,
  mostLosses = Infinity,
): Failure | undefined {
  const call = `breakHandshake(${k}, ${r})`;
  const execution = runAttack(handshake(k, r), {
    inputs: [1, 1],
    adversary: requireLosses(call, answer(k, r)),
  });
  const [first, second] = execution.decisions;
  const lost = execution.messages.filter(({ fate }) => fate === "dropped").length;
  if (first !== second && lost <= mostLosses) return undefined;
  const title =
    first === second
      ? `${call} does not split the generals: both decide ${String(first)}`
      : `${call} loses ${lost} messages, and fewer are enough`;
  return { message: `${title}.`, figure: spaceTime(execution, { title }) };
}

const breakHandshake: Exercise<BreakHandshake, Handshake> = {
  id: "break-handshake",
  title: "Defeat any handshake",
  answer: "breakHandshake",
  cases: range(2, 5).flatMap((k) => range(k, k + 2).map((r) => ({ k, r }))),
  criteria: [
    {
      id: "no-spare-round",
      description: "Splits the generals whenever r = k",
      points: 1,
      check: (answer, size) => (size.r === size.k ? splitsHandshake(answer, size) : undefined),
    },
    {
      id: "spare-rounds",
      description: "Splits them whenever r ≥ k",
      points: 1,
      check: (answer, size) => splitsHandshake(answer, size),
    },
    {
      id: "fewest",
      description: "As well, with the fewest lost messages",
      points: 1,
      requires: ["spare-rounds"],
      // The handshake must advance exactly k − 1 times, and only a loss stops it in any other round.
      check: (answer, size) => splitsHandshake(answer, size, size.r - (size.k - 1)),
    },
  ],
};

type SplitOnKey = (n: number, r: number, key: number, loner: number) => unknown;

export interface Target {
  n: number;
  r: number;
  key: number;
  loner: number;
}

export function targets(n: number, r: number): Target[] {
  return range(1, r).flatMap((key) => range(1, n).map((loner) => ({ n, r, key, loner })));
}

function isolates(answer: SplitOnKey, { n, r, key, loner }: Target): Failure | undefined {
  const call = `splitOnKey(${n}, ${r}, ${key}, ${loner})`;
  const adversary = requireLosses(call, answer(n, r, key, loner));
  const execution = runAttack(randomAttack(r), { inputs: ones(n), coins: [key], adversary });
  const attackers = range(1, n).filter((id) => execution.decisions[id - 1] === 1);
  if (attackers.join() === String(loner)) return undefined;
  const who = attackers.length === 0 ? "nobody" : attackers.map((id) => `p${id}`).join(", ");
  return {
    message: `After ${call}, only p${loner} should attack with key ${key}. Who attacks: ${who}.`,
    figure: levelDiagram(execution),
  };
}

const splitOnKey: Exercise<SplitOnKey, Target> = {
  id: "split-on-key",
  title: "Aim at one key",
  answer: "splitOnKey",
  cases: [...range(1, 4).flatMap((r) => targets(2, r)), ...targets(3, 2), ...targets(3, 3), ...targets(4, 3)],
  criteria: [
    {
      id: "two",
      description: "Works for two generals",
      points: 1,
      check: (answer, target) => (target.n === 2 ? isolates(answer, target) : undefined),
    },
    { id: "any", description: "Works for any number of generals", points: 2, check: isolates },
  ],
};

interface Size {
  n: number;
  r: number;
  /** For a size at which a right answer with large states could not be covered in full. */
  samples?: number;
}

interface Pattern {
  inputs: number[];
  adversary: Fault[];
}

/** A student's algorithm at one size. */
class Candidate {
  readonly algorithm: RandomisedAlgorithm;
  /** Every way that its coins can fall. */
  readonly tosses: (readonly unknown[])[];

  constructor(
    private readonly variable: string,
    answer: RandomisedAlgorithm,
    readonly size: Size,
  ) {
    const { n, r } = size;
    const tooMany = `With r = ${r} the coins may fall in at most ${2 * r} ways.`;
    this.algorithm = {
      ...answer,
      bits: undefined,
      coins(context) {
        const outcomes = answer.coins ? answer.coins(context) : [];
        if (Array.isArray(outcomes) && outcomes.length > 2 * r) throw new Error(tooMany);
        return outcomes;
      },
    };
    this.tosses = exactDisagreement(this.algorithm, { inputs: ones(n), rounds: r }).tosses.map(
      ({ coins }) => coins,
    );
    if (this.tosses.length > 2 * r) throw new Error(tooMany);
  }

  /** A run for each toss. */
  runs(pattern: Pattern): Execution[] {
    return this.tosses.map((coins) => runAttack(this.algorithm, { ...pattern, rounds: this.size.r, coins }));
  }

  failure(title: string, detail: string, execution: Execution, toss: number): Failure {
    const { inputs, faults: adversary } = execution;
    const options = literal({ inputs, rounds: this.size.r, coins: this.tosses[toss], adversary });
    return {
      message: `${title}. ${detail}\nTo run it again: runAttack(${this.variable}, ${options})`,
      figure: spaceTime(execution, { title }),
    };
  }
}

/** Validity, termination, and an error of at most 1 / `odds`. */
function solves(candidate: Candidate, odds: number): Failure | undefined {
  const { n, r } = candidate.size;
  for (const pattern of hardPatterns(candidate)) {
    const runs = candidate.runs(pattern);
    for (const [toss, execution] of runs.entries()) {
      const flaw = execution.violations.find(({ property }) => property !== "agreement");
      if (flaw)
        return candidate.failure(
          `It breaks ${flaw.property} with n = ${n}, r = ${r}`,
          flaw.detail,
          execution,
          toss,
        );
    }
    const split = runs.filter(({ violations }) => violations.length > 0);
    if (split.length * odds <= runs.length) continue;
    return candidate.failure(
      `Its error is above 1/${odds} with n = ${n}, r = ${r}`,
      `One loss pattern makes it disagree for ${split.length} of the ${runs.length} ways that the coins can fall.`,
      split[0],
      runs.indexOf(split[0]),
    );
  }
  return undefined;
}

function hardPatterns({ algorithm, size: { n, r, samples } }: Candidate): Pattern[] {
  if (samples !== undefined) return sampledPatterns(n, r, samples);
  const worst = worstDisagreement(algorithm, { n, rounds: r, steps: Infinity });
  const flawed = worst.flaw?.execution;
  return [
    flawed
      ? { inputs: flawed.inputs, adversary: flawed.faults }
      : { inputs: worst.inputs, adversary: worst.adversary },
  ];
}

/** No loss on three kinds of input; each process deaf from some round on; and random losses. */
function sampledPatterns(n: number, r: number, samples: number): Pattern[] {
  const random = seeded("patterns", n, r);
  const ids = range(1, n);
  const slots = range(1, r).flatMap((round) =>
    ids.flatMap((from) => ids.filter((to) => to !== from).map((to) => ({ round, from, to }))),
  );
  const losses = [
    ...ids.map((deaf) => slots.filter(({ round, to }) => to === deaf && round > deaf % r)),
    ...range(1, samples).map(() => slots.filter(() => random.chance(0.25))),
  ];
  return [
    ...[ones(n), ids.map(() => 0), ids.map((id) => (id < n ? 1 : 0))].map((inputs) => ({
      inputs,
      adversary: [],
    })),
    ...losses.map((lost) => ({ inputs: ones(n), adversary: lost.map(drop) })),
  ];
}

/** If nothing is sent when nothing is lost, then there is nothing to lose: every pattern gives the same run. */
function silentOnZeros(candidate: Candidate): Failure | undefined {
  const runs = candidate.runs({ inputs: ones(candidate.size.n).fill(0), adversary: [] });
  for (const [toss, execution] of runs.entries()) {
    const sent = execution.messages.find(({ from, to }) => from !== to);
    if (!sent) continue;
    const detail = `p${sent.from} sends ${format(sent.content)} to p${sent.to} in round ${sent.round}.`;
    return candidate.failure("It is not silent when all start with 0", detail, execution, toss);
  }
  return undefined;
}

function solvesQuietly(answer: RandomisedAlgorithm, size: Size): Failure | undefined {
  const candidate = new Candidate("quietAttack", answer, size);
  return silentOnZeros(candidate) ?? solves(candidate, size.r);
}

/** The same algorithm, except that it fails when it sends another process anything but a short list of numbers. */
function sendingShortLists(algorithm: RandomisedAlgorithm): RandomisedAlgorithm {
  return {
    ...algorithm,
    send(state, to, context) {
      const message = algorithm.send(state, to, context);
      const most = context.n + 1;
      const short =
        Array.isArray(message) && message.length <= most && message.every((item) => typeof item === "number");
      if (short || message === undefined || to === context.id) return message;
      throw new Error(`it sent ${format(message)}, which is not an array of at most ${most} numbers.`);
    },
  };
}

const quietAttack: Exercise<RandomisedAlgorithm, Size> = {
  id: "quiet-attack",
  title: "Silence in peacetime",
  answer: "quietAttack",
  cases: [...range(1, 4).map((r) => ({ n: 2, r })), { n: 3, r: 2 }, { n: 4, r: 3, samples: 2 }],
  criteria: [
    {
      id: "two",
      description: "For two generals: error 1/r, and silent when all start with 0",
      points: 1,
      check: (answer, size) => (size.n === 2 ? solvesQuietly(answer, size) : undefined),
    },
    {
      id: "any",
      description: "The same for any number of generals",
      points: 2,
      requires: ["two"],
      check: (answer, size) => (size.n > 2 ? solvesQuietly(answer, size) : undefined),
    },
    {
      id: "short",
      description: "As well, every message is an array of at most n + 1 numbers",
      points: 1,
      requires: ["any"],
      check: (answer, size) => solvesQuietly(sendingShortLists(answer), size),
    },
  ],
};

const oneMessageARound: Property = {
  name: "the bound on messages",
  holds: ({ processes: [first, second], rounds }) => first.messages + second.messages <= rounds,
};

function fewMessages(candidate: Candidate): Failure | undefined {
  const { r } = candidate.size;
  for (const [toss, coins] of candidate.tosses.entries()) {
    const lossy = { n: 2, f: 0, failures: "lossy-links", rounds: r, mostRounds: r } as const;
    const found = refute(withCoins(candidate.algorithm, coins), { ...lossy, properties: [oneMessageARound] });
    if (!found?.execution) continue;
    const { execution } = found;
    const sent = execution.messages.filter(({ from, to }) => from !== to).length;
    const faults = execution.faults.filter(({ kind }) => kind === "drop");
    return candidate.failure(
      `It sends ${sent} messages in ${r} rounds`,
      `It may send ${r}.`,
      { ...execution, faults },
      toss,
    );
  }
  return undefined;
}

const frugalAttack: Exercise<RandomisedAlgorithm, Size> = {
  id: "frugal-attack",
  title: "Half the messengers",
  answer: "frugalAttack",
  cases: range(2, 4).map((r) => ({ n: 2, r })),
  criteria: [
    {
      id: "nearly",
      description: "At most r messages, and error 1/(r − 1)",
      points: 2,
      check(answer, size) {
        const candidate = new Candidate("frugalAttack", answer, size);
        return fewMessages(candidate) ?? solves(candidate, size.r - 1);
      },
    },
    {
      id: "exactly",
      description: "At most r messages, and error 1/r",
      points: 2,
      requires: ["nearly"],
      check: (answer, size) => solves(new Candidate("frugalAttack", answer, size), size.r),
    },
  ],
};

export default [breakHandshake, splitOnKey, quietAttack, frugalAttack];
