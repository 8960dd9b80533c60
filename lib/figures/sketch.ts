/**
 * Diagrams as Vega-Lite layers. A diagram lays itself out in pixels, with y growing downwards, and lists its shapes.
 * They are drawn in Vega-Lite, not SVG, because JupyterLab shows no SVG in a notebook that is not yet trusted.
 */
import type { TopLevelSpec } from "vega-lite";
import { remember } from "../core/collections.js";
import { COLOURS, FONT_SIZE, textWidth } from "./style.js";

export type LayeredSpec = Extract<TopLevelSpec, { layer: unknown }>;
export type Layer = LayeredSpec["layer"][number];

export interface Point {
  x: number;
  y: number;
}

export interface Size {
  width: number;
  height: number;
}

/** Centred on (x, y). */
export type Rect = Point & Size;

export type Segment = Point & { x2: number; y2: number };

interface Shape extends Point {
  /** Shown on hover. */
  tip?: string;
  /** Under a slider, the shape shows from step `since` to step `until`, both included. */
  since?: number;
  until?: number;
}

export interface Stroke {
  colour: string;
  width?: number;
  dash?: readonly number[];
}

export interface Line extends Shape, Segment, Stroke {
  /** What is drawn at (x2, y2). */
  end?: "arrow" | "cross";
}

export interface Box extends Shape, Rect {
  fill: string;
  stroke?: Stroke;
  radius?: number;
}

export interface Text extends Shape {
  text: string;
  colour?: string;
  size?: number;
  bold?: boolean;
  align?: "left" | "center" | "right";
}

export type LineLook = Stroke & Pick<Line, "end">;
export type BoxLook = Pick<Box, "fill" | "stroke" | "radius">;

export type LegendEntry = { label: string } & ({ line: LineLook } | { box: BoxLook & { side?: number } });

const STEP = "step";
const LEGEND_ROW = 24;
const LEGEND_SAMPLE = 30;
const LEAST_LEGEND_WIDTH = 640;

const pixels = (field: string) => ({ field, type: "quantitative", scale: null, axis: null }) as const;
const verbatim = (field: string) => ({ field, type: "nominal", scale: null, legend: null }) as const;
const tenths = (length: number): number => Math.round(length * 10) / 10;

/** A parameter bound to a slider. It starts at the last step, so a static copy shows everything. */
export function slider(name: string, first: number, last: number): NonNullable<LayeredSpec["params"]> {
  return [
    { name: STEP, value: last, bind: { input: "range", min: first, max: last, step: 1, name: `${name} ` } },
  ];
}

/** Collects shapes, and draws backdrops, then lines, then boxes, then text. */
export class Sketch {
  readonly backdrops: Box[] = [];
  readonly lines: Line[] = [];
  readonly boxes: Box[] = [];
  readonly texts: Text[] = [];

  /** A box with a text in its middle, which shows and hides with it. */
  addBox(box: Box, label: Omit<Text, keyof Shape>): void {
    const { x, y, tip, since, until } = box;
    this.boxes.push(box);
    this.texts.push({ x, y, tip, since, until, ...label });
  }

  /** So that the lines that matter lie on top of the ordinary ones. */
  addThinnestFirst(lines: readonly Line[]): void {
    this.lines.push(...[...lines].sort((a, b) => (a.width ?? 0) - (b.width ?? 0)));
  }

  /** Lays a legend out in rows from `top` down, and returns where it ends. Each label is shown once, boxes first. */
  legend(entries: readonly LegendEntry[], top: number, width: number): number {
    const weight = (entry: LegendEntry): number => ("line" in entry ? (entry.line.width ?? 1) : 0);
    const distinct = [...new Map(entries.map((entry) => [entry.label, entry])).values()];
    let [x, y] = [0, top + LEGEND_ROW / 2];
    for (const entry of distinct.sort((a, b) => weight(a) - weight(b))) {
      // Prose is narrower than the digits that textWidth allows for.
      const length = LEGEND_SAMPLE + 8 + 0.88 * textWidth(entry.label, 13);
      if (x > 0 && x + length > Math.max(width, LEAST_LEGEND_WIDTH)) [x, y] = [0, y + LEGEND_ROW];
      if ("line" in entry) this.lines.push({ x, y, x2: x + LEGEND_SAMPLE - 4, y2: y, ...entry.line });
      else {
        const { side, ...look } = entry.box;
        const size = { width: side ?? LEGEND_SAMPLE - 4, height: side ?? 16 };
        this.boxes.push({ x: x + LEGEND_SAMPLE / 2, y, ...size, ...look });
      }
      this.texts.push({ x: x + LEGEND_SAMPLE + 8, y, text: entry.label, size: 13, align: "left" });
      x += length + 20;
    }
    return y + LEGEND_ROW / 2;
  }

  /** The spec. If any shape has `since` or `until`, add `params: slider(…)` to it. */
  spec(width: number, height: number): LayeredSpec {
    const layer = [
      ...boxLayers(this.backdrops),
      ...lineLayers(this.lines),
      ...endLayers(this.lines),
      ...boxLayers(this.boxes),
      ...textLayers(this.texts),
    ];
    return { width, height, layer };
  }
}

/** One layer for each style, since Vega-Lite takes some of a style only from the mark, not from the data. */
function layersOf<S extends Shape, Style extends object>(
  shapes: readonly S[],
  styleOf: (shape: S) => Style,
  rowOf: (shape: S) => object,
  unitOf: (style: Style) => { mark: object; encoding: object },
): Layer[] {
  const groups = new Map<string, S[]>();
  for (const shape of shapes) {
    remember(groups, JSON.stringify([styleOf(shape), shape.tip === undefined]), () => []).push(shape);
  }
  return [...groups.values()].map((group) => {
    const { mark, encoding } = unitOf(styleOf(group[0]));
    const stepped = group.some(({ since, until }) => since !== undefined || until !== undefined);
    const values = group.map((shape) => ({
      x: tenths(shape.x),
      y: tenths(shape.y),
      ...rowOf(shape),
      ...(shape.tip !== undefined && { tip: shape.tip }),
      ...(stepped && { since: shape.since ?? 0, until: shape.until ?? 1e9 }),
    }));
    return {
      data: { values },
      ...(stepped && { transform: [{ filter: `datum.since <= ${STEP} && ${STEP} <= datum.until` }] }),
      // The figure's description speaks for the whole, which is more use than a list of coordinates.
      mark: { ...mark, aria: false },
      encoding: {
        x: pixels("x"),
        y: pixels("y"),
        ...encoding,
        ...(group[0].tip !== undefined && { tooltip: { field: "tip" } }),
      },
    } as Layer;
  });
}

function strokeStyle({ colour, width = 1.25, dash }: Stroke): object {
  return { stroke: colour, strokeWidth: width, ...(dash && { strokeDash: dash }) };
}

function boxLayers(boxes: readonly Box[]): Layer[] {
  return layersOf(
    boxes,
    ({ stroke, radius = 6 }) => ({ cornerRadius: radius, ...(stroke && strokeStyle(stroke)) }),
    ({ x, y, width, height, fill }) => ({
      x: tenths(x - width / 2),
      y: tenths(y - height / 2),
      x2: tenths(x + width / 2),
      y2: tenths(y + height / 2),
      fill,
    }),
    (style) => ({
      mark: { type: "rect", ...style },
      encoding: { x2: { field: "x2" }, y2: { field: "y2" }, fill: verbatim("fill") },
    }),
  );
}

function lineLayers(lines: readonly Line[]): Layer[] {
  return layersOf(
    lines,
    strokeStyle,
    ({ x2, y2 }) => ({ x2: tenths(x2), y2: tenths(y2) }),
    (style) => ({ mark: { type: "rule", ...style }, encoding: { x2: { field: "x2" }, y2: { field: "y2" } } }),
  );
}

/** Paths in Vega's unit square. The arrow points right, and its tip is at the origin. */
const END_SHAPES = {
  arrow: "M0,0L-2,-0.7L-2,0.7Z",
  cross: "M-1,-0.7L-0.7,-1L0,-0.3L0.7,-1L1,-0.7L0.3,0L1,0.7L0.7,1L0,0.3L-0.7,1L-1,0.7L-0.3,0Z",
};

function endLayers(lines: readonly Line[]): Layer[] {
  return layersOf(
    lines.filter(({ end }) => end),
    ({ end = "arrow", colour, width = 1.25 }) => ({
      shape: END_SHAPES[end],
      fill: colour,
      size: end === "cross" ? 130 : 40 + 30 * width,
    }),
    ({ x, y, x2, y2, end }) => ({
      x: tenths(x2),
      y: tenths(y2),
      angle: end === "cross" ? 0 : Math.round((Math.atan2(y2 - y, x2 - x) * 180) / Math.PI),
    }),
    (style) => ({
      mark: { type: "point", filled: true, opacity: 1, ...style },
      encoding: { angle: { field: "angle", type: "quantitative", scale: null } },
    }),
  );
}

function textLayers(texts: readonly Text[]): Layer[] {
  return layersOf(
    texts,
    ({ colour = COLOURS.ink, size = FONT_SIZE, bold, align = "center" }) => ({
      color: colour,
      fontSize: size,
      align,
      ...(bold && { fontWeight: "bold" }),
    }),
    ({ text }) => ({ text }),
    (style) => ({
      mark: { type: "text", baseline: "middle", ...style },
      encoding: { text: { field: "text" } },
    }),
  );
}
