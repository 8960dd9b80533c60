import { product, productSize, range } from "../core/collections.js";
import { copy, sameData } from "../core/data.js";
import { AlgorithmError, InputError, messageOf } from "../core/errors.js";
import { format } from "../core/format.js";
import { isArray } from "../core/validate.js";
import { withCommas } from "../core/words.js";
import type { Algorithm, Context } from "../rounds/algorithm.js";
import { takeConsulted, watchingChance } from "../rounds/chance-watch.js";
import { MUST_BE_DETERMINISTIC, requireAlgorithm } from "../rounds/program.js";
import { Network, type System } from "../rounds/system.js";

const MOST_TOSSES = 4096;

/**
 * An algorithm whose processes may each toss a private coin before they start. Nothing else in it is random.
 * An ordinary `Algorithm` is one that tosses none.
 */
export interface RandomisedAlgorithm<State = unknown, Message = unknown, Coin = unknown> extends Omit<
  Algorithm<State, Message>,
  "start"
> {
  /** The equally likely outcomes of this process's coin, as plain data, or [] for no coin. Repeat one to weight it. */
  coins?(context: Context): readonly Coin[];
  /** The state of a process with this input and this outcome of its coin: undefined if it has none. */
  start(input: number, context: Context, coin: Coin): State;
}

/** How all the coins fell. The coin of process `id` is at index `id - 1`. */
export type Toss<Coin = unknown> = readonly (Coin | undefined)[];

/**
 * The deterministic algorithm that results when the coins fall this way, for `search` and `attackChain`.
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
      const [coin, outcomes] = [coins[context.id - 1], outcomesOf(algorithm, context)];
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
  const network = new Network(system);
  return range(1, system.n).map((id) => {
    try {
      takeConsulted();
      const outcomes = watchingChance(() => outcomesOf(algorithm, network.context(id, 0)));
      const source = takeConsulted();
      if (source) throw new InputError(`it used ${source}. ${MUST_BE_DETERMINISTIC}`);
      return outcomes;
    } catch (cause) {
      throw new AlgorithmError(`${algorithm.name}: coins failed at p${id}: ${messageOf(cause)}`, { cause });
    }
  });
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

function outcomesOf<Coin>(
  algorithm: RandomisedAlgorithm<unknown, unknown, Coin>,
  context: Context,
): (Coin | undefined)[] {
  const outcomes = algorithm.coins ? algorithm.coins(context) : [];
  if (isArray(outcomes)) return outcomes.length > 0 ? copy([...outcomes]) : [undefined];
  throw new InputError(`coins gave ${format(outcomes)}. Give a list of outcomes, or [] for no coin.`);
}
