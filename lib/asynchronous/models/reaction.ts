import { range } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { format } from "../../core/format.js";
import { isArray, isWholeNumber } from "../../core/validate.js";
import type { AsyncContext, OperationEvent, Reaction } from "../protocol.js";
import type { Envelope } from "../steps.js";

const FIELDS = ["state", "broadcast", "send", "history"];

export interface CheckedReaction {
  state: unknown;
  sent: Envelope[];
  history?: readonly OperationEvent[];
}

/** Checks what a step of message passing returned, and puts its messages in envelopes. */
export function checkedReaction(reaction: unknown, { id: from, n }: AsyncContext): CheckedReaction {
  const isReaction =
    typeof reaction === "object" &&
    reaction !== null &&
    "state" in reaction &&
    Object.keys(reaction).every((field) => FIELDS.includes(field));
  if (!isReaction) {
    throw new InputError(
      `it returned ${format(reaction)}. Return { state }, with broadcast or send if it has messages.`,
    );
  }
  const { state, broadcast = [], send = [], history = [] } = reaction as Reaction<unknown, unknown>;
  if (!isArray(broadcast))
    throw new InputError(`broadcast must be a list of messages, not ${format(broadcast)}.`);
  const isAddressed = (item: unknown): boolean =>
    isWholeNumber((item as Partial<Envelope> | null | undefined)?.to, 1, n) && "message" in (item as object);
  if (!isArray(send) || !send.every(isAddressed)) {
    throw new InputError(
      `send must be a list of { to, message }, with to from 1 to ${n}, not ${format(send)}.`,
    );
  }
  if (!isArray(history) || !history.every(isOperationEvent)) {
    throw new InputError(
      `history must be a list of { invoke: ["write", 1] } and { respond: value }, not ${format(history)}.`,
    );
  }
  const addressed = [...broadcast.flatMap((message) => range(1, n).map((to) => ({ to, message }))), ...send];
  const sent = addressed.map(({ to, message }) => ({ from, to, message }));
  return history.length > 0 ? { state, sent, history } : { state, sent };
}

function isOperationEvent(item: unknown): boolean {
  const event = Object(item) as { invoke?: unknown };
  if (Object.keys(event).length !== 1) return false;
  return "respond" in event || (isArray(event.invoke) && typeof event.invoke[0] === "string");
}
