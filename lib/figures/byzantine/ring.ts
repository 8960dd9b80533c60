import { range } from "../../core/collections.js";
import { list, truncate } from "../../core/words.js";
import { explainRing, ringHeadline, traitorsPhrase } from "../../ring/explain.js";
import { requireRingArgument, type RingArgument } from "../../ring/ring-of-six.js";
import { SEATS } from "../../ring/ring.js";
import type { RingScenario } from "../../ring/scenario.js";
import type { Figure } from "../figure.js";
import { sideBySide } from "../side-by-side.js";
import { Sketch, type LegendEntry, type Point, type Stroke } from "../sketch.js";
import { COLOURS, figure, tintOf } from "../style.js";

const WIDTH = 820;
const CENTRE = { x: WIDTH / 2, y: 215 };
const RADIUS = { x: 220, y: 128 };
const SEAT = { width: 116, height: 68 };
const LINE = 18;
/** Any more, and the three executions would not fit abreast. */
const MOST_ROUNDS = 2;

type Look = Stroke & { label: string; sign: string };

const LOOKS = {
  link: { label: "link", sign: "", colour: COLOURS.line, width: 2 },
  sound: { label: "✓ an execution that breaks nothing", sign: "✓", colour: COLOURS.green, width: 5 },
  broken: {
    label: "✗ an execution that breaks a property",
    sign: "✗",
    colour: COLOURS.red,
    width: 7,
    dash: [12, 4],
  },
  forged: { label: "⊘ ruled out by signatures", sign: "⊘", colour: COLOURS.purple, width: 5, dash: [3, 5] },
} satisfies Record<string, Look>;

/** The ring of six, with each copy's input and decision, and the three executions that are cut from it. */
export function ringDiagram(argument: RingArgument): Figure {
  requireRingArgument("ringDiagram", argument);
  const sketch = new Sketch();
  const used = new Set<Look>();
  for (const seat of range(0, SEATS - 1)) {
    const next = (seat + 1) % SEATS;
    const scenario = argument.scenarios.find(({ seats }) => seats[0] === seat);
    const look = scenario ? lookOf(scenario) : LOOKS.link;
    const [from, to] = [placeOf(seat), placeOf(next)];
    sketch.lines.push({ ...from, x2: to.x, y2: to.y, ...strokeOf(look) });
    used.add(look);
    if (scenario) drawCaption(sketch, scenario, (from.x + to.x) / 2, (from.y + to.y) / 2);
    drawSeat(sketch, argument, seat);
  }
  const legend = Object.values<Look>(LOOKS)
    .filter((look) => used.has(look))
    .map((look): LegendEntry => ({ label: look.label, line: strokeOf(look) }));
  const height = sketch.legend(legend, CENTRE.y + RADIUS.y + SEAT.height / 2 + 14, WIDTH);
  return figure(
    {
      title: ringHeadline(argument),
      subtitle: "Nothing in the ring is faulty. In each α, traitors play all but two neighbours.",
      description: `Two copies of the algorithm in a ring of six. ${explainRing(argument)}`,
    },
    sketch.spec(WIDTH, height),
  );
}

/** α₁, α₃ and α₂ side by side, with a band on each process that cannot tell one from the next. */
export function ringExecutions(argument: RingArgument): Figure {
  requireRingArgument("ringExecutions", argument);
  const { groups, system, scenarios } = argument;
  const [first, second, mixed] = scenarios;
  const processes = groups.map(([id]) => id);
  const rounds = [Math.max(1, system.rounds - MOST_ROUNDS + 1), system.rounds] as const;
  const outcomes = [first, mixed, second].map((scenario) => `${scenario.name} ${outcomeOf(scenario)}`);
  return sideBySide({
    title: `Equal views force equal decisions: p${processes[0]} and p${processes[2]} each see ${mixed.name} as another execution`,
    subtitle: `${argument.algorithm}: ${list(outcomes)}.`,
    panels: [first, mixed, second].map(({ name, execution }) => ({ name, execution, processes, rounds })),
  });
}

/** The second copy is on the left, so that α₁, α₃ and α₂ are in the order in which they are drawn side by side. */
function placeOf(seat: number): Point {
  const across = [0.5, 1, 0.5, -0.5, -1, -0.5][seat];
  const down = [1, 0, -1, -1, 0, 1][seat];
  return { x: CENTRE.x + across * RADIUS.x, y: CENTRE.y + down * RADIUS.y };
}

function lookOf({ breaks, forgery }: RingScenario): Look {
  if (forgery) return LOOKS.forged;
  return breaks ? LOOKS.broken : LOOKS.sound;
}

function strokeOf({ colour, width, dash }: Look): Stroke {
  return { colour, width, dash };
}

function outcomeOf({ breaks, forgery }: RingScenario): string {
  return forgery ? `needs p${forgery.signer}'s signature forged` : `breaks ${breaks ?? "nothing"}`;
}

/** Outside the ring, by the link whose middle is (x, y). */
function drawCaption(sketch: Sketch, scenario: RingScenario, x: number, y: number): void {
  const { name, execution } = scenario;
  const { faulty } = execution;
  const { colour, sign } = lookOf(scenario);
  const side = Math.sign(x - CENTRE.x);
  const align = (["right", "center", "left"] as const)[side + 1];
  const at = { x: x + side * 30, y: y - (side === 0 ? 72 : 28), align };
  const traitors = faulty.length > 1 ? `${spanOf(faulty, "")} are traitors` : traitorsPhrase(execution);
  sketch.texts.push(
    { ...at, text: `${name}: ${traitors}`, bold: true },
    { ...at, y: at.y + LINE, text: `${sign} ${outcomeOf(scenario)}`, size: 13, colour },
  );
}

function drawSeat(sketch: Sketch, { ring, system }: RingArgument, seat: number): void {
  const members = ring.filter((process) => process.seat === seat);
  const [{ input }] = members;
  const decisions = [...new Set(members.map(({ decision }) => decision))];
  const decided = decisions.every((decision) => decision === undefined)
    ? "undecided"
    : `decides ${decisions.map((decision) => decision ?? "none").join(", ")}`;
  const { x, y } = placeOf(seat);
  const ids = members.map(({ id }) => id);
  const fill = tintOf(decisions.length === 1 ? decisions[0] : undefined, system.values);
  sketch.boxes.push({ x, y, ...SEAT, fill, stroke: { colour: COLOURS.ink, width: 1.5 }, radius: 12 });
  sketch.texts.push(
    { x, y: y - LINE - 1, text: spanOf(ids, seat < SEATS / 2 ? "" : "′"), size: 16, bold: true },
    { x, y: y + 1, text: `input ${input}`, size: 13 },
    { x, y: y + LINE + 1, text: truncate(decided, 15), size: 13, bold: true },
  );
}

/** "p1", or "p1–p4" for a run of ids. */
function spanOf(ids: readonly number[], prime: string): string {
  return [...new Set([ids[0], ids[ids.length - 1]])].map((id) => `p${id}${prime}`).join("–");
}
