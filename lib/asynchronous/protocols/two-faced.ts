import { copy } from "../../core/data.js";
import { InputError } from "../../core/errors.js";
import { checkedReaction } from "../models/reaction.js";
import type { AsyncContext, MessagePassingProtocol, Reaction } from "../protocol.js";
import { requireProtocol } from "../system.js";

/** The state of each copy of the protocol, by its input. */
type Faces = Map<number, unknown>;

/**
 * A traitor that runs one honest copy of the protocol for each input in `shows`, and lets process i hear only the copy
 * whose input is `shows[i - 1]`. Every copy hears all that the others send. No copy times out.
 *
 * @example runAsync(protocol, { inputs, traitors: { 4: twoFacedTraitor(protocol, [0, 0, 1, 1]) } })
 */
export function twoFacedTraitor(
  protocol: MessagePassingProtocol,
  shows: readonly number[],
): MessagePassingProtocol {
  requireProtocol(protocol);
  function act(
    faces: Iterable<number>,
    state: Faces,
    context: AsyncContext,
    react: (face: number) => unknown,
  ): Reaction<Faces, unknown> {
    const send = [...faces].flatMap((face) => {
      const outcome = checkedReaction(react(face), context);
      state.set(face, outcome.state);
      return outcome.sent.flatMap(({ to, message }) => {
        if (to === context.id) return { to, message: { face, message } };
        return shows[to - 1] === face ? { to, message } : [];
      });
    });
    return { state, send };
  }
  const traitor: MessagePassingProtocol<Faces> = {
    name: `two-faced ${protocol.name}`,
    start(_input, context) {
      if (shows.length !== context.n)
        throw new InputError(`it needs an input to show each of ${context.n} processes.`);
      return act(new Set(shows), new Map(), context, (face) => protocol.start(face, context));
    },
    receive(state, received, from, context) {
      const own = from === context.id ? (received as { face: number; message: unknown }) : undefined;
      const message = own ? own.message : received;
      return act(own ? [own.face] : state.keys(), state, context, (face) =>
        protocol.receive(state.get(face), copy(message), from, context),
      );
    },
    decide: () => undefined,
  };
  return traitor;
}
