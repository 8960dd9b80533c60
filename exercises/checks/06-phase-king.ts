import { consensus, explain, phaseKing, phaseKingVotes, range, run, seeded, traitors } from "consensus-lab";
import type { Algorithm, Context, Property, Snapshot } from "consensus-lab";
import { literal, mismatch, refute, withValueMessages } from "consensus-lab/course";
import type { Exercise, Failure } from "consensus-lab/course";
import { refuteByRun } from "./shared/algorithms.js";
import { attackFrom, breaks } from "./shared/attacks.js";
import type { Size } from "./shared/sizes.js";

export interface Ballot {
  votes: number[];
  f: number;
  values: number[];
}

export function ballots(seed: string, values: number[], mostVotes: number, amount: number): Ballot[] {
  const random = seeded(seed, values.length);
  return range(1, amount).map(() => {
    const favourite = random.pick(values);
    const votes = range(1, random.between(2, mostVotes)).map(() =>
      random.chance(0.3) ? favourite : random.pick(values),
    );
    return { votes, f: random.between(0, 3), values };
  });
}

/** Puts every choice of the traitors to the real algorithm. */
function majoritiesOf({ votes, f, values }: Ballot): Set<number> {
  if (f > 0)
    return new Set(values.flatMap((lie) => [...majoritiesOf({ votes: [...votes, lie], f: f - 1, values })]));
  const context: Context = {
    id: 1,
    n: votes.length,
    f,
    round: 1,
    rounds: 2,
    values,
    neighbours: [],
    stopped: [],
  };
  const inbox = new Map(votes.map((vote, index) => [index + 1, vote]));
  return new Set([phaseKing.receive({ preference: votes[0] }, inbox, context).preference]);
}

type PossibleMajorities = (votes: number[], f: number, values: number[]) => unknown;

function findsMajorities(possibleMajorities: PossibleMajorities, ballot: Ballot): string | undefined {
  const { votes, f, values } = ballot;
  const call = `possibleMajorities(${literal(votes)}, ${f}, ${literal(values)})`;
  const expected = majoritiesOf(ballot);
  return mismatch(call, possibleMajorities(votes, f, values), expected);
}

const possibleMajorities: Exercise<PossibleMajorities, Ballot> = {
  id: "possible-majorities",
  title: "What the traitors can swing",
  answer: "possibleMajorities",
  cases: [
    { votes: [0, 1], f: 0, values: [0, 1] },
    { votes: [1, 1, 0], f: 1, values: [0, 1] },
    { votes: [1, 0, 0], f: 1, values: [0, 1] },
    { votes: [1, 1, 1, 0], f: 1, values: [0, 1] },
    { votes: [1, 1, 0, 0], f: 1, values: [0, 1] },
    { votes: [1, 1, 2, 2], f: 1, values: [0, 1, 2] },
    { votes: [1, 1, 1, 1], f: 1, values: [0, 1, 2] },
    { votes: [1], f: 2, values: [0, 1, 2] },
    ...ballots("visible", [0, 1], 7, 30),
    ...ballots("visible", [0, 1, 2], 7, 30),
  ],
  criteria: [
    {
      id: "binary",
      description: "Right when the values are 0 and 1",
      points: 1,
      check: (answer, ballot) =>
        ballot.values.join() === "0,1" ? findsMajorities(answer, ballot) : undefined,
    },
    { id: "any-values", description: "Right for any values", points: 1, check: findsMajorities },
  ],
};

type Overthrow = (f: number) => unknown;

function overthrows(property: string): (answer: Overthrow, f: number) => Failure | undefined {
  return (overthrow, f) => {
    const call = `overthrow(${f})`;
    const attack = attackFrom(call, overthrow(f), 4 * f);
    const execution = run(phaseKing, { ...attack, f, values: [0, 1], failures: "byzantine" });
    if (breaks(execution, property)) return undefined;
    return {
      message: `${call} does not break ${property}: ${explain(execution)}`,
      figure: phaseKingVotes(execution),
    };
  };
}

const overthrow: Exercise<Overthrow, number> = {
  id: "overthrow",
  title: "Breaking n = 4f",
  answer: "overthrow",
  cases: [1, 2, 3],
  criteria: [
    { id: "validity", description: "Breaks validity", points: 1, check: overthrows("validity") },
    { id: "agreement", description: "Breaks agreement", points: 2, check: overthrows("agreement") },
  ],
};

/** One execution, for a size too large to search. The traitors tell the last `told` processes 1, and the rest 0. */
interface Plot {
  traitors: number[];
  /** How many processes start with 1: the last ones. */
  ones: number;
  told: number;
  /** In the last round of a phase they tell each process its own input, so that the split lasts until a nonfaulty king. */
  stalls?: boolean;
}

export interface Trial extends Size {
  plot?: Plot;
}

/** The same traitors against every split of the inputs, since a wrong threshold shows at only one or two. */
export function plots(n: number, f: number, ids: number[], told: number): Trial[] {
  return range(0, n).map((ones) => ({ n, f, plot: { traitors: ids, ones, told } }));
}

/** The first f kings are traitors that stall, and the last `told` processes hear more votes for 1 than the next king. */
function stalling(n: number, f: number, ones: number, told: number): Trial {
  return { n, f, plot: { traitors: range(1, f), ones, told, stalls: true } };
}

function withstands(
  answer: Algorithm,
  { plot, ...size }: Trial,
  roundsInPhase: number,
  properties: readonly Property[] = consensus,
): Failure | undefined {
  const { n, f } = size;
  const algorithm = withValueMessages(answer);
  const setting = { f, failures: "byzantine", mostRounds: roundsInPhase * (f + 1), properties } as const;
  if (!plot) return refute(algorithm, { ...size, ...setting });
  const inputs = range(1, n).map((id) => Number(id > n - plot.ones));
  const adversary = traitors(plot.traitors, ({ round, to }) =>
    plot.stalls && round % roundsInPhase === 0 ? inputs[to - 1] : Number(to > n - plot.told),
  );
  return refuteByRun(algorithm, { ...setting, inputs, adversary });
}

/** If the nonfaulty processes start with the same value, and `applies`, they decide in round 1. */
function decidesAtOnce(applies: (snapshot: Snapshot) => boolean): Property {
  return {
    name: "the deadline",
    holds: (snapshot) =>
      !applies(snapshot) ||
      new Set(snapshot.nonfaulty.map(({ input }) => input)).size > 1 ||
      snapshot.nonfaulty.every(({ decidedIn }) => decidedIn === 1),
    explain: () => "The nonfaulty processes start with the same value, and must all decide in round 1.",
  };
}

const whenCalm = decidesAtOnce(({ n, nonfaulty }) => nonfaulty.length === n);

const quickKing: Exercise<Algorithm, Trial> = {
  id: "quick-king",
  title: "A king in a hurry",
  answer: "quickKing",
  cases: [
    { n: 2, f: 0, values: [-1, 0, 2] },
    { n: 5, f: 1 },
    { n: 6, f: 1 },
    ...plots(7, 1, [1], 1),
    { n: 7, f: 1, plot: { traitors: [2], ones: 0, told: 7 } },
    { n: 9, f: 2, samples: 1 },
    ...plots(9, 2, [1, 2], 1),
    stalling(9, 2, 4, 1),
  ],
  criteria: [
    {
      id: "calm",
      description:
        "Solves Byzantine agreement, and decides in round 1 if all start alike and nobody is faulty",
      points: 3,
      check: (answer, trial) => withstands(answer, trial, 2, [...consensus, whenCalm]),
    },
    {
      id: "despite-traitors",
      description: "As well, with n > 6f, decides in round 1 whenever the nonfaulty start alike",
      points: 1,
      requires: ["calm"],
      check: (answer, trial) =>
        trial.n > 6 * trial.f ? withstands(answer, trial, 2, [decidesAtOnce(() => true)]) : undefined,
    },
  ],
};

const threeRoundKing: Exercise<Algorithm, Trial> = {
  id: "three-round-king",
  title: "Down to n > 3f",
  answer: "threeRoundKing",
  cases: [
    { n: 2, f: 0 },
    { n: 4, f: 1 },
    { n: 5, f: 1 },
    { n: 7, f: 2, samples: 2 },
    ...plots(7, 2, [1, 2], 2),
    stalling(7, 2, 3, 2),
    { n: 4, f: 1, values: [-1, 0, 1] },
  ],
  criteria: [
    {
      id: "binary",
      description: "Solves Byzantine agreement for n > 3f when the values are 0 and 1",
      points: 4,
      check: (answer, trial) => (trial.values ? undefined : withstands(answer, trial, 3)),
    },
    {
      id: "any-values",
      description: "As well, for any values",
      points: 1,
      requires: ["binary"],
      check: (answer, trial) => (trial.values ? withstands(answer, trial, 3) : undefined),
    },
  ],
};

export default [possibleMajorities, overthrow, quickKing, threeRoundKing];
