import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect } from "vitest";
import { cli, scratchFolder } from "../support/course.js";
import { FIXTURES, pin } from "./pin.js";

const { folder, write } = scratchFolder();
const SAVED = join(FIXTURES, "saved");
const COORDINATOR = join(FIXTURES, "coordinator.mjs");
const readJson = (path) => JSON.parse(readFileSync(path, "utf8"));
const command = (line, ...more) => cli([...line.split(" "), ...more], { cwd: folder });
const kindOf = (value) => (Array.isArray(value) ? "list" : typeof value);
const kindsIn = (record) =>
  Object.fromEntries(Object.entries(record).map(([key, value]) => [key, kindOf(value)]));

/** The exit status and the JSON. Of wording, work and the counterexample, only that they are there. */
function json(line, ...more) {
  const { status, stdout } = command(line, ...more, "--json");
  const { explanation, notes, covered, steps, error, counterexample, ...rest } = JSON.parse(stdout);
  const kinds = kindsIn({ explanation, notes, covered, steps, error });
  const present = Object.entries(kinds).filter(([, kind]) => kind !== "undefined");
  return {
    status,
    ...rest,
    ...Object.fromEntries(present),
    ...(counterexample && { counterexample: kindsIn(counterexample) }),
  };
}

pin("commands", {
  "check holds": () => json("check floodset --n 3 --f 1"),
  "check --failures --uniform": () =>
    json("check flood-once --n 3 --f 1 --failures receive-omission --uniform"),
  "check --rounds --values --no-symmetry --graph with links": () =>
    json("check eig-stop --n 3 --f 0 --rounds 2 --values 0,1,2 --no-symmetry --graph 1-2,2-3"),
  "check --samples --seed --graph ring": () =>
    json(
      "check dolev-strong --n 3 --f 1 --failures authenticated-byzantine --samples 3 --seed word --graph ring",
    ),
  "check --seconds --graph star": () =>
    json("check eig-byz --n 7 --f 2 --values 0,1,2 --seconds 0.000001 --graph star"),
  "check --megabytes": () =>
    json("check phase-king --n 9 --f 2 --failures byzantine --megabytes 0.001 --seconds Infinity"),
  "check in words, with nothing to --save": () => {
    const { status, stdout } = command("check tmr --n 3 --f 0 --save nothing.json");
    return { status, named: stdout.includes("tmr"), saved: existsSync(join(folder, "nothing.json")) };
  },
  "check a .ts file with --save and --force, and replay it until it is mended": () => {
    const writeMine = (decide) =>
      write(
        "mine.ts",
        `import { floodSet, type Algorithm } from "consensus-lab";
         console.log("Not for standard output.");
         export default { ...floodSet, name: "mine", decide: ${decide} } as Algorithm;`,
      );
    writeMine("floodSet.decide");
    const file = write("out/broken.json", "{}");
    const line = "check mine.ts --n 3 --f 0 --graph path --save out/broken.json";
    const refused = json(line);
    expect(readJson(file)).toEqual({});
    const forced = json(line, "--force");
    const { format, inputs, faults, absolutePath, ...saved } = readJson(file);
    const broken = command("replay out/broken.json").status;
    writeMine("() => 0");
    const mended = command("replay out/broken.json").status;
    return {
      refused,
      forced,
      saved: { ...saved, ...kindsIn({ format, inputs, faults, absolutePath }) },
      broken,
      mended,
    };
  },
  "check an unknown algorithm": () => json("check nonesuch --n 3 --f 1"),
  "check an algorithm without --f": () => json("check floodset --n 3"),
  "check with a bad number, in words": () => {
    const { status, stdout, stderr } = command("check floodset --n three --f 1");
    return { status, stdout, complains: stderr.length > 0 };
  },

  ...Object.fromEntries(
    readdirSync(SAVED).map((name) => [`replay ${name}`, () => json("replay", join(SAVED, name))]),
  ),
  "replay --algorithm": () => json("replay --algorithm", COORDINATOR, join(SAVED, "send-omission.json")),
  "replay a file that was moved away from its algorithm": () => {
    const saved = { ...readJson(join(SAVED, "own-file.json")), absolutePath: COORDINATOR };
    return json("replay", write("moved/away.json", JSON.stringify(saved)));
  },
  "replay something else": () => json("replay", write("other.json", "{}")),
});
