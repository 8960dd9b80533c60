import { isArray, isWholeNumber } from "../core/validate.js";
import type { Context } from "../rounds/algorithm.js";
import { isSigned, type Signed } from "../rounds/signatures.js";
import { asValue } from "./values.js";

/** A value, signed by one process, and that signed by another, and so on. */
export type Chain = Signed<number | Chain>;

/** A well-formed chain, with the value inside it and who signed it. */
export interface OpenedChain {
  chain: Chain;
  value: number;
  /** In the order in which they signed. */
  signers: number[];
}

/** Every chain in the inbox that has a legal value and distinct signers. An ill-formed message counts as missing. */
export function chainsIn(inbox: ReadonlyMap<number, unknown>, context: Context): OpenedChain[] {
  return [...inbox.values()].flatMap((message) => {
    const opened = isArray(message) ? Array.from(message, (chain) => open(chain, context)) : [];
    return opened.every((chain) => chain !== undefined) ? opened : [];
  });
}

function open(chain: unknown, context: Context): OpenedChain | undefined {
  const signers: number[] = [];
  let inner = chain;
  for (; isSigned(inner); inner = inner.content) {
    if (!isWholeNumber(inner.signedBy, 1, context.n) || signers.includes(inner.signedBy)) return undefined;
    signers.unshift(inner.signedBy);
  }
  const value = asValue(inner, context);
  return value === undefined || signers.length === 0 ? undefined : { chain: chain as Chain, value, signers };
}
