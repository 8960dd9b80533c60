// The package's main file would load six more generators, and Node's crypto, at every start.
import alea from "seedrandom/lib/alea.js";
import { InputError } from "./errors.js";
import { literal } from "./format.js";

/** The same seed gives the same choices, on every machine. */
export type Seed = number | string;

/** A repeatable source of randomness. */
export interface Random {
  /** A number from 0 up to, but not including, 1. */
  fraction(): number;
  /** A whole number from `least` to `most`, both included. */
  between(least: number, most: number): number;
  /** True with the given probability. */
  chance(probability: number): boolean;
  pick<T>(items: readonly T[]): T;
  shuffled<T>(items: readonly T[]): T[];
}

/** Generators are numbered as they are made, so that a search can tell when an algorithm draws from an old one. */
export const generators = { made: 0, oldestUsed: Infinity };

/** Randomness that is the same for the same seeds, on every machine. Several seeds name a separate stream. */
export function seeded(...seeds: [Seed, ...Seed[]]): Random {
  const bad = (seeds as unknown[]).findIndex((seed) => typeof seed !== "number" && typeof seed !== "string");
  if (bad >= 0) throw new InputError(`A seed is a number or a string, not ${literal(seeds[bad])}.`);
  const [draw, number] = [alea(seeds.join("/")), generators.made++];
  const fraction = (): number => {
    generators.oldestUsed = Math.min(generators.oldestUsed, number);
    return draw();
  };
  const between = (least: number, most: number): number =>
    least + Math.floor(fraction() * (most - least + 1));
  return {
    fraction,
    between,
    chance: (probability) => fraction() < probability,
    pick: (items) => items[between(0, items.length - 1)],
    shuffled(items) {
      const result = [...items];
      for (let last = result.length - 1; last > 0; last--) {
        const other = between(0, last);
        [result[last], result[other]] = [result[other], result[last]];
      }
      return result;
    },
  };
}
