// What users do, from the registry up. The tarball is tried on Node 20, and the git URL on Node 24.
// CONSENSUS_LAB_INSTALLS=all adds the other two pairings.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, mkdirSync, readFileSync } from "node:fs";
import { delimiter, join } from "node:path";
import { text } from "node:stream/consumers";
import { pathToFileURL } from "node:url";
import { describe, expect, test } from "vitest";
import { remember } from "#lib/core/collections.js";
import { ROOT, scratchFolder } from "../support/course.js";
import { serveLab } from "../support/lab.js";

const scratch = scratchFolder();
const at = (...path: string[]) => join(scratch.folder, ...path);
const WORKSHEET = "exercises/02-floodset.ipynb";

/** A terminal that knows nothing of this checkout, with this version of Node first on its PATH. */
function terminal(major: number) {
  const inherited = Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package|lifecycle|config_(local_)?prefix)|VITEST|NODE_ENV|FORCE_COLOR)/.test(name),
  );
  const path = process.env.PATH.split(delimiter).filter((folder) => !folder.includes("node_modules"));
  const env = {
    ...Object.fromEntries(inherited),
    PATH: [at(`node ${major}/node_modules/node/bin`), ...path].join(delimiter),
    NO_COLOR: "1",
    npm_config_prefer_offline: "true",
    // npx must find the command that was installed, and never fetch one.
    npm_config_yes: "false",
    PIP_NO_COMPILE: "0",
  };
  async function run(folder: string, [command, ...parameters]: string[], expected = 0) {
    const child = spawn(command, parameters, { cwd: folder, env, stdio: ["ignore", "pipe", "pipe"] });
    const [output, errors, [status]] = await Promise.all([
      text(child.stdout),
      text(child.stderr),
      once(child, "close"),
    ]);
    expect(status, `${command} ${parameters.join(" ")}\n${output}${errors}`).toBe(expected);
    return output + errors;
  }
  return { env, run };
}

const SOURCES = {
  async tarball(run) {
    await run(ROOT, ["npm", "pack", "--pack-destination", scratch.folder]);
    return at(`consensus-lab-${JSON.parse(readFileSync(join(ROOT, "package.json"), "utf8")).version}.tgz`);
  },
  /** A repository of the files as they are now, committed or not. */
  async "git URL"(run) {
    const files = await run(ROOT, ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]);
    for (const file of files.split("\0").filter((name) => name && existsSync(join(ROOT, name))))
      cpSync(join(ROOT, file), at("repository", file));
    const git = [
      "git",
      "-c",
      "user.name=test",
      "-c",
      "user.email=test@example.org",
      "-c",
      "commit.gpgsign=false",
    ];
    for (const step of [["init"], ["add", "."], ["commit", "-m", "All"]])
      await run(at("repository"), [...git, ...step]);
    return `git+${pathToFileURL(at("repository")).href}`;
  },
};

const PROGRAM = `import { floodSet, search, sourceOf } from "consensus-lab";
import { mismatch } from "consensus-lab/course";
// @ts-expect-error: this is an error only if the types were found
export const wrong = () => search(floodSet, { n: "three", f: 1 });
console.log(search(floodSet, { n: 3, f: 1 }).verdict, sourceOf("floodSet").kind, typeof mismatch);
`;

const PAIRINGS = [
  { source: "tarball", major: 20 },
  { source: "git URL", major: 24 },
  { source: "tarball", major: 24 },
  { source: "git URL", major: 20 },
].slice(0, process.env.CONSENSUS_LAB_INSTALLS === "all" ? 4 : 2);

/** Each Node and each source is made once, for all the pairings that use it. */
const made = new Map<string | number, Promise<string>>();

describe.concurrent.each(PAIRINGS)("from the $source, on Node $major", ({ source, major }) => {
  const { env, run } = terminal(major);
  const [empty, course, student, later] = ["empty folder", "my course", "my work", "later"].map((name) =>
    at(`${source} ${major}`, name),
  );
  const kit = (folder: string, line: string, status = 0) =>
    run(folder, ["npx", "consensus-lab", ...line.split(" ")], status);
  const step = test.sequential;

  async function importsWithTypes(folder: string) {
    cpSync(scratch.write(`program ${major}.mts`, PROGRAM), join(folder, "program.mts"));
    await run(folder, [
      "node",
      join(ROOT, "node_modules/typescript/bin/tsc"),
      "--strict",
      "--module",
      "nodenext",
      "program.mts",
    ]);
    expect(await run(folder, ["node", "program.mjs"])).toBe("holds listing function\n");
  }

  async function opens(folder: string, command: string[]) {
    const lab = await serveLab(folder, [...command, "--no-browser", "--port=0"], env);
    try {
      expect((await fetch(`${lab.url.origin}/api/contents/${WORKSHEET}${lab.url.search}`)).status).toBe(200);
    } finally {
      await lab.stop();
    }
    expect(await run(folder, ["npm", "run", "doctor"])).toContain("✓ Kernel: runs a cell and draws a figure");
  }

  async function scoreOf(folder: string, notebook: string) {
    await run(folder, ["npx", "consensus-lab", "grade", "02-floodset", notebook, "--out", "marks"]);
    return JSON.parse(readFileSync(join(folder, "marks/results.json"), "utf8")).submissions[0].autoScore;
  }

  step("it installs into an empty folder, imports with its types, and checks", async () => {
    await remember(made, major, () => {
      scratch.write(
        `node ${major}/package.json`,
        JSON.stringify({ dependencies: { node: `${major}` }, allowScripts: { node: true } }),
      );
      return run(at(`node ${major}`), ["npm", "install"]);
    });
    expect(await run(scratch.folder, ["node", "--version"])).toMatch(`v${major}.`);
    mkdirSync(empty, { recursive: true });
    await run(empty, [
      "npm",
      "install",
      "--prefix",
      ".",
      await remember(made, source, () => SOURCES[source](run)),
    ]);
    await importsWithTypes(empty);
    await kit(empty, "check floodset --n 3 --f 1");
    await kit(empty, "check floodset --n 3 --f 1 --rounds 1", 1);
    expect(await kit(empty, "start", 2)).toContain("npx consensus-lab init");
  });

  step("init writes a course that is graded, started and released", async () => {
    expect(await run(empty, ["npx", "consensus-lab", "init", course])).toContain('"npm start"');
    expect(await scoreOf(empty, join(course, "solutions/02-floodset.ipynb"))).toBe(14);
    expect(await run(course, ["npm", "run", "doctor"], 2)).toContain('Run "npm run setup"');
    await opens(course, ["npm", "start", "--"]);
    expect(await scoreOf(course, "solutions/02-floodset.ipynb")).toBe(14);
    expect(await run(empty, ["npx", "consensus-lab", "init", course, "--upgrade"])).toMatch(
      /^Wrote 0 files/m,
    );
    await run(course, ["npx", "consensus-lab", "release", student, "--weeks", "2"]);
  });

  // The students' folder is the same whichever way the instructor installed.
  step.runIf(source === "tarball")(
    "the students' folder starts, runs the visible checks and takes an update",
    async () => {
      await opens(student, ["npm", "start", "--"]);
      await importsWithTypes(student);
      expect(await run(student, ["npm", "test"], 1)).toContain("is not written yet");

      cpSync(join(course, "solutions/02-floodset.ipynb"), join(student, WORKSHEET));
      await run(course, ["npx", "consensus-lab", "release", later, "--weeks", "2,4"]);
      expect(await run(student, ["npm", "run", "update", "--", later])).toContain("weeks 2 and 4");
      const output = await run(student, ["npm", "test", "--", "-t", "02-floodset"]);
      expect(output).toMatch(/Tests +\d+ passed \| \d+ skipped/);
      expect(output).not.toContain("Installing");
    },
  );
});
