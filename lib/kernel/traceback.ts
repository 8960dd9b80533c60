import { inspect, types } from "node:util";
import { adviceOn } from "./advice.js";
import { INTERRUPTED, type CellRunner, type Diagnostic } from "./tslab.js";

/** The content of Jupyter's `error` message. */
export interface ErrorContent {
  ename: string;
  evalue: string;
  traceback: string[];
}

const MOST_FRAMES = 6;
const CELL_FRAME = /^\s+at (?:.*\()?(?:async )?cell-(\d+):(\d+):(\d+)\)?$/gm;

function quote(source: string, line: number): string {
  return `    ${
    source
      .split("\n")
      .at(line - 1)
      ?.trim() ?? ""
  }`;
}

/** A cell that did not compile. */
export function compileError(diagnostics: readonly Diagnostic[], source: string, cell: number): ErrorContent {
  const traceback = diagnostics.flatMap(({ start, messageText, fileName }, index) => {
    if (index > 0 && diagnostics[index - 1].start.offset === start.offset) return `  ${messageText}`;
    const line = start.line + 1;
    if (fileName !== undefined) return [`TypeScriptError: ${messageText}`, `  in ${fileName}, line ${line}`];
    return [`TypeScriptError: ${messageText}`, `  in cell [${cell}], line ${line}`, quote(source, line)];
  });
  const advice = adviceOn(diagnostics, source);
  if (advice.length > 0) traceback.push("", ...advice);
  return { ename: "TypeScriptError", evalue: diagnostics[0].messageText, traceback };
}

/** A cell that threw. Only the user's own lines are shown, innermost first. */
export function runtimeError(
  error: unknown,
  runner: CellRunner,
  sources: ReadonlyMap<number, string>,
): ErrorContent {
  if (!types.isNativeError(error))
    return { ename: "Thrown", evalue: inspect(error), traceback: [`Thrown: ${inspect(error)}`] };
  if (isInterruption(error)) {
    const evalue = "The cell was interrupted.";
    return { ename: "Interrupted", evalue, traceback: [evalue] };
  }
  // An error in a user's algorithm arrives wrapped by the engine, and its cause knows the line.
  const stacks = [error.cause, error].map((link) => (types.isNativeError(link) ? (link.stack ?? "") : ""));
  const frames = [...stacks.join("\n").matchAll(CELL_FRAME)].flatMap((match) => {
    const [cell, row, column] = match.slice(1).map(Number);
    const line = runner.lineOf(cell, row, column);
    return line === undefined || line < 1
      ? []
      : `  in cell [${cell}], line ${line}\n${quote(sources.get(cell) ?? "", line)}`;
  });
  const traceback = [`${error.name}: ${error.message}`, ...[...new Set(frames)].slice(0, MOST_FRAMES)];
  return { ename: error.name, evalue: error.message, traceback };
}

function isInterruption(error: NodeJS.ErrnoException): boolean {
  return error.code === "ERR_SCRIPT_EXECUTION_INTERRUPTED" || error.message === INTERRUPTED;
}
