/**
 * Most algorithms only go through `inbox.values()`. To those, inboxes with the same messages in the same order are the
 * same, whichever senders were silent, and there are far fewer such sequences than inboxes. So each round is first
 * searched with a stand-in for the inbox that knows no senders. If the algorithm asks it for more, the round is searched
 * again with real ones.
 */
import { AlgorithmError } from "../../core/errors.js";

export class SendersMatter extends Error {}

type Inbox = Map<number, unknown>;

export class SenderlessInbox {
  private messages: Inbox = new Map();
  private askedForMore = false;
  /**
   * It has `values` and `size`. A request for anything else goes on to its prototype, which objects. It is made from a
   * WeakMap so that structuredClone, which asks no prototype, fails.
   */
  private readonly standIn = Object.setPrototypeOf(
    Object.defineProperties(new WeakMap(), {
      size: { value: 0, writable: true },
      values: { value: () => this.messages.values() },
    }),
    new Proxy(new Map(), {
      get: () => {
        this.askedForMore = true;
        throw new SendersMatter();
      },
    }),
  ) as { size: number };

  /** Calls `receive` with a stand-in for this Map. It throws `SendersMatter` unless the result is sure to be right. */
  lend(messages: Inbox, receive: (inbox: Inbox) => number): number {
    this.messages = messages;
    this.standIn.size = messages.size;
    try {
      const result = receive(this.standIn as Inbox);
      // The algorithm may have caught the objection.
      if (!this.askedForMore) return result;
    } catch (error) {
      // Any error may be the stand-in's doing, as when structuredClone refuses it. If it is not, it will come again.
      if (!(error instanceof AlgorithmError)) throw error;
    }
    this.askedForMore = false;
    throw new SendersMatter();
  }
}
