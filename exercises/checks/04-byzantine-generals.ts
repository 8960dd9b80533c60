import { agreement, asValue, broadcastValidity, dolevStrongBroadcast, faulty, forge } from "consensus-lab";
import { format, inLastRound, isSigned, majority, range, run, sameData, seeded, sign } from "consensus-lab";
import { termination, tripleModularRedundancy } from "consensus-lab";
import type { Algorithm, Execution, Random, Signed, Slot, Strategy } from "consensus-lab";
import { refute, type Exercise, type Failure } from "consensus-lab/course";
import { refuteByRun } from "./shared/algorithms.js";
import { attackFrom, unlessDisagreement } from "./shared/attacks.js";
import { TWO_NONFAULTY, type Size } from "./shared/sizes.js";

const SIGNED = "authenticated-byzantine";

type SplitVote = (n: number) => unknown;

function splitsTheVote(splitVote: SplitVote, n: number): Failure | undefined {
  const call = `splitVote(${n})`;
  const attack = attackFrom(call, splitVote(n), n);
  const execution = run(tripleModularRedundancy, { ...attack, f: 1, values: [0, 1], failures: "byzantine" });
  return unlessDisagreement(call, execution, "tripleModularRedundancy");
}

const splitVote: Exercise<SplitVote, number> = {
  id: "split-vote",
  title: "The casting vote",
  answer: "splitVote",
  cases: range(3, 8),
  criteria: [
    {
      id: "odd",
      description: "Breaks agreement for every odd n",
      points: 1,
      check: (answer, n) => (n % 2 === 1 ? splitsTheVote(answer, n) : undefined),
    },
    {
      id: "even",
      description: "Breaks agreement for every even n",
      points: 1,
      check: (answer, n) => (n % 2 === 0 ? splitsTheVote(answer, n) : undefined),
    },
  ],
};

interface Report {
  preference: number;
  ballots: number[];
}

/** The algorithm that the notebook gives. A test keeps the two the same. */
export const audited: Algorithm<Report & { caught: number[] }, Partial<Report> | null> = {
  name: "audited",
  rounds: () => 3,
  start: (input) => ({ preference: input, ballots: [], caught: [] }),
  send: ({ preference, ballots }) => ({ preference, ballots }),
  receive(mine, inbox, context) {
    const passesAudit = (from: number): boolean => {
      const { preference, ballots } = inbox.get(from) ?? {};
      if (asValue(preference, context) === undefined) return false;
      if (context.round === 1) return true;
      if (!Array.isArray(ballots) || ballots.length !== 3 || majority(ballots) !== preference) return false;
      return [from, context.id].every((id) => ballots[id - 1] === mine.ballots[id - 1]);
    };
    const caught = [1, 2, 3].filter((id) => mine.caught.includes(id) || !passesAudit(id));
    const ballots = [1, 2, 3].map((id) => (caught.includes(id) ? 0 : (inbox.get(id)?.preference ?? 0)));
    return { preference: majority(ballots) ?? 0, ballots, caught };
  },
  decide: inLastRound(({ preference }) => preference),
  describe: ({ preference, caught }) => [preference, ...caught.map((id) => `caught p${id}`)].join(", "),
};

export interface Audit {
  rounds: number;
  traitor: number;
}

type FoolAuditors = (rounds: number, traitor: number) => unknown;
type AuditedRun = Execution<Report & { caught: number[] }>;

export const audits = (lengths: number[]): Audit[] =>
  lengths.flatMap((rounds) => [1, 2, 3].map((traitor) => ({ rounds, traitor })));

/** The attack must break agreement, and `complaint` must find nothing more to say of it. */
function foolsAuditors(
  complaint: (execution: AuditedRun) => string | undefined,
): (answer: FoolAuditors, audit: Audit) => Failure | undefined {
  return (answer, { rounds, traitor }) => {
    const call = `foolAuditors(${rounds}, ${traitor})`;
    const { inputs, adversary } = attackFrom(call, answer(rounds, traitor), 3);
    const system = { f: 1, rounds, values: [0, 1], failures: "byzantine" } as const;
    const execution = run(audited, { ...system, inputs, adversary: [faulty(traitor), ...adversary] });
    const problem = complaint(execution);
    return (
      unlessDisagreement(call, execution, "audited") ??
      (problem === undefined
        ? undefined
        : { message: `In ${call}, ${problem}.`, execution, replayWith: "audited" })
    );
  };
}

function whoCatches({ snapshots }: AuditedRun): string | undefined {
  for (const { round, nonfaulty } of snapshots) {
    const auditor = nonfaulty.find(({ state }) => state.caught.length > 0);
    if (auditor) return `p${auditor.id} catches the traitor in round ${round}`;
  }
  return undefined;
}

function whoKeepsItsInput({ snapshots, system }: AuditedRun): string | undefined {
  const loyal = snapshots[system.rounds].nonfaulty.find(({ input, decision }) => input === decision);
  return loyal && `p${loyal.id} decides its own input, ${loyal.input}`;
}

const foolAuditors: Exercise<FoolAuditors, Audit> = {
  id: "fool-auditors",
  title: "Fool the auditors",
  answer: "foolAuditors",
  cases: audits([1, 2, 3, 4]),
  criteria: [
    { id: "disagree", description: "Breaks agreement", points: 1, check: foolsAuditors(() => undefined) },
    {
      id: "uncaught",
      description: "As well, the traitor is never caught",
      points: 1,
      requires: ["disagree"],
      check: foolsAuditors(whoCatches),
    },
    {
      id: "swapped",
      description: "As well, each nonfaulty process decides the opposite of its input",
      points: 1,
      requires: ["uncaught"],
      check: foolsAuditors(whoKeepsItsInput),
    },
  ],
};

type LastWord = (n: number, f: number) => unknown;

function hasTheLastWord(lastWord: LastWord, { n, f }: Size): Failure | undefined {
  const call = `lastWord(${n}, ${f})`;
  const attack = attackFrom(call, lastWord(n, f), n);
  const system = { f, rounds: f, values: [0, 1], failures: SIGNED } as const;
  const execution = run(dolevStrongBroadcast(1), { ...system, ...attack, properties: [agreement] });
  return unlessDisagreement(call, execution, "dolevStrongBroadcast(1)");
}

const lastWord: Exercise<LastWord, Size> = {
  id: "last-word",
  title: "The last word",
  answer: "lastWord",
  mayImport: ["sign"],
  cases: TWO_NONFAULTY,
  criteria: [
    {
      id: "one-traitor",
      description: "Breaks agreement whenever f = 1",
      points: 1,
      check: (answer, size) => (size.f === 1 ? hasTheLastWord(answer, size) : undefined),
    },
    { id: "any-size", description: "Breaks agreement for every f", points: 2, check: hasTheLastWord },
  ],
};

/** None is the default, so a process that falls back on the default shows. A case's own values must include these. */
const VALUES = [1, 2, 3];
const BROADCAST = [agreement, broadcastValidity(1), termination];

/** One way for the traitors to play: each of their messages to a nonfaulty process, or undefined for none. */
interface Plot {
  traitors: number[];
  input: number;
  says(slot: Slot): unknown;
}

const signedBy = (ids: readonly number[], value: number): Signed<number>[] =>
  ids.map((id) => sign(value, { id }));

/** The sender first and the messenger last, which suits an answer that cares about the order. */
const inRelayOrder = (signers: readonly number[], messenger: number): number[] =>
  [...signers].sort(
    (a, b) => Number(a !== 1) - Number(b !== 1) || Number(a === messenger) - Number(b === messenger),
  );

/** The traitors are p1 to pf. The sender opens with these values to all, and in one round p(f + 1) gets a surprise. */
function ambush(f: number, opening: number[], round: number, surprise: (from: number) => unknown): Plot {
  return {
    traitors: range(1, f),
    input: 1,
    says(slot) {
      const lie = slot.round === round && slot.to === f + 1 ? surprise(slot.from) : undefined;
      const opens = slot.round === 1 && slot.from === 1 && opening.length > 0;
      return lie ?? (opens ? opening.flatMap((value) => signedBy([1], value)) : undefined);
    },
  };
}

/** Well-formed messages, in which no process gets a signature from the traitors twice in a round. */
function plainPlots({ n, f, values: domain = VALUES }: Size): Plot[] {
  const faultless = domain.map((input): Plot => ({ traitors: [], input, says: () => undefined }));
  if (f === 0) return faultless;
  const chain = (length: number, values: number[]) => (from: number) =>
    from === length ? values.flatMap((value) => signedBy(range(1, length), value)) : undefined;
  const late = range(1, f + 1).flatMap((round) =>
    [...new Set([1, round - 1, round])]
      .filter((length) => length >= 1 && length <= f)
      .map((length) => ambush(f, [2], round, chain(length, [1]))),
  );
  const others = range(n - f + 1, n);
  const framing = (when: number, genuine: Signed<number>[]): Plot => ({
    traitors: others,
    input: 2,
    says: ({ round, from }) =>
      round === when && from === n ? [...genuine, ...signedBy(others, 1)] : undefined,
  });
  const borrowed = (from: number): unknown =>
    from === f ? [...signedBy(range(1, f), 1), ...signedBy(range(f + 1, n), 2)] : undefined;
  const senderLast = (from: number): unknown => (from === f ? signedBy(range(1, f).reverse(), 1) : undefined);
  // One traitor's bare signature reaches the others just ahead of the honest relay.
  const decoy: Plot = {
    traitors: range(1, f),
    input: 1,
    says({ round, from, to }) {
      if (to === f + 1) return round === f ? chain(f, [1])(from) : undefined;
      return round === f + 1 && from === f ? signedBy([f], 1) : undefined;
    },
  };
  return [
    ...faultless,
    ...late,
    ambush(f, [], f, chain(f, [1])),
    ambush(f, [], f + 1, chain(f, [1])),
    ambush(f, [], f, chain(f, [1, 2])),
    ambush(f, [], f, chain(f, VALUES)),
    ambush(f, [2, 3], f, chain(f, [1])),
    ambush(f, [2, 3], f + 1, chain(f, [1])),
    ambush(f, VALUES, 1, () => undefined),
    ambush(f, [2], f + 1, borrowed),
    ambush(f, [], 1, senderLast),
    decoy,
    framing(1, []),
    framing(2, signedBy([1], 2)),
    {
      traitors: range(1, f),
      input: 1,
      says: ({ round, from, to }) => (round === 1 && from === 1 ? signedBy([1], VALUES[to % 3]) : undefined),
    },
  ];
}

/** Too few signatures made to look like enough, and messages that are not lists of signatures. */
function devilishPlots({ n, f }: Size): Plot[] {
  if (f === 0) return [];
  const all = signedBy(range(1, f), 1);
  const fromLast = (message: unknown) => (from: number) => (from === f ? message : undefined);
  const surprises = [
    fromLast([...all, ...signedBy([f], 1)]),
    fromLast(range(0, f).flatMap(() => all)),
    () => all,
    fromLast([...all, ...signedBy([0, n + 1], 1)]),
    fromLast([null, 7, ...all, { signedBy: 1 }]),
    fromLast("rubbish"),
  ];
  return surprises.map((surprise) => ambush(f, [2], f + 1, surprise));
}

/** A faulty sender signs three values: all at once, or the last of them as late as it can. */
function floodingPlots({ f }: Size): Plot[] {
  if (f === 0) return [];
  const third = (round: number) => (from: number) =>
    from === round
      ? (round === 1 ? VALUES : [1]).flatMap((value) => signedBy(range(1, round), value))
      : undefined;
  return [
    ambush(f, VALUES, 1, () => undefined),
    ...range(1, f).map((round) => ambush(f, [2, 3], round, third(round))),
  ];
}

/** Any traitors, sending any of their own signatures at any time. */
function randomPlots({ n, f }: Size, amount: number): Plot[] {
  return range(1, f === 0 ? 0 : amount).map((seed) => {
    const setup = seeded("plot", n, f, seed);
    const traitors = [...(setup.chance(0.8) ? [1] : []), ...setup.shuffled(range(2, n))].slice(0, f);
    const some = <T>(items: readonly T[], random: Random, chance: number): T[] =>
      items.filter(() => random.chance(chance));
    return {
      traitors,
      input: setup.pick(VALUES),
      says({ round, from, to }) {
        const random = seeded("lie", n, f, seed, round, from, to);
        const signatures = some(VALUES, random, 0.2).flatMap((value) =>
          signedBy(inRelayOrder(some(traitors, random, 0.8), from), value),
        );
        return signatures.length > 0 ? signatures : undefined;
      },
    };
  });
}

/** A lie that takes a signature which this answer has not given the traitors becomes silence. */
function strategyOf(plot: Plot): Strategy {
  return (view) => [
    ...(view.round === 1 ? plot.traitors.map(faulty) : []),
    ...plot.traitors
      .flatMap((id) => view.slotsFrom(id))
      .filter(({ to }) => !plot.traitors.includes(to))
      .flatMap((slot) => {
        const lie = plot.says(slot);
        const message = view.canForge(lie, plot.traitors) ? lie : undefined;
        return sameData(message, view.honestMessage(slot.from, slot.to)) ? [] : forge({ ...slot, message });
      }),
  ];
}

const listed = (content: unknown): unknown[] => (Array.isArray(content) ? content : [content]);

/** The traitors' lies are in the given format, so an answer with another format would never be put to the test. */
function breachOfFormat({ messages, faulty: traitors, system }: Execution): string | undefined {
  for (const { round, from, content } of messages.filter((message) => !traitors.includes(message.from))) {
    const isSignature = (item: unknown): item is Signed =>
      isSigned(item) && asValue(item.content, system) !== undefined;
    if (!Array.isArray(content) || !content.every(isSignature))
      return `In round ${round}, p${from} sends ${format(content)}, which is not a list of signatures on values.`;
    const received = messages
      .filter((earlier) => earlier.to === from && earlier.round < round)
      .flatMap((earlier) => listed(earlier.content).filter(isSigned));
    const invented = content.find(
      ({ signedBy: signer, content: value }) =>
        signer !== from && !received.some((known) => known.signedBy === signer && known.content === value),
    );
    if (invented)
      return `In round ${round}, p${from} sends a signature of p${invented.signedBy} that it has not received.`;
  }
  return undefined;
}

function tooManyValues({ messages, faulty: traitors, system }: Execution): string | undefined {
  for (const id of range(1, system.n).filter((process) => !traitors.includes(process))) {
    const sent = messages
      .filter(({ from, to }) => from === id && to !== id)
      .flatMap(({ content }) => listed(content));
    const values = new Set(sent.filter(isSigned).map(({ content }) => content));
    if (values.size > 2)
      return `p${id} sends signatures on ${values.size} different values, ${format(values)}.`;
  }
  return undefined;
}

function firstFailure(
  answer: Algorithm,
  { n, f, values = VALUES }: Size,
  plots: readonly Plot[],
  complaint: (execution: Execution) => string | undefined = breachOfFormat,
): Failure | undefined {
  const setting = { f, values, mostRounds: f + 1, failures: SIGNED, properties: BROADCAST } as const;
  for (const plot of plots) {
    const inputs = range(1, n).map((id) => (id === 1 ? plot.input : values[id % values.length]));
    const failure = refuteByRun(answer, { ...setting, inputs, adversary: strategyOf(plot) }, complaint);
    if (failure) return failure;
  }
  return undefined;
}

/** With three processes, one traitor and two values, the search can try every mixture of these signatures. */
function searchSmallest(answer: Algorithm): Failure | undefined {
  const values = [1, 2];
  const forgeries = (from: number): Signed<number>[][] => {
    const signers = [[], [1], [from], [1, from], [1, 5 - from]].filter((ids) => ids.every((id) => id <= 3));
    return signers.flatMap((first) =>
      signers.map((second) => [...signedBy(first, 1), ...signedBy(second, 2)]),
    );
  };
  const options = { n: 3, f: 1, mostRounds: 2, values, failures: SIGNED, properties: BROADCAST } as const;
  return refute({ ...answer, forgeries }, options);
}

const careful: Exercise<Algorithm, Size> = {
  id: "careful",
  title: "Repair a signed broadcast",
  answer: "careful",
  mayImport: ["sign", "isSigned"],
  cases: [
    { n: 2, f: 0 },
    { n: 3, f: 1 },
    { n: 4, f: 2 },
    { n: 5, f: 3 },
  ],
  criteria: [
    {
      id: "plain-traitors",
      description: "Solves broadcast against traitors that send well-formed lists and repeat no signature",
      points: 2,
      check: (answer, size) => firstFailure(answer, size, plainPlots(size)),
    },
    {
      id: "any-traitors",
      description: "As well, against any traitors",
      points: 2,
      requires: ["plain-traitors"],
      check: (answer, size) =>
        firstFailure(answer, size, [...devilishPlots(size), ...randomPlots(size, 6)]) ??
        (size.n === 3 && size.f === 1 ? searchSmallest(answer) : undefined),
    },
    {
      id: "two-values",
      description: "As well, no nonfaulty process sends signatures on more than two values",
      points: 2,
      requires: ["any-traitors"],
      check: (answer, size) => firstFailure(answer, size, floodingPlots(size), tooManyValues),
    },
  ],
};

export default [splitVote, foolAuditors, lastWord, careful];
