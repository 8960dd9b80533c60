import { ascending } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { format, literal } from "../core/format.js";
import { isArray, requireKnownOptions } from "../core/validate.js";
import { withCommas } from "../core/words.js";
import type { Adversary } from "./adversary.js";
import type { Algorithm, Given } from "./algorithm.js";
import { watchingChance } from "./chance-watch.js";
import { bitsOf, bitsPerValue, type Cost } from "./cost.js";
import {
  snapshotOf,
  traitorView,
  type Execution,
  type Outcome,
  type ProcessView,
  type Transmission,
} from "./execution.js";
import { failureModels, hasTraitors } from "./failure-models.js";
import { Program, requireAlgorithm } from "./program.js";
import { checkedClaims, violationsIn, type Claims } from "./properties.js";
import type { Referee } from "./referee.js";
import { Simulation, type Runner } from "./simulation.js";
import { SYSTEM_OPTIONS, systemFor, type System, type SystemOptions } from "./system.js";

const MAX_RECORDED_MESSAGES = 2_000_000;

export interface MeasureOptions<State = unknown, Message = unknown> extends SystemOptions {
  /** One for each process. If `values` is not given and these are not all 0 or 1, they are the domain. */
  inputs: readonly number[];
  /** A list of faults, or a strategy such as `randomAdversary(seed)`. No faults unless given. */
  adversary?: Adversary<State, Message>;
}

/** What `run` needs: `inputs` and `f`. The rest say who fails and how, and what is judged. */
export interface RunOptions<State = unknown, Message = unknown>
  extends MeasureOptions<State, Message>, Claims<State> {}

const MEASURE_OPTIONS = ["inputs", "adversary", ...SYSTEM_OPTIONS];

const origins = new WeakMap<Execution, Algorithm>();

/** The object that an execution came from, so that a notebook can name its variable in code to paste. */
export function algorithmBehind(execution: Execution): Algorithm | undefined {
  return origins.get(execution);
}

/**
 * Runs an algorithm once, against one adversary, and records all of it.
 * It refuses a run of more than 2,000,000 messages: use `measure` for those.
 *
 * @example run(floodSet, { inputs: [0, 1, 1], f: 1, adversary: [crash({ round: 1, process: 1, reaches: [2] })] })
 */
export function run<State, Message>(
  algorithm: Algorithm<State, Message>,
  options: RunOptions<Given<State>, Given<Message>>,
): Execution<State, Message> {
  requireKnownOptions("run", options, [...MEASURE_OPTIONS, "properties", "invariants"]);
  const system = systemOfRun(algorithm, options);
  const claims = checkedClaims(options);
  requireRecordable(system);

  const program = new Program(algorithm);
  const history: Runner<State>[][] = [];
  const sentByRound: Transmission<Message>[][] = [];
  const { outcome, referee } = simulate(program, system, options, (runners, sent) => {
    history.push(runners);
    sentByRound.push(sent);
  });
  const snapshots = history.map((runners, round) =>
    snapshotOf(system, round, viewsOf(runners, system, referee), referee.faultyLinks),
  );
  const execution: Execution<State, Message> = {
    kind: "execution",
    algorithm: algorithm.name,
    system,
    inputs: [...options.inputs],
    faults: referee.faults,
    ...outcome,
    snapshots,
    labels: history.map((runners) => runners.map(({ state }) => program.describe(state) ?? format(state))),
    messages: sentByRound.flat(),
    violations: violationsIn(snapshots, claims),
  };
  origins.set(execution, algorithm);
  return execution;
}

/** Runs an algorithm as `run` does, but keeps only the decisions and the cost. For large systems and for charts. */
export function measure<State, Message>(
  algorithm: Algorithm<State, Message>,
  options: MeasureOptions<Given<State>, Given<Message>>,
): Outcome {
  requireKnownOptions("measure", options, MEASURE_OPTIONS);
  return simulate(new Program(algorithm), systemOfRun(algorithm, options), options).outcome;
}

function systemOfRun(algorithm: unknown, options: SystemOptions & { inputs: readonly number[] }): System {
  requireAlgorithm(algorithm);
  const { inputs } = options;
  if (!isArray(inputs) || inputs.length === 0 || ![...inputs].every(Number.isFinite)) {
    throw new InputError(
      `inputs must list one number for each process, such as [0, 1, 1], not ${format(inputs)}.`,
    );
  }
  const binary = inputs.every((input) => input === 0 || input === 1);
  const values = options.values ?? (binary ? undefined : ascending(new Set(inputs)));
  const system = systemFor(algorithm, { ...options, values, n: inputs.length });
  const stray = inputs.find((input) => !system.values.includes(input));
  if (stray === undefined) return system;
  throw new InputError(
    `The input ${stray} is not among the values ${literal(system.values)}. Add it to values.`,
  );
}

export function requireRecordable({ n, rounds, graph }: System): void {
  const most = rounds * (graph ? n + 2 * graph.length : n * n);
  if (most <= MAX_RECORDED_MESSAGES) return;
  throw new InputError(
    `This run could send ${withCommas(most)} messages, and run records at most ${withCommas(MAX_RECORDED_MESSAGES)}. ` +
      "Use measure, which keeps only the decisions and the cost.",
  );
}

function simulate<State, Message>(
  program: Program<State, Message>,
  system: System,
  { inputs, adversary = [] }: MeasureOptions<State, Message>,
  afterRound?: (runners: Runner<State>[], sent: Transmission<Message>[]) => void,
): { outcome: Outcome; referee: Referee } {
  return watchingChance(() => {
    const simulation = new Simulation(program, system, inputs, adversary);
    const { network, referee } = simulation;
    const cost: Cost = { rounds: 0, messages: 0, bits: 0 };
    const b = bitsPerValue(system.values);
    const { algorithm } = program;
    const sizeOf = ({ content, fate, from, round }: Transmission<Message>): number => {
      // A forgery may be ill-formed, which the algorithm's own measure need not expect.
      if (!algorithm.bits || fate === "forged") return bitsOf(content, b);
      const context = network.context(from, round);
      return program.guard("bits", context, () => algorithm.bits?.(content, context) ?? 0);
    };

    afterRound?.(simulation.runners, []);
    while (simulation.round < system.rounds) {
      const sent = simulation.step();
      for (const transmission of sent) {
        if (transmission.from === transmission.to || transmission.fate === "unsent") continue;
        cost.messages += 1;
        cost.bits += sizeOf(transmission);
      }
      afterRound?.(simulation.runners, sent);
    }

    const views = viewsOf(simulation.runners, system, referee);
    cost.rounds = Math.max(
      ...views.map(({ faulty, decidedIn }) => (faulty ? 0 : (decidedIn ?? system.rounds))),
    );
    const decisions = views.map(({ decision }) => decision);
    return { outcome: { decisions, faulty: referee.faultyProcesses, cost }, referee };
  });
}

function viewsOf<State>(runners: Runner<State>[], system: System, referee: Referee): ProcessView<State>[] {
  const model = failureModels[system.failures];
  return runners.map((runner) => {
    const { id, input, crashedIn } = runner;
    if (hasTraitors(model) && referee.isFaulty(id)) return traitorView(id, input);
    const yetToCrash = model.choices.includes("crash") && referee.crashOf(id) && crashedIn === undefined;
    return { ...runner, faulty: referee.isFaulty(id) && !yetToCrash };
  });
}
