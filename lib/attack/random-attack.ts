import { inLastRound } from "../algorithms/values.js";
import { range } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { diameter, type Graph } from "../core/graph.js";
import { requireWholeNumber } from "../core/validate.js";
import type { Context } from "../rounds/algorithm.js";
import type { RandomisedAlgorithm } from "../rounds/algorithm.js";

/** What a process knows in RandomAttack. What it knows of process j is at index `j - 1`. */
export interface RandomAttackState {
  id: number;
  /** Undefined until it is heard of. */
  inputs: (number | undefined)[];
  /** The highest level that each is known to have reached: −1 until it is heard of. */
  levels: number[];
  key: number | undefined;
}

type Known = RandomAttackState;

/** Coordinated attack that disagrees with probability at most 1 / ⌊r / diameter⌋. Give the graph unless it is complete. */
export function randomAttack(r: number, graph?: Graph): RandomisedAlgorithm<Known, Known, number> {
  requireWholeNumber("r, the number of rounds,", r, 1);
  return {
    name: "random-attack",
    rounds: () => r,
    coins: (context) => (context.id === 1 ? range(1, reachableLevel(context, graph)) : []),
    start: initialKnowledge,
    send: (known) => known,
    receive: (known, inbox) => withOwnLevel([...inbox.values()].reduce(mergeKnowledge, known)),
    decide: inLastRound(({ id, inputs, levels, key }) =>
      key !== undefined && levels[id - 1] >= key && inputs.every((input) => input === 1) ? 1 : 0,
    ),
    describe: ({ id, levels }) => `level ${levels[id - 1]}`,
  };
}

function mergeKnowledge(mine: Known, theirs: Known): Known {
  return {
    id: mine.id,
    inputs: mine.inputs.map((input, j) => input ?? theirs.inputs[j]),
    levels: mine.levels.map((level, j) => Math.max(level, theirs.levels[j])),
    key: mine.key ?? theirs.key,
  };
}

function withOwnLevel(known: Known): Known {
  const own = known.id - 1;
  const level = 1 + Math.min(...known.levels.filter((_, j) => j !== own));
  return { ...known, levels: known.levels.map((other, j) => (j === own ? level : other)) };
}

function initialKnowledge(input: number, { id, n }: Context, key: number | undefined): Known {
  if (id === 1 && key === undefined) throw new InputError("it has no key. Fix one with withCoins.");
  return {
    id,
    inputs: range(1, n).map((j) => (j === id ? input : undefined)),
    levels: range(1, n).map((j) => (j === id ? 0 : -1)),
    key,
  };
}

/** The level that every process reaches when nothing is lost. A higher key would break validity. */
function reachableLevel({ n, rounds }: Context, graph: Graph | undefined): number {
  const distance = graph ? diameter(graph, n) : 1;
  if (distance === Infinity) throw new InputError(`the graph must connect all ${n} processes.`);
  if (rounds < distance) throw new InputError(`it needs at least ${distance} rounds, the graph's diameter.`);
  return Math.floor(rounds / distance);
}
