import { idsOf, levelSizes, type EigTree, type Label } from "../../algorithms/eig-tree.js";
import { DEFAULT_VALUE } from "../../algorithms/values.js";
import { ascending, range, sum } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import { literal } from "../../core/format.js";
import { isArray, isWholeNumber, requireKnownOptions } from "../../core/validate.js";
import { count, list, processNames, withCommas } from "../../core/words.js";
import { traitorsOf, type Execution } from "../../rounds/execution.js";
import { headline } from "../../rounds/explain.js";
import { oneForEachDecision, requireExecution } from "../executions.js";
import type { Figure } from "../figure.js";
import { Sketch, slider } from "../sketch.js";
import { figure, notDrawn, paragraph } from "../style.js";
import type { Row } from "./folding.js";
import { ForestSketch, roomForProcesses, type EigMark, type Selection } from "./forest-sketch.js";
import { Forest } from "./forest.js";

export interface EigDiagramOptions {
  title?: string;
  /** Whose trees to draw, at most eight. Unless given: as many nonfaulty processes as fit, one for each decision first. */
  processes?: readonly number[];
  /** What to add to the vals: any of "newval", "common" and "frontier". */
  show?: readonly EigMark[];
  /** A label, such as "3.1". The path to it is drawn bold, and stays open if the tree folds. */
  focus?: Label;
  /** The default that newval uses: 0 unless given. */
  defaultValue?: number;
}

const MARKS: readonly EigMark[] = ["newval", "common", "frontier"];
const MOST_PROCESSES = 8;

/**
 * The EIG trees of an execution, drawn as one, with a slider that fills them in. Hover for what a val means.
 * A tree that is too wide folds to one path, with the siblings of each node on it.
 *
 * @example eigDiagram(run(eigByz, { inputs: [1, 1, 0, 1], f: 1 }), { show: ["newval"] })
 */
export function eigDiagram(execution: Execution, options: EigDiagramOptions = {}): Figure {
  requireTrees(execution);
  requireKnownOptions("eigDiagram", options, ["title", "processes", "show", "focus", "defaultValue"]);
  const { defaultValue = DEFAULT_VALUE } = options;
  if (!Number.isFinite(defaultValue))
    throw new InputError(`defaultValue must be a number, not ${literal(defaultValue)}.`);
  const forest = new Forest(execution, defaultValue);
  const selection = selectionOf(forest, options);
  const sketch = new Sketch();
  const diagram = new ForestSketch(forest, selection, sketch);
  const height = sketch.legend(diagram.draw(), diagram.height + 10, diagram.width);
  const title = options.title ?? headline(execution);
  const subtitle = subtitleOf(forest, selection, diagram.rows);
  const nodes = diagram.rows.flatMap(({ labels }) =>
    labels.map((label) => inWords(forest, selection, label)),
  );
  const description = [
    `EIG trees at ${processNames(selection.processes)}. ${title}.`,
    subtitle,
    ...nodes,
  ].join("\n");
  const params = slider("step", 0, diagram.lastStep);
  return figure({ title, subtitle, description }, { ...sketch.spec(diagram.width, height), params });
}

function requireTrees(execution: Execution): asserts execution is Execution<EigTree> {
  requireExecution("eigDiagram", execution);
  if (
    !execution.snapshots
      .at(-1)
      ?.nonfaulty.every(({ state }) => state instanceof Map && state.has("") && state.has("1"))
  )
    throw new InputError(
      "eigDiagram needs an algorithm whose state is an EIG tree, such as eigStop or eigByz.",
    );
}

function selectionOf(forest: Forest, options: EigDiagramOptions): Selection {
  const { n, depth, execution } = forest;
  const { processes = protagonists(forest), show = [], focus } = options;
  if (!isArray(show) || !show.every((mark) => MARKS.includes(mark)))
    throw new InputError(`show must list any of ${list(MARKS.map(literal))}, not ${literal(show)}.`);
  if (!areDistinctIds(processes, n) || !isWholeNumber(processes.length, 1, MOST_PROCESSES))
    throw new InputError(
      `processes must list from 1 to ${MOST_PROCESSES} different ids, each from 1 to ${n}.`,
    );
  const traitor = processes.find((id) => traitorsOf(execution).includes(id));
  if (traitor !== undefined)
    throw new InputError(`p${traitor} is a traitor, so it has no tree to draw. Leave it out of processes.`);
  if (focus !== undefined && !isLabel(focus, forest)) {
    throw new InputError(
      `focus must be a label: up to ${depth} different ids from 1 to ${n}, joined by dots, not ${literal(focus)}.`,
    );
  }
  // The trees differ most under the labels of faulty processes, so those are the ones to leave open.
  const path = [...new Set([...idsOf(focus ?? ""), ...execution.faulty, ...range(1, n)])].slice(0, depth);
  return { processes, show, focus, path };
}

function areDistinctIds(ids: unknown, n: number): boolean {
  return isArray(ids) && ids.every((id) => isWholeNumber(id, 1, n)) && new Set(ids).size === ids.length;
}

function isLabel(label: unknown, { n, depth }: Forest): boolean {
  if (typeof label !== "string") return false;
  const ids = idsOf(label);
  return ids.join(".") === label && ids.length <= depth && areDistinctIds(ids, n);
}

/** One nonfaulty process for each decision, and then the others, while there is room. */
function protagonists({ nonfaulty, depth, execution }: Forest): number[] {
  const deciders = oneForEachDecision(execution, nonfaulty);
  const room = Math.min(MOST_PROCESSES, Math.max(roomForProcesses(depth), Math.min(deciders.length, 2)));
  return ascending([...new Set([...deciders, ...nonfaulty])].slice(0, room));
}

function subtitleOf(forest: Forest, { processes, show }: Selection, rows: readonly Row[]): string {
  const { n, depth, execution, nonfaulty, defaultValue } = forest;
  const nodes = sum(levelSizes(n, depth));
  const drawn = sum(rows.map(({ labels }) => labels.length));
  const others = nonfaulty.filter((id) => !processes.includes(id)).length;
  return paragraph(
    `n = ${n}, f = ${execution.system.f}.`,
    execution.faulty.length > 0 && `Faulty: ${processNames(execution.faulty)}.`,
    drawn < nodes && `Drawn: ${drawn} of ${withCommas(nodes)} nodes; +k marks k nodes folded away.`,
    others > 0 && notDrawn([count(others, "nonfaulty process", "nonfaulty processes")]),
    show.includes("newval") && `A leaf's newval is its val, or the default ${defaultValue} for null.`,
    show.includes("common") && others > 0 && "Common is judged on all the nonfaulty.",
  );
}

/** "3.1: val 0 1 null; newval 0 1 0; not common". */
function inWords(forest: Forest, { processes, show }: Selection, label: Label): string {
  const each = (valueAt: (id: number) => number | null | undefined): string =>
    processes
      .map(valueAt)
      .map((value) => (value === undefined ? "crashed" : String(value)))
      .join(" ");
  const facts = [
    `val ${each((id) => forest.val(id, label))}`,
    show.includes("newval") && `newval ${each((id) => forest.newval(id, label))}`,
    show.includes("common") && (forest.isCommon(label) ? "common" : "not common"),
    show.includes("frontier") && forest.isOnFrontier(label) && "on the frontier",
  ];
  return `${label || "root"}: ${facts.filter(Boolean).join("; ")}`;
}
