/** The figures that go with a probability of disagreement when it is the last value of a cell. */
import type { ExactDisagreement } from "../../attack/exact.js";
import {
  decisionText,
  exactHeadline,
  explainAttack,
  flawsIn,
  sampledHeadline,
  sizeOf,
  tossText,
} from "../../attack/explain.js";
import type { SampledDisagreement } from "../../attack/sampled.js";
import type { TossedExecution, WorstDisagreement } from "../../attack/worst-case.js";
import { range } from "../../core/collections.js";
import { format } from "../../core/format.js";
import { count } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { lineChart } from "../line-chart.js";
import { Sketch } from "../sketch.js";
import { spaceTime } from "../space-time.js";
import { BOXES, figure, notDrawn, OUTLINES, paragraph, textWidth, tintOf } from "../style.js";
import { fittingRounds } from "./fitting-rounds.js";

const LEFT = 100;
const ROW = 30;
const MOST_WIDTH = 880;
const MOST_ROWS = 7;

/** A column for each way that the coins can fall. If they do not all fit, those that disagree come first. */
export function tossTable(result: ExactDisagreement): Figure {
  const { tosses, system, inputs } = result;
  const ids = range(1, system.n);
  const tossers = ids
    .filter((id) => tosses.some(({ coins }) => coins[id - 1] !== undefined))
    .slice(0, MOST_ROWS);
  const deciders = ids.slice(0, MOST_ROWS);
  const coinText = (coin: unknown): string => format(coin, 12);
  const pitch = Math.max(
    48,
    ...tosses.map(({ coins }) => Math.max(...tossers.map((id) => textWidth(coinText(coins[id - 1])))) + 16),
  );
  const room = Math.floor((MOST_WIDTH - LEFT) / pitch);
  const shown =
    tosses.length <= room
      ? tosses
      : [...tosses].sort((a, b) => Number(b.disagree) - Number(a.disagree)).slice(0, room);

  const sketch = new Sketch();
  const names = [...tossers.map((id) => `p${id} draws`), ...deciders.map((id) => `p${id} decides`)];
  const yOf = (row: number): number => 4 + (row + 0.5) * ROW;
  const bottom = names.length * ROW + 8;
  names.forEach((text, row) => sketch.texts.push({ x: 0, y: yOf(row), text, align: "left" }));
  shown.forEach(({ coins, decisions, disagree }, place) => {
    const x = LEFT + (place + 0.5) * pitch;
    if (disagree)
      sketch.backdrops.push({ x, y: bottom / 2, width: pitch - 5, height: bottom, ...BOXES.failed });
    tossers.forEach((id, row) =>
      sketch.texts.push({ x, y: yOf(row), text: coinText(coins[id - 1]), bold: true }),
    );
    deciders.forEach((id, row) => {
      const at = { x, y: yOf(tossers.length + row) };
      const fill = tintOf(decisions[id - 1], system.values);
      sketch.boxes.push({ ...at, width: 32, height: 24, fill, stroke: OUTLINES.plain });
      sketch.texts.push({ ...at, text: decisionText(decisions[id - 1]) });
    });
  });
  const width = Math.max(560, LEFT + shown.length * pitch);
  const height = sketch.legend([{ label: "disagreement", box: BOXES.failed }], bottom + 8, width);
  const captions = {
    title: exactHeadline(result),
    subtitle: paragraph(
      `${sizeOf(system)}, inputs ${inputs.join(" ")}. The columns are equally likely.`,
      shown.length < tosses.length && notDrawn([count(tosses.length - shown.length, "more column")]),
      deciders.length < system.n && `Only the first ${MOST_ROWS} processes are drawn.`,
    ),
    description: `A table of the decisions for each way that the coins can fall. ${explainAttack(result)}`,
  };
  return figure(captions, sketch.spec(width, height));
}

/** The run that matters most: one that breaks validity or termination, or else one that disagrees. */
export function worstRun({ algorithm, example, flaw }: WorstDisagreement): Figure[] {
  const draw = ({ coins, execution }: TossedExecution, finding: string): Figure => {
    const toss = coins.some((coin) => coin !== undefined) ? ` when ${tossText(coins)}` : "";
    const rounds = fittingRounds([execution], execution.system.rounds);
    return spaceTime(execution, { title: finding + toss, rounds });
  };
  if (flaw) return [draw(flaw, `${algorithm} breaks ${flawsIn(flaw.execution)[0].property}`)];
  return example ? [draw(example, `Against the worst pattern, ${algorithm} disagrees`)] : [];
}

/** The estimate and its interval as the runs add up. */
export function convergenceChart(result: SampledDisagreement): Figure {
  const pointsOf = (field: "estimate" | "low" | "high"): number[][] =>
    result.history.map((at) => [at.trials, at[field]]);
  return lineChart({
    title: sampledHeadline(result),
    subtitle: `${sizeOf(result.system)}, inputs ${result.inputs.join(" ")}.`,
    x: "runs so far",
    y: "probability of disagreement",
    series: [
      { name: "estimate", points: pointsOf("estimate") },
      { name: "top of the 95% interval", points: pointsOf("high"), formula: true },
      { name: "bottom of the 95% interval", points: pointsOf("low"), formula: true },
    ],
  });
}
