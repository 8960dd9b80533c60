import { ascending, range } from "../core/collections.js";
import { format } from "../core/format.js";
import { count, truncate } from "../core/words.js";
import {
  traitorsOf,
  type Execution,
  type Fate,
  type ProcessView,
  type Transmission,
} from "../rounds/execution.js";
import { roundOf } from "../rounds/faults.js";
import { oneForEachDecision, type Window } from "./executions.js";
import type { LegendEntry, Line, LineLook, Sketch } from "./sketch.js";
import { BOXES, COLOURS, MESSAGES, OUTLINES, textWidth, tintOf } from "./style.js";

const ROW = 56;
export const BOX_HEIGHT = 26;
const HEADER = 30;
/** The least widths of the names, a box and a round's messages; the room round a label; the font of a decision. */
const ROOMY = { names: 62, box: 62, gap: 56, padding: 12, decision: 13 };
const COMPACT = { names: 42, box: 46, gap: 50, padding: 6, decision: 11.5 };
const LABEL_CHARACTERS = 18;
const PREFERRED_WIDTH = 860;
const MOST_PROCESSES = 12;
const MOST_ROUNDS = 12;
/** With more rows than these, the ordinary messages would hide the ones that matter: they are thinned, then left out. */
const MOST_PROCESSES_WITH_FULL_ARROWS = 4;
const MOST_PROCESSES_WITH_ALL_MESSAGES = 8;

type Arrow = LineLook & { label: string };

const ARROWS: Record<Fate | "lastWords" | "tooLate", Arrow> = {
  delivered: { label: "delivered", ...MESSAGES.delivered },
  lastWords: { label: "delivered as the sender crashes", ...MESSAGES.fromFaulty },
  unsent: { label: "lost", ...MESSAGES.lost },
  dropped: { label: "lost", ...MESSAGES.lost },
  missed: { label: "missed by the receiver", ...MESSAGES.lost, dash: [2, 3] },
  displaced: { label: "displaced", ...MESSAGES.lost, colour: COLOURS.muted, width: 1.25 },
  forged: { label: "forged", ...MESSAGES.forged },
  late: { label: "late", ...MESSAGES.late },
  tooLate: { label: "too late to be read", ...MESSAGES.late, end: "cross" },
  early: { label: "early", ...MESSAGES.early },
};

/** Draws one execution on a sketch: a row for each process, its states in boxes, and messages between them. */
export class SpaceTimeSketch {
  readonly ids: readonly number[];
  readonly firstRound: number;
  readonly lastRound: number;
  readonly boxWidth: number;
  readonly width: number;
  readonly height: number;
  private readonly column: number;
  private readonly sizes: typeof ROOMY;
  private readonly used: LegendEntry[] = [];

  constructor(
    private readonly execution: Execution,
    window: Window = {},
    private readonly origin = { x: 0, y: 0 },
    preferredWidth = PREFERRED_WIDTH,
    compact = false,
  ) {
    const { rounds } = execution.system;
    this.ids = window.processes ?? protagonists(execution);
    [this.firstRound, this.lastRound] = window.rounds ?? [Math.max(1, rounds - MOST_ROUNDS + 1), rounds];
    const labels = range(this.firstRound - 1, this.lastRound).flatMap((round) =>
      this.ids.map((id) => this.label(round, id)),
    );
    this.sizes = compact ? COMPACT : ROOMY;
    const crashes = execution.faults.some(({ kind }) => kind === "crash");
    this.boxWidth = Math.max(
      crashes ? ROOMY.box : this.sizes.box,
      ...labels.map((label) => textWidth(label) + this.sizes.padding),
    );
    const columns = this.lastRound - this.firstRound + 1;
    const room = (preferredWidth - this.sizes.names - this.boxWidth) / columns - this.boxWidth;
    this.column = this.boxWidth + Math.round(Math.min(170, Math.max(this.sizes.gap, room)));
    this.width = this.sizes.names + columns * this.column + this.boxWidth;
    this.height = HEADER + this.ids.length * ROW;
  }

  /** The centre of the box for the state after this round. */
  xOf(round: number): number {
    return this.origin.x + this.sizes.names + this.boxWidth / 2 + (round - this.firstRound + 1) * this.column;
  }

  yOf(id: number): number {
    return this.origin.y + HEADER + (this.ids.indexOf(id) + 0.4) * ROW;
  }

  /** The outline of a process's row. An inset one can be seen within another. */
  rowOf(id: number, inset: number): { x: number; y: number; width: number; height: number } {
    const margin = 10 - 6 * inset;
    return {
      x: this.origin.x + this.width / 2,
      y: this.yOf(id) + 7,
      width: this.width + 20 - 4 * inset,
      height: ROW - 12 + margin,
    };
  }

  /** Returns a legend of what it drew. */
  draw(sketch: Sketch): LegendEntry[] {
    this.used.push({ label: "state", box: BOXES.plain });
    this.drawRounds(sketch);
    for (const id of this.ids) this.drawProcess(sketch, id);
    // The ordinary messages go first, so that the others lie on top.
    const arrows = this.execution.messages
      .filter((message) => this.shows(message))
      .map((message) => this.arrowOf(message));
    sketch.lines.push(...arrows.sort((a, b) => (a.width ?? 0) - (b.width ?? 0)));
    return this.used;
  }

  /** What has been left out, if anything. */
  omissions(): string[] {
    const { n, rounds } = this.execution.system;
    const hiddenRounds = rounds - (this.lastRound - this.firstRound + 1);
    return [
      ...(this.ids.length < n ? [count(n - this.ids.length, "process", "processes")] : []),
      ...(hiddenRounds > 0 ? [count(hiddenRounds, "round")] : []),
      ...(this.ids.length > MOST_PROCESSES_WITH_ALL_MESSAGES ? ["messages delivered as usual"] : []),
    ];
  }

  private drawRounds(sketch: Sketch): void {
    const top = this.origin.y;
    const heading = { y: top + 12, colour: COLOURS.muted };
    if (this.firstRound === 1) sketch.texts.push({ ...heading, x: this.xOf(0), text: "start" });
    for (const round of range(this.firstRound, this.lastRound)) {
      const x = this.xOf(round) - this.column / 2;
      const size = { width: this.column - this.boxWidth, height: this.height };
      sketch.backdrops.push({ x, y: top + this.height / 2, ...size, fill: COLOURS.wash });
      sketch.texts.push({ ...heading, x, text: `round ${round}` });
    }
  }

  private drawProcess(sketch: Sketch, id: number): void {
    const y = this.yOf(id);
    const role = this.isTraitor(id) ? "traitor" : this.execution.faulty.includes(id) ? "faulty" : undefined;
    sketch.texts.push({ x: this.origin.x, y, text: `p${id}`, size: 16, bold: true, align: "left" });
    if (role)
      sketch.texts.push({
        x: this.origin.x,
        y: y + 17,
        text: role,
        size: 12,
        colour: COLOURS.red,
        align: "left",
      });

    for (const round of range(this.firstRound - 1, this.lastRound)) {
      const view = this.viewOf(round, id);
      if (view.crashedIn !== undefined && view.crashedIn < round) return;
      const x = this.xOf(round);
      if (round >= this.firstRound) {
        sketch.lines.push({
          x: this.xOf(round - 1),
          y,
          x2: x,
          y2: y,
          colour: COLOURS.faint,
          width: 3,
          since: round,
        });
      }
      this.drawState(sketch, view, round, { x, y, since: round });
    }
  }

  private drawState(
    sketch: Sketch,
    view: ProcessView,
    round: number,
    at: { x: number; y: number; since: number },
  ): void {
    const { id, crashedIn, decision, decidedIn, state, input } = view;
    const box = { ...at, width: this.boxWidth, height: BOX_HEIGHT };
    if (crashedIn !== undefined) {
      sketch.boxes.push({ ...box, ...BOXES.failed });
      sketch.texts.push({ ...at, text: "crashed", size: 13 });
      return;
    }
    if (this.isTraitor(id)) {
      sketch.boxes.push({ ...box, ...BOXES.traitor });
      this.used.push({ label: "a traitor's state", box: BOXES.traitor });
      sketch.texts.push({ ...at, text: "?" });
      return;
    }
    const tip = `p${id} ${round === 0 ? `starts with input ${input}` : `after round ${round}`}: ${format(state, 400)}`;
    const decided = decision !== undefined;
    const stroke = decided ? OUTLINES.decided : OUTLINES.plain;
    const fill = decided ? tintOf(decision, this.execution.system.values) : COLOURS.paper;
    sketch.boxes.push({ ...box, tip, fill, stroke });
    sketch.texts.push({ ...at, tip, text: this.label(round, id) });
    const caption = { ...at, y: at.y + BOX_HEIGHT / 2 + 10 };
    if (round === 0)
      sketch.texts.push({ ...caption, text: `input ${input}`, size: 12, colour: COLOURS.muted });
    if (decidedIn === round)
      sketch.texts.push({
        ...caption,
        text: `decides ${String(decision)}`,
        size: this.sizes.decision,
        bold: true,
      });
    if (!decided && this.breaksTermination(round, id))
      sketch.texts.push({
        ...caption,
        text: "undecided",
        size: this.sizes.decision,
        bold: true,
        colour: COLOURS.red,
      });
  }

  private breaksTermination(round: number, id: number): boolean {
    const { system, faulty, violations } = this.execution;
    return (
      round === system.rounds &&
      !faulty.includes(id) &&
      violations.some(({ property }) => property === "termination")
    );
  }

  private shows(message: Transmission): boolean {
    const { round, from, to } = message;
    if (from === to || round < this.firstRound || round > this.lastRound) return false;
    if (!this.ids.includes(from) || !this.ids.includes(to) || this.viewOf(round, to).crashedIn !== undefined)
      return false;
    return this.ids.length <= MOST_PROCESSES_WITH_ALL_MESSAGES || this.styleOf(message) !== ARROWS.delivered;
  }

  private styleOf({ fate, round, from, readIn }: Transmission): Arrow {
    if (fate === "late" && readIn === undefined) return ARROWS.tooLate;
    return fate === "delivered" && this.viewOf(round, from).crashedIn === round
      ? ARROWS.lastWords
      : ARROWS[fate];
  }

  private arrowOf(message: Transmission): Line {
    const { round, from, to, fate, readIn, content } = message;
    const { label, ...style } = this.styleOf(message);
    this.used.push({ label, line: style });
    // Spreading the ends over the box's side keeps the arrowheads apart.
    const rows = this.ids.indexOf(from) - this.ids.indexOf(to);
    const spread = rows * Math.min(4.5, 11 / (this.ids.length - 1));
    const side = this.boxWidth / 2;
    const arrival = Math.max(this.firstRound - 1, Math.min(readIn ?? round, this.lastRound));
    const [x2, y2] = [this.xOf(arrival) - side - 1, this.yOf(to) + spread];
    // The sender of an early message is ahead: it leaves from a point that the others have not yet passed.
    const x = fate === "early" ? x2 - 28 : this.xOf(round - 1) + side;
    const y = this.yOf(from) - spread / 2;
    const reach = style.end === "cross" ? reachOf(fate, Math.abs(rows)) : 1;
    return {
      ...style,
      ...(this.ids.length > MOST_PROCESSES_WITH_FULL_ARROWS && { width: style.width ?? 0.75 }),
      x,
      y,
      x2: x + (x2 - x) * reach,
      y2: reach < 1 ? this.yOf(to) : y2,
      since: Math.min(round, arrival),
      tip: `round ${round}, p${from} → p${to}, ${label}: ${format(content, 400)}`,
    };
  }

  private viewOf(round: number, id: number): ProcessView {
    return this.execution.snapshots[round].processes[id - 1];
  }

  private label(round: number, id: number): string {
    return this.isTraitor(id) ? "?" : truncate(this.execution.labels[round][id - 1], LABEL_CHARACTERS);
  }

  private isTraitor(id: number): boolean {
    return traitorsOf(this.execution).includes(id);
  }
}

/**
 * How far into the round a message that is never read gets. It ends on its receiver's line, to show whose it was.
 * It heads for a point between two further rows, so that it never lies along the sender's message to one of them.
 */
function reachOf(fate: Fate, rows: number): number {
  const beyond = fate === "unsent" || fate === "dropped" ? 1.5 : 0.5;
  return Math.min(0.8, rows / (rows + beyond));
}

/** One process for each decision, then the faulty, then their last victims, then the others, while there is room. */
function protagonists(execution: Execution): number[] {
  const { system, faulty, faults } = execution;
  const all = range(1, system.n);
  const nonfaulty = all.filter((id) => !faulty.includes(id));
  const deciders = oneForEachDecision(execution, nonfaulty);
  const latestFirst = [...faults].sort((a, b) => roundOf(b) - roundOf(a));
  const victims = latestFirst.flatMap((fault) => ("to" in fault ? [fault.from, fault.to] : []));
  return ascending([...new Set([...deciders, ...faulty, ...victims, ...all])].slice(0, MOST_PROCESSES));
}
