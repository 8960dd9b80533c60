import { asValue, DEFAULT_VALUE, eigByz, eigDiagram, eigStop, faulty, forge, format } from "consensus-lab";
import { inLastRound, labelsAt, majority, range, run, spaceTime, traitors } from "consensus-lab";
import type { Algorithm, EigReport, EigTree, Execution, Label } from "consensus-lab";
import { literal, type Exercise, type Failure } from "consensus-lab/course";
import { breaks } from "./shared/attacks.js";
import { LABEL_HELPERS } from "./shared/labels.js";
import type { Size } from "./shared/sizes.js";

interface Attack {
  inputs: number[];
  traitors: number[];
  lie(question: { from: number; to: number; label: Label; truth: number }): unknown;
}

type EigAlgorithm = Algorithm<EigTree, EigReport>;
type EigExecution = Execution<EigTree, EigReport>;

const flatMajority: EigAlgorithm = {
  ...eigStop,
  name: "flat-majority",
  decide: inLastRound(
    (tree, { n, rounds }) => majority(labelsAt(rounds, n).map((leaf) => tree.get(leaf) ?? 0)) ?? 0,
  ),
};

/** As `play` in the notebook, but it says what is wrong with an attack that is not in order. */
function play(algorithm: EigAlgorithm, candidate: unknown, { n, f }: Size, call: string): EigExecution {
  const attack = (candidate ?? {}) as Partial<Attack>;
  const { inputs, traitors: ids, lie } = attack;
  if (inputs?.length !== n || !Array.isArray(ids) || typeof lie !== "function")
    throw new Error(
      `${call} gave ${format(candidate)}. It must give { inputs, traitors, lie }, with ${n} inputs.`,
    );
  const adversary = traitors<EigTree, EigReport>(ids, ({ from, to, honest, round }) => {
    // What traitors tell each other in the last round goes no further, and there is a great deal of it.
    if (round === f + 1 && ids.includes(to)) return honest;
    const lies = [...(honest ?? [])].map(([label, truth]): [Label, unknown] => {
      const value = lie.call(attack, { from, to, label, truth });
      if (value === 0 || value === 1) return [label, value];
      throw new Error(
        `lie(${literal({ from, to, label, truth })}) gave ${format(value)}. It must give 0 or 1.`,
      );
    });
    return new Map(lies);
  });
  return run(algorithm, { inputs, f, failures: "byzantine", values: [0, 1], adversary });
}

function outcomeOf({ snapshots, system }: EigExecution): string {
  const { nonfaulty } = snapshots[system.rounds];
  const [inputs, decisions] = [
    nonfaulty.map(({ input }) => input),
    nonfaulty.map(({ decision }) => decision),
  ];
  return `The nonfaulty processes start with ${inputs.join(" ")}, and decide ${decisions.join(" ")}.`;
}

function splitsFlatMajority(
  breakFlat: (n: number, f: number) => unknown,
  { n, f }: Size,
): Failure | undefined {
  const call = `breakFlat(${n}, ${f})`;
  const execution = play(flatMajority, breakFlat(n, f), { n, f }, call);
  if (breaks(execution, "agreement")) return undefined;
  const leaves = labelsAt(f + 1, n);
  const ones = execution.snapshots[f + 1].nonfaulty.map(
    ({ state }) => leaves.filter((leaf) => state.get(leaf) === 1).length,
  );
  const tally = `Of their ${leaves.length} leaves, ${ones.join(", ")} hold a 1.`;
  return {
    message: `${call} does not break agreement. ${outcomeOf(execution)} ${tally}`,
    figure: eigDiagram(execution),
  };
}

const breakFlat: Exercise<(n: number, f: number) => unknown, Size> = {
  id: "break-flat",
  title: "Break the flat majority",
  answer: "breakFlat",
  mayImport: LABEL_HELPERS,
  cases: [...range(4, 7).map((n) => ({ n, f: 1 })), { n: 7, f: 2 }, { n: 8, f: 2 }],
  criteria: [
    {
      id: "one-traitor",
      description: "Breaks agreement whenever f = 1 and n > 3",
      points: 2,
      check: (answer, size) => (size.f === 1 ? splitsFlatMajority(answer, size) : undefined),
    },
    { id: "any-size", description: "Breaks agreement whenever n > 3f", points: 2, check: splitsFlatMajority },
  ],
};

type BreakThreeF = (f: number) => unknown;

/** `shortfall` says what the execution fails to do, if anything. */
function defeatsEigByz(
  shortfall: (execution: EigExecution, f: number) => string | false,
): (answer: BreakThreeF, f: number) => Failure | undefined {
  return (answer, f) => {
    const call = `breakThreeF(${f})`;
    const execution = play(eigByz, answer(f), { n: 3 * f, f }, call);
    const problem = shortfall(execution, f);
    if (!problem) return undefined;
    const figure = eigDiagram(execution, { show: ["newval", "common"] });
    return { message: `${call} ${problem}. ${outcomeOf(execution)}`, figure };
  };
}

function isEvenlySplit({ snapshots }: EigExecution, f: number): boolean {
  return [0, 1].every((value) => snapshots[0].nonfaulty.filter(({ input }) => input === value).length === f);
}

const breakThreeF: Exercise<BreakThreeF, number> = {
  id: "break-three-f",
  title: "Break n = 3f",
  answer: "breakThreeF",
  mayImport: LABEL_HELPERS,
  cases: [1, 2],
  criteria: [
    {
      id: "any-property",
      description: "Breaks agreement or validity",
      points: 1,
      check: defeatsEigByz((execution) => !breaks(execution, "agreement", "validity") && "breaks nothing"),
    },
    {
      id: "agreement",
      description: "Breaks agreement",
      points: 2,
      check: defeatsEigByz((execution) => !breaks(execution, "agreement") && "does not break agreement"),
    },
    {
      id: "even-split",
      description: "As well, does so when f nonfaulty processes start with 0, and f with 1",
      points: 1,
      requires: ["agreement"],
      check: defeatsEigByz(
        (execution, f) =>
          !(breaks(execution, "agreement") && isEvenlySplit(execution, f)) &&
          "does not do it from an even split",
      ),
    },
  ],
};

type Rule = (heard: number[], n: number, f: number) => unknown;
type Rules = Record<"propose" | "vote" | "candidate", Rule>;

interface Domain extends Size {
  values: number[];
}

/** What the traitors send to one process in one round, and what it then does. */
interface Branch<Result> {
  lies: number[];
  result: Result;
}

interface Stance {
  vote: 0 | 1;
  candidate: number | undefined;
}

/** An execution of the first two rounds, with a branch for each nonfaulty process in each. */
interface Opening {
  inputs: number[];
  proposals: Branch<number | undefined>[];
  stances: Branch<Stance>[];
}

/** Every way to choose so many items, with repeats and without regard to order. */
function multisets<T>(items: readonly T[], size: number): T[][] {
  if (size === 0) return [[]];
  return items.flatMap((item, index) =>
    multisets(items.slice(index), size - 1).map((rest) => [item, ...rest]),
  );
}

/** Sorts what was heard, as the task promises, and asks the answer once for each list. */
function asking<Result>(rule: (heard: number[]) => Result): (heard: number[]) => Result {
  const results = new Map<string, Result>();
  return (heard) => {
    const sorted = [...heard].sort((a, b) => a - b);
    const key = sorted.join();
    if (!results.has(key)) results.set(key, rule(sorted));
    return results.get(key) as Result;
  };
}

/** The answer's rules at one size. */
class Reduction {
  readonly propose: (heard: number[]) => number | undefined;
  readonly stance: (heard: number[]) => Stance;
  private readonly lies: number[][];

  constructor(
    rules: Rules,
    readonly domain: Domain,
  ) {
    const { n, f, values } = domain;
    this.lies = range(0, f).flatMap((size) => multisets(values, size));
    this.propose = asking((heard) => asValue(rules.propose(heard, n, f), domain));
    this.stance = asking((heard) => {
      const vote = rules.vote([...heard], n, f);
      if (vote !== 0 && vote !== 1)
        throw new Error(`vote(${literal(heard)}, ${n}, ${f}) gave ${format(vote)}. It must give 0 or 1.`);
      return { vote, candidate: asValue(rules.candidate(heard, n, f), domain) };
    });
  }

  /**
   * Every opening, up to the names of the processes. The traitors treat each receiver on its own, so any nonfaulty
   * process can be put on any branch. A violation takes at most two of them, and the others copy the first. For the
   * same reason f traitors are enough: with fewer, count some of those others as traitors too.
   */
  *openings(): Iterable<Opening> {
    const { n, f, values } = this.domain;
    for (const inputs of multisets(values, n - f)) {
      for (const proposals of multisets(this.branches(inputs, this.propose), n - f)) {
        const sent = proposals.flatMap(({ result }) => result ?? []);
        for (const [first, second] of multisets(this.branches(sent, this.stance), 2))
          yield { inputs, proposals, stances: inputs.map((_, index) => (index === 1 ? second : first)) };
      }
    }
  }

  /** One branch for each result that the traitors can bring about, with the fewest lies that do it. */
  private branches<Result>(honest: number[], rule: (heard: number[]) => Result): Branch<Result>[] {
    const byResult = new Map<string, Branch<Result>>();
    for (const lies of this.lies) {
      const result = rule([...honest, ...lies]);
      if (!byResult.has(format(result))) byResult.set(format(result), { lies, result });
    }
    return [...byResult.values()];
  }
}

/** Binary agreement may give any bit that some nonfaulty process voted for. */
function flawOf({ inputs, stances }: Opening): string | undefined {
  const unanimous = new Set(inputs).size === 1;
  for (const [voter, { result }] of stances.entries()) {
    const bit = result.vote;
    const decisions = stances.map((stance) => (bit === 1 ? stance.result.candidate : DEFAULT_VALUE));
    const because = `p${voter + 1} votes ${bit}, so the agreed bit may be ${bit}. Then`;
    const undecided = decisions.indexOf(undefined);
    if (undecided >= 0) return `breaks termination: ${because} p${undecided + 1} has no candidate to decide`;
    if (decisions[0] !== decisions[1])
      return `breaks agreement: ${because} p1 decides ${format(decisions[0])}, and p2 decides ${format(decisions[1])}`;
    if (unanimous && decisions[0] !== inputs[0])
      return `breaks validity: ${because} p1 decides ${format(decisions[0])}, though all the nonfaulty start with ${inputs[0]}`;
  }
  return undefined;
}

/** The opening, played on the simulator. The last f processes are the traitors. */
function played(reduction: Reduction, { inputs, proposals, stances }: Opening): Execution {
  const { n, f, values } = reduction.domain;
  const algorithm: Algorithm<{ toSend?: number; label: string }, number> = {
    name: "the first two rounds",
    rounds: () => 2,
    start: (input) => ({ toSend: input, label: String(input) }),
    send: ({ toSend }) => toSend,
    receive(_state, inbox, { round }) {
      if (round === 1) {
        const toSend = reduction.propose([...inbox.values()]);
        return { toSend, label: `proposes ${toSend ?? "–"}` };
      }
      const { vote, candidate } = reduction.stance([...inbox.values()]);
      return { label: `vote ${vote}, cand. ${candidate ?? "–"}` };
    },
    decide: () => undefined,
    describe: ({ label }) => label,
  };
  const ids = range(n - f + 1, n);
  const forged = [proposals, stances].flatMap((branches, round) =>
    branches.flatMap(({ lies }, to) =>
      ids.map((from, index) => forge({ round: round + 1, from, to: to + 1, message: lies[index] })),
    ),
  );
  const adversary = [...ids.map(faulty), ...forged];
  const everyInput = [...inputs, ...ids.map(() => inputs[0])];
  return run(algorithm, { inputs: everyInput, f, values, failures: "byzantine", adversary, properties: [] });
}

function storyOf(reduction: Reduction, { inputs, proposals, stances }: Opening): string[] {
  const { n, f } = reduction.domain;
  const call = (rule: string, heard: number[]): string =>
    `${rule}(${literal(heard.sort((a, b) => a - b))}, ${n}, ${f})`;
  const sent = proposals.flatMap(({ result }) => result ?? []);
  return [
    `The nonfaulty p1 to p${n - f} start with ${inputs.join(" ")}.`,
    ...proposals.map(
      ({ lies, result }, index) =>
        `p${index + 1}: ${call("propose", [...inputs, ...lies])} is ${format(result)}`,
    ),
    ...stances.slice(0, 2).map(({ lies, result }, index) => {
      const heard = [...sent, ...lies];
      return `p${index + 1}: ${call("vote", heard)} is ${result.vote}, and the candidate is ${format(result.candidate)}`;
    }),
  ];
}

function reducesToOneBit(rules: Partial<Rules> | undefined, domain: Domain): Failure | string | undefined {
  const missing = (["propose", "vote", "candidate"] as const).find(
    (name) => typeof rules?.[name] !== "function",
  );
  if (missing) return `rules has no function ${missing}.`;
  const reduction = new Reduction(rules as Rules, domain);
  for (const opening of reduction.openings()) {
    const flaw = flawOf(opening);
    if (flaw === undefined) continue;
    const headline = `With n = ${domain.n}, f = ${domain.f} it ${flaw}.`;
    return {
      message: [headline, ...storyOf(reduction, opening)].join("\n  "),
      figure: spaceTime(played(reduction, opening), { title: headline }),
    };
  }
  return undefined;
}

const manyValues: Exercise<Rules, Domain> = {
  id: "many-values",
  title: "Many values from one bit",
  answer: "rules",
  cases: [
    { n: 4, f: 1, values: [0, 1, 2] },
    { n: 5, f: 1, values: [0, 1, 2] },
    { n: 6, f: 1, values: [0, 1, 2] },
    { n: 7, f: 2, values: [0, 1, 2] },
    { n: 8, f: 2, values: [0, 1, 2] },
  ],
  criteria: [
    {
      id: "tight",
      description: "Solves Byzantine agreement whenever n = 3f + 1",
      points: 4,
      check: (answer, domain) =>
        domain.n === 3 * domain.f + 1 ? reducesToOneBit(answer, domain) : undefined,
    },
    { id: "any-size", description: "Solves it whenever n > 3f", points: 2, check: reducesToOneBit },
  ],
};

export default [breakFlat, breakThreeF, manyValues];
