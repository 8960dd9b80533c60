import type { Valency } from "../../asynchronous/valency/valency.js";
import type { LegendEntry } from "../sketch.js";
import { COLOURS, OUTLINES, tintOf, TINTS } from "../style.js";

export function fillOf(valency: Valency): string {
  if (valency === "bivalent") return TINTS.purple;
  if (valency === "unknown") return COLOURS.paper;
  return valency === "null-valent" ? COLOURS.faint : tintOf(parseFloat(valency));
}

/** The valency in a few characters, so that colour is not needed to read it. */
export function markOf(valency: Valency): string {
  if (valency === "bivalent") return "bi";
  if (valency === "unknown") return "?";
  return valency === "null-valent" ? "–" : String(Number(parseFloat(valency).toPrecision(2)));
}

export function valencyLegend(valencies: Iterable<Valency>, marked: boolean): LegendEntry[] {
  return [...new Set(valencies)].sort().map((valency) => ({
    label: marked ? `${markOf(valency)}: ${valency}` : valency,
    box: { fill: fillOf(valency), stroke: OUTLINES.plain },
  }));
}
