import * as library from "../index.js";
import type { Diagnostic } from "./tslab.js";

/** The compiler's numbers for "Cannot find name", with and without a guess, and for a shorthand property. */
const UNKNOWN_NAME = [2304, 2552, 18004];
const EXPORTED_TWICE = 2484;
const IMPORT_ENDS_IN_TS = 5097;

/** What to do about the errors whose cure in a notebook is not what the compiler's words suggest. */
export function adviceOn(diagnostics: readonly Diagnostic[], source: string): string[] {
  const inCell = diagnostics.filter(({ fileName }) => fileName === undefined);
  const has = (wanted: number): boolean => inCell.some(({ code }) => code === wanted);
  const unknown = new Set(
    inCell
      .filter(({ code }) => UNKNOWN_NAME.includes(code))
      .map(({ start, end }) => source.slice(start.offset, end.offset)),
  );
  const importable = [...unknown].filter((name) => Object.hasOwn(library, name));
  return [
    unknown.size > 0 &&
      "Have you run the cells above since the kernel started? A cell that ends in an error defines nothing.",
    importable.length > 0 &&
      `To use the library's, add: import { ${importable.join(", ")} } from "consensus-lab";`,
    has(EXPORTED_TWICE) && 'Leave out "export". Later cells see all that this one defines.',
    has(IMPORT_ENDS_IN_TS) && 'Leave out the ".ts".',
  ].filter((sentence) => sentence !== false);
}
