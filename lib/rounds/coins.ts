import { range } from "../core/collections.js";
import { copy, sameData } from "../core/data.js";
import { InputError } from "../core/errors.js";
import { format } from "../core/format.js";
import { isArray } from "../core/validate.js";
import type { Algorithm, RandomisedAlgorithm } from "./algorithm.js";
import { Program, requireAlgorithm } from "./program.js";
import { Network, type System } from "./system.js";

/** How all the coins fell. The coin of process `id` is at index `id - 1`. */
export type Toss<Coin = unknown> = readonly (Coin | undefined)[];

/**
 * The deterministic algorithm that results when the coins fall this way, for `run` and `attackChain`.
 * The coin of process `id` is at index `id - 1`. Processes at the end that toss none may be left out.
 *
 * @example withCoins(randomAttack(6), [5]) // p1 draws the key 5
 */
export function withCoins<State, Message, Coin>(
  algorithm: RandomisedAlgorithm<State, Message, Coin>,
  coins: readonly (Coin | undefined)[],
): Algorithm<State, Message> {
  requireAlgorithm(algorithm);
  if (!isArray(coins)) {
    throw new InputError(`coins must list each process's coin, such as [5], not ${format(coins)}.`);
  }
  const fixed = afterToss<State, Message, Coin>(algorithm, coins);
  return {
    ...fixed,
    start(input, context) {
      if (coins.length > context.n) throw new InputError("there are more coins than processes.");
      const [coin, outcomes] = [coins[context.id - 1], new Program(algorithm).coins(context)];
      if (outcomes.some((outcome) => sameData(outcome, coin))) return fixed.start(input, context);
      if (sameData(outcomes, [undefined]))
        throw new InputError(`it tosses no coin, but was given ${format(coin)}.`);
      throw new InputError(`its coin must be one of ${format(outcomes, 80)}, not ${format(coin)}.`);
    },
  };
}

/** `withCoins`, for a toss that is known to be possible. */
export function afterToss<State, Message, Coin>(
  algorithm: RandomisedAlgorithm<State, Message, Coin>,
  toss: Toss<Coin>,
): Algorithm<State, Message> {
  // Not a spread: that would keep `coins`, and a claim of symmetry that the toss has made false.
  return {
    name: algorithm.name,
    rounds: (system) => algorithm.rounds(system),
    start: (input, context) => algorithm.start(input, context, copy(toss[context.id - 1]) as Coin),
    send: algorithm.send.bind(algorithm),
    receive: algorithm.receive.bind(algorithm),
    decide: algorithm.decide.bind(algorithm),
    forgeries: algorithm.forgeries?.bind(algorithm),
    describe: algorithm.describe?.bind(algorithm),
    bits: algorithm.bits?.bind(algorithm),
  };
}

/** The outcomes of each process's coin. A process with no coin has the one outcome undefined. */
export function coinsIn<Coin>(
  algorithm: RandomisedAlgorithm<unknown, unknown, Coin>,
  system: System,
): (Coin | undefined)[][] {
  const [program, network] = [new Program(algorithm), new Network(system)];
  return range(1, system.n).map((id) => program.coins(network.context(id, 0)) as (Coin | undefined)[]);
}
