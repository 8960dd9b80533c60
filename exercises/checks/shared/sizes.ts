import { range } from "consensus-lab";

export interface Size {
  n: number;
  f: number;
  values?: number[];
  /** For a size that is too large to search. */
  samples?: number;
}

/** Small sizes at which two or more processes are nonfaulty, and so can disagree. */
export const TWO_NONFAULTY: Size[] = range(1, 4).flatMap((f) => range(f + 2, f + 4).map((n) => ({ n, f })));
