/** What a process knows besides its own state. */
export interface Context {
  /** This process, from 1 to n. */
  id: number;
  /** The number of processes. */
  n: number;
  /** The most that may be faulty. */
  f: number;
  /** 0 in `start`, then from 1 to `rounds`. */
  round: number;
  /** The length of this run, after any override. */
  rounds: number;
  /** The input domain: [0, 1] unless given. */
  values: readonly number[];
  /** The processes that this one has a link to, in order. All the others, unless a graph is given. */
  neighbours: readonly number[];
  /** Under `fail-stop`, the processes that crashed in an earlier round. Empty under every other model. */
  stopped: readonly number[];
}

/**
 * A synchronous algorithm. In each round every process sends, then receives, then may decide.
 *
 * States and messages are plain data: primitives, arrays, Sets, Maps and object literals.
 * Each function must give the same result for the same arguments. It may change the state in place.
 */
export interface Algorithm<State = unknown, Message = unknown> {
  name: string;
  /** How many rounds to run. */
  rounds(system: { n: number; f: number }): number;
  /** The state of a process with this input. */
  start(input: number, context: Context): State;
  /** The message for one receiver, or undefined for none. Asked for every receiver in order, the sender too. */
  send(state: State, to: number, context: Context): Message | undefined;
  /** The next state. The inbox is keyed by sender, in order, and always holds the process's own message. */
  receive(state: State, inbox: ReadonlyMap<number, Message>, context: Context): State;
  /** The decision, or undefined for "not yet". Asked after every round. The first decision is final. */
  decide(state: State, context: Context): number | undefined;
  /** What a Byzantine sender may send in a search. Silence is always tried too. The context is the sender's. */
  forgeries?(from: number, to: number, context: Context): Iterable<Message>;
  /**
   * Declares that the algorithm uses no ids, sends everyone the same, and ignores the order of its inbox.
   * A large search then skips executions that differ only by renaming. It tests the claim as it goes.
   */
  symmetric?: boolean;
  /** A short label for a state in figures. By default the state itself is shown. */
  describe?(state: State): string;
  /** The size of a message in bits, where the default measure would mislead. */
  bits?(message: Message, context: Context): number;
}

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

/** Keeps an argument out of type inference, so that the algorithm alone says what its state is. TypeScript 5.0 has no `NoInfer`. */
export type Given<T> = [T][T extends unknown ? 0 : never];
