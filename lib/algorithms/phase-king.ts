import { range } from "../core/collections.js";
import type { Algorithm, Context } from "../rounds/algorithm.js";
import { asValue, DEFAULT_VALUE, inLastRound, majority, votesFor } from "./values.js";

/** A preference, and between the two rounds of a phase its count. */
export interface PhaseKingState {
  preference: number;
  /** Between the two rounds of a phase: how many voted for the preference. */
  votes?: number;
}

/** The king of phase k is process k. A phase has two rounds. */
export function kingOf({ round, n }: Pick<Context, "round" | "n">): number {
  return ((Math.ceil(round / 2) - 1) % n) + 1;
}

/** Phase king with another default value. */
export function phaseKingWith({ defaultValue }: { defaultValue: number }): Algorithm<PhaseKingState, number> {
  return {
    name: "phase-king",
    rounds: ({ f }) => 2 * (f + 1),
    start: (input) => ({ preference: input }),
    send: ({ preference }, _to, context) =>
      context.round % 2 === 1 || context.id === kingOf(context) ? preference : undefined,
    receive({ preference, votes = 0 }, inbox, context) {
      const { n, f, round } = context;
      const heardFrom = (id: number): number => asValue(inbox.get(id), context) ?? defaultValue;
      if (round % 2 === 0) return { preference: votes > n / 2 + f ? preference : heardFrom(kingOf(context)) };
      const ballots = range(1, n).map(heardFrom);
      const winner = majority(ballots) ?? defaultValue;
      return { preference: winner, votes: votesFor(winner, ballots) };
    },
    decide: inLastRound(({ preference }) => preference),
    describe: ({ preference, votes }) =>
      votes === undefined ? preference.toString() : `${preference} ×${votes}`,
    forgeries: (_from, _to, { values }) => values,
  };
}

/** Agreement despite f traitors, for n > 4f: vote, then follow the phase's king unless the vote was overwhelming. */
export const phaseKing: Algorithm<PhaseKingState, number> = phaseKingWith({ defaultValue: DEFAULT_VALUE });
