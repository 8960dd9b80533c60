import { AlgorithmError, InputError } from "../core/errors.js";
import type { Algorithm, Context } from "./algorithm.js";
import type { Program } from "./program.js";

const MOST_FORGERIES = 20_000;

const RETURNED_NOTHING =
  "returned nothing, so only silence would be tried. Return the messages that a traitor may send, or [] if there are none.";

export class TooManyForgeries extends Error {}

/** For an algorithm that builds its own forgeries from another's, and so would hide that one's returning nothing. */
export function forgeriesOf<Message>(
  inner: Algorithm<unknown, Message>,
  from: number,
  to: number,
  context: Context,
): Iterable<Message> {
  const lies = inner.forgeries?.(from, to, context);
  if (!lies) throw new InputError(`that of ${inner.name} ${RETURNED_NOTHING}`);
  return lies;
}

/** Every lie that an exhaustive search tries in one slot, besides silence. The context is the sender's. */
export function forgeriesFor<Message>(
  program: Program<unknown, Message>,
  to: number,
  context: Context,
): Message[] {
  const lies = program.forgeries(to, context, MOST_FORGERIES + 1);
  if (!lies) throw new AlgorithmError(`${program.where("forgeries", context)}: it ${RETURNED_NOTHING}`);
  if (lies.length > MOST_FORGERIES) throw new TooManyForgeries();
  return lies;
}
