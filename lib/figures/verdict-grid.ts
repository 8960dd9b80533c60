import { requireKnownOptions } from "../core/validate.js";
import { failureModels } from "../rounds/failure-models.js";
import { explainVerdict, type Verdict } from "../search/verdict.js";
import type { Figure } from "./figure.js";
import { Sketch, type BoxLook } from "./sketch.js";
import { COLOURS, figure, textWidth, TINTS, wrap } from "./style.js";

export interface GridAxis<Item> {
  title: string;
  items: readonly Item[];
  /** Unless given: an item's `name`, or the item itself. */
  label?: (item: Item) => string;
}

export interface VerdictGridOptions<Row, Column> {
  title: string;
  subtitle?: string;
  rows: GridAxis<Row>;
  columns: GridAxis<Column>;
  /** The search for one cell, or undefined to leave it blank. */
  verdict: (row: Row, column: Column) => Verdict | undefined;
}

/** A figure that also keeps what it shows, by row and then by column, so that a notebook can assert it. */
export interface VerdictGrid extends Figure {
  verdicts: (Verdict | undefined)[][];
}

type Look = BoxLook & { legend: string };

const LOOKS = {
  holds: {
    fill: TINTS.green,
    stroke: { colour: COLOURS.green },
    legend: "✓ holds: every execution searched",
  },
  sampled: {
    fill: COLOURS.paper,
    stroke: { colour: COLOURS.green, dash: [4, 3] },
    legend: "~ no violation in a sample: not proved",
  },
  violated: { fill: TINTS.red, legend: "✗ violated" },
  unknown: { fill: COLOURS.faint, legend: "? search cut short" },
} satisfies Record<string, Look>;

const RELATIVE = ", with lies from the algorithm's list";
const CELL_HEIGHT = 36;
const GAP = 4;
const HEADING_LINE = 17;

/** A table of searches, which tells what was proved from what was only sampled. Hover for each verdict in full. */
export function verdictGrid<Row, Column>(options: VerdictGridOptions<Row, Column>): VerdictGrid {
  requireKnownOptions("verdictGrid", options, ["title", "subtitle", "rows", "columns", "verdict"]);
  const { title, subtitle, rows, columns } = options;
  const verdicts = rows.items.map((row) => columns.items.map((column) => options.verdict(row, column)));
  const [rowLabels, columnLabels] = [labelsOf(rows), labelsOf(columns)];
  const headings = columnLabels.map((label) =>
    wrap(label.replaceAll("-", "- "), 12).map((line) => line.replaceAll("- ", "-")),
  );
  const cellTexts = verdicts.flat().map((verdict) => (verdict ? appearance(verdict).text : ""));
  const cellWidth = Math.max(...[...cellTexts, ...headings.flat()].map((text) => textWidth(text, 13))) + 12;
  const left = Math.max(...[rows.title, ...rowLabels].map((label) => textWidth(label))) + 14;
  const top = HEADING_LINE * (1.5 + Math.max(...headings.map((lines) => lines.length)));
  const width = left + columns.items.length * (cellWidth + GAP);
  const xOf = (column: number): number => left + column * (cellWidth + GAP) + cellWidth / 2;

  const sketch = new Sketch();
  sketch.texts.push(
    { x: (left + width) / 2, y: 8, text: columns.title, colour: COLOURS.muted },
    { x: left - 12, y: top - 12, text: rows.title, colour: COLOURS.muted, align: "right" },
  );
  headings.forEach((lines, column) => {
    lines.forEach((text, line) => {
      sketch.texts.push({
        x: xOf(column),
        y: top - 12 - HEADING_LINE * (lines.length - 1 - line),
        text,
        size: 13,
        bold: true,
      });
    });
  });
  const used = new Set<Look>();
  const sentences = verdicts.map((cells, row) => {
    const y = top + row * (CELL_HEIGHT + GAP) + CELL_HEIGHT / 2;
    sketch.texts.push({ x: left - 12, y, text: rowLabels[row], size: 13, bold: true, align: "right" });
    const phrases = cells.flatMap((verdict, column) => {
      if (!verdict) return [];
      const { look, text } = appearance(verdict);
      const at = { x: xOf(column), y, tip: explainVerdict(verdict) };
      sketch.boxes.push({
        ...at,
        width: cellWidth,
        height: CELL_HEIGHT,
        fill: look.fill,
        stroke: look.stroke,
        radius: 4,
      });
      sketch.texts.push({ ...at, text, size: 13 });
      used.add(look);
      return `${columnLabels[column]} ${text}`;
    });
    return `${rowLabels[row]}: ${phrases.join(", ")}.`;
  });
  const isRelative = verdicts
    .flat()
    .some(
      (cell) => cell?.verdict === "holds" && failureModels[cell.system.failures].choices.includes("forge"),
    );
  const legend = Object.values<Look>(LOOKS)
    .filter((look) => used.has(look))
    .map((box) => ({ label: box.legend + (box === LOOKS.holds && isRelative ? RELATIVE : ""), box }));
  const height = sketch.legend(legend, top + rows.items.length * (CELL_HEIGHT + GAP) + 8, width);
  const description = [`Grid of ${rows.title} against ${columns.title}. ${title}.`, ...sentences].join("\n");
  return { ...figure({ title, subtitle, description }, sketch.spec(width, height)), verdicts };
}

function labelsOf<Item>({ items, label }: GridAxis<Item>): string[] {
  return items.map(label ?? ((item) => (item as { name?: string } | undefined)?.name ?? String(item)));
}

function appearance(verdict: Verdict): { look: Look; text: string } {
  if (verdict.verdict === "holds") return { look: LOOKS.holds, text: "✓ holds" };
  if (verdict.verdict === "violated") return { look: LOOKS.violated, text: `✗ ${verdict.property}` };
  return verdict.reason === "sampled"
    ? { look: LOOKS.sampled, text: "~ sampled" }
    : { look: LOOKS.unknown, text: "? unknown" };
}
