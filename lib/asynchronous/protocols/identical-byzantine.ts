import { remember } from "../../core/collections.js";
import { copy, keyOf } from "../../core/data.js";
import { InputError } from "../../core/errors.js";
import { isWholeNumber } from "../../core/validate.js";
import type { AsyncContext, MessagePassingProtocol, Reaction } from "../protocol.js";
import { requireProtocol, usesMemory } from "../system.js";

/** A message of the layer, about the k-th broadcast of `sender`. k counts from 1. */
export interface RelayMessage<Message = unknown> {
  type: "init" | "echo" | "ready";
  sender: number;
  k: number;
  content: Message;
}

/** A process of the asynchronous identical-Byzantine layer. */
export interface RelayState<State = unknown, Message = unknown> {
  /** The state of the protocol above. */
  inner: State;
  /** How many broadcasts that protocol has made. */
  broadcasts: number;
  /** Element j − 1 lists the messages of process j that have been passed up, in the order that it sent them. */
  accepted: Message[][];
  /** Its first decision, if it made that on accepting a message. */
  decision?: number;
  /** By sender and k. */
  tallies: Map<string, Tally<Message>>;
}

interface Tally<Message> {
  echoed: boolean;
  readied: boolean;
  /** The processes that have sent each echo and each ready, by type and content. */
  backers: Map<string, Set<number>>;
  /** Kept until the sender's earlier broadcasts have been accepted. */
  agreed?: { content: Message };
}

/** What a process does about one broadcast, now that `count` processes have sent it this same message. */
function relayRule(
  type: RelayMessage["type"],
  count: number,
  tally: Tally<unknown>,
  { n, f }: AsyncContext,
): Deeds {
  return {
    echo: type === "init" && !tally.echoed,
    ready:
      !tally.readied && ((type === "echo" && count >= n - f) || (type === "ready" && count >= n - 2 * f)),
    accept: type === "ready" && count >= n - f && !tally.agreed,
  };
}

type Deeds = Record<"echo" | "ready" | "accept", boolean>;

/**
 * Runs a protocol so that traitors cannot tell different processes different things. It needs n > 3f, and a protocol that
 * only broadcasts. Every nonfaulty process accepts the same messages from each sender, in the same order, in the end;
 * from a nonfaulty sender, they are exactly the ones that it broadcast. A traitor can still broadcast nonsense.
 */
export function asyncIdenticalByzantine<State, Message>(
  protocol: MessagePassingProtocol<State, Message>,
): MessagePassingProtocol<RelayState<State, Message>, RelayMessage<Message>> {
  requireProtocol(protocol);
  if (usesMemory(protocol)) throw new InputError("asyncIdenticalByzantine needs a message-passing protocol.");
  const unsupported = (["timers", "recover", "suspect", "trust"] as const).find((name) => name in protocol);
  if (unsupported)
    throw new InputError(
      `asyncIdenticalByzantine would never call ${protocol.name}'s ${unsupported}. Leave it out.`,
    );
  type Layer = RelayState<State, Message>;
  type Relay = RelayMessage<Message>;

  /** Takes on the inner protocol's new state, and turns its broadcasts into inits. */
  function adopt(state: Layer, reaction: Reaction<State, Message>, sender: number): Relay[] {
    if (reaction.send?.length)
      throw new InputError("above this layer a protocol may only broadcast, not send.");
    if (reaction.history?.length)
      throw new InputError("above this layer a protocol cannot record a history.");
    state.inner = reaction.state;
    return (reaction.broadcast ?? []).map((content) => ({
      type: "init",
      sender,
      k: ++state.broadcasts,
      content: copy(content),
    }));
  }

  function passUp(state: Layer, sender: number, context: AsyncContext): Relay[] {
    const accepted = state.accepted[sender - 1];
    const agreed = state.tallies.get(`${sender}/${accepted.length + 1}`)?.agreed;
    if (!agreed) return [];
    accepted.push(agreed.content);
    const inits = adopt(
      state,
      protocol.receive(state.inner, copy(agreed.content), sender, context),
      context.id,
    );
    // The first decision is final, even if the next message of this same step would undo it.
    state.decision ??= protocol.decide(copy(state.inner), context);
    return [...inits, ...passUp(state, sender, context)];
  }

  return {
    name: `${protocol.name} on identical Byzantine`,
    start(input, context) {
      const reaction = protocol.start(input, context);
      const accepted = Array.from({ length: context.n }, () => []);
      const state: Layer = { inner: reaction.state, broadcasts: 0, accepted, tallies: new Map() };
      return { state, broadcast: adopt(state, reaction, context.id) };
    },
    receive(state, message, from, context) {
      if (!isWellFormed(message, from, context)) return { state };
      const { type, sender, k, content } = message;
      const blank = (): Tally<Message> => ({ echoed: false, readied: false, backers: new Map() });
      const tally = remember(state.tallies, `${sender}/${k}`, blank);
      const count = remember(tally.backers, keyOf([type, content]), () => new Set()).add(from).size;
      const { echo, ready, accept } = relayRule(type, count, tally, context);
      tally.echoed ||= echo;
      tally.readied ||= ready;
      if (accept) tally.agreed = { content };
      const relays: Relay[] = echo || ready ? [{ type: echo ? "echo" : "ready", sender, k, content }] : [];
      return { state, broadcast: [...relays, ...passUp(state, sender, context)] };
    },
    ...(protocol.timeout && {
      timeout(state: Layer, context: AsyncContext) {
        const reaction = protocol.timeout?.(state.inner, context) ?? { state: state.inner };
        return { state, broadcast: adopt(state, reaction, context.id) };
      },
    }),
    decide: ({ inner, decision }, context) => decision ?? protocol.decide(inner, context),
  };
}

function isWellFormed(message: unknown, from: number, { n }: AsyncContext): boolean {
  const { type, sender, k } = Object(message) as Partial<RelayMessage>;
  const isKnown = type === "init" ? sender === from : type === "echo" || type === "ready";
  return isKnown && isWholeNumber(sender, 1, n) && isWholeNumber(k, 1);
}
