// Asynchronous protocols that mean nothing, with a random choice of every feature and assumption.
import { range, sharedRegister } from "consensus-lab";
import { table } from "./differential.js";

/** A process has a mood, which decides what it ignores, and a little fuel, which each message that it sends uses up. */
export function generatedMessagePassing(random, seed) {
  const n = random.pick([2, 2, 3]);
  const [moods, fuel, deafness] = [
    random.between(2, 4),
    n === 2 ? random.between(1, 2) : 1,
    random.between(1, 3),
  ];
  const [climbs, echoes, records] = [random.chance(0.5), random.chance(0.3), random.chance(0.15)];
  const letter = (...keys) => ({
    to: 1 + table(n, seed, "to", keys),
    message: "ab"[table(2, seed, "text", keys)],
  });
  const react = (state, ...cause) => {
    if (table(4, seed, "ignores", state.mood, cause) < deafness) return { state };
    const drawn = table(moods, seed, "mood", state.mood, cause);
    const mood = climbs ? Math.max(drawn, state.mood) : drawn;
    // Answering one message with one keeps the graph finite without fuel, and gives it cycles.
    const isFree = echoes && cause[0] === "receive";
    if ((!isFree && state.fuel === 0) || table(3, seed, "quiet", state.mood, cause) === 0)
      return { state: { ...state, mood } };
    const history = records && !isFree ? [{ invoke: ["write", mood] }] : [];
    return { state: { mood, fuel: state.fuel - Number(!isFree) }, send: [letter(mood, cause)], history };
  };
  const detector = random.chance(0.3)
    ? random.pick(["perfect", "eventually-perfect", "eventually-strong", "omega", "unreliable"])
    : undefined;
  const hook = detector === "omega" ? "trust" : "suspect";
  const protocol = {
    name: "generated",
    start: (input, { id }) => ({
      state: { mood: input, fuel },
      send: range(1, table(n === 2 ? 3 : 2, seed, id)).map((k) => letter("first", id, k)),
    }),
    receive: (state, message, from, { id }) => react(state, "receive", message, from, id),
    decide: ({ mood }, { id }) => (table(3, seed, "decides", mood, id) > 0 ? mood % 2 : undefined),
    ...(random.chance(0.15) && { timeout: (state, { id }) => react(state, "timeout", id) }),
    ...(random.chance(0.25) && {
      timers: { x: (state, { id }) => react(state, "x", id), y: (state, { id }) => react(state, "y", id) },
    }),
    ...(random.chance(0.7) && { recover: (state) => ({ state: { ...state, mood: 0 } }) }),
    ...(detector && { [hook]: (state, other, { id }) => react(state, hook, other, id) }),
  };
  const options = {
    ...(n === 2 && random.chance(0.3) ? { n } : { inputs: range(1, n).map(() => random.between(0, 1)) }),
    ...{
      f: random.between(0, 1),
      fifo: random.chance(0.3),
      duplicates: random.chance(0.25),
      lossy: random.chance(0.25),
    },
    ...{ restarts: Number(random.chance(0.2)), partitions: Number(random.chance(0.15)), detector },
  };
  return { protocol, options: options as any };
}

export function generatedSharedMemory(random, seed) {
  const protocol = {
    name: "generated",
    objects: () => ({ A: sharedRegister(0), B: sharedRegister(0) }),
    start: (mood) => ({ mood }),
    next({ mood }, { id }) {
      const pick = table(6, seed, "next", mood, id);
      return pick < 2 ? ["AB"[pick], "read"] : ["AB"[pick % 2], "write", pick >> 2];
    },
    update: ({ mood }, seen, { id }) => ({ mood: table(6, seed, "update", mood, seen, id) }),
    decide: ({ mood }) => (mood >= 4 ? mood - 4 : undefined),
  };
  const n = random.between(2, 3);
  return { protocol, options: { n, f: random.between(0, n - 1) } as any };
}
