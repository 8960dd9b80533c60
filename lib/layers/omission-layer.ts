import { range } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import type { Algorithm, Context } from "../rounds/algorithm.js";
import { MUST_BE_DETERMINISTIC } from "../checker/guard.js";
import { contextOf, Guest } from "./guest.js";
import { inRoundOrder, type LateReceiver, type Layered, type LayerState, type RoundTagged } from "./layer.js";
import { inboxFrom } from "./outbox.js";
import { Validator, type StateReport } from "./validator.js";

/** The state of `omissionLayer`. */
export interface OmissionLayerState<State = unknown> extends LayerState<State> {
  /** The senders whose reports were valid in time for the last round. */
  support: number[];
  valid: RoundTagged<StateReport<State>>[];
  /** Accepted, but not valid so far. */
  pending: RoundTagged[];
}

/**
 * Makes identical Byzantine failures look like general omissions, for any f < n, in the same number of rounds.
 * It relies on the guarantees of `identicalLayer`, so run it on that. A traitor still chooses its own input.
 *
 * @example identicalLayer(omissionLayer(floodPairs))
 */
export function omissionLayer<State, Message>(
  algorithm: Algorithm<State, Message>,
): Layered<OmissionLayerState<State>, StateReport<State>> &
  LateReceiver<OmissionLayerState<State>, StateReport<State>> {
  const guest = new Guest(algorithm, 1);
  return {
    ...guest.hostedBy("omission"),
    start: (input, context) => ({
      ...guest.start(input, guest.contextOver(context)),
      support: [],
      valid: [],
      pending: [],
    }),
    send: ({ inner, support }) => ({ state: inner, support }),
    // A late report is never delivered, but another process's report may rest on it.
    receiveLate: (state, late) => ({ ...state, pending: [...state.pending, ...late] }),
    receive(state, inbox, context) {
      const { id, n, round } = context;
      const validator = new Validator(guest, state.valid, guest.contextOver(context));
      const arrived = [...inbox].map(([from, message]) => ({ from, round, message }));
      const pending = validator.examine([...state.pending, ...arrived]);
      const support = range(1, n).filter((from) => validator.has(from, round));
      if (!support.includes(id))
        throw new InputError(`the process could not repeat its own last step. ${MUST_BE_DETERMINISTIC}`);
      const valid = inRoundOrder(validator.valid);
      return { ...validator.replay(id, round, support), support, valid, pending };
    },
    forgeries: (_from, _to, context) =>
      context.values.map((input) => loneReport(guest, input, guest.contextOver(context))),
  };
}

/** The report of a process that had this input and has heard nobody else: a lie that needs no accomplice. */
function loneReport<State, Message>(
  guest: Guest<State, Message>,
  input: number,
  context: Context,
): StateReport<State> {
  const { id } = context;
  let state = guest.start(input, contextOf(id, 0, context)).inner;
  for (const round of range(1, context.round - 1)) {
    const then = contextOf(id, round, context);
    const { ready, outbox } = guest.send(state, then);
    state = guest.receive(ready, inboxFrom([[id, outbox]], id), then).inner;
  }
  return { state, support: context.round === 1 ? [] : [id] };
}
