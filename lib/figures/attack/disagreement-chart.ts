import type { RandomisedAlgorithm } from "../../rounds/algorithm.js";
import { rounded } from "../../attack/explain.js";
import { sampledDisagreement, type SampledDisagreement } from "../../attack/sampled.js";
import { worstDisagreement, type WorstDisagreement } from "../../attack/worst-case.js";
import { InputError } from "../../core/errors.js";
import type { Graph } from "../../core/graph.js";
import { seeded, type Seed } from "../../core/random.js";
import { isArray, isWholeNumber, requireKnownOptions } from "../../core/validate.js";
import { count, list } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { BY_NAME, formulaLayers, SEPARATE_LEGENDS } from "../line-chart.js";
import { COLOURS, figure } from "../style.js";

export interface DisagreementChartOptions {
  /** The finding, in a line. */
  title: string;
  /** The algorithm for each number of rounds, such as `randomAttack`. */
  algorithm: (rounds: number) => RandomisedAlgorithm;
  n: number;
  /** The numbers of rounds to try. */
  rounds: readonly number[];
  graph?: Graph;
  /** How many runs to simulate for each. */
  trials: number;
  seed: Seed;
}

/** A figure, with the results that it shows. */
export interface DisagreementChart extends Figure {
  results: { rounds: number; worst: WorstDisagreement; sampled: SampledDisagreement }[];
}

const EXACT = "exact worst case";
const SAMPLED = "simulated, with 95% interval";
const BOUNDS = { "1/r": (r: number) => 1 / r, "1/(r + 1), the lower bound": (r: number) => 1 / (r + 1) };

/** The exact worst case against the number of rounds r, beside a simulation of the worst pattern, 1/r and 1/(r + 1). */
export function disagreementChart(options: DisagreementChartOptions): DisagreementChart {
  requireKnownOptions("disagreementChart", options, [
    "title",
    "algorithm",
    "n",
    "rounds",
    "graph",
    "trials",
    "seed",
  ]);
  const { title, algorithm: algorithmFor, n, graph, trials, seed } = options;
  if (typeof title !== "string")
    throw new InputError("disagreementChart needs a title that states the finding.");
  if (typeof algorithmFor !== "function") {
    throw new InputError("algorithm must be a function of the number of rounds, such as randomAttack.");
  }
  if (
    !isArray(options.rounds) ||
    options.rounds.length === 0 ||
    !options.rounds.every((r) => isWholeNumber(r, 1))
  ) {
    throw new InputError("rounds must list the numbers of rounds to try, such as [2, 4, 6].");
  }
  seeded(seed);
  const results = options.rounds.map((rounds) => {
    const algorithm = algorithmFor(rounds);
    const worst = worstDisagreement(algorithm, { n, rounds, graph });
    const pattern = { inputs: worst.inputs, adversary: worst.adversary, rounds, graph };
    return {
      rounds,
      worst,
      sampled: sampledDisagreement(algorithm, { ...pattern, trials, seed: `${seed}/${rounds}` }),
    };
  });
  const flawed = results.filter(({ worst }) => worst.flaw).map(({ rounds }) => String(rounds));
  const warning =
    flawed.length > 0 ? ` No solution for r = ${list(flawed)}: it breaks validity or termination.` : "";
  const subtitle = `n = ${n}. Each simulation is ${count(trials, "run")} of the worst loss pattern.${warning}`;
  const readings = results.map(
    ({ rounds, worst, sampled }) =>
      `r = ${rounds}: exactly ${worst.probability.text}, simulated ${rounded(sampled.estimate)}.`,
  );
  const description = `Chart of the probability of disagreement against r. ${title}. ${readings.join(" ")}${warning}`;
  return { ...figure({ title, subtitle, description }, specOf(results)), results };
}

function specOf(results: DisagreementChart["results"]): Parameters<typeof figure>[1] {
  const points = results.flatMap(
    ({ rounds: x, worst: { probability }, sampled: { estimate, low, high } }) => [
      { name: EXACT, x, y: probability.numerator / probability.denominator, tip: probability.text },
      {
        name: SAMPLED,
        x,
        y: estimate,
        low,
        high,
        tip: `${rounded(estimate)} (${rounded(low)} to ${rounded(high)})`,
      },
    ],
  );
  const rs = results.map(({ rounds }) => rounds);
  const bounds = Object.entries(BOUNDS).map(([name, bound]) => ({
    name,
    points: rs.map((r) => [r, bound(r)]),
  }));
  const domain = [EXACT, SAMPLED];
  return {
    width: 560,
    height: 320,
    encoding: {
      x: {
        field: "x",
        type: "quantitative",
        title: "rounds, r",
        scale: { zero: false, nice: false, padding: 18 },
        axis: { grid: false, values: rs, format: "d", labelOverlap: true },
      },
      y: { field: "y", type: "quantitative", title: "probability of disagreement" },
    },
    layer: [
      ...formulaLayers(bounds),
      {
        data: { values: points.filter(({ name }) => name === SAMPLED) },
        mark: { type: "rule", stroke: COLOURS.red, strokeWidth: 2 },
        encoding: { y: { field: "low", type: "quantitative" }, y2: { field: "high" } },
      },
      {
        data: { values: points },
        mark: { type: "point", filled: false, strokeWidth: 2, opacity: 1 },
        encoding: {
          color: { ...BY_NAME, scale: { domain, range: [COLOURS.blue, COLOURS.red] } },
          shape: { ...BY_NAME, scale: { domain, range: ["circle", "diamond"] } },
          size: { condition: { test: `datum.name === "${EXACT}"`, value: 220 }, value: 50 },
          tooltip: { field: "tip" },
        },
      },
    ],
    resolve: SEPARATE_LEGENDS,
  };
}
