import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./support/course.js";

const LIB = join(ROOT, "lib");
const table = /## Folders([^]*?)\n## /.exec(readFileSync(join(ROOT, "docs", "architecture.md"), "utf8"))[1];
const order = [...table.matchAll(/^\| (?:`(\w+)`)? +\|/gm)].map(([, folder]) => folder ?? "the Node line");
const folderOf = (path) => relative(LIB, path).split(sep)[0];

/** What each file of the library imports or exports from, be it only a type. */
const namesIn = new Map(
  readdirSync(LIB, { recursive: true, encoding: "utf8" })
    .filter((path) => /\.(c?ts|tsx)$/.test(path))
    .map((path) => {
      const { importedFiles } = ts.preProcessFile(readFileSync(join(LIB, path), "utf8"), true, true);
      return [path, importedFiles.map(({ fileName }) => fileName)];
    }),
);

const imports = [...namesIn]
  .filter(([path]) => path.includes(sep))
  .flatMap(([path, names]) =>
    names.map((name) => ({
      path,
      from: folderOf(join(LIB, path)),
      name,
      to: name.startsWith(".") && folderOf(join(LIB, dirname(path), name)),
    })),
  );

/** The files of the library that this one imports. */
function importedBy(path: string): string[] {
  return namesIn
    .get(path)
    .filter((name) => name.startsWith("."))
    .map((name) => join(dirname(path), name).replace(/js$/, "ts"))
    .flatMap((stem) => [stem, `${stem}x`].filter((file) => namesIn.has(file)));
}

/** A cycle for each import that leads back to a file on the way to it. */
function importCycles(): string[] {
  const cycles: string[] = [];
  const seen = new Set<string>();
  function visit(path: string, trail: string[]): void {
    if (trail.includes(path)) cycles.push([...trail.slice(trail.indexOf(path)), path].join(" → "));
    if (seen.has(path)) return;
    seen.add(path);
    for (const next of new Set(importedBy(path))) visit(next, [...trail, path]);
  }
  for (const path of namesIn.keys()) visit(path, []);
  return cycles;
}

test("the manual lists every folder", () => {
  expect([...new Set(imports.map(({ from }) => from))].sort()).toEqual(
    order.filter((folder) => !folder.includes(" ")).sort(),
  );
});

test("imports point one way", () => {
  expect(imports.filter(({ from, to }) => to && order.indexOf(to) > order.indexOf(from))).toEqual([]);
});

test("no files import each other in a cycle, even for types", () => {
  expect(importCycles()).toEqual([]);
});

test("the portable part imports nothing from Node", () => {
  expect(
    imports.filter(
      ({ from, name }) => name.startsWith("node:") && order.indexOf(from) < order.indexOf("the Node line"),
    ),
  ).toEqual([]);
});
