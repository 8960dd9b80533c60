import { format } from "../core/format.js";
import type { Algorithm } from "../rounds/algorithm.js";
import { sign } from "../rounds/signatures.js";
import { agreementFromBroadcast } from "./agreement-from-broadcast.js";
import { everyChain, tellingChains } from "./forged-chains.js";
import { chainsIn, type Chain } from "./signature-chains.js";
import { DEFAULT_VALUE, inLastRound, onlyElement, union, type Values } from "./values.js";

/** What a process knows of one signed broadcast. */
export interface DolevStrongState {
  accepted: Values;
  /** The chains to send in the next round. */
  relay: Chain[];
}

/** Broadcast despite any f < n traitors, given signatures: in round k, believe a chain of k signers. */
export function dolevStrongBroadcast(sender: number): Algorithm<DolevStrongState, Chain[]> {
  return {
    name: "dolev-strong-broadcast",
    rounds: ({ f }) => f + 1,
    start: (input, context) =>
      context.id === sender
        ? { accepted: new Set([input]), relay: [sign(input, context)] }
        : { accepted: new Set(), relay: [] },
    send: ({ relay }) => (relay.length > 0 ? relay : undefined),
    receive({ accepted }, inbox, context) {
      const relay: Chain[] = [];
      for (const { chain, value, signers } of chainsIn(inbox, context)) {
        if (signers[0] !== sender || signers.length !== context.round || accepted.has(value)) continue;
        accepted.add(value);
        if (context.round < context.rounds) relay.push(sign(chain, context));
      }
      return { accepted: union(accepted), relay };
    },
    decide: inLastRound(({ accepted }) => onlyElement(accepted) ?? DEFAULT_VALUE),
    describe: ({ accepted }) => format(accepted),
    forgeries: (from, _to, context) => everyChain(sender, from, context),
  };
}

/** Agreement despite f traitors, for n > 2f, given signatures: all broadcast, and the majority wins. */
export const dolevStrong: Algorithm<DolevStrongState[], Map<number, Chain[]>> = {
  ...agreementFromBroadcast((sender) => ({
    ...dolevStrongBroadcast(sender),
    forgeries: (from, _to, context) => tellingChains(sender, from, context),
  })),
  name: "dolev-strong",
};
