import { readdirSync, readFileSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import ts from "typescript";
import { expect, test } from "vitest";
import { ROOT } from "./support/course.js";

const LIB = join(ROOT, "lib");
const table = /## Folders([^]*?)\n## /.exec(readFileSync(join(ROOT, "docs", "architecture.md"), "utf8"))[1];
const order = [...table.matchAll(/^\| (?:`(\w+)`)? +\|/gm)].map(([, folder]) => folder ?? "the Node line");
const folderOf = (path) => relative(LIB, path).split(sep)[0];

const imports = readdirSync(LIB, { recursive: true, encoding: "utf8" })
  .filter((path) => /\.c?ts$/.test(path) && path.includes(sep))
  .flatMap((path) => {
    const file = join(LIB, path);
    const { importedFiles } = ts.preProcessFile(readFileSync(file, "utf8"), true, true);
    return importedFiles.map(({ fileName }) => ({
      path,
      from: folderOf(file),
      name: fileName,
      to: fileName.startsWith(".") && folderOf(join(dirname(file), fileName)),
    }));
  });

test("the manual lists every folder", () => {
  expect([...new Set(imports.map(({ from }) => from))].sort()).toEqual(
    order.filter((folder) => !folder.includes(" ")).sort(),
  );
});

test("imports point one way", () => {
  expect(imports.filter(({ from, to }) => to && order.indexOf(to) > order.indexOf(from))).toEqual([]);
});

test("the portable part imports nothing from Node", () => {
  expect(
    imports.filter(
      ({ from, name }) => name.startsWith("node:") && order.indexOf(from) < order.indexOf("the Node line"),
    ),
  ).toEqual([]);
});
