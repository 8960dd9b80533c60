import type { AttackChain } from "../../attack/chain.js";
import {
  chainHeadline,
  decisionText,
  describeStep,
  executionName,
  explainAttack,
} from "../../attack/explain.js";
import { range } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { requireKnownOptions } from "../../core/validate.js";
import { count } from "../../core/words.js";
import type { Figure } from "../figure.js";
import { ExecutionSketch } from "../rounds/execution-sketch.js";
import { Sketch, slider, type LegendEntry } from "../sketch.js";
import { BOXES, COLOURS, figure, notDrawn, OUTLINES, paragraph, tintOf } from "../style.js";
import { fittingRounds } from "./fitting-rounds.js";

const MOST_EXECUTIONS = 15;
const LEFT = 84;
const PITCH = 54;
const CELL = { width: 28, height: 20, radius: 3 };
const OVERVIEW_HEIGHT = 84;
const HEADING = 22;
const PANEL_HEIGHT = 170;
const LEAST_WIDTH = 640;
const WITNESS = { colour: COLOURS.green, width: 4 };

/** A chain of executions, with a slider that steps along it and opens up each link. A long one shows its last 15. */
export function attackChainDiagram(chain: AttackChain, options: { title?: string } = {}): Figure {
  if ((chain as Partial<AttackChain> | undefined)?.kind !== "attack-chain") {
    throw new InputError("attackChainDiagram needs the result of attackChain.");
  }
  requireKnownOptions("attackChainDiagram", options, ["title"]);
  const last = chain.links.length;
  const steps = range(Math.max(0, last - MOST_EXECUTIONS + 1), last);
  const sketch = new Sketch();
  const legend: LegendEntry[] = last > 0 ? [{ label: "same view, so same decision", line: WITNESS }] : [];
  drawOverview(sketch, chain, steps);
  const width = Math.max(
    LEAST_WIDTH,
    LEFT + steps.length * PITCH,
    ...steps.map((step) => drawLink(sketch, chain, step, legend)),
  );
  const panels = Math.min(2, last + 1);
  const height = sketch.legend(legend, OVERVIEW_HEIGHT + panels * PANEL_HEIGHT, width);
  const omitted = [
    ...(steps[0] > 0 ? [`the first ${count(steps[0], "execution")}`] : []),
    ...(steps.some((step) => isCropped(chain, step)) ? ["rounds far from the change"] : []),
  ];
  const captions = {
    title: options.title ?? chainHeadline(chain),
    subtitle: paragraph(
      "Above, the decisions along the chain. Below, the link that the slider picks.",
      notDrawn(omitted),
    ),
    description: `A chain of executions. ${explainAttack(chain)}`,
  };
  return figure(captions, { ...sketch.spec(width, height), params: slider("execution", steps[0], last) });
}

/** A column of decisions for each execution. A bar joins the two decisions of each link's witness. */
function drawOverview(sketch: Sketch, { executions, links }: AttackChain, steps: readonly number[]): void {
  const yOf = (id: number): number => 10 + 24 * id;
  for (const id of [1, 2])
    sketch.texts.push({ x: 0, y: yOf(id), text: `p${id} decides`, size: 13, align: "left" });
  steps.forEach((step, place) => {
    const x = LEFT + (place + 0.5) * PITCH;
    const { decisions, system, violations } = executions[step];
    const broken = violations.length > 0;
    sketch.texts.push({
      x,
      y: 11,
      text: executionName(step),
      bold: broken,
      colour: broken ? COLOURS.red : COLOURS.ink,
    });
    const frame = { x, y: 37, width: CELL.width + 12, height: 74, fill: COLOURS.wash };
    sketch.backdrops.push({
      ...frame,
      stroke: { colour: COLOURS.ink, width: 1.5 },
      since: step,
      until: step,
    });
    decisions.forEach((decision, index) => {
      const look = { ...CELL, fill: tintOf(decision, system.values), stroke: OUTLINES.plain };
      sketch.addBox({ x, y: yOf(index + 1), ...look }, { text: decisionText(decision) });
    });
    if (place === 0) return;
    const y = yOf(links[step - 1].witness);
    sketch.lines.push({ x: x - PITCH, y, x2: x, y2: y, ...WITNESS });
  });
}

/** Draws an execution under the one before it, both to be seen only at this step. Returns the width. */
function drawLink(sketch: Sketch, chain: AttackChain, step: number, legend: LegendEntry[]): number {
  const indices = step === 0 ? [0] : [step - 1, step];
  const link = step === 0 ? undefined : chain.links[step - 1];
  const rounds = roundsAt(chain, step);
  const own = new Sketch();
  const widths = indices.map((index, row) => {
    const y = OVERVIEW_HEIGHT + row * PANEL_HEIGHT;
    const origin = { x: 0, y: y + HEADING };
    const diagram = new ExecutionSketch(chain.executions[index], { rounds }, { origin });
    own.texts.push({ x: 0, y: y + 12, text: headingOf(chain, index, step), bold: true, align: "left" });
    legend.push(...diagram.draw(own));
    if (link) own.backdrops.push({ ...diagram.rowOf(link.witness, 0), ...BOXES.alike });
    return diagram.layout.width;
  });
  if (link) legend.push({ label: "cannot tell the two apart", box: BOXES.alike });
  const only = <Shape>(shape: Shape): Shape => ({ ...shape, since: step, until: step });
  sketch.backdrops.push(...own.backdrops.map(only));
  sketch.lines.push(...own.lines.map(only));
  sketch.boxes.push(...own.boxes.map(only));
  sketch.texts.push(...own.texts.map(only));
  return Math.max(...widths);
}

function roundsAt({ executions, links }: AttackChain, step: number): [number, number] {
  const change = step === 0 ? undefined : links[step - 1].change;
  return fittingRounds(
    executions.slice(Math.max(0, step - 1), step + 1),
    change?.kind === "loss" ? change.round : 1,
  );
}

function isCropped(chain: AttackChain, step: number): boolean {
  const [first, last] = roundsAt(chain, step);
  return last - first + 1 < chain.executions[step].system.rounds;
}

function headingOf({ links, violation }: AttackChain, index: number, step: number): string {
  const name = executionName(index);
  if (index < step) return name;
  const witness = index > 0 ? `, and p${links[index - 1].witness} cannot tell` : "";
  const ending = index === links.length ? `. This breaks ${violation.property}` : "";
  return `${name}: ${describeStep(links, index)}${witness}${ending}.`;
}
