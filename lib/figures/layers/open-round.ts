import { ascending, range } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { requireKnownOptions, requireWholeNumber } from "../../core/validate.js";
import { count, processNames, truncate } from "../../core/words.js";
import { layerOf } from "../../layers/layer.js";
import type { Execution } from "../../rounds/execution.js";
import { algorithmBehind } from "../../rounds/run.js";
import { requireWindow } from "../executions.js";
import type { Figure } from "../figure.js";
import { Sketch } from "../sketch.js";
import { figure, notDrawn, paragraph } from "../style.js";
import { drawBands, mostRows, WIDTH } from "./bands.js";
import { Level } from "./levels.js";

export interface OpenRoundOptions {
  /** The round of the innermost algorithm: 1 unless given. */
  round?: number;
  title?: string;
  /** The processes to draw. Unless given: all, or as many as fit, with a faulty one among them. */
  processes?: readonly number[];
}

const MOST_LEVELS = 4;
const MOST_REAL_ROUNDS = 4;

/**
 * One simulated round of a layered execution, opened up into the rounds under it, a band for each layer.
 * It draws up to three layers, and up to four real rounds.
 *
 * @example openRound(run(byzantineStack(floodSet), options), { round: 2 })
 */
export function openRound(execution: Execution, options: OpenRoundOptions = {}): Figure {
  requireKnownOptions("openRound", options, ["round", "title", "processes"]);
  const levels = drawableLevels(execution);
  const [top] = levels;
  const { n, rounds } = execution.system;
  const round = requireWholeNumber("round", options.round ?? 1, 1, Math.floor(rounds / top.stretch));
  const ids = options.processes ?? mostTelling(execution, mostRows(levels.length));
  requireWindow(execution.system, { processes: ids });

  const sketch = new Sketch();
  const bands = drawBands(sketch, levels, round, ascending(new Set(ids)));
  const height = sketch.legend(bands.legend, bands.height, WIDTH);
  const title =
    options.title ?? `Round ${round} of ${top.algorithm.name} takes ${count(top.stretch, "real round")}`;
  const hidden = n - new Set(ids).size;
  const subtitle = paragraph(
    "Each band simulates the one above. Numbers in a layer's boxes count messages.",
    hidden > 0 && notDrawn([count(hidden, "process", "processes")]),
  );
  const sentences = levels.flatMap((level) =>
    level.roundsUnder(top, round).map((own) => describeRound(level, own, ids)),
  );
  const description = [`One round, opened up. ${title}.`, ...sentences].join("\n");
  return figure({ title, subtitle, description }, sketch.spec(WIDTH, height));
}

function drawableLevels(execution: Execution): Level[] {
  const algorithm = algorithmBehind(execution);
  if (!algorithm || !layerOf(algorithm)) {
    throw new InputError(
      "openRound needs what run returned for a layered algorithm, such as crashLayer(floodSet), or a counterexample to one.",
    );
  }
  const levels = Level.allOf(execution, algorithm);
  const [{ stretch }] = levels;
  if (levels.length > MOST_LEVELS || stretch > MOST_REAL_ROUNDS)
    throw new InputError("openRound draws at most three layers and four real rounds. Use spaceTime.");
  if (execution.system.rounds < stretch)
    throw new InputError(
      `This run ends within its first simulated round. Give it ${stretch} rounds or more.`,
    );
  return levels;
}

function mostTelling({ system, faulty }: Execution, most: number): number[] {
  const nonfaulty = range(1, system.n).filter((id) => !faulty.includes(id));
  return [...new Set([...faulty.slice(0, 2), ...nonfaulty, ...faulty])].slice(0, most);
}

function describeRound(level: Level, round: number, ids: readonly number[]): string {
  const losses = ids.flatMap((from) => {
    const missed = ids.filter((to) => to !== from && level.passage(from, to, round) === "lost");
    return missed.length > 0 ? ` Nothing from p${from} reaches ${processNames(missed)}.` : [];
  });
  const states = ids.map((id) => `p${id} ${truncate(level.moment(id, round).label, 40)}`);
  return `${level.model}, round ${round}:${losses.join("")} Then ${states.join("; ")}.`;
}
