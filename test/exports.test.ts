import { join } from "node:path";
import ts from "typescript";
import { describe, expect, test } from "vitest";
import released from "./fixtures/released-exports.json";
import { ROOT } from "./support/course.js";

describe.each(Object.entries(released))("%s", (entry, promised) => {
  const file = join(ROOT, "dist", entry);
  const program = ts.createProgram([file], { module: ts.ModuleKind.NodeNext, types: [], noLib: true });
  const checker = program.getTypeChecker();
  const exported = checker.getExportsOfModule(checker.getSymbolAtLocation(program.getSourceFile(file)));

  test("exports what was released, and nothing by accident", () => {
    expect(exported.map(({ name }) => name).sort()).toEqual(promised);
  });

  test("documents every export for the inspector", () => {
    const undocumented = exported
      .map((symbol) => (symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol))
      .filter((symbol) => symbol.getDocumentationComment(checker).length === 0);
    expect(undocumented.map(({ name }) => name)).toEqual([]);
  });
});
