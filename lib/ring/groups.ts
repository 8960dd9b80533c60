import { range } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { requireWholeNumber } from "../core/validate.js";
import { MAX_PROCESSES } from "../rounds/system.js";

/** The ids from 1 to n in three runs, as equal as can be. Each has at most f, so each could be the traitors. */
export function threeGroups({ n, f }: { n: number; f: number }): number[][] {
  requireWholeNumber("n, the number of processes,", n, 3, MAX_PROCESSES);
  requireWholeNumber(`With n = ${n}, f`, f, 1, n - 1);
  if (n > 3 * f) {
    throw new InputError(
      `The argument needs n ≤ 3f, and n = ${n}, f = ${f} can be solved. Give f of ${Math.ceil(n / 3)} or more, or use search.`,
    );
  }
  return range(0, 2).map((group) => range(Math.ceil((group * n) / 3) + 1, Math.ceil(((group + 1) * n) / 3)));
}

/** The index of the group that has this process. */
export function groupOf(id: number, groups: readonly (readonly number[])[]): number {
  return groups.findIndex((group) => id <= group[group.length - 1]);
}
