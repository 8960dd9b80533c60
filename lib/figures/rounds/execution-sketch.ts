/** One execution on the layout by rounds: its states in boxes, and its messages between them. */
import { range } from "../../core/collections.js";
import { format } from "../../core/format.js";
import { count, truncate } from "../../core/words.js";
import { traitorsOf, type Execution } from "../../rounds/execution.js";
import { protagonists, type Window } from "../executions.js";
import type { LegendEntry, Point, Rect, Sketch } from "../sketch.js";
import { RoundLayout } from "../space-time/round-layout.js";
import { BOXES, COLOURS, OUTLINES, textWidth, tintOf } from "../style.js";
import { messageArrows, MOST_PROCESSES_WITH_ALL_MESSAGES } from "./message-arrows.js";

const ROW = 56;
/** The least widths of the names, a box and a round's messages; the room round a label; the font of a decision. */
const ROOMY = { names: 62, box: 62, gap: 56, padding: 12, decision: 13 };
const COMPACT = { names: 42, box: 46, gap: 50, padding: 6, decision: 11.5 };
const LABEL_CHARACTERS = 18;
const MOST_PROCESSES = 12;
const MOST_ROUNDS = 12;

export class ExecutionSketch {
  readonly layout: RoundLayout;
  private readonly sizes: typeof ROOMY;
  private readonly traitors: readonly number[];

  constructor(
    private readonly execution: Execution,
    window: Window = {},
    { origin, width = 860, compact }: { origin?: Point; width?: number; compact?: boolean } = {},
  ) {
    this.sizes = compact ? COMPACT : ROOMY;
    this.traitors = traitorsOf(execution);
    const { rounds } = execution.system;
    const ids = window.processes ?? protagonists(execution, MOST_PROCESSES);
    const [first, last] = window.rounds ?? [Math.max(1, rounds - MOST_ROUNDS + 1), rounds];
    const labels = range(first - 1, last).flatMap((round) => ids.map((id) => this.label(id, round)));
    const { names, box, gap, padding } = this.sizes;
    const least = execution.faults.some(({ kind }) => kind === "crash") ? ROOMY.box : box;
    const sizes = {
      names,
      header: 30,
      row: ROW,
      box: { width: Math.max(least, ...labels.map((label) => textWidth(label) + padding)), height: 26 },
      gap: { least: gap, most: 170 },
      preferredWidth: width,
    };
    this.layout = new RoundLayout(ids, [first, last], sizes, origin);
  }

  /** The outline of a process's row. An inset one can be seen within another. */
  rowOf(id: number, inset: number): Rect {
    const { origin, width } = this.layout;
    const centre = { x: origin.x + width / 2, y: this.layout.y(id) + 7 };
    return { ...centre, width: width + 20 - 4 * inset, height: ROW - 2 - 6 * inset };
  }

  /** Returns a legend of what it drew. */
  draw(sketch: Sketch): LegendEntry[] {
    const { execution, layout, traitors } = this;
    this.drawRounds(sketch);
    for (const id of layout.ids) this.drawProcess(sketch, id);
    const arrows = messageArrows(execution, layout);
    sketch.addThinnestFirst(arrows.map(({ line }) => line));
    const showsTraitor = layout.ids.some((id) => traitors.includes(id));
    return [
      { label: "state", box: BOXES.plain },
      ...(showsTraitor ? [{ label: "a traitor's state", box: BOXES.traitor }] : []),
      ...arrows.map(({ look }) => ({ label: look.label, line: look })),
    ];
  }

  /** What has been left out, if anything. */
  omissions(): string[] {
    const { n, rounds } = this.execution.system;
    const { ids, firstRound, lastRound } = this.layout;
    const hiddenRounds = rounds - (lastRound - firstRound + 1);
    return [
      ...(ids.length < n ? [count(n - ids.length, "process", "processes")] : []),
      ...(hiddenRounds > 0 ? [count(hiddenRounds, "round")] : []),
      ...(ids.length > MOST_PROCESSES_WITH_ALL_MESSAGES ? ["messages delivered as usual"] : []),
    ];
  }

  private drawRounds(sketch: Sketch): void {
    const { layout } = this;
    const heading = { y: layout.origin.y + 12, colour: COLOURS.muted };
    if (layout.firstRound === 1) sketch.texts.push({ ...heading, x: layout.x(0), text: "start" });
    for (const round of range(layout.firstRound, layout.lastRound)) {
      const strip = layout.strip(round);
      sketch.backdrops.push({ ...strip, fill: COLOURS.wash });
      sketch.texts.push({ ...heading, x: strip.x, text: `round ${round}` });
    }
  }

  private drawProcess(sketch: Sketch, id: number): void {
    const { execution, layout } = this;
    const y = layout.y(id);
    const left = { x: layout.origin.x, align: "left" } as const;
    const role = this.traitors.includes(id) ? "traitor" : execution.faulty.includes(id) && "faulty";
    sketch.texts.push({ ...left, y, text: `p${id}`, size: 16, bold: true });
    if (role) sketch.texts.push({ ...left, y: y + 17, text: role, size: 12, colour: COLOURS.red });

    for (const round of range(layout.firstRound - 1, layout.lastRound)) {
      const { crashedIn = Infinity } = execution.snapshots[round].processes[id - 1];
      if (crashedIn < round) return;
      const life = { x: layout.x(round - 1), y, x2: layout.x(round), y2: y, since: round };
      if (round >= layout.firstRound) sketch.lines.push({ ...life, colour: COLOURS.faint, width: 3 });
      const box = { ...layout.state(id, round), since: round };
      if (crashedIn === round) sketch.addBox({ ...box, ...BOXES.failed }, { text: "crashed", size: 13 });
      else if (role === "traitor") sketch.addBox({ ...box, ...BOXES.traitor }, { text: "?" });
      else this.drawState(sketch, id, round, box);
    }
  }

  private drawState(sketch: Sketch, id: number, round: number, box: Rect): void {
    const { snapshots, system, faulty, violations } = this.execution;
    const { decision, decidedIn, state, input } = snapshots[round].processes[id - 1];
    const tip = `p${id} ${round === 0 ? `starts with input ${input}` : `after round ${round}`}: ${format(state, 400)}`;
    const decided = decision !== undefined;
    const look = decided ? { fill: tintOf(decision, system.values), stroke: OUTLINES.decided } : BOXES.plain;
    sketch.addBox({ ...box, ...look, tip }, { text: this.label(id, round) });

    const below = { x: box.x, y: box.y + box.height / 2 + 10, since: round };
    const outcome = { ...below, size: this.sizes.decision, bold: true };
    if (round === 0) sketch.texts.push({ ...below, text: `input ${input}`, size: 12, colour: COLOURS.muted });
    if (decidedIn === round) sketch.texts.push({ ...outcome, text: `decides ${String(decision)}` });
    const overdue = !decided && round === system.rounds && !faulty.includes(id);
    if (overdue && violations.some(({ property }) => property === "termination"))
      sketch.texts.push({ ...outcome, text: "undecided", colour: COLOURS.red });
  }

  private label(id: number, round: number): string {
    if (this.traitors.includes(id)) return "?";
    return truncate(this.execution.labels[round][id - 1], LABEL_CHARACTERS);
  }
}
