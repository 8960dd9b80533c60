import { product, productSize } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { requireKnownOptions } from "../core/validate.js";
import { withCommas } from "../core/words.js";
import type { System } from "../rounds/system.js";
import type { RandomisedAlgorithm } from "../rounds/algorithm.js";
import { coinsIn, type Toss } from "../rounds/coins.js";
import { fraction, type Fraction } from "./fraction.js";
import { disagree } from "./problem.js";
import {
  ATTACK_OPTIONS,
  attackSystem,
  decisionsAfter,
  requireOrders,
  type AttackOptions,
} from "./run-attack.js";

const MOST_TOSSES = 4096;

/** How often one adversary causes disagreement. As the last value of a cell, it is explained and drawn. */
export interface ExactDisagreement<Coin = unknown> {
  kind: "exact-disagreement";
  algorithm: string;
  system: System;
  inputs: number[];
  probability: Fraction;
  /** Every way that the coins can fall, each as likely as any other. Process `id` is at index `id - 1`. */
  tosses: { coins: readonly (Coin | undefined)[]; decisions: (number | undefined)[]; disagree: boolean }[];
}

/**
 * The probability that two processes decide differently against one adversary, from a run for every way that the
 * coins can fall: at most 4,096. A list of faults cannot see the coins. A strategy can, by reading the states.
 */
export function exactDisagreement<State, Message, Coin>(
  algorithm: RandomisedAlgorithm<State, Message, Coin>,
  options: AttackOptions<State, Message>,
): ExactDisagreement<Coin> {
  requireKnownOptions("exactDisagreement", options, ATTACK_OPTIONS);
  const system = attackSystem(algorithm, requireOrders(options.inputs), options);
  const tosses = everyToss(algorithm, system).map((coins) => {
    const decisions = decisionsAfter(algorithm, coins, options);
    return { coins, decisions, disagree: disagree(decisions) };
  });
  return {
    kind: "exact-disagreement",
    algorithm: algorithm.name,
    system,
    inputs: [...options.inputs],
    probability: fraction(tosses.filter((toss) => toss.disagree).length, tosses.length),
    tosses,
  };
}

/** Every way that the coins can fall. They are equally likely. */
export function everyToss<Coin>(
  algorithm: RandomisedAlgorithm<unknown, unknown, Coin>,
  system: System,
): Toss<Coin>[] {
  const coins = coinsIn(algorithm, system);
  if (productSize(coins) <= MOST_TOSSES) return [...product(coins)];
  throw new InputError(
    `The coins of ${algorithm.name} can fall in more than ${withCommas(MOST_TOSSES)} ways, which is the limit ` +
      "for an exact probability. Use fewer coins, or sampledDisagreement.",
  );
}
