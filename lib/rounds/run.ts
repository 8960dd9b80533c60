import { labelOf } from "../checker/guard.js";
import { ascending } from "../core/collections.js";
import { copy } from "../core/data.js";
import { InputError } from "../core/errors.js";
import { format, literal } from "../core/format.js";
import { isArray, requireKnownOptions } from "../core/validate.js";
import { withCommas } from "../core/words.js";
import type { Adversary } from "./adversary.js";
import type { Algorithm, Given, RandomisedAlgorithm } from "./algorithm.js";
import { withCoins } from "./coins.js";
import { bitsOf, bitsPerValue, type Cost } from "./cost.js";
import type { Execution, Outcome, Transmission } from "./execution.js";
import { Program, requireAlgorithm } from "./program.js";
import { claimsOf, violationsIn, type PropertyOptions } from "./properties.js";
import { Simulation, type Process } from "./simulation.js";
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
  extends MeasureOptions<State, Message>, PropertyOptions<State> {
  /** For an algorithm with `coins`, how they fall. The coin of process `id` is at index `id - 1`. */
  coins?: readonly unknown[];
}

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
  algorithm: RandomisedAlgorithm<State, Message>,
  options: RunOptions<Given<State>, Given<Message>>,
): Execution<State, Message> {
  requireKnownOptions("run", options, [...MEASURE_OPTIONS, "properties", "invariants", "coins"]);
  const system = systemOfRun(algorithm, options);
  const claims = claimsOf(options);
  requireRecordable(system);

  const { coins } = options;
  const program = new Program(coins === undefined ? algorithm : withCoins(algorithm, coins));
  const history: Process<State>[][] = [];
  const sentByRound: Transmission<Message>[][] = [];
  const { outcome, simulation } = simulate(program, system, options, (processes, sent) => {
    history.push(processes);
    sentByRound.push(sent);
  });
  const snapshots = history.map((processes, round) => simulation.snapshot(round, processes));
  const execution: Execution<State, Message> = {
    kind: "execution",
    algorithm: algorithm.name,
    system,
    inputs: [...options.inputs],
    ...(coins && { coins: copy([...coins]) }),
    faults: simulation.schedule.faults,
    ...outcome,
    snapshots,
    labels: history.map((processes) =>
      processes.map(({ state }) => labelOf(algorithm, state) ?? format(state)),
    ),
    messages: sentByRound.flat(),
    violations: violationsIn(snapshots, claims),
  };
  origins.set(execution, algorithm as Algorithm);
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
  afterRound?: (processes: Process<State>[], sent: Transmission<Message>[]) => void,
): { outcome: Outcome; simulation: Simulation<State, Message> } {
  const simulation = Simulation.start(program, system, inputs);
  const cost: Cost = { rounds: 0, messages: 0, bits: 0 };
  const b = bitsPerValue(system.values);
  const { algorithm } = program;
  const sizeOf = ({ content, fate, from, round }: Transmission<Message>): number => {
    // A forgery may be ill-formed, which the algorithm's own measure need not expect.
    if (!algorithm.bits || fate === "forged") return bitsOf(content, b);
    const context = simulation.network.context(from, round);
    return program.guard("bits", context, () => algorithm.bits?.(content, context) ?? 0);
  };

  afterRound?.(simulation.processes, []);
  while (simulation.round < system.rounds) {
    // A script gives all its faults before the first round.
    const sent = simulation.step(typeof adversary === "function" || simulation.round === 0 ? adversary : []);
    for (const transmission of sent) {
      if (transmission.from === transmission.to || transmission.fate === "unsent") continue;
      cost.messages += 1;
      cost.bits += sizeOf(transmission);
    }
    afterRound?.(simulation.processes, sent);
  }

  const { processes, nonfaulty } = simulation.snapshot();
  cost.rounds = Math.max(0, ...nonfaulty.map(({ decidedIn }) => decidedIn ?? system.rounds));
  const decisions = processes.map(({ decision }) => decision);
  return { outcome: { decisions, faulty: simulation.schedule.faultyProcesses, cost }, simulation };
}
