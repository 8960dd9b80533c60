import type { TopLevelSpec } from "vega-lite";
import { list } from "../core/words.js";
import type { Figure } from "./figure.js";

/** Okabe and Ito's colours, which stay apart without colour vision. Shape, dash or text always says the same. */
export const COLOURS = {
  ink: "#1f2933",
  muted: "#5f6b7a",
  slate: "#8492a1",
  line: "#9aa5b1",
  faint: "#e4e7eb",
  wash: "#f5f7fa",
  paper: "#ffffff",
  blue: "#0072b2",
  orange: "#e69f00",
  green: "#007a5a",
  red: "#c84b00",
  purple: "#a8558a",
  sky: "#56b4e9",
} as const;

export const SERIES_COLOURS = [
  COLOURS.blue,
  COLOURS.red,
  COLOURS.green,
  COLOURS.purple,
  COLOURS.orange,
  COLOURS.ink,
];

/** Pale fills, to go behind dark text. */
export const TINTS = {
  blue: "#cfe6f5",
  orange: "#fbe3b0",
  green: "#c9ecdf",
  red: "#fbd9c5",
  purple: "#f0d9e7",
} as const;

const OTHER_VALUES = [TINTS.green, TINTS.purple, COLOURS.faint];

/** The fill that stands for a value. In every figure 0 is blue and 1 is orange, whatever the other `values` are. */
export function tintOf(value: number | null | undefined, values: readonly number[] = []): string {
  if (value === 0) return TINTS.blue;
  if (value === 1) return TINTS.orange;
  const index = values.filter((other) => other !== 0 && other !== 1).indexOf(value ?? NaN);
  return index < 0 ? COLOURS.wash : OTHER_VALUES[index % OTHER_VALUES.length];
}

/** What became of a message, in every figure. */
export const MESSAGES = {
  delivered: { colour: COLOURS.slate, end: "arrow" },
  fromFaulty: { colour: COLOURS.ink, width: 2.5, end: "arrow" },
  lost: { colour: COLOURS.red, width: 2, dash: [5, 3], end: "cross" },
  forged: { colour: COLOURS.purple, width: 2.5, dash: [9, 3, 2, 3], end: "arrow" },
  late: { colour: COLOURS.blue, width: 2.5, dash: [10, 4], end: "arrow" },
  early: { colour: COLOURS.green, width: 2.5, dash: [3, 3], end: "arrow" },
} as const;

export const OUTLINES = {
  plain: { colour: COLOURS.line },
  decided: { colour: COLOURS.ink, width: 2 },
} as const;

/** What a box means, in every figure. */
export const BOXES = {
  plain: { fill: COLOURS.paper, stroke: OUTLINES.plain },
  failed: { fill: TINTS.red, stroke: { colour: COLOURS.red, width: 1.5 } },
  traitor: { fill: TINTS.purple, stroke: { colour: COLOURS.purple, dash: [3, 2] } },
  /** Behind a process that cannot tell two executions apart. */
  alike: { fill: `${TINTS.green}99`, stroke: { colour: COLOURS.green, width: 1.5 } },
} as const;

export const FONT_SIZE = 14;

/** Vega cannot measure text without a browser, so layouts allow this much for each character. */
export function textWidth(text: string, fontSize = FONT_SIZE): number {
  return Math.ceil(text.length * fontSize * 0.56);
}

const CONFIG: TopLevelSpec["config"] = {
  font: "Helvetica, Arial, sans-serif",
  view: { stroke: null },
  title: {
    anchor: "start",
    fontSize: 17,
    color: COLOURS.ink,
    subtitleFontSize: 13,
    subtitleColor: COLOURS.muted,
    offset: 14,
  },
  text: { fontSize: FONT_SIZE, color: COLOURS.ink },
  axis: {
    labelFontSize: 13,
    titleFontSize: FONT_SIZE,
    titleFontWeight: "normal",
    labelColor: COLOURS.ink,
    titleColor: COLOURS.ink,
    gridColor: COLOURS.faint,
    labelLimit: 260,
  },
  legend: { labelColor: COLOURS.ink, labelFontSize: 13, titleFontSize: 13, labelLimit: 320, symbolSize: 220 },
};

const TITLE_CHARACTERS = 90;
const SUBTITLE_CHARACTERS = 120;

export interface Captions {
  title: string;
  subtitle?: string;
  description: string;
}

/** Gives a spec its captions and the common style. The white background keeps it legible in a dark theme. */
export function figure({ title, subtitle, description }: Captions, spec: TopLevelSpec): Figure {
  return {
    kind: "figure",
    title,
    description,
    spec: {
      $schema: "https://vega.github.io/schema/vega-lite/v5.json",
      title: {
        text: wrapEvenly(title, TITLE_CHARACTERS),
        ...(subtitle && { subtitle: wrapEvenly(subtitle, SUBTITLE_CHARACTERS) }),
      },
      description,
      background: COLOURS.paper,
      padding: 12,
      config: CONFIG,
      ...spec,
    },
  };
}

/** For a subtitle: the sentence that lists what a figure leaves out, if it leaves out anything. */
export function notDrawn(omissions: readonly string[]): string | undefined {
  return omissions.length > 0 ? `Not drawn: ${list(omissions)}.` : undefined;
}

/** Joins the sentences that apply. */
export function paragraph(...sentences: (string | false | undefined)[]): string {
  return sentences.filter(Boolean).join(" ");
}

/** In as few lines as `wrap`, but with no word left alone on the last. */
function wrapEvenly(text: string, most: number): string[] {
  const { length } = wrap(text, most);
  let width = Math.min(most, Math.ceil(text.length / length));
  while (wrap(text, width).length > length) width++;
  return wrap(text, width);
}

export function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(" ")) {
    const last = lines.length - 1;
    if (last >= 0 && lines[last].length + word.length < width) lines[last] += ` ${word}`;
    else lines.push(word);
  }
  return lines;
}
