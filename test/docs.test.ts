import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import * as library from "consensus-lab";
import { floodSet, search, spaceTime, toSvg } from "consensus-lab";
import * as course from "consensus-lab/course";
import { describe, expect, test } from "vitest";
import { defaultExportOf } from "#lib/host/user-module.js";
import { ROOT, scratchFolder } from "./support/course.js";

const scratch = scratchFolder();
const pages = readdirSync(join(ROOT, "docs"), { recursive: true, encoding: "utf8" }).filter((path) =>
  path.endsWith(".md"),
);

test("the README's figure is what its example draws", async () => {
  const { counterexample } = search(floodSet, { n: 4, f: 2, rounds: 2 });
  await expect(await toSvg(spaceTime(counterexample))).toMatchFileSnapshot("../docs/counterexample.svg");
});

test("the manual names every function and constant that is exported", () => {
  const manual = pages.map((path) => readFileSync(join(ROOT, "docs", path), "utf8")).join("\n");
  const inCode = new Set(manual.match(/^```[^]*?^```|`.*?`/gm).flatMap((code) => code.match(/\w+/g)));
  expect(Object.keys({ ...library, ...course }).filter((name) => !inCode.has(name))).toEqual([]);
});

describe.each(["README.md", ...pages.map((path) => join("docs", path))])("%s", (page) => {
  const text = readFileSync(join(ROOT, page), "utf8");
  const examples = [...text.matchAll(/^```ts\n([^]*?)^```/gm)].map(([, code]) => code);

  test("links to files that exist", () => {
    const targets = [
      ...text.replace(/^```[^]*?^```|`.*?`/gm, "").matchAll(/\]\(([^):#]+)(?:#[^)]*)?\)/g),
    ].map(([, target]) => target);
    expect(targets.filter((target) => !existsSync(join(ROOT, dirname(page), target)))).toEqual([]);
  });

  test.for(examples.map((code, index) => ({ code, index })))(
    "example $index runs",
    async ({ code, index }) => {
      const quiet = "const console = { log() {} };\n";
      const file = scratch.write(
        `${page}.${index}.ts`,
        quiet + code + (code.includes("export default") ? "" : "\nexport default true;"),
      );
      await expect(defaultExportOf(file)).resolves.toBeTruthy();
    },
  );
});
