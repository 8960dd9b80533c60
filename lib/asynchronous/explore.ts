import { sequences } from "../core/collections.js";
import { AdversaryError, AlgorithmError, InputError } from "../core/errors.js";
import { requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import { withCommas } from "../core/words.js";
import { watchingChance } from "../rounds/chance-watch.js";
import { MUST_BE_DETERMINISTIC } from "../rounds/program.js";
import { actorOf } from "./configuration.js";
import { findFairCycle } from "./fair-cycle.js";
import { runForever } from "./forever.js";
import { buildGraph, scheduleTo, type GraphNode } from "./graph.js";
import { modelFor } from "./model-for.js";
import { Numbering } from "./numbering.js";
import { checkedProperties, violationsIn, type AsyncProperty } from "./properties.js";
import type { AsyncProtocol } from "./protocol.js";
import { runAsync } from "./run.js";
import type { AsyncRun } from "./simulator.js";
import { asyncSystemFor, requireNumbers, type AsyncSystem, type FaultOptions } from "./system.js";
import { criticalProcessesOf, valenciesOf, type Valency } from "./valency.js";

const DEFAULT_CONFIGURATIONS = 100_000;
const MOST_CONFIGURATIONS = 1_000_000;
/** Every set of crashes is tried, and there can be 2ⁿ. */
const MOST_EXPLORED_PROCESSES = 8;

/** What `explore` needs: `inputs` for one start, or `n` for all of them. */
export interface ExploreOptions<State = unknown, Message = unknown> extends FaultOptions {
  /** One input for each process. Give this or `n`. */
  inputs?: readonly number[];
  /** The number of processes, to explore from every input vector. */
  n?: number;
  /** With `n`, the input domain: [0, 1] unless given. */
  values?: readonly number[];
  /** Checked in every configuration, in place of agreement and validity. Termination is always checked. */
  properties?: readonly AsyncProperty<State, Message>[];
  /** Past this many the graph is cut short, and sooner if they are large: 100,000 unless given, at most 1,000,000. */
  mostConfigurations?: number;
}

/** A configuration in the graph, with its steps and what can be decided from it. */
export interface ConfigurationNode<State = unknown, Message = unknown> extends GraphNode<State, Message> {
  valency: Valency;
  /** If it is bivalent, the processes whose next step is sure to make it univalent. */
  criticalProcesses: number[];
}

/** What `explore` found. As the last value of a notebook cell, it is explained and drawn. */
export interface Exploration<State = unknown, Message = unknown> {
  kind: "exploration";
  system: AsyncSystem;
  /** "holds" is said only of a complete graph. */
  verdict: "holds" | "violated" | "inconclusive";
  /** The property that is violated. */
  property?: string;
  /** A shortest run that breaks a property, or else a stem and a fair cycle that never decide. */
  counterexample?: AsyncRun<State, Message>;
  /** The names of the properties that were checked. */
  checked: string[];
  /** False if a limit cut the graph short. */
  complete: boolean;
  /** The configuration graph, in breadth-first order. */
  nodes: ConfigurationNode<State, Message>[];
  /** The initial configurations, which are also the first nodes. */
  starts: { inputs: number[]; valency: Valency }[];
  /** The indices of the bivalent nodes whose every step leads to a univalent one. */
  critical: number[];
}

/**
 * Builds the graph of every configuration that a protocol can reach, finds the valency of each, and looks for a run that
 * breaks agreement, validity or termination. Every counterexample is confirmed on the simulator. At most 8 processes.
 *
 * @example explore(testAndSetConsensus, { inputs: [0, 1] })
 */
export function explore<State, Message>(
  protocol: AsyncProtocol<State, Message>,
  options: ExploreOptions<State, Message>,
): Exploration<State, Message> {
  const known = ["inputs", "n", "values", "f", "traitors", "properties", "mostConfigurations"];
  requireKnownOptions("explore", options, known);
  const { mostConfigurations = DEFAULT_CONFIGURATIONS } = options;
  requireWholeNumber("mostConfigurations", mostConfigurations, 1, MOST_CONFIGURATIONS);
  const vectors = inputVectors(options, mostConfigurations);
  const system = asyncSystemFor(protocol, vectors[0].length, options);
  const properties = checkedProperties(options.properties);

  const numbering = new Numbering();
  const graph = watchingChance(() =>
    buildGraph(modelFor(protocol, system, options, numbering.memo), numbering, vectors, mostConfigurations),
  );
  const valencies = valenciesOf(graph);
  const nodes = graph.map((node, index) => ({
    ...node,
    valency: valencies[index],
    criticalProcesses: criticalProcessesOf(node, valencies[index], valencies),
  }));
  const complete = nodes.every(({ expanded }) => expanded);
  const counterexample = counterexampleIn(nodes, protocol, system, {
    traitors: options.traitors,
    properties,
  });
  return {
    kind: "exploration",
    system,
    verdict: counterexample ? "violated" : complete ? "holds" : "inconclusive",
    property: counterexample?.violations[0].property,
    counterexample,
    checked: [...properties.map(({ name }) => name), "termination"],
    complete,
    nodes,
    starts: vectors.map((inputs, index) => ({ inputs, valency: valencies[index] })),
    critical: [...nodes.keys()].filter((index) => isCritical(nodes[index])),
  } as Exploration<State, Message>;
}

function isCritical({ edges, criticalProcesses }: ConfigurationNode): boolean {
  return edges.length > 0 && edges.every(({ step }) => criticalProcesses.includes(actorOf(step)));
}

function inputVectors({ inputs, n, values }: ExploreOptions, most: number): number[][] {
  if ((inputs === undefined) === (n === undefined) || (inputs && values)) {
    throw new InputError(
      "Give explore either inputs, for one initial configuration, or n and values, for them all.",
    );
  }
  const size = inputs === undefined ? n : requireNumbers("inputs", inputs).length;
  const length = requireWholeNumber("The number of processes to explore", size, 1, MOST_EXPLORED_PROCESSES);
  if (inputs) return [[...inputs]];
  const domain = [...new Set(requireNumbers("values", values ?? [0, 1]))];
  if (domain.length ** length > most) {
    throw new InputError(
      `There are more than ${withCommas(most)} input vectors. Give fewer values, or give inputs.`,
    );
  }
  return [...sequences(domain, length)];
}

function counterexampleIn(
  nodes: readonly GraphNode[],
  protocol: AsyncProtocol,
  system: AsyncSystem,
  judging: Pick<FaultOptions, "traitors"> & { properties: readonly AsyncProperty[] },
): AsyncRun | undefined {
  const settingOf = (index: number): typeof judging & { inputs: number[]; f: number } => ({
    ...judging,
    f: system.f,
    inputs: nodes[index].configuration.processes.map(({ input }) => input),
  });
  const bad = nodes.findIndex(
    ({ configuration }) => violationsIn(configuration, judging.properties).length > 0,
  );
  if (bad >= 0)
    return confirmed(system, () =>
      runAsync(protocol, { ...settingOf(bad), schedule: scheduleTo(nodes, bad) }),
    );
  const found = findFairCycle(nodes, system);
  if (!found) return undefined;
  const { entry, cycle, crashed } = found;
  return confirmed(system, () =>
    runForever(protocol, { ...settingOf(entry), stem: scheduleTo(nodes, entry), cycle, crashed }),
  );
}

function confirmed({ protocol }: AsyncSystem, replay: () => AsyncRun): AsyncRun {
  try {
    const run = replay();
    if (run.violations.length > 0) return run;
  } catch (error) {
    if (!(error instanceof AdversaryError)) throw error;
  }
  throw new AlgorithmError(
    `${protocol} behaved differently when a run was repeated. ${MUST_BE_DETERMINISTIC}`,
  );
}

export function requireExploration(caller: string, candidate: Partial<Exploration> | undefined): void {
  if (candidate?.kind !== "exploration") throw new InputError(`${caller} needs the result of explore.`);
}
