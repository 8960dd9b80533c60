/** What the links of a network do with the messages in transit. */
import { identical } from "../../checker/tables/identity.js";
import { combinations, range } from "../../core/collections.js";
import type { Assumptions } from "../assumptions.js";
import type { Configuration } from "../configuration.js";
import type { Envelope } from "../steps.js";

const onSameLink = (a: Envelope, b: Envelope): boolean => a.from === b.from && a.to === b.to;

const areEqual = (a: Envelope, b: Envelope): boolean =>
  a === b || (onSameLink(a, b) && identical(a.message, b.message));

/** The messages in transit once these have been sent too. */
export function afterSending(
  inTransit: readonly Envelope[],
  sent: readonly Envelope[],
  { duplicates, fifo }: Assumptions,
): Envelope[] {
  if (!duplicates) return [...inTransit, ...sent];
  // A second copy adds nothing where the first can be duplicated, and copies without number would never be explored.
  const all = [...inTransit];
  for (const envelope of sent) {
    const rival = all.findLast((other) => (fifo ? onSameLink : areEqual)(other, envelope));
    if (!rival || !areEqual(rival, envelope)) all.push(envelope);
  }
  return all;
}

/** Of equal messages, the oldest is the one that goes. */
export function afterRemoving(inTransit: readonly Envelope[], envelope: Envelope): Envelope[] {
  return inTransit.toSpliced(
    inTransit.findIndex((other) => areEqual(other, envelope)),
    1,
  );
}

/** Whether an ordered link has another message ahead of this one. */
export function isQueued(envelope: Envelope, { inTransit }: Configuration): boolean {
  const first = inTransit.find((other) => onSameLink(other, envelope));
  return first !== undefined && !areEqual(first, envelope);
}

export function crossesPartition({ from, to }: Envelope, { partition }: Configuration): boolean {
  return partition !== undefined && partition.includes(from) !== partition.includes(to);
}

/** Every way to split the processes in two, each given as the side without p1. */
export function everySide(n: number): number[][] {
  return range(1, n - 1).flatMap((size) => [...combinations(range(2, n), size)]);
}

/** The side without p1, of the split that has these processes on one side. */
export function sideWithoutP1(side: readonly number[], n: number): number[] {
  return range(2, n).filter((id) => side.includes(id) !== side.includes(1));
}
