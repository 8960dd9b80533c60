import { crash, eigDiagram, eigStop, format, idsOf, range, run, sameData, seeded } from "consensus-lab";
import type { Algorithm, Context, EigReport, EigTree, Execution, Label, Property } from "consensus-lab";
import { literal, refute, type Exercise, type Failure } from "consensus-lab/course";
import { refuteByRun } from "./shared/algorithms.js";
import { crashesAlong, type Crash } from "./shared/crashes.js";
import { LABEL_HELPERS } from "./shared/labels.js";
import type { Size } from "./shared/sizes.js";

export interface Story {
  f: number;
  inputs: number[];
  crashes: Crash[];
}

/** Random inputs and crashes. Half the time the crashes form a chain, each heard by the next and by few others. */
export function stories(seed: string, n: number, f: number, amount: number): Story[] {
  const random = seeded(seed, n, f);
  return range(1, amount).map(() => {
    const victims = random.shuffled(range(1, n)).slice(0, random.chance(0.8) ? f : random.between(0, f));
    const chained = random.chance(0.5);
    const crashes = victims.map((process, index) => ({
      round: chained ? index + 1 : random.between(1, f + 1),
      process,
      reaches: range(1, n).filter(
        (id) =>
          id !== process && (chained ? id === victims[index + 1] || random.chance(0.2) : random.chance(0.5)),
      ),
    }));
    return { f, inputs: range(1, n).map(() => random.between(0, n)), crashes: random.shuffled(crashes) };
  });
}

function play({ f, inputs, crashes }: Story): Execution<EigTree, EigReport> {
  return run(eigStop, { inputs, f, adversary: crashes.map(crash) });
}

function survivorsTrees({ snapshots, system }: Execution<EigTree>): Map<number, EigTree> {
  return new Map(snapshots[system.rounds].nonfaulty.map(({ id, state }) => [id, state]));
}

const LECTURE_STORY: Story = { f: 1, inputs: [0, 0, 1], crashes: [{ round: 1, process: 3, reaches: [1] }] };
const HIDING_CHAIN: Story = {
  f: 2,
  inputs: [0, 1, 1, 1],
  crashes: [
    { round: 1, process: 1, reaches: [2] },
    { round: 2, process: 2, reaches: [3] },
  ],
};

type ValAt = (inputs: number[], crashes: Crash[], label: Label, id: number) => unknown;

const LABELS_OF_EACH_KIND = 12;

/** Some labels of a tree, shortest first. Most labels have no faulty id, so those that do are drawn apart. */
function someLabels(tree: EigTree, faulty: readonly number[], id: number): Label[] {
  const kindOf = (label: Label): string =>
    idsOf(label).some((speaker) => faulty.includes(speaker)) ? String(tree.get(label) === null) : "nonfaulty";
  const labels = seeded("labels", id).shuffled([...tree.keys()]);
  const picked = ["true", "false", "nonfaulty"].flatMap((kind) =>
    labels.filter((label) => kindOf(label) === kind).slice(0, LABELS_OF_EACH_KIND),
  );
  return [...new Set(["", ...picked])].sort((a, b) => idsOf(a).length - idsOf(b).length);
}

function compareWithTrees(valAt: ValAt, story: Story, deepest: number): Failure | undefined {
  const { inputs, crashes } = story;
  const execution = play(story);
  for (const [id, tree] of [...survivorsTrees(execution)].slice(-2)) {
    for (const label of someLabels(tree, execution.faulty, id).filter((x) => idsOf(x).length <= deepest)) {
      const [actual, expected] = [valAt([...inputs], structuredClone(crashes), label, id), tree.get(label)];
      if (actual === expected) continue;
      const call = `valAt(${[inputs, crashes, label, id].map(literal).join(", ")})`;
      const title = `At p${id}, the val of ${label || "the root"} is ${String(expected)}`;
      return {
        message: `${call} gave ${format(actual)}, and should be ${String(expected)}.`,
        figure: eigDiagram(execution, { title, processes: [id], focus: label }),
      };
    }
  }
  return undefined;
}

const valAt: Exercise<ValAt, Story> = {
  id: "val-at",
  title: "One val, without the tree",
  answer: "valAt",
  mayImport: LABEL_HELPERS,
  cases: [
    LECTURE_STORY,
    ...stories("visible", 3, 1, 6),
    HIDING_CHAIN,
    ...stories("visible", 4, 2, 12),
    ...stories("visible", 5, 3, 6),
    ...stories("visible", 11, 1, 2),
  ],
  criteria: [
    {
      id: "shallow",
      description: "Right for the root and level 1",
      points: 1,
      check: (answer, story) => compareWithTrees(answer, story, 1),
    },
    {
      id: "any-label",
      description: "Right for every label",
      points: 2,
      check: (answer, story) => compareWithTrees(answer, story, Infinity),
    },
  ],
};

type LabelsToRelay = (tree: EigTree, context: Context) => unknown;

interface Trial extends Size {
  values: number[];
  /** In place of a search, play the hiding chain along these processes. */
  chain?: number[];
}

function rollOf(tree: EigTree): Set<number> {
  const origins = [...tree].flatMap(([label, val]) => (val === null ? [] : idsOf(label).slice(0, 1)));
  return new Set(origins.sort((a, b) => a - b));
}

/** As `relaying` in the notebook. The answer is asked once for all receivers, and gets a copy of the tree. */
function relaying(labelsToRelay: LabelsToRelay): Algorithm<EigTree, EigReport> {
  const answers = new Map<string, Set<unknown>>();
  const chosenFor = (tree: EigTree, context: Context): Set<unknown> => {
    const key = [context.id, context.round, ...tree.values()].join();
    const chosen = answers.get(key) ?? labelsIn(labelsToRelay(new Map(tree), context));
    answers.set(key, chosen);
    return chosen;
  };
  return {
    ...eigStop,
    name: "roll-call",
    send(tree, to, context) {
      const report = eigStop.send(tree, to, context);
      if (context.round === 1) return report;
      const chosen = chosenFor(tree, context);
      return new Map([...(report ?? [])].filter(([label]) => chosen.has(label)));
    },
    describe: (tree) => format(rollOf(tree)),
  };
}

function labelsIn(result: unknown): Set<unknown> {
  const labels = Array.isArray(result) || result instanceof Set ? new Set<unknown>(result) : undefined;
  if (labels && [...labels].every((label) => typeof label === "string")) return labels;
  throw new Error(`labelsToRelay gave ${format(result)}. It must give a list of labels, such as ["3.1"].`);
}

const sameRoll: Property<EigTree> = {
  name: "agreement on the roll",
  holds: ({ nonfaulty }) => new Set(nonfaulty.map(({ state }) => format(rollOf(state)))).size === 1,
  explain: ({ nonfaulty }) =>
    nonfaulty.map(({ id, state }) => `p${id} has the roll ${format(rollOf(state))}.`).join(" "),
};

/** A process hears its own relays, so its tree has them all: what it said of x in round k is at x·id, on level k. */
function relaysIn(tree: EigTree, id: number, firstRound: number): Label[] {
  return [...tree].flatMap(([label, val]) => {
    const ids = idsOf(label);
    return val !== null && ids.at(-1) === id && ids.length >= Math.max(2, firstRound)
      ? [ids.slice(0, -1).join(".")]
      : [];
  });
}

/** Nobody relays more than n − 1 labels, counting from the round that `since` gives. */
function fewRelays(period: string, since: (round: number) => number): Property<EigTree> {
  const complaint: NonNullable<Property<EigTree>["explain"]> = ({ nonfaulty, round, n }) => {
    for (const { id, state } of nonfaulty) {
      const relays = relaysIn(state, id, since(round));
      if (relays.length >= n)
        return `p${id} relays ${relays.length} labels ${period}, and may relay ${n - 1}: ${format(relays)}.`;
    }
    return "";
  };
  return { name: "the bound on relays", holds: (snapshot) => complaint(snapshot) === "", explain: complaint };
}

function callsTheRoll(
  bound: Property<EigTree>,
): (answer: LabelsToRelay, trial: Trial) => Failure | undefined {
  return (answer, { chain, ...size }) => {
    const { n, f, values } = size;
    const setting = { f, values, mostRounds: f + 1, properties: [sameRoll], invariants: [bound] };
    const inputs = range(1, n).map((id) => values[id % values.length]);
    const failure = chain
      ? refuteByRun(relaying(answer), { ...setting, inputs, adversary: crashesAlong(chain) })
      : refute(relaying(answer), { ...size, ...setting });
    return failure && { ...failure, replayWith: "relaying(labelsToRelay)" };
  };
}

const rollCall: Exercise<LabelsToRelay, Trial> = {
  id: "roll-call",
  title: "Relay only what is needed",
  answer: "labelsToRelay",
  mayImport: LABEL_HELPERS,
  // The roll does not depend on the inputs, so one value is enough for the larger searches.
  cases: [
    { n: 3, f: 1, values: [0, 1] },
    { n: 4, f: 2, values: [0] },
    { n: 5, f: 3, values: [0, 1], chain: [2, 5, 1, 4] },
    { n: 5, f: 3, values: [0, 1], samples: 8 },
    { n: 11, f: 1, values: [0, 1], chain: [10, 11] },
  ],
  criteria: [
    {
      id: "each-round",
      description: "Equal rolls, with at most n − 1 labels from a process in a round",
      points: 3,
      check: callsTheRoll(fewRelays("in one round", (round) => round)),
    },
    {
      id: "whole-run",
      description: "As well, at most n − 1 labels from a process in the whole run",
      points: 2,
      requires: ["each-round"],
      check: callsTheRoll(fewRelays("in all", () => 1)),
    },
  ],
};

type Reconstruct = (trees: Map<number, EigTree>, n: number, f: number) => Partial<Story> | null | undefined;

function explainsTrees(reconstruct: Reconstruct, story: Story): Failure | undefined {
  const { f } = story;
  const n = story.inputs.length;
  const real = play(story);
  const trees = survivorsTrees(real);
  const answer = reconstruct(structuredClone(trees), n, f);
  const failure = (problem: string, processes?: number[], focus?: Label): Failure => ({
    message:
      `For reconstruct(treesAfter(${literal(story.inputs)}, ${literal(story.crashes)}, ${f}), ${n}, ${f})\n` +
      `  it gave ${literal(answer)}.\n  ${problem}`,
    figure: eigDiagram(real, { title: "The trees to explain", processes, focus }),
  });
  if (answer?.inputs?.length !== n || !Array.isArray(answer.crashes))
    return failure(`It must give { inputs, crashes }, with ${n} inputs and a list of crashes.`);

  let replayed: Map<number, EigTree>;
  try {
    replayed = survivorsTrees(play({ f, inputs: answer.inputs, crashes: answer.crashes }));
  } catch (error) {
    return failure(`That cannot be run: ${(error as Error).message}`);
  }
  for (const [id, tree] of trees) {
    const other = replayed.get(id);
    if (!other) return failure(`There p${id} crashes, but it has a tree.`);
    const label = [...tree.keys()].find((x) => !sameData(tree.get(x), other.get(x)));
    if (label === undefined) continue;
    const vals = `${format(other.get(label))}, and should be ${format(tree.get(label))}`;
    return failure(`There the val of ${label || "the root"} at p${id} is ${vals}.`, [id], label);
  }
  return undefined;
}

const reconstruct: Exercise<Reconstruct, Story> = {
  id: "reconstruct",
  title: "The crashes behind the trees",
  answer: "reconstruct",
  mayImport: LABEL_HELPERS,
  cases: [
    LECTURE_STORY,
    { f: 1, inputs: [4, 0, 2], crashes: [] },
    { f: 1, inputs: [4, 0, 2], crashes: [{ round: 1, process: 1, reaches: [] }] },
    ...stories("visible", 3, 1, 12),
    ...stories("visible", 4, 1, 12),
    HIDING_CHAIN,
    ...stories("visible", 4, 2, 30),
    ...stories("visible", 5, 3, 15),
  ],
  criteria: [
    {
      id: "one-crash",
      description: "Right when f = 1",
      points: 2,
      check: (answer, story) => (story.f === 1 ? explainsTrees(answer, story) : undefined),
    },
    { id: "any-crashes", description: "Right for any f", points: 4, check: explainsTrees },
  ],
};

export default [valAt, rollCall, reconstruct];
