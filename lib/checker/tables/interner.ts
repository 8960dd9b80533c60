import { copy, partsOf, shapeOf } from "../../core/data.js";
import type { Allowance } from "../budget.js";
import { Hasher, identical } from "./identity.js";

/** The number of `undefined` in every `Interner`: no message, no decision, no state. */
export const NOTHING = 0;

/** Rough sizes in V8, for the memory limit. */
const BYTES_PER_ENTRY = 250;
const BYTES_PER_PART = 48;

/** Hashes are cut to fit V8's small integers, which are the quickest keys. */
const HASH_BITS = 0x3fffffff;

/** Numbers distinct plain data 0, 1, 2, …, so that a search compares and stores only integers. */
export class Interner<T> {
  private readonly values: T[] = [];
  private readonly copiers: ((value: T) => T)[] = [];
  /** The newest value with each hash, and for each value the one before it with the same. */
  private readonly newest = new Map<number, number>();
  private readonly earlier: number[] = [];
  private readonly hasher = new Hasher();

  constructor(private readonly budget: Allowance) {
    this.add(undefined);
  }

  /** The number of a value. It keeps a copy, so the caller may go on to change the original. */
  readonly add = (value: T | undefined): number => {
    const { hasher, values, earlier } = this;
    hasher.parts = hasher.characters = 0;
    const hash = hasher.hash(value) & HASH_BITS;
    this.budget.spend(hasher.parts + (hasher.characters >> 4));
    const newest = this.newest.get(hash) ?? -1;
    for (let number = newest; number >= 0; number = earlier[number])
      if (identical(value, values[number])) return number;

    this.budget.allocate(BYTES_PER_ENTRY + BYTES_PER_PART * hasher.parts + 2 * hasher.characters);
    this.newest.set(hash, values.length);
    earlier.push(newest);
    this.copiers.push(copierFor(value) as (value: T) => T);
    return values.push(copy(value as T)) - 1;
  };

  /** The stored value itself, which the caller must not change. */
  peek(number: number): T {
    return this.values[number];
  }

  /** A copy that the caller may change. */
  get(number: number): T {
    const value = this.values[number];
    return typeof value === "object" ? this.copiers[number](value) : value;
  }
}

const SHALLOW_COPIERS = {
  primitive: (value: unknown) => value,
  array: (items: unknown[]) => items.slice(),
  set: (set: Set<unknown>) => new Set(set),
  map: (map: Map<unknown, unknown>) => new Map(map),
  object: (fields: object) => ({ ...fields }),
};

/** Most states and messages hold only primitives, and built-in copies of those are much the quickest. */
function copierFor(value: unknown): (value: never) => unknown {
  const isFlat = partsOf(value).every((part) => shapeOf(part) === "primitive");
  return isFlat ? SHALLOW_COPIERS[shapeOf(value)] : copy;
}
