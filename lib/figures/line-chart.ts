import { InputError } from "../core/errors.js";
import { requireKnownOptions } from "../core/validate.js";
import { withCommas } from "../core/words.js";
import type { Figure } from "./figure.js";
import type { Layer, LayeredSpec } from "./sketch.js";
import { COLOURS, figure, SERIES_COLOURS } from "./style.js";

export interface Series {
  name: string;
  /** Pairs of x and y. */
  points: readonly (readonly number[])[];
  /** A formula or a bound, not a measurement: a dashed line with no markers. */
  formula?: boolean;
}

export interface LineChartOptions {
  /** The finding, in a line. */
  title: string;
  subtitle?: string;
  /** The names of the axes. */
  x: string;
  y: string;
  series: readonly Series[];
  /** Makes the y axis logarithmic. */
  log?: boolean;
}

const MARKERS = ["circle", "square", "triangle-up", "diamond", "cross", "triangle-down"];
const DASHES = [
  [7, 4],
  [2, 3],
  [10, 3, 2, 3],
];
const MOST_TICKS = 14;

export const BY_NAME = { field: "name", type: "nominal", title: null } as const;
export const SEPARATE_LEGENDS: LayeredSpec["resolve"] = {
  legend: { color: "independent", shape: "independent", strokeDash: "independent" },
};

/** Measurements, and formulas to compare them with, against one quantity. */
export function lineChart(options: LineChartOptions): Figure {
  requireKnownOptions("lineChart", options, ["title", "subtitle", "x", "y", "series", "log"]);
  const { title, subtitle, series, log } = options;
  const rows = rowsOf(series);
  const bad = rows.find(({ x, y }) => !Number.isFinite(x) || !Number.isFinite(y) || (log && y <= 0));
  if (bad)
    throw new InputError(
      `The point (${bad.x}, ${bad.y}) of "${bad.name}" cannot be drawn on ${log ? "a logarithmic" : "an"} axis.`,
    );
  if (series.length === 0 || series.some(({ points }) => points.length === 0))
    throw new InputError("Every series needs a point.");

  const measured = series.filter(({ formula }) => !formula);
  const xs = [...new Set(rows.map(({ x }) => x))];
  const ticks = xs.length <= MOST_TICKS &&
    xs.every(Number.isInteger) && { values: xs, format: "d", labelOverlap: true };

  return figure(
    { title, subtitle, description: describe(options) },
    {
      width: 560,
      height: 300,
      data: { values: rowsOf(measured) },
      encoding: {
        x: {
          field: "x",
          type: "quantitative",
          title: options.x,
          scale: { zero: false, nice: false, padding: 14 },
          axis: { grid: false, ...ticks },
        },
        y: {
          field: "y",
          type: "quantitative",
          title: log ? `${options.y} (logarithmic scale)` : options.y,
          ...(log && { scale: { type: "log" }, axis: { values: powersOfTen(rows.map(({ y }) => y)) } }),
        },
      },
      layer: [
        {
          mark: { type: "line", strokeWidth: 5, opacity: 0.5 },
          encoding: { stroke: { ...BY_NAME, scale: scale(measured, SERIES_COLOURS), legend: null } },
        },
        ...formulaLayers(series.filter(({ formula }) => formula)),
        {
          mark: { type: "point", filled: true, size: 90, opacity: 1 },
          encoding: {
            color: { ...BY_NAME, scale: scale(measured, SERIES_COLOURS) },
            shape: { ...BY_NAME, scale: scale(measured, MARKERS) },
            tooltip: [
              { ...BY_NAME, title: "series" },
              { field: "x", title: options.x },
              { field: "y", title: options.y, format: "," },
            ],
          },
        },
      ],
      resolve: SEPARATE_LEGENDS,
    },
  );
}

/** Dashed lines, for a chart whose axes read the fields x and y. */
export function formulaLayers(formulas: readonly Series[]): Layer[] {
  if (formulas.length === 0) return [];
  const legend = { symbolSize: 700, symbolStrokeColor: COLOURS.ink };
  return [
    {
      data: { values: rowsOf(formulas) },
      mark: { type: "line", strokeWidth: 1.5, stroke: COLOURS.ink },
      encoding: { strokeDash: { ...BY_NAME, scale: scale(formulas, DASHES), legend } },
    },
  ];
}

function rowsOf(series: readonly Series[]): { name: string; x: number; y: number }[] {
  return series.flatMap(({ name, points }) => points.map(([x, y]) => ({ name, x, y })));
}

function scale<T>(series: readonly Series[], looks: readonly T[]): { domain: string[]; range: T[] } {
  return {
    domain: series.map(({ name }) => name),
    range: series.map((_, index) => looks[index % looks.length]),
  };
}

function powersOfTen(ys: readonly number[]): number[] {
  const [least, most] = [Math.floor(Math.log10(Math.min(...ys))), Math.ceil(Math.log10(Math.max(...ys)))];
  return Array.from({ length: most - least + 1 }, (_, step) => Number(`1e${least + step}`));
}

function describe({ title, x, y, series }: LineChartOptions): string {
  const rounded = (value: number): string =>
    withCommas(Number.isInteger(value) ? value : Number(value.toPrecision(3)));
  const ends = series.map(({ name, points }) => {
    const [first, last] = [points[0], points[points.length - 1]];
    return `${name} goes from ${rounded(first[1])} at ${rounded(first[0])} to ${rounded(last[1])} at ${rounded(last[0])}.`;
  });
  return `Line chart of ${y} against ${x}. ${title}. ${ends.join(" ")}`;
}
