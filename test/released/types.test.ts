import { join } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";

test("a program written against the released types still compiles", () => {
  const program = ts.createProgram([join(import.meta.dirname, "typed-program.ts")], {
    strict: true,
    noEmit: true,
    skipLibCheck: true,
    module: ts.ModuleKind.NodeNext,
    target: ts.ScriptTarget.ES2022,
    lib: ["lib.es2023.d.ts"],
    types: [],
  });
  const host = { getCanonicalFileName: String, getCurrentDirectory: () => "", getNewLine: () => "\n" };
  expect(ts.formatDiagnostics(ts.getPreEmitDiagnostics(program), host)).toBe("");
  expect(program.getSourceFiles().some(({ fileName }) => fileName.endsWith("/dist/index.d.ts"))).toBe(true);
});
