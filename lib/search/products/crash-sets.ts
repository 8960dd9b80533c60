import type { Budget } from "../../checker/budget.js";

export const BYTES_PER_CRASH_SET = 400;

/** Processes that crash in the same round. */
export interface CrashSet {
  members: readonly number[];
  /** Where in the list the sets with one member fewer are. They all come earlier, and the last lacks the last member. */
  smaller: readonly number[];
}

/**
 * Every set of at most `most` of the candidates, smallest first. A candidate that is tied to the process before it
 * is interchangeable with that one, so it is taken only together with it.
 */
export function crashSets(
  candidates: readonly number[],
  tied: readonly number[],
  most: number,
  budget: Budget,
): CrashSet[] {
  const sets: CrashSet[] = [{ members: [], smaller: [] }];
  const places = new Map([["", 0]]);
  // The loop also visits the sets that it adds.
  for (const { members } of sets) {
    if (members.length === most) break;
    const last = members.at(-1) ?? -1;
    for (const process of candidates) {
      if (process <= last || (tied.includes(process) && process !== last + 1)) continue;
      budget.spend(most);
      budget.allocate(BYTES_PER_CRASH_SET);
      const larger = [...members, process];
      const smaller = larger.flatMap(
        (removed) => places.get(larger.filter((member) => member !== removed).join()) ?? [],
      );
      places.set(larger.join(), sets.push({ members: larger, smaller }) - 1);
    }
  }
  return sets;
}
