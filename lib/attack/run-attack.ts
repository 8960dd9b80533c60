import { range } from "../core/collections.js";
import { AdversaryError, InputError } from "../core/errors.js";
import { format, literal } from "../core/format.js";
import type { Graph } from "../core/graph.js";
import { isArray, isWholeNumber, requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import type { Adversary, AdversaryView, Strategy } from "../rounds/adversary.js";
import type { Execution } from "../rounds/execution.js";
import { drop, type Slot } from "../rounds/faults.js";
import { requireAlgorithm } from "../rounds/program.js";
import { measure, run } from "../rounds/run.js";
import { systemFor, type System } from "../rounds/system.js";
import type { RandomisedAlgorithm } from "../rounds/algorithm.js";
import { afterToss, withCoins, type Toss } from "../rounds/coins.js";
import { coordinatedAttack } from "./problem.js";

/** Everything about a run of coordinated attack except the coins. */
export interface AttackOptions<State = unknown, Message = unknown> {
  /** 0 or 1 for each of two or more processes. */
  inputs: readonly number[];
  /** A list of `drop` faults, or a strategy such as `deliverOnly(…)`. Nothing is lost unless given. */
  adversary?: Adversary<State, Message>;
  /** Overrides the algorithm's own number of rounds. */
  rounds?: number;
  /** The network: complete unless given. */
  graph?: Graph;
}

export const ATTACK_OPTIONS = ["inputs", "adversary", "rounds", "graph"];

const LOSSY = { f: 0, failures: "lossy-links" } as const;

/**
 * `run` over lossy links, judged as `coordinatedAttack`. A randomised algorithm needs `coins`, as in `withCoins`.
 *
 * @example runAttack(randomAttack(3), { inputs: [1, 1], coins: [3], adversary: [drop({ round: 3, from: 1, to: 2 })] })
 */
export function runAttack<State, Message, Coin>(
  algorithm: RandomisedAlgorithm<State, Message, Coin>,
  options: AttackOptions<State, Message> & { coins?: readonly (Coin | undefined)[] },
): Execution<State, Message> {
  requireKnownOptions("runAttack", options, [...ATTACK_OPTIONS, "coins"]);
  const { coins = [], ...rest } = options;
  requireOrders(rest.inputs);
  return run(withCoins(algorithm, coins), { ...rest, ...LOSSY, properties: coordinatedAttack });
}

/** What each process decides in one run, of which nothing else is kept. */
export function decisionsAfter<State, Message, Coin>(
  algorithm: RandomisedAlgorithm<State, Message, Coin>,
  toss: Toss<Coin>,
  options: AttackOptions<State, Message>,
): (number | undefined)[] {
  return measure(afterToss(algorithm, toss), { ...options, ...LOSSY }).decisions;
}

export function attackSystem(
  algorithm: unknown,
  n: number,
  { rounds, graph }: Pick<AttackOptions, "rounds" | "graph">,
): System {
  requireAlgorithm(algorithm);
  requireWholeNumber("n, the number of processes,", n, 2);
  return systemFor(algorithm, { n, rounds, graph, ...LOSSY });
}

/** Returns the number of processes. */
export function requireOrders(inputs: unknown): number {
  if (isArray(inputs) && inputs.length >= 2 && [...inputs].every((input) => input === 0 || input === 1)) {
    return inputs.length;
  }
  throw new InputError(
    `inputs must list a 0 or a 1 for each of two or more processes, such as [1, 1], not ${format(inputs)}.`,
  );
}

/** The adversary that loses whichever messages are sent in the slots for which `loses` is true. */
export function losing(loses: (slot: Slot) => boolean): Strategy {
  return (view) =>
    range(1, view.n)
      .flatMap((id) => view.slotsFrom(id))
      .filter((slot) => loses(slot) && view.honestMessage(slot.from, slot.to) !== undefined)
      .map(drop);
}

/**
 * The adversary that loses every message except these, each written as [from, to, round].
 *
 * @example deliverOnly([[1, 2, 1], [2, 1, 2]])
 */
export function deliverOnly(delivered: readonly (readonly number[])[]): Strategy {
  const isTriple = (item: unknown): boolean =>
    isArray(item) && item.length === 3 && item.every((number) => isWholeNumber(number, 1));
  if (!isArray(delivered) || !delivered.every(isTriple)) {
    throw new InputError(`deliverOnly needs a list of [from, to, round], not ${format(delivered)}.`);
  }
  const kept = new Set(delivered.map(String));
  const strategy = losing(({ from, to, round }) => !kept.has(String([from, to, round])));
  return (view) => {
    const stray = view.round === 1 && delivered.find((triple) => !isSlotOf(view, triple));
    if (!stray) return strategy(view);
    throw new AdversaryError(
      `deliverOnly lists ${literal(stray)}, but this run has no such link or round. The order is [from, to, round].`,
    );
  };
}

function isSlotOf(view: AdversaryView, [from, to, round]: readonly number[]): boolean {
  return round <= view.rounds && from <= view.n && view.slotsFrom(from).some((slot) => slot.to === to);
}
