// Small algorithms and protocols, as a user would write them.
import { floodSet, sharedQueue, sharedRegister } from "consensus-lab";

export { default as coordinator } from "../fixtures/released/coordinator.mjs";

/** Keeps every context and inbox that it is given. */
export const diary = {
  name: "diary",
  rounds: () => 2,
  start: (input, context) => ({ input, seen: [copyOf(context)] }),
  send: ({ input }, to, { id }) => (to === id ? null : input),
  receive(state, inbox, context) {
    state.seen.push({ ...copyOf(context), inbox: [...inbox] });
    return state;
  },
  decide: ({ input }, { round }) => input + round - 1,
  describe: ({ seen }) => `${seen.length} entries`,
  bits: (_message, { round }) => 10 * round,
};

function copyOf({ id, n, f, round, rounds, values, neighbours, stopped }) {
  return { id, n, f, round, rounds, values: [...values], neighbours: [...neighbours], stopped: [...stopped] };
}

export const always = (decision) => ({ ...floodSet, name: "always", decide: () => decision });

export const guessing = {
  name: "guessing",
  rounds: () => 1,
  coins: () => [0, 0, 1],
  start: (input, _context, guess) => ({ input, guess }),
  send: ({ input }) => input,
  receive: ({ input, guess }, inbox, { id }) => ({ input, guess: inbox.get(3 - id) ?? guess }),
  decide: ({ input, guess }) => Math.min(input, guess),
};

/** Blocks if p1 crashes. */
export const followP1 = {
  name: "follow-p1",
  start: (input, { id }) => ({ state: null, broadcast: id === 1 ? [input] : [] }),
  receive: (_state, value) => ({ state: value }),
  decide: (value) => value ?? undefined,
};

/** Decides the first value that it hears, or its own after a timeout. It sends each value twice. */
export const impatient = {
  name: "impatient",
  start: (input, { id, n }) => ({
    state: { input, choice: null },
    send: [input, input].map((message) => ({ to: (id % n) + 1, message })),
  }),
  receive: (state, value) => ({ state: { ...state, choice: state.choice ?? value } }),
  timeout: (state) => ({ state: { ...state, choice: state.choice ?? state.input } }),
  decide: ({ choice }) => choice ?? undefined,
  describe: ({ choice }) => `chose ${choice}`,
};

/** Never decides, and keeps one message going round. */
export const pingPong = {
  name: "ping-pong",
  start: (_input, { id }) => ({ state: 0, send: id === 1 ? [{ to: 2, message: "ball" }] : [] }),
  receive: (state, message, from) => ({ state, send: [{ to: from, message }] }),
  decide: () => undefined,
};

/** For two processes: writes its value, reads the other's, and adopts it and tries again if they differ. */
export const polite = {
  name: "polite",
  objects: () => ({ R1: sharedRegister(), R2: sharedRegister() }),
  start: (value) => ({ value, line: "write" }),
  next: ({ value, line }, { id }) => (line === "write" ? [`R${id}`, "write", value] : [`R${3 - id}`, "read"]),
  update({ value, line }, read) {
    if (line === "write") return { value, line: "read" };
    return read === null || read === value ? { value, line: "done" } : { value: read, line: "write" };
  },
  decide: ({ value, line }) => (line === "done" ? value : undefined),
};

/** Decides what it dequeues, whatever its input. */
export const lottery = {
  name: "lottery",
  objects: () => ({ Q: sharedQueue([0, 1]) }),
  start: () => null,
  next: () => ["Q", "dequeue"],
  update: (_state, response) => response,
  decide: (state) => state ?? undefined,
};

export const nobodyDecides = (value) => ({
  name: `nobody decides ${value}`,
  violation: ({ processes }) =>
    processes.some(({ decision }) => decision === value) ? "One does." : undefined,
});
