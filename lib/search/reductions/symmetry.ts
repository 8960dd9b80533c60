/** If an algorithm treats all processes alike, executions that differ only by a renaming need be tried only once. */
import type { Claim } from "../../checker/property.js";
import { range } from "../../core/collections.js";
import { seeded } from "../../core/random.js";
import type { Snapshot } from "../../rounds/execution.js";
import { failureModels } from "../../rounds/failure-models.js";
import { scopeOf, type Property } from "../../rounds/properties.js";
import type { System } from "../../rounds/system.js";
import { READS_ID, READS_STOPPED } from "../memo/call-cache.js";

/** Below this the search is quick without symmetry, and its verdict then rests on no declaration. */
export const SMALLEST_REDUCED_SYSTEM = 8;
const SHUFFLES = 8;

export class NotSymmetric extends Error {}

/** Whether renaming the processes turns each execution of this system into another. */
export function allowsRenaming({ failures, graph }: System): boolean {
  const { blames, choices } = failureModels[failures];
  return !graph && blames === "process" && !choices.includes("forge");
}

/** Why an algorithm's symmetry would not be sound in this search, if it would not. */
export function obstacleToSymmetry(
  system: System,
  claims: readonly Claim<Snapshot>[],
  filtersInputs: boolean,
): string | undefined {
  if (!allowsRenaming(system)) return "it serves only crashes and omissions, on the complete graph";
  if (filtersInputs) return "inputFilter may tell the processes apart";
  const unknown = claims.find((claim: Property) => !scopeOf(claim) && claim.symmetric !== true);
  return unknown && `"${unknown.name}" may tell the processes apart. If it does not, give it symmetric: true`;
}

/** Tests a declaration of symmetry as the search goes. Each method throws `NotSymmetric` if it is false. */
export class SymmetryTest {
  private tests = 0;

  requireAnonymous(method: string, reads: number): void {
    if (reads & (READS_ID | READS_STOPPED))
      throw new NotSymmetric(`${method} reads id, neighbours or stopped`);
  }

  requireBroadcast(sameForAll: boolean): void {
    if (!sameForAll) throw new NotSymmetric("send depends on the receiver");
  }

  /** This tries only a sample of the orders, in which each item has each place at least once. */
  requireOrderIgnored<T>(
    items: readonly T[],
    givesTheSame: (reordered: T[]) => boolean,
    complaint: string,
  ): void {
    const rotations = range(1, items.length - 1).map((by) => [...items.slice(by), ...items.slice(0, by)]);
    const random = seeded("symmetry", this.tests++);
    const shuffles = range(1, SHUFFLES).map(() => random.shuffled(items));
    if (![...rotations, items.toReversed(), ...shuffles].every(givesTheSame))
      throw new NotSymmetric(complaint);
  }
}
