import { ascending } from "../core/collections.js";
import type { Context } from "../rounds/algorithm.js";

/** What an algorithm falls back on when it has no better value. */
export const DEFAULT_VALUE = 0;

/** A set of input values, such as FloodSet's W. */
export type Values = Set<number>;

/** All the numbers in any of the collections. They are sorted, so that equal sets are the same state. */
export function union(...collections: Iterable<number>[]): Values {
  const all = new Set<number>();
  for (const collection of collections) for (const value of collection) all.add(value);
  return new Set(ascending(all));
}

/** The numbers in the first collection that the second lacks. */
export function difference(values: Iterable<number>, removed: ReadonlySet<number>): Values {
  return new Set([...values].filter((value) => !removed.has(value)));
}

/** The element of a set that has exactly one, and otherwise undefined. */
export function onlyElement<T>(set: ReadonlySet<T>): T | undefined {
  const [first] = set;
  return set.size === 1 ? first : undefined;
}

/** The smallest of the numbers. */
export function minimum(values: Iterable<number>): number {
  return Math.min(...values);
}

/** The value that more than half of the votes are for, or undefined if there is none. */
export function majority(votes: readonly number[]): number | undefined {
  return [...new Set(votes)].find((value) => 2 * votesFor(value, votes) > votes.length);
}

/** How many of the votes are for this value. */
export function votesFor(value: number, votes: readonly number[]): number {
  return votes.filter((vote) => vote === value).length;
}

/** Turns a decision rule into a `decide` that applies it after the last round, and not before. */
export function inLastRound<State>(
  rule: (state: State, context: Context) => number | undefined,
): (state: State, context: Context) => number | undefined {
  return (state, context) => (context.round === context.rounds ? rule(state, context) : undefined);
}

/** The message if it is one of the values, and otherwise undefined: an ill-formed message counts as missing. */
export function asValue(message: unknown, { values }: Pick<Context, "values">): number | undefined {
  return values.find((value) => value === message);
}
