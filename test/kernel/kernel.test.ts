import { range } from "consensus-lab";
import { beforeAll, describe, expect, test } from "vitest";
import { scratchFolder } from "../support/course.js";
import { startKernel } from "../support/kernel.js";

// Outside the project, where no node_modules can supply the library.
const scratch = scratchFolder();
const kernel = startKernel(scratch.folder);
const VEGA = "application/vnd.vegalite.v5+json";

beforeAll(async () => {
  const { text } = await kernel.run(
    'import { checkSaved, eigStop, floodSet, run, search, selfCheck, sourceOf, spaceTime } from "consensus-lab";',
  );
  expect(text).toBe("");
});

test("a file that a notebook imports gets the notebook's own copy of the library", async () => {
  scratch.write("node_modules/consensus-lab/index.js", "exports.floodSet = 'another copy';");
  scratch.write("helper.ts", 'export { floodSet as theirs } from "consensus-lab";');
  expect((await kernel.run('import { theirs } from "./helper";\ntheirs === floodSet')).text).toBe("true");
});

test("so does a .mjs file, which is read again after an edit, and after an interrupt", async () => {
  for (const name of ["floodSet", "eigStop"]) {
    if (process.platform !== "win32") await kernel.interrupted("console.log('go'); while (true);");
    scratch.write("module.mjs", `export { ${name} as theirs } from "consensus-lab";`);
    expect(
      (await kernel.run(`import { theirs } from "./module.mjs";\ntheirs === (${name} as unknown)`)).text,
    ).toBe("true");
  }
});

describe("output", () => {
  test.each(["console.log", "(i % 2 ? console.log : console.error)"])(
    "20,000 long lines from %s in one cell all arrive, in order",
    async (print) => {
      const { text } = await kernel.run(
        `for (let i = 1; i <= 20000; i++) ${print}(String(i).padEnd(120, "."));`,
      );
      expect(text).toBe(
        range(1, 20_000)
          .map((i) => `${String(i).padEnd(120, ".")}\n`)
          .join(""),
      );
    },
  );

  test("thousands of messages over many cells all arrive", async () => {
    const cell = "for (let i = 0; i < 100; i++) { console.log('out'); console.error('err'); }";
    const results = await kernel.runAll(...range(1, 30).map(() => cell));
    for (const { outputs } of results)
      expect(outputs.map(({ text }) => text).join("")).toBe("out\nerr\n".repeat(100));
  });

  test.each([
    ["many lines", "for (let i = 0; i < 100000; i++) console.log(i);"],
    ["one long line", "console.log('x'.repeat(1e7));"],
    ["both streams in turn", "for (let i = 0; i < 50000; i++) { console.log(i); console.error(i); }"],
  ])("printing too much is cut short, and the value is still shown: %s", async (_, cell) => {
    const { outputs, text } = await kernel.run(`${cell} 'done'`);
    expect(text.slice(-200)).toMatch(/printed too much.*\ndone$/);
    expect(text.length).toBeLessThan(3_001_000);
    expect(outputs.length).toBeLessThan(1010);
  });

  test("thousands of displays in one cell all arrive", async () => {
    const { outputs } = await kernel.run(
      'import { display } from "tslab"; for (let i = 0; i < 3000; i++) display.text(`${i}`);',
    );
    expect(outputs.map(({ data }) => Number(data["text/plain"]))).toEqual(range(0, 2999));
  });
});

describe("a cell's last value", () => {
  test.each([
    "run(floodSet, { inputs: [0, 1], f: 1 })",
    "spaceTime(run(floodSet, { inputs: [0, 1], f: 1 }))",
  ])("%s is drawn", async (cell) => {
    const { outputs } = await kernel.run(cell);
    expect(outputs).toHaveLength(1);
    expect(Object.keys(outputs[0].data)).toEqual([VEGA, "image/svg+xml", "text/plain"]);
    expect(outputs[0].data[VEGA].layer).toBeInstanceOf(Array);
  });

  test("a verdict is explained and drawn, with code that runs it again", async () => {
    const { outputs } = await kernel.run(
      "const hasty = { ...floodSet, rounds: () => 1 };",
      "search(hasty, { n: 3, f: 1 })",
    );
    expect(outputs[0].data["text/plain"]).toContain("breaks agreement");
    expect(outputs[1].data).toHaveProperty([VEGA]);
    expect((await kernel.run(outputs[2].data["text/plain"])).text).toContain(outputs[0].data["text/plain"]);
  });

  test.each([
    ["0", "0"],
    ["({ kind: 'toString' })", "{ kind: 'toString' }"],
    ["await Promise.resolve(new Set([1]))", "Set(1) { 1 }"],
    ["({ [Symbol.for('Jupyter.display')]: () => ({ 'text/plain': 'mine' }) })", "mine"],
  ])("%s is shown as %s", async (cell, shown) => {
    expect((await kernel.run(cell)).text).toBe(shown);
  });

  test("sourceOf shows the library's TypeScript", async () => {
    expect((await kernel.run('sourceOf("floodSet")')).text).toMatch(
      /^\/\*\* Agreement[^]*Algorithm<Values, Values>[^]*\n};$/,
    );
  });
});

describe("errors", () => {
  test("a throw names the user's lines, after types have been removed, and no others", async () => {
    const definition =
      "interface Gone {\n  x: number;\n}\n\nfunction explode(): void {\n\n  throw new RangeError('boom');\n}";
    const { status, outputs, text } = await kernel.run(
      definition,
      "type T = 1;\nconst fine = 1;\nexplode();",
    );
    expect([status, outputs[0].type, outputs[0].ename, outputs[0].evalue]).toEqual([
      "error",
      "error",
      "RangeError",
      "boom",
    ]);
    expect(text).toMatch(
      /^RangeError: boom\n.*line 7\n +throw new RangeError\('boom'\);\n.*line 3\n +explode\(\);$/,
    );
  });

  test("a throw inside an algorithm points into the algorithm", async () => {
    const { text } = await kernel.run(
      "search({\n  ...floodSet,\n  decide: (state: any) => state.a.b,\n}, { n: 2, f: 1 })",
    );
    expect(text).toMatch(/decide failed at p1 in round 1: TypeError.*\n.*line 3\n/);
  });

  test.each([
    ["\n\nconst wrong: number = 'text';", 3],
    ["const ok = 1;\nconst = ;", 2],
  ])("a cell that does not compile is an error at its line", async (cell, line) => {
    const { outputs, text } = await kernel.run(cell);
    expect(outputs[0]).toMatchObject({ type: "error", ename: "TypeScriptError" });
    expect(text).toContain(`line ${line}`);
  });

  test.each([
    ["\nminimum([majority, mine])", /cells above.*\n.*import { minimum, majority } from "consensus-lab";$/],
    ["({ mine })", /defines nothing\.$/],
    ["export const shared = 1;", /Leave out "export"/],
    ['import { theirs } from "./helper.ts";', /Leave out the ".ts"/],
  ])("%j is told its cure", async (cell, cure) => {
    expect((await kernel.run(cell)).text).toMatch(cure);
  });

  test("waiting cells are aborted, and one sent straight after the reply runs", async () => {
    expect((await kernel.runAll("throw 1", "2")).map(({ status }) => status)).toEqual(["error", "aborted"]);
    expect((await kernel.run("3")).text).toBe("3");
  });
});

test("names from earlier cells work in shorthand and in destructuring", async () => {
  const earlier = "const n = 3, f = 1; interface Pair { left: number } const pair: Pair = { left: 5 };";
  expect((await kernel.run(earlier, "const { left: alias } = pair; ({ n, f, alias })")).text).toBe(
    "{ n: 3, f: 1, alias: 5 }",
  );
});

test("an adversary does not hide the type of the algorithm's state", async () => {
  const imports = 'import { silent, traitors } from "consensus-lab";';
  const cell =
    'run(floodSet, { inputs: [0, 1], f: 1, failures: "byzantine", adversary: traitors([1], silent) }).snapshots[0].processes[1].state.size';
  expect((await kernel.run(imports, cell)).text).toBe("1");
});

test("completion and inspection know the library", async () => {
  expect(await kernel.ask("complete", "/* 🙂 */ floodS")).toMatchObject({
    matches: ["floodSet"],
    cursor_start: 8,
    cursor_end: 14,
  });
  for (const code of ["search(", "search(floodSet, { n: Math.abs(3), "]) {
    expect((await kernel.ask("inspect", code)).data["text/plain"]).toContain(
      "every input vector against every adversary",
    );
  }
  for (const code of ["search(floodSet, { n: 3, ro", "search(floodSet, { n: 3, "])
    expect((await kernel.ask("complete", code)).matches).toContain("rounds");
});

test.skipIf(process.platform === "win32").each([
  ["an endless loop", "console.log('go'); while (true);"],
  ["a wait", "await new Promise(() => setTimeout(console.log, 100, 'go'));"],
  ["a search, which shows progress", "search(eigStop, { n: 7, f: 3 })"],
])("%s can be interrupted, and variables survive", async (_, cell) => {
  await kernel.run("const kept = 42;");
  expect((await kernel.interrupted(cell)).outputs.at(-1).ename).toBe("Interrupted");
  expect((await kernel.run("kept")).text).toBe("42");
});

test.skipIf(process.platform === "win32")(
  "an interrupt is not lost as a cell reaches its first await",
  async () => {
    const cell =
      'console.log("go"); process.kill(process.pid, "SIGINT"); await new Promise((end) => setTimeout(end, 10000));';
    for (let attempt = 0; attempt < 10; attempt++)
      expect((await kernel.run(cell)).outputs.at(-1).ename).toBe("Interrupted");
  },
);

describe("self-checks", () => {
  const check = 'selfCheck("02-floodset", "early-deciding")';

  test("refuse the library's own algorithm, as the grader does", async () => {
    expect((await kernel.run("const earlyDeciding = { ...floodSet };", check)).text).toMatch(
      /0 of 5[^]*uses floodSet from the library/,
    );
  });

  test("end an endless loop by themselves, and show what was printed", async () => {
    const answer = "function hidingChain(n: number): any { console.log('n is', n); for (;;); }";
    expect((await kernel.run(answer, 'selfCheck("02-floodset", "hiding-chain")')).text).toMatch(
      /endless loop[^]*n is 3/,
    );
  });

  test.each(["const text: string = 1;", "const = ;"])(
    "do not mark an older answer after %s",
    async (slip) => {
      const answer = (body) => `function hidingChain(): any { ${body} }`;
      const checked = async () => (await kernel.run('selfCheck("02-floodset", "hiding-chain")')).text;
      await kernel.run(answer(slip));
      expect(await checked()).toContain("defines hidingChain had an error");
      await kernel.run(answer(""));
      expect(await checked()).toContain("0 of 3");
    },
  );

  test("say why a saved answer fails, and that a written one is missing", async () => {
    const cells = [
      { cell_type: "code", source: "function knownAfter() { return deletedHelper(); }" },
      { cell_type: "markdown", source: "*Your answer here.*" },
    ];
    scratch.write("02-floodset.ipynb", JSON.stringify({ cells }));
    expect((await kernel.run('checkSaved("02-floodset")')).text).toMatch(
      /Who knows what\n.*deletedHelper[^]*written answer is untouched/,
    );
  });

  test("warn when the saved file is not what was run", async () => {
    const [saved, edited] = [1, 2].map((value) => `function knownAfter() { return ${value}; }`);
    scratch.write("02-floodset.ipynb", JSON.stringify({ cells: [{ cell_type: "code", source: saved }] }));
    expect((await kernel.run(saved, 'checkSaved("02-floodset").stale')).text).not.toContain("knownAfter");
    expect((await kernel.run(edited, 'checkSaved("02-floodset")')).text).toMatch(/^Warning: .*knownAfter/);
  });
});
