import { copyFileSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { cli, ROOT, scratchFolder } from "../support/course.js";

const scratch = scratchFolder();
const inScratch = (line) => cli(line.split(" "), { cwd: scratch.folder });
const jsonOf = (line) => {
  const { status, stdout } = inScratch(`${line} --json`);
  return { status, ...JSON.parse(stdout) };
};
const source = readFileSync(join(ROOT, "bench", "users", "paxos.mjs"), "utf8");
const forgetful = source.replace('type === "promise" && accepted > state.highest', "false");
const variant = (name, change, more = "") =>
  scratch.write(name, `import paxos from "./paxos.mjs";\nexport default { ...paxos, ${change} };\n${more}`);
scratch.write("paxos.mjs", source);
scratch.write("forgetful.mjs", forgetful);
const SMALL = "--inputs 1,2,0,0,0 --safety";

describe("check, on a protocol", () => {
  variant(
    "amnesia.mjs",
    "recover: (state, { id }) => ({ state: id > 2 ? { promised: 0, accepted: 0, value: 0 } : state })",
  );
  variant(
    "chosen.mjs",
    "",
    'export const sometimes = [{ name: "7", holds: ({ processes }) => processes[0].decision === 7 }];',
  );

  test.each([
    [`paxos.mjs ${SMALL}`, { status: 0, verdict: "holds", claims: ["agreement", "validity"] }],
    [`paxos.mjs ${SMALL} --no-reductions`, { status: 0, configurations: 98_486 }],
    [
      "paxos.mjs --inputs 1,2,0,0,0 --no-reductions",
      { status: 1, property: "termination", configurations: 98_486 },
    ],
    [
      "paxos.mjs --n 4 --safety --fifo --lossy --partitions 1",
      { status: 0, fifo: true, lossy: true, partitions: 1 },
    ],
    [`paxos.mjs ${SMALL} --duplicates`, { status: 1, property: "agreement" }],
    [`paxos.mjs ${SMALL} --samples 5`, { status: 3, reason: "sampled" }],
    ["paxos.mjs --inputs 1,2,0,0,0,0,0,0,0 --safety --megabytes 4", { status: 3, reason: "memory" }],
    [`amnesia.mjs ${SMALL}`, { status: 0 }],
    [`amnesia.mjs ${SMALL} --restarts 1`, { status: 1, property: "agreement" }],
    [`chosen.mjs ${SMALL}`, { status: 1, property: "7" }],
  ])("%s", (line, expected) => {
    expect(jsonOf(`check ${line}`)).toMatchObject(expected);
  });

  test("draws the run that breaks a wrong Paxos, saves it, and replays it until the file is mended", () => {
    scratch.write("mine.mjs", forgetful);
    const { status, stdout } = inScratch(`check mine.mjs ${SMALL} --save run.json --draw run.svg`);
    expect([status, stdout]).toEqual([
      1,
      expect.stringMatching(/p1 decides 1 and p2 decides 2[^]*\n {2}20 {2}\| {3}\*<-+\+/),
    ]);
    expect(readFileSync(join(scratch.folder, "run.svg"), "utf8")).toMatch(/^<svg[^]*decides 2/);
    expect(jsonOf("replay run.json")).toMatchObject({ status: 1, recurs: true, property: "agreement" });
    scratch.write("mine.mjs", source);
    expect(jsonOf("replay run.json")).toMatchObject({ status: 0, recurs: false });
  });

  test.each([
    `amnesia.mjs ${SMALL} --restarts 1`,
    `paxos.mjs ${SMALL} --duplicates`,
    "paxos.mjs --inputs 1,2,0 --lossy",
  ])("replays what it saved of %s", (line) => {
    const { property } = jsonOf(`check ${line} --save other.json --force`);
    expect(jsonOf("replay other.json")).toMatchObject({ status: 1, property });
  });

  test("opens a saved run of format 1", () => {
    copyFileSync(
      join(ROOT, "test", "fixtures", "asynchronous-counterexample-1.json"),
      join(scratch.folder, "old.json"),
    );
    expect(jsonOf("replay old.json")).toMatchObject({ status: 1, property: "agreement" });
  });

  test("ends an endless loop at the time limit", () => {
    variant("loop.mjs", "receive() { for (;;); }");
    expect(jsonOf(`check loop.mjs ${SMALL} --seconds 0.1`)).toMatchObject({ status: 3, reason: "time" });
  });

  variant("throws.mjs", "receive: (state) => state.no.such");
  test.each([
    [`throws.mjs ${SMALL}`, /receive failed at p3 .* from p1: TypeError[^]*in step 3/],
    ["paxos.mjs --safety", /Give --n.* or --inputs/],
    [`paxos.mjs ${SMALL} --n 4`, /--n is 4, but --inputs lists 5/],
    [`paxos.mjs ${SMALL} --failures byzantine`, /--failures byzantine is for a synchronous algorithm/],
    [`paxos.mjs ${SMALL} --draw run.png`, /ends in .svg/],
    ["floodset --n 3 --f 1 --fifo", /--fifo is for an asynchronous protocol/],
  ])("refuses %s", (line, message) => {
    expect(jsonOf(`check ${line}`)).toEqual({ status: 2, error: expect.stringMatching(message) });
  });
});

describe("check, on an algorithm's file that exports more", () => {
  const file = (name, change, more) =>
    scratch.write(
      name,
      `import { floodSet } from "consensus-lab";\nexport default { ...floodSet, ${change} };\n${more}`,
    );
  const zero =
    'export const properties = [{ name: "zero", holds: ({ nonfaulty }) => nonfaulty[0].decision === 0 }];';

  test("judges its properties in place of the standard ones, and so does replay", () => {
    file("own.ts", "", zero);
    expect(jsonOf("check own.ts --n 2 --f 1 --save own.json")).toMatchObject({ status: 1, claims: ["zero"] });
    expect(jsonOf("replay own.json")).toMatchObject({ status: 1, property: "zero" });
    expect(jsonOf("replay own.json --algorithm flood-once")).toMatchObject({ status: 1, property: "zero" });
    expect(jsonOf("check own.ts --inputs 0,1 --f 0").status).toBe(0);
    file("own.ts", "", "");
    expect(jsonOf("replay own.json")).toEqual({
      status: 2,
      error: expect.stringContaining("no longer exports"),
    });
  });

  test("uses its inputFilter", () => {
    file("filtered.ts", "", `${zero}\nexport const inputFilter = (inputs) => inputs.includes(0);`);
    expect(jsonOf("check filtered.ts --n 3 --f 0").status).toBe(0);
  });

  test("saves how the coins fell", () => {
    file("coins.ts", "coins: () => [0, 1], start: (input, _context, coin) => new Set([coin ?? input])", "");
    expect(jsonOf("check coins.ts --n 2 --f 0 --save coins.json").property).toBe("validity");
    expect(jsonOf("replay coins.json")).toMatchObject({ status: 1, property: "validity" });
  });
});
