import { createHash } from "node:crypto";
import fc from "fast-check";

const digests = new Map();

/** An arbitrary but fixed function of its arguments, to a number below `size`. */
function table(size, ...parts) {
  const key = JSON.stringify(parts);
  if (!digests.has(key)) digests.set(key, createHash("md5").update(key).digest().readUInt16BE());
  return digests.get(key) % size;
}

/** Algorithms that mean nothing. Each has a random choice of the habits that a clever search might get wrong. */
export const arbitraryAlgorithms = fc
  .record({
    seed: fc.nat(),
    usesId: fc.boolean(),
    usesIdLate: fc.boolean(),
    usesRound: fc.boolean(),
    perReceiver: fc.boolean(),
    inPlace: fc.boolean(),
    sendChangesState: fc.boolean(),
    rarity: fc.constantFrom(2, 5, 40),
  })
  .map(({ seed, usesId, usesIdLate, usesRound, perReceiver, inPlace, sendChangesState, rarity }) => ({
    name: `arbitrary ${JSON.stringify({ seed, usesId, usesIdLate, usesRound, perReceiver, inPlace, sendChangesState, rarity })}`,
    rounds: () => 2,
    start: (input, context) => ({ x: [input + (usesId ? context.id % 2 : 0)] }),
    send(state, to, context) {
      if (sendChangesState) state.x[0] = table(4, seed, "tick", state.x);
      const pick = table(
        4,
        seed,
        "send",
        state.x,
        perReceiver && to,
        usesId && context.id,
        usesRound && context.round,
      );
      return [undefined, 0, null, state.x][pick];
    },
    receive(state, inbox, context) {
      // Reading the id only now and then tests the sharing of results between processes.
      const id = (usesId || (usesIdLate && inbox.size === 1)) && context.id;
      const x = table(
        4,
        seed,
        "receive",
        state.x,
        [...inbox],
        id,
        usesRound && context.round,
        usesIdLate && context.stopped,
      );
      if (!inPlace) return { x: [x] };
      for (const message of inbox.values()) if (Array.isArray(message)) message.push("scribble");
      state.x[0] = x;
      return state;
    },
    decide(state, context) {
      if (context.round < context.rounds && table(3, seed, "early", state.x) > 0) return undefined;
      return Number(table(rarity, seed, "decide", state.x, usesId && context.id) === 0);
    },
    forgeries: (_from, to) => (perReceiver && to === 1 ? [0] : [0, [1]]),
  }));

/** Flooding with a random choice of rules, so that some are right and others fail only in a corner. */
export const floodingAlgorithms = fc
  .record({
    extraRounds: fc.constantFrom(0, 1, 1),
    sends: fc.constantFrom("all", "fresh", "least", "upwards"),
    rule: fc.constantFrom("least", "only", "first", "last"),
    hasty: fc.constantFrom("never", "never", "unchanged", "fullInbox"),
  })
  .map(({ extraRounds, sends, rule, hasty }) => ({
    name: `flooding ${JSON.stringify({ extraRounds, sends, rule, hasty })}`,
    rounds: ({ f }) => Math.max(1, f + extraRounds),
    start: (input) => ({ known: new Set([input]), fresh: [input], ready: false }),
    send({ known, fresh }, to, context) {
      if (sends === "upwards") return to >= context.id || context.round > 1 ? [...known] : undefined;
      return { all: [...known], fresh: fresh.length > 0 ? fresh : undefined, least: [Math.min(...known)] }[
        sends
      ];
    },
    receive(state, inbox, { n }) {
      state.fresh = [...new Set([...inbox.values()].flat())].filter((value) => !state.known.has(value));
      for (const value of state.fresh) state.known.add(value);
      state.ready = { never: false, unchanged: state.fresh.length === 0, fullInbox: inbox.size === n }[hasty];
      return state;
    },
    decide({ known, ready }, { round, rounds }) {
      if (!ready && round < rounds) return undefined;
      const values = [...known];
      return {
        least: Math.min(...values),
        only: known.size === 1 ? values[0] : 0,
        first: values[0],
        last: values.at(-1),
      }[rule];
    },
    forgeries: () => [[0], [1]],
  }));

/** Signs every message, and files what arrives under its signer. So a traitor gains by replaying what it has heard. */
export const signing = (algorithm) => ({
  ...algorithm,
  send(state, to, context) {
    const content = algorithm.send(state, to, context);
    return content === undefined ? undefined : { signedBy: context.id, content };
  },
  receive: (state, inbox, context) =>
    algorithm.receive(
      state,
      new Map([...inbox.values()].map(({ signedBy, content }) => [signedBy, content])),
      context,
    ),
  forgeries: (from, to, context) =>
    algorithm
      .forgeries(from, to, context)
      .flatMap((content) => [from, (from % context.n) + 1].map((signedBy) => ({ signedBy, content }))),
});
