import { crash } from "consensus-lab";
import type { Fault } from "consensus-lab";

/** As in the notebooks. */
export interface Crash {
  round: number;
  process: number;
  reaches: number[];
}

/** Each of these processes but the last crashes in turn, heard only by the next. Random samples seldom hit this. */
export function crashesAlong(chain: readonly number[]): Fault[] {
  return chain
    .slice(1)
    .map((next, index) => crash({ round: index + 1, process: chain[index], reaches: [next] }));
}
