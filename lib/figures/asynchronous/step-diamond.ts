import { configurationText, invocationText, memoryText, processText } from "../../asynchronous/describe.js";
import { requireExploration, type Exploration } from "../../asynchronous/explore.js";
import type { ConfigurationNode } from "../../asynchronous/valency/graph.js";
import {
  findStepPair,
  PAIR_CASES,
  type PairCase,
  type StepPair,
} from "../../asynchronous/valency/step-pairs.js";
import { InputError } from "../../core/errors.js";
import { literal } from "../../core/format.js";
import { list, truncate } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { Sketch } from "../sketch.js";
import { COLOURS, figure, OUTLINES } from "../style.js";
import { fillOf, valencyLegend } from "./looks.js";

/** A figure that also keeps what it shows, so that a notebook can assert it. */
export interface StepDiamond extends Figure {
  pair: StepPair;
}

type Corner = keyof StepPair["at"];

const BOX = { width: 290, height: 78 };
const WIDTH = 800;
const [LEFT, MIDDLE, RIGHT] = [BOX.width / 2, WIDTH / 2, WIDTH - BOX.width / 2];
const [FIRST, SECOND, THIRD] = [0, 1, 2].map((row) => BOX.height / 2 + row * 138);
const CHARACTERS = 44;
const ALIKE = { colour: COLOURS.green, width: 3, dash: [3, 4] };

/**
 * One case of the valency argument, on a real bivalent configuration of a shared-memory protocol: two processes' next
 * steps, and whether their order can be seen. Of the configurations that fit, it takes one where they are most critical.
 */
export function stepDiamond(exploration: Exploration, which: PairCase): StepDiamond {
  requireExploration("stepDiamond", exploration);
  if (!PAIR_CASES.includes(which)) {
    throw new InputError(`The case must be ${list(PAIR_CASES.map(literal), "or")}, not ${literal(which)}.`);
  }
  const { nodes, system } = exploration;
  const pair = findStepPair(exploration, which);
  if (!pair) {
    throw new InputError(
      `No bivalent configuration of ${system.protocol} has two operations of the case "${which}". Try another case, other inputs, or another shared-memory protocol.`,
    );
  }
  const { p, q, at } = pair;
  const shape =
    pair.commute && (which === "different-objects" || !pair.hidden)
      ? "commute"
      : pair.hidden
        ? "hidden"
        : "seen";
  const places = new Map<Corner, [number, number]>([
    ["start", [MIDDLE, FIRST]],
    ["p", [LEFT, SECOND]],
    ["q", [RIGHT, SECOND]],
    ["pq", [shape === "commute" ? MIDDLE : LEFT, THIRD]],
  ]);
  if (shape !== "hidden") places.set("qp", [shape === "commute" ? MIDDLE : RIGHT, THIRD]);

  const sketch = new Sketch();
  const names = { start: "C", p: `C·p${p}`, q: `C·p${q}`, pq: `C·p${p}·p${q}`, qp: `C·p${q}·p${p}` };
  if (shape === "commute") names.pq += ` = ${names.qp}`;
  const corners = [...places].filter(([corner]) => corner !== "qp" || shape !== "commute");
  for (const [corner, [x, y]] of corners)
    drawConfiguration(sketch, nodes[at[corner]], names[corner], pair, x, y);

  const arrows = [
    ["start", "p", p],
    ["start", "q", q],
    ["p", "pq", q],
    ["q", "qp", p],
  ] as const;
  for (const [from, to, id] of arrows) {
    const [start, end, { next }] = [
      places.get(from),
      places.get(to),
      nodes[at[from]].configuration.processes[id - 1],
    ];
    if (!start || !end || !next) continue;
    const lean = Math.sign(end[0] - start[0]) * 70;
    const [x, x2] = [start[0] + lean, end[0] - lean];
    sketch.lines.push({
      x,
      y: start[1] + BOX.height / 2,
      x2,
      y2: end[1] - BOX.height / 2,
      colour: COLOURS.ink,
      width: 1.5,
      end: "arrow",
    });
    const side = x + x2 < WIDTH && lean !== 0 ? -1 : 1;
    sketch.texts.push({
      x: (x + x2) / 2 + side * (lean === 0 ? 8 : 26),
      y: (start[1] + end[1]) / 2,
      text: truncate(`p${id}: ${invocationText(next)}`, 32),
      size: 13,
      align: side < 0 ? "right" : "left",
    });
  }

  const legend = valencyLegend(
    corners.map(([corner]) => nodes[at[corner]].valency),
    false,
  );
  if (shape === "hidden") {
    sketch.lines.push({ x: BOX.width, y: THIRD, x2: RIGHT - 60, y2: SECOND + BOX.height / 2, ...ALIKE });
    legend.push({ label: `look the same to p${q}`, line: ALIKE });
  }
  const height = sketch.legend(legend, THIRD + BOX.height / 2 + 10, WIDTH);
  const title = {
    commute: "The two steps commute: either order gives the same configuration",
    hidden: `p${q} cannot tell whether p${p} took its step first`,
    seen: `The order of the two steps shows: p${q} can tell whether p${p} went first`,
  }[shape];
  const inputs = nodes[at.start].configuration.processes.map(({ input }) => input).join(" ");
  const lines = corners.map(
    ([corner]) =>
      `${names[corner]} is ${nodes[at[corner]].valency}: ${configurationText(nodes[at[corner]].configuration)}.`,
  );
  const captions = {
    title,
    subtitle: `Configurations of ${system.protocol}, from inputs ${inputs}.`,
    description: [`Two steps in both orders. ${title}.`, ...lines].join("\n"),
  };
  return { ...figure(captions, sketch.spec(WIDTH, height)), pair };
}

function drawConfiguration(
  sketch: Sketch,
  { configuration, valency }: ConfigurationNode,
  name: string,
  { p, q }: StepPair,
  x: number,
  y: number,
): void {
  const tip = configurationText(configuration);
  const states = configuration.processes
    .filter(({ id }) => id === p || id === q)
    .map((process) => `p${process.id}: ${processText(process)}`);
  sketch.boxes.push({ x, y, tip, ...BOX, fill: fillOf(valency), stroke: OUTLINES.plain });
  [`${name}: ${valency}`, ...states, memoryText(configuration)].forEach((line, row) => {
    sketch.texts.push({
      x,
      y: y + 17 * (row - 1.5),
      tip,
      text: truncate(line, CHARACTERS),
      size: 13,
      bold: row === 0,
    });
  });
}
