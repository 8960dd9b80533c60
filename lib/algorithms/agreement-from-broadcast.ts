import { range, remember } from "../core/collections.js";
import { format } from "../core/format.js";
import type { Algorithm } from "../rounds/algorithm.js";
import { forgeriesOf } from "../rounds/forgeries.js";
import { requireDeterministic } from "../rounds/program.js";
import { DEFAULT_VALUE, inLastRound, majority } from "./values.js";

/**
 * Agreement for n > 2f from any broadcast that decides in its last round. Every process broadcasts its input,
 * all at once, and all decide the majority of what was delivered. A message is keyed by whose broadcast it serves.
 * Each of its forgeries lies in one broadcast and is silent in the rest: every mixture would be too many.
 */
export function agreementFromBroadcast<State, Message>(
  broadcastFrom: (sender: number) => Algorithm<State, Message>,
): Algorithm<State[], Map<number, Message>> {
  const broadcasts = new Map<number, Algorithm<State, Message>>();
  const each = <T>(n: number, act: (broadcast: Algorithm<State, Message>, sender: number) => T): T[] =>
    range(1, n).map((sender) =>
      act(
        remember(broadcasts, sender, () => broadcastFrom(sender)),
        sender,
      ),
    );
  const first = broadcastFrom(1);
  requireDeterministic(first);
  return {
    name: `agreement from ${first.name}`,
    rounds: (system) => first.rounds(system),
    start: (input, context) => each(context.n, (broadcast) => broadcast.start(input, context)),
    send: (states, to, context) =>
      bundle(each(context.n, (broadcast, sender) => broadcast.send(states[sender - 1], to, context))),
    receive: (states, inbox, context) =>
      each(context.n, (broadcast, sender) =>
        broadcast.receive(states[sender - 1], unbundle(inbox, sender), context),
      ),
    decide: inLastRound((states, context) => {
      const delivered = each(context.n, (broadcast, sender) => broadcast.decide(states[sender - 1], context));
      return majority(delivered.map((value) => value ?? DEFAULT_VALUE)) ?? DEFAULT_VALUE;
    }),
    describe: (states) =>
      each(
        states.length,
        (broadcast, sender) => broadcast.describe?.(states[sender - 1]) ?? format(states[sender - 1]),
      ).join(""),
    // An empty list would let a search say "holds" having tried only silence.
    ...(first.forgeries && {
      *forgeries(from, to, context) {
        const lies = each(context.n, (broadcast) => forgeriesOf(broadcast, from, to, context));
        for (const [index, messages] of lies.entries()) {
          for (const message of messages) yield new Map([[index + 1, message]]);
        }
      },
    }),
  };
}

function bundle<Message>(parts: (Message | undefined)[]): Map<number, Message> | undefined {
  const entries = parts.flatMap((part, index) => (part === undefined ? [] : [[index + 1, part] as const]));
  return entries.length > 0 ? new Map(entries) : undefined;
}

function unbundle<Message>(inbox: ReadonlyMap<number, unknown>, sender: number): Map<number, Message> {
  const parts = new Map<number, Message>();
  for (const [from, message] of inbox) {
    const part: unknown = message instanceof Map ? message.get(sender) : undefined;
    if (part !== undefined) parts.set(from, part as Message);
  }
  return parts;
}
