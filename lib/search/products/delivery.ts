import type { CallSite } from "../memo/call-cache.js";
import type { Outbox } from "../memo/numbered-algorithm.js";

/** Those local states of one process's factor that send the same messages. */
export interface Sender {
  /** The same for equal senders. */
  number: number;
  /** The factor of those local states, and the factor of what they are once they have sent. */
  beforeSending: number;
  afterSending: number;
  outbox: Outbox;
  running: boolean;
}

export const sendsTheSameToAll = ({ outbox }: Sender): boolean => outbox.sameForAll;

/** A part of a product in which it is settled what each process sends. Processes are counted from 0 here. */
export interface Subproduct {
  readonly senders: readonly Sender[];
  /** The number of the set of signatures that the traitors held before this round. */
  readonly heldSignatures: number;
  /** The round, and who has stopped. Whoever uses it sets its id. */
  readonly site: CallSite;
}

/** Sees a product, in an array that is reused. It returns true to stop the round where it is. */
export type Visitor = (product: Int32Array) => boolean;

/** The second half of a round: what the adversary can do to the messages that have been sent. */
export interface Delivery {
  /** Writes the factors of each product that can follow into `next`, and visits it. Says whether the visitor stopped. */
  deliver(subproduct: Subproduct, next: Int32Array, visit: Visitor): boolean;
  /** Gives its memory back to the budget. */
  discard(): void;
}
