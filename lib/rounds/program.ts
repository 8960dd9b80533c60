import { checkedDecision, forgotToReturn, guarded, requireFunctions } from "../checker/guard.js";
import { copy } from "../core/data.js";
import { InputError } from "../core/errors.js";
import { format } from "../core/format.js";
import { isArray } from "../core/validate.js";
import type { Algorithm, Context, RandomisedAlgorithm } from "./algorithm.js";

const METHODS = ["rounds", "start", "send", "receive", "decide"];

export type Method = "coins" | "start" | "send" | "receive" | "decide" | "forgeries" | "bits";

export function requireAlgorithm(candidate: unknown): asserts candidate is Algorithm {
  const shape = `An algorithm is an object with a name and the functions ${METHODS.join(", ")}.`;
  requireFunctions("algorithm", candidate, METHODS, shape);
}

/** For a wrapper that would not pass the coins on, so that a search would never toss them. */
export function requireDeterministic(candidate: unknown): asserts candidate is Algorithm {
  requireAlgorithm(candidate);
  if ((candidate as RandomisedAlgorithm).coins === undefined) return;
  throw new InputError(`${candidate.name} tosses coins, which would be lost here. Fix them with withCoins.`);
}

/**
 * The only way in which the simulator and the search call an algorithm, so both give it the same meaning.
 * Every result passes through `keep`, which must take a copy: the algorithm may still hold the original.
 */
export class Program<State, Message> {
  constructor(readonly algorithm: RandomisedAlgorithm<State, Message>) {}

  /** The equally likely outcomes of a process's coin. With no coin, that is the one outcome undefined. */
  coins(context: Context): unknown[] {
    return this.guard("coins", context, () => {
      const outcomes: unknown = this.algorithm.coins ? this.algorithm.coins(context) : [];
      if (isArray(outcomes)) return outcomes.length > 0 ? copy([...outcomes]) : [undefined];
      throw new InputError(`coins gave ${format(outcomes)}. Give a list of outcomes, or [] for no coin.`);
    });
  }

  start<Kept>(input: number, context: Context, keep: (state: State) => Kept, coin?: unknown): Kept {
    return this.guard("start", context, () => keep(this.algorithm.start(input, context, copy(coin))));
  }

  /** Asks for each receiver's message. A change that `send` makes to the state stays. */
  send<Kept>(
    state: State,
    receivers: readonly number[],
    context: Context,
    keep: (message: Message | undefined) => Kept,
  ): Kept[] {
    return this.guard("send", context, () =>
      receivers.map((to) => keep(this.algorithm.send(state, to, context))),
    );
  }

  receive<Kept>(
    state: State,
    inbox: Map<number, Message>,
    context: Context,
    keep: (state: State) => Kept,
  ): Kept {
    return this.guard("receive", context, () => {
      const next = this.algorithm.receive(state, inbox, context);
      if (next === undefined && typeof state === "object" && state !== null) throw forgotToReturn();
      return keep(next);
    });
  }

  decide(state: State, context: Context): number | undefined {
    return this.guard("decide", context, () => checkedDecision(this.algorithm.decide(state, context)));
  }

  /** Up to `most` of the messages that a traitor may send, or undefined if the algorithm gives no list. */
  forgeries(to: number, context: Context, most: number): Message[] | undefined {
    return this.guard("forgeries", context, () => {
      const listed = this.algorithm.forgeries?.(context.id, to, context);
      if (!listed) return undefined;
      const messages: Message[] = [];
      for (const message of listed) if (messages.push(copy(message)) >= most) break;
      return messages;
    });
  }

  /** Runs `call`, and reports whatever goes wrong as the fault of this method, process and round. */
  guard<T>(method: Method, context: Context, call: () => T): T {
    return guarded(() => this.where(method, context), call);
  }

  /** How an error about this call begins. */
  where(method: Method, { id, round }: Context): string {
    return `${this.algorithm.name}: ${method} failed at p${id}${method === "coins" ? "" : ` in round ${round}`}`;
  }
}
