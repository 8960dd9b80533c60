import { createRequire, type SourceMap } from "node:module";
import type * as Converter from "tslab/dist/converter.js";
import type * as Executor from "tslab/dist/executor.js";
import type * as Jupyter from "tslab/dist/jupyter.js";
import { builtFile, ENTRY_POINTS } from "../host/package.js";
import adjustCompiler from "./compiler.cjs";
import { watchForInterrupts } from "./interrupts.js";

/** The message of the error with which tslab ends a cell that is waiting. */
export const INTERRUPTED = "Interrupted asynchronously";
const INTERRUPT_MILLISECONDS = 50;

let latestMaps: SourceMap[] = [];

const typePaths = Object.entries(ENTRY_POINTS).map(([name, file]) => [
  name,
  [builtFile(`${file}.d.ts`).replaceAll("\\", "/")],
]);
adjustCompiler(Object.fromEntries(typePaths) as Record<string, string[]>, (maps) => (latestMaps = maps));

const load = createRequire(import.meta.url);
const { createConverter } = load("tslab/dist/converter.js") as typeof Converter;
const { createExecutor } = load("tslab/dist/executor.js") as typeof Executor;
const jupyter = load("tslab/dist/jupyter.js") as typeof Jupyter;

export const { JupyterHandlerImpl, ZmqServer } = jupyter;
export type Request = Parameters<Jupyter.ZmqServer["handleExecute"]>[1];
export type Socket = Jupyter.ZmqServer["shell"];
export type Diagnostic = Converter.Diagnostic;

/** Makes tslab's own `display` functions write to the cell that is running. */
export function routeDisplays(write: (content: object, update: boolean) => void): void {
  Object.assign(jupyter, { lastWriteDisplayData: write });
}

export type CellResult =
  | { outcome: "done"; value: unknown }
  | { outcome: "threw"; error: unknown }
  | { outcome: "refused"; diagnostics: Diagnostic[] };

/** tslab's executor, made to return what it would only log. */
export class CellRunner {
  readonly executor: Executor.Executor;
  private readonly maps = new Map<number, SourceMap[]>();
  private readonly takeInterrupt = watchForInterrupts();
  private cell = 0;
  private result: CellResult = { outcome: "done", value: undefined };

  constructor() {
    const converter = createConverter();
    const node = {
      ...converter,
      convert: (earlier: string, source: string) => this.noted(converter.convert(earlier, source)),
    };
    const converters = { node, browser: node, close: converter.close.bind(converter) };
    this.executor = createExecutor(process.cwd(), converters, {
      log: (value: unknown) => (this.result = { outcome: "done", value }),
      error: (error: unknown) => {
        if (this.result.outcome !== "refused") this.result = { outcome: "threw", error };
      },
    });
  }

  async run(source: string, cell: number): Promise<CellResult> {
    this.cell = cell;
    this.result = { outcome: "done", value: undefined };
    // One that came while the kernel was idle was not meant for this cell.
    this.takeInterrupt();
    const watch = setInterval(() => {
      if (this.takeInterrupt()) this.executor.interrupt();
    }, INTERRUPT_MILLISECONDS);
    try {
      await this.executor.execute(source);
    } finally {
      clearInterval(watch);
    }
    return this.result;
  }

  /** The line of the cell, counted from 1, for a place in a stack trace. */
  lineOf(cell: number, line: number, column: number): number | undefined {
    let place = { line: line - 2, column: column - 1 };
    for (const map of this.maps.get(cell) ?? []) {
      const entry = map.findEntry(place.line, place.column);
      if (!("originalLine" in entry)) return undefined;
      place = { line: entry.originalLine, column: entry.originalColumn };
    }
    // tslab puts a line of its own first, so a line counted from 0 there is counted from 1 in the cell.
    return place.line;
  }

  private noted(converted: Converter.ConvertResult): Converter.ConvertResult {
    const { diagnostics, output } = converted;
    if (diagnostics.length > 0) this.result = { outcome: "refused", diagnostics };
    if (!output) return converted;
    // Interrupted while it was compiled. tslab must still get the result, which holds the files that the cell imports.
    if (this.takeInterrupt()) return { ...converted, output: `throw new Error("${INTERRUPTED}");` };
    this.maps.set(this.cell, latestMaps);
    // The wrapper that tslab puts before the code stays on a line of its own, and stack traces name the cell.
    return { ...converted, output: `\n${output}\n//# sourceURL=cell-${this.cell}` };
  }
}
