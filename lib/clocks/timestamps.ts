import { sum } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { literal } from "../core/format.js";
import { propagate, type EventDiagram } from "./diagram.js";
import { mergeClocks, tickClock, type VectorClock } from "./vector-clock.js";

/** Each event's Lamport time, by name: the largest time among its immediate causes, plus the increment. */
export function lamportClocks(diagram: EventDiagram, increment = 1): Map<string, number> {
  requireIncrement(increment);
  return propagate(diagram, (causes) => Math.max(0, ...causes) + increment);
}

/** Each event's vector clock, by name: the maximum of its immediate causes' clocks, plus one for itself. */
export function vectorClocks(diagram: EventDiagram): Map<string, VectorClock> {
  return propagate(diagram, (causes, { process }) => tickClock(mergeClocks(...causes), process));
}

/** The number of unordered pairs of concurrent events. It compares no pairs, so its time is linear in the events. */
export function countConcurrentPairs(diagram: EventDiagram): number {
  return concurrentPairsAmong([...vectorClocks(diagram).values()].map(sizeOfPast));
}

/** A clock's entries count its event and everything that happens before it. */
export function sizeOfPast(clock: VectorClock): number {
  return sum(Object.values(clock)) - 1;
}

/** Every pair is concurrent or ordered, and an ordered pair is counted once, in the past of its later event. */
export function concurrentPairsAmong(pastSizes: readonly number[]): number {
  return (pastSizes.length * (pastSizes.length - 1)) / 2 - sum(pastSizes);
}

function requireIncrement(increment: number): void {
  if (!(Number.isFinite(increment) && increment > 0))
    throw new InputError(`The increment must be a number above 0, not ${literal(increment)}.`);
}
