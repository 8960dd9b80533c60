import { literal } from "../core/format.js";
import type { Seed } from "../core/random.js";
import { requireWholeNumber } from "../core/validate.js";
import { count, withCommas } from "../core/words.js";
import type { SearchStrategy } from "./strategy.js";

export interface SampleOptions {
  /** Try this many random runs, not all of them. The verdict is then never `holds`. */
  samples?: number;
  /** The seed of the samples: 1 unless given. */
  seed?: Seed;
}

/** Tries so many random runs. `play` makes the one with this number, and returns it if it breaks a claim. */
export function sampling<Run>(
  { samples, seed = 1 }: SampleOptions,
  setting: string,
  play: (seed: Seed, sample: number) => Run | undefined,
): SearchStrategy<Run, "sampled"> {
  const total = requireWholeNumber("samples", samples, 1);
  let done = 0;
  return {
    find() {
      for (; done < total; done++) {
        const run = play(seed, done);
        if (run) return run;
      }
      return "sampled";
    },
    activity: () => `sample ${withCommas(done)} of ${withCommas(total)}`,
    covered: () => `Covered: ${count(done, "random execution")} ${setting}, from the seed ${literal(seed)}.`,
    notes: () => [],
  };
}
