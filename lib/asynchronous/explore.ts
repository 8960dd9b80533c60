import type { Limits } from "../checker/budget.js";
import { CHECK_OPTIONS } from "../checker/check.js";
import { InputError } from "../core/errors.js";
import { requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import type { AsyncProtocol } from "./protocol.js";
import { checkProtocol, type AsyncVerdict, type ExploreOptions } from "./search/check-protocol.js";
import { SIMULATION_OPTIONS } from "./simulator.js";
import { valencyGraphOf, type ValencyGraph } from "./valency/graph.js";

export type { ExploreOptions };

const DEFAULT_NODES = 100_000;
const MOST_NODES = 1_000_000;
/** States that grow without end would fill the memory long before the count of nodes did. */
const MEGABYTES_PER_NODE = 0.003;
const LEAST_MEGABYTES = 16;

const OPTIONS = [
  ...SIMULATION_OPTIONS,
  "n",
  "values",
  "sometimes",
  "mostConfigurations",
  "mostSteps",
  ...CHECK_OPTIONS,
];

/** What `explore` found. As the last value of a notebook cell, it is explained and drawn. */
export interface Exploration<State = unknown, Message = unknown>
  extends AsyncVerdict<State, Message>, ValencyGraph<State, Message> {
  kind: "exploration";
  /** With `safety` or `samples` no graph is built. Then `nodes`, `starts` and `critical` are empty. */
  hasGraph: boolean;
  /** @deprecated The same as `claims`, which is the name that every verdict uses. */
  checked: string[];
}

/**
 * Looks for a run of a protocol that breaks agreement, validity or termination, and confirms it on the simulator.
 * It also builds the graph of every configuration, with the valency of each, for up to 8 processes.
 * With `safety` it builds no graph, and reaches much further. With `samples` it tries random runs.
 *
 * @example explore(testAndSetConsensus, { inputs: [0, 1] })
 */
export function explore<State, Message>(
  protocol: AsyncProtocol<State, Message>,
  options: ExploreOptions<State, Message>,
): Exploration<State, Message> {
  requireKnownOptions("explore", options, OPTIONS);
  const hasGraph = options.safety !== true && options.samples === undefined;
  const { mostConfigurations = hasGraph ? DEFAULT_NODES : undefined } = options;
  if (mostConfigurations !== undefined)
    requireWholeNumber("mostConfigurations", mostConfigurations, 1, hasGraph ? MOST_NODES : Infinity);
  const limits = hasGraph
    ? limitsForGraph(mostConfigurations ?? DEFAULT_NODES, options.limits)
    : options.limits;
  const { verdict, search } = checkProtocol(protocol, { ...options, mostConfigurations, limits }, hasGraph);

  const exploration = { kind: "exploration", ...verdict, hasGraph, checked: verdict.claims };
  if (!hasGraph || !search) {
    const complete = search?.explorer.complete ?? false;
    return { ...exploration, hasGraph: false, complete, nodes: [], starts: [], critical: [] } as Exploration<
      State,
      Message
    >;
  }
  return withGraphOnDemand(exploration, () => valencyGraphOf(search)) as Exploration<State, Message>;
}

/** A graph is limited by its size, not by the clock, so that its valencies are the same on every machine. */
function limitsForGraph(nodes: number, given: Limits | undefined): Limits {
  if (given !== undefined) requireKnownOptions("limits", given, ["seconds", "megabytes", "steps"]);
  const {
    seconds = Infinity,
    megabytes = Math.max(LEAST_MEGABYTES, nodes * MEGABYTES_PER_NODE),
    steps,
  } = given ?? {};
  return { seconds, megabytes, steps };
}

/** The search stops at the first violation. The rest of the graph is built only if someone reads it. */
function withGraphOnDemand(exploration: object, build: () => ValencyGraph): object {
  let graph: ValencyGraph | undefined;
  for (const field of ["complete", "nodes", "starts", "critical"] as const) {
    Object.defineProperty(exploration, field, {
      get: () => (graph ??= build())[field],
      set: (value: never) => {
        (graph ??= build())[field] = value;
      },
      enumerable: true,
      configurable: true,
    });
  }
  return exploration;
}

export function requireExploration(caller: string, candidate: Partial<Exploration> | undefined): void {
  if (candidate?.kind !== "exploration") throw new InputError(`${caller} needs the result of explore.`);
  if (candidate.hasGraph === false)
    throw new InputError(`${caller} needs the configuration graph. Explore without safety and samples.`);
}
