import { consensus, crash, DEFAULT_VALUE, floodSet, range, run, seeded } from "consensus-lab";
import type { Algorithm, Fault, Property } from "consensus-lab";
import { literal, mismatch, refute, withValueMessages } from "consensus-lab/course";
import type { Exercise, Failure } from "consensus-lab/course";
import { atMostBroadcasts, refuteByRun } from "./shared/algorithms.js";
import { attackFrom, unlessDisagreement } from "./shared/attacks.js";
import { crashesAlong, type Crash } from "./shared/crashes.js";
import { TWO_NONFAULTY, type Size } from "./shared/sizes.js";

export interface Story {
  inputs: number[];
  crashes: Crash[];
  rounds: number;
}

/** Random inputs and crashes. A crash reaches few processes, so that values stay hidden for some rounds. */
export function stories(seed: string, n: number, amount: number): Story[] {
  const random = seeded(seed, n);
  return range(1, amount).map(() => ({
    inputs: range(1, n).map(() => random.between(0, 2 * n)),
    crashes: random
      .shuffled(range(1, n))
      .slice(0, random.pick([1, random.between(0, n - 1), n - 2]))
      .map((process) => ({
        round: random.between(1, 3),
        process,
        reaches: range(1, n).filter((id) => id !== process && random.chance(0.3)),
      })),
    rounds: random.between(1, 3),
  }));
}

type KnownAfter = (inputs: number[], crashes: Crash[], rounds: number) => unknown;

function compareWithSimulator(
  knownAfter: KnownAfter,
  { inputs, crashes, rounds }: Story,
): Failure | undefined {
  const adversary = crashes.filter(({ round }) => round <= rounds).map(crash);
  const execution = run(floodSet, { inputs, f: inputs.length - 1, rounds, adversary, properties: [] });
  const expected = execution.snapshots[rounds].processes.map(({ state, faulty }) =>
    faulty ? undefined : state,
  );
  const call = `knownAfter(${literal(inputs)}, ${literal(crashes)}, ${rounds})`;
  const message = mismatch(call, knownAfter(inputs, crashes, rounds), expected);
  return message === undefined ? undefined : { message, execution, replayWith: "floodSet" };
}

const knownAfter: Exercise<KnownAfter, Story> = {
  id: "known-after",
  title: "Who knows what",
  answer: "knownAfter",
  cases: [
    { inputs: [5, 6, 7], crashes: [{ round: 1, process: 1, reaches: [2] }], rounds: 1 },
    { inputs: [0, 1], crashes: [], rounds: 1 },
    { inputs: [5, 6, 7], crashes: [{ round: 1, process: 1, reaches: [] }], rounds: 2 },
    ...[3, 4, 5].flatMap((n) => stories("visible", n, 30)),
  ],
  criteria: [
    {
      id: "one-crash",
      description: "Right when at most one process crashes",
      points: 1,
      check: (answer, story) => (story.crashes.length <= 1 ? compareWithSimulator(answer, story) : undefined),
    },
    { id: "any-crashes", description: "Right for any crashes", points: 1, check: compareWithSimulator },
  ],
};

type HidingChain = (n: number, f: number) => unknown;

function breaksAgreement(hidingChain: HidingChain, { n, f }: Size): Failure | undefined {
  const call = `hidingChain(${n}, ${f})`;
  const attack = attackFrom(call, hidingChain(n, f), n);
  // Marking a process faulty without crashing it would be no attack.
  const adversary = attack.adversary.filter((fault) => (fault as Partial<Fault> | null)?.kind !== "faulty");
  const execution = run(floodSet, { inputs: attack.inputs, f, rounds: f, values: [0, 1], adversary });
  return unlessDisagreement(call, execution, "floodSet");
}

const hidingChain: Exercise<HidingChain, Size> = {
  id: "hiding-chain",
  title: "The hiding chain",
  answer: "hidingChain",
  cases: TWO_NONFAULTY,
  criteria: [
    {
      id: "tight",
      description: "Breaks agreement whenever n = f + 2",
      points: 2,
      check: (answer, size) => (size.n === size.f + 2 ? breaksAgreement(answer, size) : undefined),
    },
    { id: "any-size", description: "Breaks agreement whenever n ≥ f + 2", points: 1, check: breaksAgreement },
  ],
};

interface Trial extends Size {
  /** In place of a search, play a hiding chain of this many crashes. */
  chain?: number;
}

/** An execution within f + 1 rounds that breaks one of the properties, or undefined if none is found. */
function attack(
  answer: Algorithm,
  { chain, ...size }: Trial,
  properties: readonly Property[],
): Failure | undefined {
  const { n, f } = size;
  const setting = { f, mostRounds: f + 1, properties };
  if (chain === undefined) return refute(answer, { ...size, ...setting });
  const adversary = crashesAlong(range(1, 1 + Math.min(chain, answer.rounds({ n, f }))));
  for (const hidden of [0, 1]) {
    const inputs = range(1, n).map((id) => (id === 1 ? hidden : 1 - hidden));
    const failure = refuteByRun(answer, { ...setting, inputs, adversary });
    if (failure) return failure;
  }
  return undefined;
}

/** Without this, obeying f + 1 leaders in turn would do, and assignment 1 gives that algorithm away. */
const noticesConflict: Property = {
  name: "the rule for mixed inputs",
  holds: ({ n, nonfaulty }) =>
    nonfaulty.length < n ||
    nonfaulty.every(({ decision = DEFAULT_VALUE }) => decision === DEFAULT_VALUE) ||
    nonfaulty.every(({ input }) => input === nonfaulty[0].input),
  explain: () => `Nobody crashes and the inputs are not all the same, so all must decide ${DEFAULT_VALUE}.`,
};

const twoBroadcasts: Exercise<Algorithm, Trial> = {
  id: "two-broadcasts",
  title: "Two broadcasts",
  answer: "twoBroadcasts",
  cases: [
    { n: 2, f: 0 },
    { n: 3, f: 1 },
    { n: 3, f: 1, values: [1, 2, 3] },
    { n: 3, f: 1, values: [-1, 1] },
    { n: 4, f: 2 },
    { n: 4, f: 2, values: [0, 1, 2] },
    { n: 6, f: 4, chain: 4 },
  ],
  criteria: [
    {
      id: "bounded",
      description:
        "Solves stopping agreement in f + 1 rounds, with 2(n − 1) messages a process, and 0 for mixed inputs",
      points: 3,
      check: (answer, trial) => attack(answer, trial, [...consensus, atMostBroadcasts(2), noticesConflict]),
    },
    {
      id: "single-values",
      description: "As well, every message is a single value",
      points: 1,
      requires: ["bounded"],
      check: (answer, trial) => attack(withValueMessages(answer), trial, consensus),
    },
  ],
};

/** Every nonfaulty process decides by the round that `deadline` gives for the number of crashes. */
function decidesBy(deadline: (crashes: number) => number): Property {
  return {
    name: "the deadline",
    holds: ({ n, nonfaulty }) =>
      nonfaulty.every(({ decidedIn = 0 }) => decidedIn <= deadline(n - nonfaulty.length)),
    explain({ n, nonfaulty }) {
      const crashes = n - nonfaulty.length;
      const [{ id, decidedIn = 0 }] = [...nonfaulty].sort((a, b) => (b.decidedIn ?? 0) - (a.decidedIn ?? 0));
      return `p${id} decides in round ${decidedIn}. With f′ = ${crashes} it must decide by round ${deadline(crashes)}.`;
    },
  };
}

function meetsDeadline(
  deadline: (crashes: number) => number,
): (answer: Algorithm, trial: Trial) => Failure | undefined {
  return (answer, trial) => attack(answer, trial, [...consensus, decidesBy(deadline)]);
}

const earlyDeciding: Exercise<Algorithm, Trial> = {
  id: "early-deciding",
  title: "Deciding early",
  answer: "earlyDeciding",
  cases: [
    { n: 2, f: 0 },
    { n: 3, f: 1 },
    { n: 3, f: 1, values: [1, 2, 3] },
    { n: 3, f: 1, values: [-1, 1] },
    { n: 4, f: 2 },
    { n: 4, f: 3 },
    { n: 5, f: 3 },
    { n: 6, f: 4, chain: 4 },
    { n: 7, f: 5, chain: 3 },
  ],
  criteria: [
    {
      id: "no-crash",
      description: "Solves stopping agreement, and decides by round 2 when nobody crashes",
      points: 2,
      check: meetsDeadline((crashes) => (crashes === 0 ? 2 : Infinity)),
    },
    {
      id: "few-crashes",
      description: "As well, always decides by round min(f′ + 2, f + 1)",
      points: 3,
      requires: ["no-crash"],
      check: meetsDeadline((crashes) => crashes + 2),
    },
  ],
};

export default [knownAfter, hidingChain, twoBroadcasts, earlyDeciding];
