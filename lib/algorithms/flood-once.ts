import { format } from "../core/format.js";
import type { Algorithm } from "../rounds/algorithm.js";
import { everySet, setsIn } from "./value-sets.js";
import { difference, inLastRound, minimum, union, type Values } from "./values.js";

/** The values that a process knows, and those that it has yet to send. */
export interface FloodOnceState {
  known: Values;
  /** The values first heard in the round before: the only ones not yet sent. */
  fresh: Values;
}

/** Agreement despite f crashes, sending each value only once. Decides the minimum. */
export const floodOnce: Algorithm<FloodOnceState, Values> = {
  name: "flood-once",
  rounds: ({ f }) => f + 1,
  start: (input) => ({ known: new Set([input]), fresh: new Set([input]) }),
  send: ({ fresh }) => (fresh.size > 0 ? fresh : undefined),
  receive({ known }, inbox, context) {
    const heard = union(...setsIn(inbox, context));
    return { known: union(known, heard), fresh: difference(heard, known) };
  },
  decide: inLastRound(({ known }) => minimum(known)),
  describe: ({ known }) => format(union(known)),
  forgeries: everySet,
  symmetric: true,
};
