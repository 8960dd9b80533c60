// Algorithms to put on the layers. None of them knows anything about layers.
import { inLastRound, range, seeded, type Algorithm, type Property } from "consensus-lab";

/** One slot: p1 may say "go" in round 1. The rounds after it give a late acceptance time to happen. */
export const order: Algorithm<string, string> = {
  name: "order",
  rounds: () => 3,
  start: (input, { id }) => (id === 1 && input === 1 ? "go" : "–"),
  send: (state, _to, { round }) => (round === 1 && state === "go" ? state : undefined),
  receive: (state, inbox) => inbox.get(1) ?? state,
  decide: () => 0,
  forgeries: (from, _to, { round }) => (from === 1 && round === 1 ? ["go", "stop"] : []),
};

/** One round, after which the state is who was heard. */
export const rollCall: Algorithm<number[], boolean> = {
  name: "roll-call",
  rounds: () => 1,
  start: () => [],
  send: () => true,
  receive: (_state, inbox) => [...inbox.keys()],
  decide: () => 0,
};

export const looksLikeCrashes: Property<any> = {
  name: "looks like crashes",
  holds({ processes, nonfaulty }) {
    const survivors = processes.filter(({ state, crashedIn }) => !state.halted && !crashedIn);
    return (
      nonfaulty.every(({ state }) => !state.halted) &&
      survivors.every(({ state }) => survivors.every(({ id }) => state.inner.includes(id)))
    );
  },
};

/** Only the round's coordinator speaks, and the others adopt what it says. It tolerates crashes and send omissions. */
export const rotatingCoordinator: Algorithm<number, number> = {
  name: "rotating-coordinator",
  rounds: ({ f }) => f + 1,
  start: (input) => input,
  send: (estimate, _to, { id, round }) => (id === round ? estimate : undefined),
  receive: (estimate, inbox, { round }) => inbox.get(round) ?? estimate,
  decide: inLastRound((estimate) => estimate),
};

/** Decides once it hears as many processes as in the round before, which is sound only under crashes. */
export const earlyDeciding: Algorithm<{ least: number; senders: number; settled: boolean }, number> = {
  name: "early-deciding",
  rounds: ({ f }) => f + 1,
  start: (input, { n }) => ({ least: input, senders: n, settled: false }),
  send: ({ least }) => least,
  receive: ({ senders }, inbox) => ({
    least: Math.min(...inbox.values()),
    senders: inbox.size,
    settled: inbox.size === senders,
  }),
  decide: ({ least, settled }, { round, rounds }) => (settled || round === rounds ? least : undefined),
};

/** Tells each receiver only the values that it has not heard from that receiver. Every function works in place. */
export const tactful: Algorithm<{ known: Set<number>; shared: number[][]; calls: number }, number[]> = {
  name: "tactful",
  rounds: ({ f }) => f + 1,
  start: (input, { n }) => ({ known: new Set([input]), shared: range(1, n).map(() => []), calls: 0 }),
  send(state, to) {
    const news = [...state.known].filter((value) => !state.shared[to - 1].includes(value));
    state.shared[to - 1].push(...news);
    return news.length > 0 ? news : undefined;
  },
  receive(state, inbox) {
    for (const [from, values] of inbox) {
      for (const value of values) state.known.add(value);
      state.shared[from - 1].push(...values.splice(0));
    }
    return state;
  },
  decide: (state, { rounds }) => (++state.calls === rounds ? Math.min(...state.known) : undefined),
};

/**
 * An arbitrary algorithm. Its state is a digest of every call, argument and context so far, so a layer that gets
 * any of them wrong changes it. Its messages include 0, false, null and silence.
 */
export function arbitrary(seed: number, { broadcasts = false } = {}): Algorithm<{ digest: number }, unknown> {
  const mix = (...parts: unknown[]): number => seeded(seed, JSON.stringify(parts)).between(0, 2 ** 30);
  const seen = ({ id, n, f, round, rounds, values, neighbours }) => [
    id,
    n,
    f,
    round,
    rounds,
    values,
    neighbours,
  ];
  return {
    name: `arbitrary-${seed}`,
    rounds: () => 2 + (seed % 2),
    start: (input, context) => ({ digest: mix(input, seen(context)) }),
    send(state, to, context) {
      if (!broadcasts) state.digest = mix(state.digest, to);
      const pick = mix(state.digest, seen(context));
      return [undefined, 0, false, null, pick, [pick]][pick % 6];
    },
    receive: ({ digest }, inbox, context) => ({ digest: mix(digest, [...inbox], seen(context)) }),
    decide(state, context) {
      state.digest = mix(state.digest, seen(context));
      return state.digest % 2 === 0 ? state.digest : undefined;
    },
  };
}
