import { informationLevels } from "../../attack/levels.js";
import { range } from "../../core/collections.js";
import { requireKnownOptions } from "../../core/validate.js";
import { list, truncate } from "../../core/words.js";
import type { Execution } from "../../rounds/execution.js";
import { requireWindow } from "../executions.js";
import type { Figure } from "../figure.js";
import { ExecutionSketch } from "../rounds/execution-sketch.js";
import { Sketch, slider } from "../sketch.js";
import { COLOURS, figure, notDrawn, paragraph } from "../style.js";
import { fittingRounds } from "./fitting-rounds.js";

/** An outline, so that the fill can still show a decision. */
const RISE = { fill: "transparent", stroke: { colour: COLOURS.green, width: 3.5 } };

export interface LevelDiagramOptions {
  title?: string;
  /** The first and last round to draw. Unless given: all, or as many of the last as fit. */
  rounds?: readonly [number, number];
}

/** An execution of any algorithm, with each process's information level in place of its state. */
export function levelDiagram(execution: Execution, options: LevelDiagramOptions = {}): Figure {
  const levels = informationLevels(execution);
  requireKnownOptions("levelDiagram", options, ["title", "rounds"]);
  const { rounds, n } = execution.system;
  requireWindow(execution.system, options);
  const labelled = { ...execution, labels: levels.map((row) => row.map((level) => `level ${level}`)) };
  const diagram = new ExecutionSketch(labelled, {
    rounds: options.rounds ?? fittingRounds([labelled], rounds),
  });
  const { layout } = diagram;
  const sketch = new Sketch();
  const messages = diagram.draw(sketch).filter((entry) => "line" in entry);
  for (const round of range(layout.firstRound, layout.lastRound)) {
    for (const id of layout.ids.filter((drawn) => levels[round][drawn - 1] > levels[round - 1][drawn - 1])) {
      sketch.boxes.push({ ...layout.state(id, round), ...RISE, since: round });
    }
  }
  const legend = [{ label: "the level rises", box: RISE }, ...messages];
  const height = sketch.legend(legend, layout.height + 8, layout.width);
  const histories = range(1, n).map((id) => `p${id}: ${levels.map((row) => row[id - 1]).join(" ")}.`);
  const captions = {
    title: options.title ?? truncate(`The levels end at ${list(levels[rounds].map(String))}`, 78),
    subtitle: paragraph("Information levels.", notDrawn(diagram.omissions())),
    description: `Space-time diagram of the information levels, from the start to round ${rounds}. ${histories.join(" ")}`,
  };
  const params = slider("after round", layout.firstRound - 1, layout.lastRound);
  return figure(captions, { ...sketch.spec(layout.width, height), params });
}
