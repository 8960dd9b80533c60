/** A space-time diagram for each level, one under the other, on the same axis of time. */
import { product, range } from "../../core/collections.js";
import { truncate } from "../../core/words.js";
import type { BoxLook, LegendEntry, LineLook, Sketch } from "../sketch.js";
import { RoundLayout } from "../space-time/round-layout.js";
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

/** Opens up one round of the first level. Returns a legend of what it drew, and its height. */
export function drawBands(
  sketch: Sketch,
  levels: readonly Level[],
  round: number,
  ids: readonly number[],
): { legend: LegendEntry[]; height: number } {
  const row = Math.max(LEAST_ROW, Math.min(MOST_ROW, (HEIGHT / levels.length - HEADER - GAP) / ids.length));
  const pitch = HEADER + ids.length * row + GAP;
  const sizes = {
    names: NAME_X + 30,
    header: HEADER + 2,
    row,
    box: { width: BOX_WIDTH, height: Math.min(24, row - 3) },
    // Every band fills the width, however many rounds it has.
    gap: { least: 0, most: Infinity },
    preferredWidth: WIDTH - 8,
  };
  const legend = levels.flatMap((level, index) => {
    const rounds = level.roundsUnder(levels[0], round);
    const layout = new RoundLayout(ids, [rounds[0], Math.max(...rounds)], sizes, { x: 0, y: index * pitch });
    drawFrame(sketch, layout, level.model, index === levels.length - 1);
    return [...drawStates(sketch, layout, level), ...drawMessages(sketch, layout, level)];
  });
  return { legend, height: levels.length * pitch };
}

function drawFrame(sketch: Sketch, layout: RoundLayout, model: string, isReal: boolean): void {
  const { origin, height } = layout;
  const fill = isReal ? COLOURS.faint : COLOURS.wash;
  sketch.backdrops.push({ x: WIDTH / 2, y: origin.y + height / 2, width: WIDTH, height, fill });
  const left = { x: 8, align: "left" } as const;
  const muted = { size: 13, colour: COLOURS.muted };
  sketch.texts.push({ ...left, ...muted, y: origin.y + 28, text: isReal ? "real" : "simulated" });
  for (const [line, text] of wrap(model, 10).entries())
    sketch.texts.push({ ...left, y: origin.y + 46 + 17 * line, text, bold: true });
  for (const id of layout.ids)
    sketch.texts.push({ ...left, x: NAME_X, y: layout.y(id), text: `p${id}`, size: 13, bold: true });
  for (const round of range(layout.firstRound, layout.lastRound))
    sketch.texts.push({ ...muted, x: layout.strip(round).x, y: origin.y + 10, text: `round ${round}` });
}

function drawStates(sketch: Sketch, layout: RoundLayout, level: Level): LegendEntry[] {
  return layout.ids.flatMap((id) =>
    range(layout.firstRound - 1, layout.lastRound).flatMap((round) => {
      const { status, label, late, tip } = level.moment(id, round);
      const { label: meaning, ...box } = MOMENTS[late ? "late" : status];
      const text = truncate(label, LABEL_CHARACTERS);
      sketch.addBox({ ...layout.state(id, round), ...box, radius: 4, tip }, { text, size: 13 });
      return meaning ? { label: meaning, box } : [];
    }),
  );
}

function drawMessages(sketch: Sketch, layout: RoundLayout, level: Level): LegendEntry[] {
  const { ids, firstRound, lastRound, gap } = layout;
  const arrows = [...product([range(firstRound, lastRound), ids, ids])].flatMap(([round, from, to]) => {
    const passage = from === to ? undefined : level.passage(from, to, round);
    if (!passage) return [];
    // A band has no lines for its processes, so a cross stays close to the box that the message misses.
    const reach = passage === "lost" ? 1 - 18 / gap : 1;
    return { ...ARROWS[passage], ...layout.message(round, from, to, { reach }) };
  });
  sketch.addThinnestFirst(arrows);
  return arrows.map(({ label, colour, width, dash, end }) => ({ label, line: { colour, width, dash, end } }));
}
