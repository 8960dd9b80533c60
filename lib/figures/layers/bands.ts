import { truncate } from "../../core/words.js";
import type { BoxLook, LegendEntry, Line, LineLook, Sketch } from "../sketch.js";
import { BOXES, COLOURS, MESSAGES, wrap } from "../style.js";
import type { Level, Moment, Passage } from "./levels.js";

export const WIDTH = 870;
const HEIGHT = 470;
const HEADER = 18;
const GAP = 6;
const [LEAST_ROW, MOST_ROW] = [18.5, 36];
const NAME_X = 112;
const BOX_WIDTH = 88;
const LABEL_CHARACTERS = 13;
const [FIRST_X, LAST_X] = [NAME_X + 28 + BOX_WIDTH / 2, WIDTH - 8 - BOX_WIDTH / 2];

/** Finer than in a space-time diagram, since the rows are closer. */
const ARROWS: Record<Passage, LineLook & { label: string }> = {
  delivered: { label: "delivered", ...MESSAGES.delivered, width: 0.75 },
  fromFaulty: { label: "delivered from the faulty", ...MESSAGES.fromFaulty, width: 2 },
  forged: { label: "forged", ...MESSAGES.forged, width: 2 },
  lost: { label: "not delivered", ...MESSAGES.lost },
};

const MOMENTS: Record<Moment["status"] | "late", BoxLook & { label?: string }> = {
  running: BOXES.plain,
  stopped: BOXES.failed,
  traitor: { label: "traitor", ...BOXES.traitor },
  late: { label: "accepts late", fill: COLOURS.paper, stroke: { colour: MESSAGES.late.colour, width: 2.5 } },
};

/** How many processes fit in each of so many bands. Past eight, the arrows would be a blur. */
export function mostRows(bands: number): number {
  return Math.min(8, Math.floor((HEIGHT / bands - HEADER - GAP) / LEAST_ROW));
}

/** A space-time diagram for each level, one under the other, on the same axis of time. */
export class Bands {
  readonly height: number;
  private readonly row: number;
  private readonly legend: LegendEntry[] = [];

  constructor(
    private readonly sketch: Sketch,
    private readonly levels: readonly Level[],
    private readonly round: number,
    private readonly ids: readonly number[],
  ) {
    const room = (HEIGHT / levels.length - HEADER - GAP) / ids.length;
    this.row = Math.max(LEAST_ROW, Math.min(MOST_ROW, room));
    this.height = levels.length * (HEADER + ids.length * this.row + GAP);
  }

  /** Returns a legend of what it drew. */
  draw(): LegendEntry[] {
    const each = this.height / this.levels.length;
    this.levels.forEach((level, index) => {
      this.drawBand(level, index * each, each - GAP + 2);
    });
    // The ordinary messages go first, so that the others lie on top.
    this.sketch.lines.sort((a, b) => (a.width ?? 0) - (b.width ?? 0));
    return this.legend;
  }

  private drawBand(level: Level, top: number, height: number): void {
    const { sketch, ids } = this;
    const isReal = level === this.levels.at(-1);
    const rounds = level.roundsUnder(this.levels[0], this.round);
    const column = (LAST_X - FIRST_X) / rounds.length;
    const xOf = (round: number): number => FIRST_X + (round - rounds[0] + 1) * column;
    const yOf = (id: number): number => top + HEADER + (ids.indexOf(id) + 0.5) * this.row;

    const fill = isReal ? COLOURS.faint : COLOURS.wash;
    sketch.backdrops.push({ x: WIDTH / 2, y: top + height / 2, width: WIDTH, height, fill });
    const left = { x: 8, align: "left" } as const;
    sketch.texts.push({
      ...left,
      y: top + 28,
      text: isReal ? "real" : "simulated",
      size: 13,
      colour: COLOURS.muted,
    });
    wrap(level.model, 10).forEach((text, line) => {
      sketch.texts.push({ ...left, y: top + 46 + 17 * line, text, bold: true });
    });
    for (const id of ids) {
      sketch.texts.push({ x: NAME_X, y: yOf(id), text: `p${id}`, size: 13, bold: true, align: "left" });
      for (const round of [rounds[0] - 1, ...rounds])
        this.drawMoment(level.moment(id, round), xOf(round), yOf(id));
    }
    for (const round of rounds) {
      const [x, x2] = [xOf(round - 1) + BOX_WIDTH / 2, xOf(round) - BOX_WIDTH / 2 - 1];
      sketch.texts.push({
        x: (x + x2) / 2,
        y: top + 10,
        text: `round ${round}`,
        size: 13,
        colour: COLOURS.muted,
      });
      for (const from of ids) {
        for (const to of ids) {
          const passage = from === to ? undefined : level.passage(from, to, round);
          if (passage) this.drawArrow(passage, { x, y: yOf(from), x2, y2: yOf(to) });
        }
      }
    }
  }

  private drawMoment({ status, label, late, tip }: Moment, x: number, y: number): void {
    const { label: meaning, ...box } = MOMENTS[late ? "late" : status];
    if (meaning) this.legend.push({ label: meaning, box });
    this.sketch.boxes.push({
      x,
      y,
      tip,
      width: BOX_WIDTH,
      height: Math.min(24, this.row - 3),
      radius: 4,
      ...box,
    });
    this.sketch.texts.push({ x, y, tip, text: truncate(label, LABEL_CHARACTERS), size: 13 });
  }

  private drawArrow(passage: Passage, ends: Pick<Line, "x" | "y" | "x2" | "y2">): void {
    const { label, ...line } = ARROWS[passage];
    this.legend.push({ label, line });
    this.sketch.lines.push({ ...line, ...ends, ...(passage === "lost" && { x2: ends.x2 - 18 }) });
  }
}
