import { idsOf, levelSizes, type Label } from "../../algorithms/eig-tree.js";
import { range, sum } from "../../core/collections.js";
import { withCommas } from "../../core/words.js";
import { traitorsOf } from "../../rounds/execution.js";
import type { BoxLook, LegendEntry, Point, Sketch, Text } from "../sketch.js";
import { BOXES, COLOURS, textWidth, tintOf, TINTS } from "../style.js";
import { parentOf, rowsOf, type Row } from "./folding.js";
import type { Forest } from "./forest.js";

/** What an EIG diagram can show besides the vals. */
export type EigMark = "newval" | "common" | "frontier";

export interface Selection {
  processes: readonly number[];
  show: readonly EigMark[];
  /** The ids of the leaf whose path stays open. */
  path: readonly number[];
  /** The path down to this label is drawn bold. */
  focus?: Label;
}

const NAME_COLUMN = 56;
const MOST_WIDTH = 820;
const LEAST_WIDTH = 600;
const ROOMY_SLOT = 140;
const CHIP = 18;
const CELL = 20;
const PADDING = 3;
const GAP = 28;
const FOLDED_SIZE = 12;
const PREFERRED_HEIGHT = 480;

type Look = BoxLook & { legend: string };

const LOOKS = {
  val: { legend: "val (– is null)", ...BOXES.plain, radius: 1 },
  newval: { legend: "newval", fill: COLOURS.paper, stroke: { colour: COLOURS.ink, width: 1.75 }, radius: 9 },
  faulty: { legend: "ends in a faulty id", ...BOXES.failed },
  traitor: { legend: "ends in a faulty id", ...BOXES.traitor },
  frontier: { legend: "on the frontier", fill: COLOURS.ink },
  common: { legend: "common", fill: TINTS.green, stroke: { colour: COLOURS.green, width: 2 } },
  split: {
    legend: "not common",
    fill: COLOURS.paper,
    stroke: { colour: COLOURS.red, width: 2.5, dash: [4, 3] },
  },
} satisfies Record<string, Look>;

const EDGE = { colour: COLOURS.slate };
const FOCUSED_EDGE = { colour: COLOURS.ink, width: 3.5 };

/** How many processes a tree of this depth has room for. */
export function roomForProcesses(depth: number): number {
  return Math.max(1, Math.floor((PREFERRED_HEIGHT / (depth + 1) - CHIP - 2 * PADDING - GAP) / CELL));
}

/**
 * Draws the trees of several processes as one: under each label, a row for each process.
 * The vals of level k appear at step k. Then the newvals appear, a level a step, from the bottom up.
 */
export class ForestSketch {
  readonly rows: Row[];
  readonly width: number;
  readonly height: number;
  readonly lastStep: number;
  private readonly cellWidth: number;
  private readonly nodeHeight: number;
  /** How far every other leaf's label is raised, when there is no room for them in one line. */
  private readonly stagger: number;
  private readonly places = new Map<Label, Point>();
  private readonly used = new Set<Look>();

  constructor(
    private readonly forest: Forest,
    private readonly selection: Selection,
    private readonly sketch: Sketch,
  ) {
    const { n, depth, execution, defaultValue } = forest;
    const values = [...execution.system.values, defaultValue];
    this.cellWidth = Math.max(CELL, ...values.map((value) => textWidth(String(value)) + 8));
    this.nodeHeight = CHIP + 2 * PADDING + selection.processes.length * CELL;
    const capacity = (level: number): number => Math.floor(MOST_WIDTH / this.slotWidth(level));
    this.rows = rowsOf({ n, depth, path: selection.path, capacity });
    const needed = this.rows.map((row, level) => slotsIn(row) * Math.max(ROOMY_SLOT, this.slotWidth(level)));
    this.width = NAME_COLUMN + Math.min(MOST_WIDTH, Math.max(LEAST_WIDTH, ...needed));
    const leafSlot = (this.width - NAME_COLUMN) / slotsIn(this.rows[depth]);
    this.stagger = leafSlot < this.longestLabel(depth) + 2 ? CHIP : 0;
    this.height = this.topOf(depth) + this.nodeHeight;
    this.lastStep = this.shows("newval") || this.shows("common") ? 2 * depth : depth;
  }

  /** Returns a legend of what it drew. */
  draw(): LegendEntry[] {
    this.drawHeadings();
    this.rows.forEach((row, level) => {
      this.drawRow(row, level);
    });
    this.drawDecisions();
    this.sketch.lines.sort((a, b) => (a.width ?? 0) - (b.width ?? 0));
    const { focus } = this.selection;
    return [
      ...Object.values<Look>(LOOKS)
        .filter((look) => this.used.has(look))
        .map(({ legend: label, ...box }) => ({ label, box })),
      ...(focus ? [{ label: `the path to ${focus}`, line: FOCUSED_EDGE }] : []),
    ];
  }

  private drawHeadings(): void {
    const { depth } = this.forest;
    for (const step of range(0, this.lastStep)) {
      const gathering = step === 0 ? "At the start" : `After round ${step}`;
      const text = step <= depth ? gathering : `Resolved up to level ${2 * depth - step}`;
      this.sketch.texts.push({
        x: this.width,
        y: CHIP / 2,
        text,
        bold: true,
        align: "right",
        since: step,
        until: step,
      });
    }
  }

  private drawRow(row: Row, level: number): void {
    const y = this.topOf(level);
    const note = { size: 13, colour: COLOURS.muted };
    this.sketch.texts.push({ ...note, x: 0, y: y + CHIP / 2, text: `level ${level}`, align: "left" });
    this.selection.processes.forEach((id, index) => {
      this.sketch.texts.push({ x: 0, y: cellY(y, index), text: `at p${id}`, size: 13, align: "left" });
      this.sketch.backdrops.push({
        x: (NAME_COLUMN + this.width) / 2,
        y: cellY(y, index),
        width: this.width - NAME_COLUMN,
        height: CELL - 4,
        fill: COLOURS.wash,
        radius: 0,
      });
    });
    const xOf = (slot: number): number =>
      NAME_COLUMN + ((slot + 0.5) * (this.width - NAME_COLUMN)) / slotsIn(row);
    row.labels.forEach((label, slot) => {
      this.drawNode(label, level, { x: xOf(slot), y }, slot % 2 === 0 ? this.staggerAt(level) : 0);
    });
    if (row.omitted === 0) return;
    [withCommas(row.omitted), "more"].forEach((text, line) => {
      this.sketch.texts.push({ ...note, x: xOf(row.labels.length), y: y + (line + 0.5) * CHIP, text });
    });
  }

  /** `at` is the middle of the node's top edge. */
  private drawNode(label: Label, level: number, at: Point, raised: number): void {
    this.places.set(label, at);
    const top = { x: at.x, y: at.y - raised };
    this.drawEdge(label, level, top);
    this.drawLabel(label, top);
    if (this.shows("common")) this.drawOutline(label, level, at);
    this.selection.processes.forEach((id, index) => {
      this.drawCells(id, label, level, { x: at.x, y: cellY(at.y, index) });
    });
    const { n, depth } = this.forest;
    if (level === depth || this.rows[level + 1].labels.some((child) => parentOf(child) === label)) return;
    const text = `+${withCommas(sum(levelSizes(n - level, depth - level)) - 1)}`;
    this.sketch.texts.push({
      x: at.x,
      y: at.y + this.nodeHeight + 9,
      text,
      size: FOLDED_SIZE,
      colour: COLOURS.muted,
    });
  }

  /** Elbows, because the children of an open node spread over the whole width, under its folded siblings. */
  private drawEdge(label: Label, level: number, { x, y }: Point): void {
    const parent = this.places.get(parentOf(label));
    if (level === 0 || !parent) return;
    const stroke = `${this.selection.focus ?? ""}.`.startsWith(`${label}.`) ? FOCUSED_EDGE : EDGE;
    const bottom = parent.y + this.nodeHeight;
    const bend = bottom + 0.7 * GAP;
    this.sketch.lines.push(
      { x: parent.x, y: bottom, x2: parent.x, y2: bend, ...stroke },
      { x: parent.x, y: bend, x2: x, y2: bend, ...stroke },
      { x, y: bend, x2: x, y2: y, ...stroke },
    );
  }

  private drawLabel(label: Label, { x, y }: Point): void {
    const text = label || "root";
    const onFrontier = this.shows("frontier") && this.forest.isOnFrontier(label);
    const chip = { x, y: y + CHIP / 2 - 1, width: Math.max(CELL, labelWidth(text)), height: CHIP - 1 };
    if (onFrontier) this.sketch.boxes.push({ ...chip, ...this.use(LOOKS.frontier) });
    const faulty = traitorsOf(this.forest.execution).length > 0 ? LOOKS.traitor : LOOKS.faulty;
    if (this.forest.endsInFaulty(label)) this.sketch.boxes.push({ ...chip, ...this.use(faulty) });
    this.sketch.texts.push({
      x,
      y: chip.y,
      text,
      colour: onFrontier ? COLOURS.paper : COLOURS.ink,
    });
  }

  private drawOutline(label: Label, level: number, { x, y }: Point): void {
    const height = this.nodeHeight - CHIP;
    this.sketch.backdrops.push({
      x,
      y: y + CHIP + height / 2,
      width: this.nodeWidth(level),
      height,
      since: this.resolvedAt(level),
      ...this.use(this.forest.isCommon(label) ? LOOKS.common : LOOKS.split),
    });
  }

  private drawCells(id: number, label: Label, level: number, { x, y }: Point): void {
    const val = this.forest.val(id, label);
    const shift = this.hasNewval(level) ? this.cellWidth / 2 + 1 : 0;
    const name = `(${label || "root"}) at p${id}`;
    if (val !== undefined) {
      const tip = `val${name} is ${String(val)}: ${meaningOf(label, id, val)}`;
      this.drawCell(val, LOOKS.val, { x: x - shift, y, tip, since: level });
    }
    const resolved = this.hasNewval(level) ? this.forest.newval(id, label) : undefined;
    if (resolved === undefined) return;
    const tip = `newval${name} is ${resolved}`;
    this.drawCell(resolved, LOOKS.newval, { x: x + shift, y, tip, since: this.resolvedAt(level) });
  }

  private drawCell(value: number | null, look: Look, at: Pick<Text, "x" | "y" | "tip" | "since">): void {
    const fill = tintOf(value, this.forest.execution.system.values);
    this.sketch.boxes.push({ ...at, ...this.use(look), width: this.cellWidth - 1, height: CELL - 2, fill });
    this.sketch.texts.push({ ...at, text: String(value ?? "–"), bold: look === LOOKS.newval });
  }

  private drawDecisions(): void {
    const x = (NAME_COLUMN + this.width + this.nodeWidth(0)) / 2 + 8;
    this.selection.processes.forEach((id, index) => {
      const decision = this.forest.execution.decisions[id - 1];
      if (decision === undefined) return;
      const at = { x, y: cellY(this.topOf(0), index), since: this.lastStep };
      this.sketch.texts.push({ ...at, text: `decides ${decision}`, size: 13, bold: true, align: "left" });
    });
  }

  private use(look: Look): Omit<Look, "legend"> {
    this.used.add(look);
    return look;
  }

  private shows(mark: EigMark): boolean {
    return this.selection.show.includes(mark);
  }

  /** A leaf's newval would only repeat its val. */
  private hasNewval(level: number): boolean {
    return this.shows("newval") && level < this.forest.depth;
  }

  private resolvedAt(level: number): number {
    return 2 * this.forest.depth - level;
  }

  private topOf(level: number): number {
    return level * (this.nodeHeight + GAP) + this.staggerAt(level);
  }

  private staggerAt(level: number): number {
    return level === this.forest.depth ? this.stagger : 0;
  }

  private longestLabel(level: number): number {
    const { n } = this.forest;
    return labelWidth(range(n - level + 1, n).join("."));
  }

  private nodeWidth(level: number): number {
    return (this.hasNewval(level) ? 2 * this.cellWidth + 2 : this.cellWidth) + 2 * PADDING;
  }

  /** Room for the node, for the longest label on its level, and for the count of what may be folded under it. */
  private slotWidth(level: number): number {
    const { n, depth } = this.forest;
    const label = level === depth ? this.longestLabel(level) / 2 + 6 : this.longestLabel(level) + 2;
    const folded = `+${withCommas(sum(levelSizes(n - level, depth - level)))}`;
    return Math.max(this.nodeWidth(level) + 5, label, textWidth(folded, FOLDED_SIZE) + 4);
  }
}

function slotsIn({ labels, omitted }: Row): number {
  return labels.length + Math.sign(omitted);
}

function cellY(top: number, index: number): number {
  return top + CHIP + PADDING + (index + 0.5) * CELL;
}

/** A dot is half as wide as a digit. */
function labelWidth(label: string): number {
  return textWidth(label) - 4 * (label.split(".").length - 1) + 8;
}

/** "p2 told p3 that p1 told p2 that its input was 0". */
function meaningOf(label: Label, id: number, val: number | null): string {
  if (val === null) return "the chain of reports broke";
  const chain = [...idsOf(label), id];
  const reports = chain.slice(1).map((listener, hop) => `p${chain[hop]} told p${listener} that `);
  return `${reports.reverse().join("")}its input was ${val}`;
}
