import { benOr, format, range, runAsync, seeded } from "consensus-lab";
import type { AsyncProperty, AsyncStep, BenOrMessage, BenOrState, Configuration } from "consensus-lab";
import type { MessagePassingProtocol, Random, Scheduler, SchedulerView, ScriptedStep } from "consensus-lab";
import { asyncFailure, type Exercise } from "consensus-lab/course";
import { areBits, type Outcome } from "./shared/asynchronous.js";
import { stallingWaves } from "./shared/waves.js";

/** A way in which the decision depends on the inputs. */
export interface Rule {
  n: number;
  kind: "threshold" | "dictator" | "erratic";
  at: number;
}

/** Rules whose change of decision lies at either end, in the middle, and somewhere else. */
export function rulesFor(n: number): Rule[] {
  const places = new Set([1, Math.ceil(n / 2), seeded("rule", n).between(1, n), n]);
  return [...places].flatMap((at) =>
    (["threshold", "dictator", "erratic"] as const).map((kind) => ({ n, kind, at })),
  );
}

function decisionBy({ n, kind, at }: Rule, inputs: readonly number[]): number {
  const ones = inputs.filter((input) => input === 1).length;
  if (kind === "dictator") return inputs[at - 1];
  if (kind === "threshold") return ones >= at ? 1 : 0;
  return ones === 0 || ones === n ? inputs[0] : seeded(at, inputs.join("")).between(0, 1);
}

function ruleText({ kind, at }: Rule): string {
  if (kind === "erratic") return "the decision on mixed inputs follows no pattern";
  return kind === "dictator"
    ? `the decision is p${at}'s input`
    : `the decision is 1 if ${at} or more inputs are 1`;
}

type AdjacentStarts = (n: number, decisionOf: (inputs: unknown) => number) => unknown;

function findsAdjacentStarts(adjacentStarts: AdjacentStarts, rule: Rule, mostCalls: number): Outcome {
  const { n } = rule;
  let calls = 0;
  const pair = adjacentStarts(n, (inputs) => {
    calls++;
    if (!areBits(inputs, n))
      throw new Error(`decisionOf needs ${n} inputs, each 0 or 1, not ${format(inputs)}.`);
    return decisionBy(rule, inputs);
  });
  const result = `With n = ${n}, when ${ruleText(rule)}, it gave ${format(pair)}`;
  const [a, b, ...more] = Array.isArray(pair) ? (pair as unknown[]) : [];
  if (!areBits(a, n) || !areBits(b, n) || more.length > 0)
    return `${result}. It must give two vectors of ${n} inputs, each 0 or 1.`;
  const distance = a.filter((input, index) => input !== b[index]).length;
  if (distance !== 1) return `${result}, which differ in ${distance} places.`;
  if (decisionBy(rule, a) === decisionBy(rule, b))
    return `${result}, which both decide ${decisionBy(rule, a)}.`;
  return calls > mostCalls
    ? `${result}, but called decisionOf ${calls} times, and may call it ${mostCalls} times.`
    : undefined;
}

const adjacentStarts: Exercise<AdjacentStarts, Rule> = {
  id: "adjacent-starts",
  title: "Where the decision turns",
  answer: "adjacentStarts",
  cases: [1, 2, 3, 5, 8, 33].flatMap(rulesFor),
  criteria: [
    {
      id: "adjacent",
      description: "Finds two adjacent starts that decide differently",
      points: 1,
      check: (answer, rule) => findsAdjacentStarts(answer, rule, Infinity),
    },
    {
      id: "few-runs",
      description: "As well, calls decisionOf at most ⌈log₂ n⌉ + 2 times",
      points: 2,
      requires: ["adjacent"],
      check: (answer, rule) => findsAdjacentStarts(answer, rule, Math.ceil(Math.log2(rule.n)) + 2),
    },
  ],
};

interface Siege {
  n: number;
  f: number;
  /** The run ends when a process has finished this many rounds. */
  rounds: number;
}

type StallingScheduler = (
  n: number,
  f: number,
) => (
  view: Omit<SchedulerView<BenOrState, BenOrMessage>, "configuration">,
) => ScriptedStep<BenOrMessage> | undefined;

function latestRound({ processes }: Configuration<BenOrState>): number {
  return Math.max(0, ...processes.filter(({ started }) => started).map(({ state }) => state.at.round));
}

const stallingRules: AsyncProperty<BenOrState, BenOrMessage>[] = [
  {
    name: "the rule that nobody decides",
    violation({ processes }) {
      const decider = processes.find(({ decision }) => decision !== undefined);
      return decider && `p${decider.id} decides in round ${decider.state.at.round}.`;
    },
  },
  {
    name: "fairness",
    violation(configuration) {
      const round = latestRound(configuration);
      const late = configuration.inTransit.find(({ message }) => message.round <= round - 2);
      return (
        late &&
        `A process is in round ${round}, and p${late.from}'s ${late.message.phase} of round ${late.message.round} has not reached p${late.to}.`
      );
    },
  },
];

function stalls(stallingScheduler: StallingScheduler, { n, f, rounds }: Siege): Outcome {
  const choose = stallingScheduler(n, f);
  if (typeof choose !== "function")
    return `stallingScheduler(${n}, ${f}) must return a function, not ${format(choose)}.`;
  const coin = (id: number): number => (id <= Math.ceil(n / 2) ? 0 : 1);
  const run = runAsync(benOr(coin), {
    inputs: range(1, n).map(coin),
    f,
    properties: stallingRules,
    mostSteps: 10 * n * n * (rounds + 1),
    schedule({ time, enabled, configuration }) {
      const isOver =
        latestRound(configuration) > rounds || stallingRules.some((rule) => rule.violation(configuration));
      return isOver ? undefined : choose({ time, enabled });
    },
  });
  if (run.violations.length > 0) return asyncFailure(run, `rigged(${n})`, `With n = ${n} and f = ${f}:`);
  if (latestRound(run.final) > rounds) return undefined;
  return asyncFailure(
    run,
    `rigged(${n})`,
    `With n = ${n} and f = ${f}, the run stops making progress. Always return one of the enabled steps.`,
  );
}

const stallingScheduler: Exercise<StallingScheduler, Siege> = {
  id: "stalling-scheduler",
  title: "A fair adversary",
  answer: "stallingScheduler",
  cases: [
    { n: 3, f: 1, rounds: 6 },
    { n: 4, f: 1, rounds: 3 },
    { n: 5, f: 2, rounds: 3 },
    { n: 5, f: 1, rounds: 3 },
  ],
  criteria: [
    {
      id: "three",
      description: "Fairly prevents a decision for n = 3, f = 1",
      points: 2,
      check: (answer, siege) => (siege.n === 3 ? stalls(answer, siege) : undefined),
    },
    {
      id: "any",
      description: "Fairly prevents a decision whenever f ≥ 1 and n > 2f",
      points: 3,
      requires: ["three"],
      check: (answer, siege) => (siege.n > 3 ? stalls(answer, siege) : undefined),
    },
  ],
};

export interface Trial {
  n: number;
  f: number;
  seed: string;
  /** Nobody is dead, and the schedule repeats itself. */
  periodic?: boolean;
}

/** This many seeded choices of inputs, dead processes and delays. */
export function trials(seed: string, n: number, f: number, amount: number): Trial[] {
  return range(1, amount).map((index) => ({ n, f, seed: `${seed}/${n}/${f}/${index}` }));
}

/** This many seeded schedules of three processes that repeat themselves. */
export function periodicTrials(seed: string, amount: number): Trial[] {
  return trials(seed, 3, 1, amount).map((trial) => ({ ...trial, periodic: true }));
}

/**
 * Some links are far slower than others, and messages overtake: a uniform choice would seldom split the processes.
 * Later the oldest step goes first, so that a protocol which chatters on a fast link is still treated fairly.
 */
function unevenNetwork(random: Random, n: number): Scheduler {
  const side = range(0, n).map(() => random.between(0, 1));
  const gap = random.pick([0, 3]);
  const slowness = range(0, n).map((from) =>
    range(0, n).map((to) => 10 ** (2 * random.fraction() + (side[from] === side[to] ? 0 : gap))),
  );
  const due = new Map<AsyncStep, number>();
  let now = 0;
  const dueAt = (step: AsyncStep): number => {
    const delay = typeof step === "number" ? slowness[0][step] / 10 : slowness[step.from][step.to];
    const time = due.get(step) ?? now + delay * 10 ** (2 * random.fraction());
    due.set(step, time);
    return time;
  };
  return ({ time, enabled }) => {
    if (time > 6 * n * n) return enabled[0];
    const step = enabled.reduce((first, other) => (dueAt(other) < dueAt(first) ? other : first));
    now = Math.max(now, dueAt(step));
    due.delete(step);
    return step;
  };
}

/**
 * Delivers the first message of every link, then the second, and so on. Each process hears one sender last on odd turns,
 * and one on even turns. A protocol that retries until it is lucky escapes a random schedule, but can circle in this.
 */
function periodicNetwork(random: Random, n: number): Scheduler {
  const last = [0, 1].map(() => range(0, n).map(() => random.between(1, n)));
  const taken = range(0, n).map(() => range(0, n).map(() => 0));
  const linkOf = (step: AsyncStep): { from: number; to: number } =>
    typeof step === "number" ? { from: 0, to: step } : step;
  const rank = (step: AsyncStep): number => {
    const { from, to } = linkOf(step);
    const turn = taken[from][to];
    return 2 * turn + (last[turn % 2][to] === from ? 1 : 0);
  };
  return ({ enabled }) => {
    const step = enabled.reduce((first, other) => (rank(other) < rank(first) ? other : first));
    const { from, to } = linkOf(step);
    taken[from][to]++;
    return step;
  };
}

function isSettled({ processes }: Configuration, dead: readonly number[]): boolean {
  const decisions = processes.flatMap(({ decision }) => decision ?? []);
  return decisions.length === processes.length - dead.length || new Set(decisions).size > 1;
}

/** A process of some other run starts just before each of this one's. Only a protocol that shares variables can tell. */
function amidDecoys(answer: MessagePassingProtocol): MessagePassingProtocol {
  return {
    ...answer,
    start(input, context) {
      answer.start(input + 100, { ...context });
      return answer.start(input, context);
    },
  };
}

function survivesTheDead(answer: MessagePassingProtocol, { n, f, seed, periodic }: Trial): Outcome {
  if ("objects" in answer) return "initiallyDead must be a message-passing protocol.";
  const random = seeded(seed);
  const distinct = random.shuffled(range(-1, n - 2));
  const bits = range(1, n).map(() => random.between(0, 1));
  const inputs = periodic
    ? random.shuffled([0, 1, ...bits.slice(2)])
    : random.pick([distinct, distinct, distinct, distinct, bits, bits.map(() => distinct[0])]);
  const dead = periodic
    ? []
    : random.shuffled(range(1, n)).slice(0, random.pick([0, 0, 0, random.between(0, f), f]));
  const network = periodic ? periodicNetwork(random, n) : unevenNetwork(random, n);
  const run = runAsync(amidDecoys(answer), {
    inputs,
    f,
    crashAfter: Object.fromEntries(dead.map((id) => [id, 0])),
    schedule: (view) => (isSettled(view.configuration, dead) ? undefined : network(view)),
    mostSteps: 100 * n * n,
  });
  if (run.violations.length > 0) return asyncFailure(run, "initiallyDead");
  const isStuck = run.decisions.some(
    (decision, index) => decision === undefined && !dead.includes(index + 1),
  );
  return isStuck
    ? asyncFailure(run, "initiallyDead", `A live process is undecided after ${100 * n * n} steps.`)
    : undefined;
}

const MOST_WAVES = 20;

function decidesInTime(answer: MessagePassingProtocol, inputs: number[]): Outcome {
  const schedule = stallingWaves(answer, { inputs, f: 1, waves: MOST_WAVES });
  const run = schedule && runAsync(answer, { inputs, f: 1, schedule });
  if (!run?.decisions.every((decision) => decision === undefined)) return undefined;
  return asyncFailure(
    run,
    "initiallyDead",
    `Nobody is dead, and nobody has decided after ${MOST_WAVES} waves.`,
  );
}

/** A trial, or three inputs from which to search for a schedule that stalls. */
type Ordeal = Trial | number[];

const initiallyDead: Exercise<MessagePassingProtocol, Ordeal> = {
  id: "initially-dead",
  title: "Dead from the start",
  answer: "initiallyDead",
  cases: [
    ...trials("visible", 3, 1, 50),
    ...periodicTrials("visible", 50),
    [0, 0, 1],
    [0, 1, 1],
    ...trials("visible", 2, 0, 4),
    ...trials("visible", 4, 1, 10),
    ...trials("visible", 5, 2, 30),
  ],
  criteria: [
    {
      id: "three",
      description: "Solves consensus for n = 3, f = 1",
      points: 2,
      check(answer, ordeal) {
        if (Array.isArray(ordeal)) return decidesInTime(answer, ordeal);
        return ordeal.n === 3 ? survivesTheDead(answer, ordeal) : undefined;
      },
    },
    {
      id: "any",
      description: "Solves consensus whenever n > 2f",
      points: 4,
      requires: ["three"],
      check: (answer, ordeal) =>
        Array.isArray(ordeal) || ordeal.n === 3 ? undefined : survivesTheDead(answer, ordeal),
    },
  ],
};

export default [adjacentStarts, stallingScheduler, initiallyDead];
