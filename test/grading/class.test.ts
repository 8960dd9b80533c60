import { spawn } from "node:child_process";
import { once } from "node:events";
import { cpSync, existsSync, readdirSync, readFileSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { unzipSync } from "fflate";
import { describe, expect, test, vi } from "vitest";
import { CLI, cli, ROOT, scratchFolder } from "../support/course.js";
import { grade, solutionOf, submission, WRITTEN, zip } from "../support/submissions.js";

const scratch = scratchFolder();
const at = (name) => join(scratch.folder, name);
const five = submission().set(WRITTEN, "By $f' + 1$.").json();
const two = submission()
  .set("hiding-chain", solutionOf("hiding-chain").replace("reaches: [k + 1]", "reaches: []"))
  .json();
const lines = (text) =>
  text
    .replace(/^\ufeff/, "")
    .trim()
    .split(/\r?\n/);
const scores = ({ rows }) => Object.fromEntries(rows.map(({ student, autoScore }) => [student, autoScore]));

describe("Canvas", () => {
  const download = scratch.write(
    "submissions.zip",
    zip({
      "sone_101_5002_hw-1.ipynb": five,
      "sone_101_5001_hw.ipynb": two,
      "stwo_LATE_102_5003_my_hw_2.ipynb": five,
      "sthree_103_5004_hw.pdf": "%PDF",
      "sfive_105_5005_hw.zip": zip({ "hw.ipynb": two }),
      "LATE_anon_x7Kq2_5006_hw.ipynb": two,
      "../ssix_106_5007_hw.ipynb": five,
    }),
  );
  const gradebook = [
    "Student;ID;SIS User ID;SIS Login ID;Section;Essay (7);FloodSet (8);Current Score",
    ";;;;;;Manual Posting;",
    "    Points Possible;;;;;10,00;14,00;(read only)",
    ...["Søne;101", "=Stwo;102", "Sthree;103", "Sfour;104"].map((start) => `${start};u;login;A;9,50;1,00;80`),
  ].join("\r\n");

  test("a download is graded, and the instructor's export is filled in, in its own separator and code page", () => {
    const exported = scratch.write("export.csv", Buffer.from(gradebook, "latin1"));
    const run = grade(at("canvas"), [download, "--canvas", exported, "--auto-only", "--late-penalty", 10]);
    expect(scores(run)).toEqual({
      anon_x7Kq2: 2,
      sfive_105: 2,
      sone_101: 5,
      ssix_106: 0,
      sthree_103: 0,
      stwo_102: 5,
    });
    expect(run.row("ssix_106").notes[0]).toContain("leaves its folder");
    expect(lines(readFileSync(at("canvas/canvas.csv"), "latin1"))).toEqual([
      "Student;ID;SIS User ID;SIS Login ID;Section;FloodSet (8)",
      "Points Possible;;;;;14",
      "Søne;101;u;login;A;5",
      `"'=Stwo";102;u;login;A;4,5`,
    ]);
    expect(run.stdout).toMatch(
      /matches these submissions: anon_x7Kq2, sfive_105 and ssix_106[^]*no grade yet: sthree_103[^]*no submission: Sfour \(104\)/,
    );
    expect(run.read("feedback/sfive_105.html")).toMatch(/does not break agreement[^]*<svg/);
    expect(run.read("report.html")).toMatch(
      /2 students: hidingChain\(3, 1\) does not break agreement[^]*<svg/,
    );
    expect(grade(at("canvas"), [download, "--auto-only"]).stdout).toMatch(
      /canvas.csv is from an earlier run.*\nThe total of anon.*\nThe total of stwo_102 was 4.5 in the last run, and is now 5.\n\d graded/,
    );
  });

  test.each([
    [["--canvas", scratch.write("other.csv", "a,b\n1,2")], "does not look like a gradebook from Canvas"],
    [["--canvas", scratch.write("utf8.csv", gradebook), "--column", "Quiz"], '"Essay (7)" or "FloodSet (8)"'],
    [["--late-penalty", 5, "--due", "01/02/2027", "--times", "x.csv"], "not a time that can be read safely"],
    [["--shard", "3/2"], "--shard takes i/n"],
  ])("bad options are refused before anything is graded: %#", (flags, message) => {
    expect(grade(at("refused"), [download, ...flags])).toMatchObject({
      status: 2,
      stderr: expect.stringContaining(message),
    });
    expect(existsSync(at("refused"))).toBe(false);
  });
});

test("a file of the instructor's in the --out folder is not replaced", () => {
  const own = scratch.write("desk/gradebook.csv", "mine");
  expect(grade(at("desk"), [scratch.write("s001.ipynb", five)])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining("already has a gradebook.csv"),
  });
  expect(readFileSync(own, "utf8")).toBe("mine");
});

test("a student who handed in another assignment is told so, and one who has left the results is named", () => {
  grade(at("mixed"), [scratch.write("s002.ipynb", five)]);
  const other = scratch.write("s004.ipynb", readFileSync(join(ROOT, "exercises/01-failure-models.ipynb")));
  const run = grade(at("mixed"), [other]);
  expect(run.read("feedback/s004.html")).toContain("This is the notebook of 01-failure-models");
  expect(run.stdout).toContain("are not in these results: s002.");
});

test("grading in a folder that has no solutions warns that the hidden cases are missing", () => {
  cpSync(join(ROOT, "exercises", "checks"), at("released/exercises/checks"), { recursive: true });
  const run = grade(at("visible"), [scratch.write("s003.ipynb", five)], { cwd: at("released") });
  expect(run.stdout).toContain("only the visible cases were used");
});

test("Moodle: both layouts of download, and a translated worksheet in UTF-16", () => {
  const download = scratch.write(
    "moodle.zip",
    zip({
      "Студент Один_71_assignsubmission_file/hw.ipynb": five,
      "S Two_72_assignsubmission_file_hw.ipynb": two,
      "S Two_73_assignsubmission_file_/hw.ipynb": five,
    }),
  );
  const sheet = (grades) => [
    "ID\tVollständiger Name\tStatus\tBewertung\tBestwertung\tZuletzt geändert (Bewertung)",
    ...["Студент Один", "S Two", "S Two", "S Four"].map(
      (name, i) => `Teilnehmer/in${71 + i}\t${name}\tok\t${grades[i]}\t14,00\t-`,
    ),
  ];
  const worksheet = scratch.write(
    "sheet.csv",
    Buffer.from(`\ufeff${sheet(["", "", "", "3,00"]).join("\n")}`, "utf16le"),
  );
  expect(grade(at("moodle"), [download, "--moodle", worksheet, "--auto-only"]).stdout).toContain(
    "no submission: S Four (74)",
  );
  expect(lines(readFileSync(at("moodle/moodle.csv"), "utf16le"))).toEqual(sheet([5, 2, 5, "3,00"]));
});

describe("written answers", () => {
  const folder = at("written");
  const regrade = (...flags) => grade(at("written-out"), [folder, ...flags]);
  const editMarks = (change) =>
    writeFileSync(at("written-out/marks.csv"), change(readFileSync(at("written-out/marks.csv"), "utf8")));
  scratch.write("written/007.ipynb", five);
  scratch.write(
    "written/s002.ipynb",
    submission()
      .set(WRITTEN, "Without metadata.")
      .each((cell) => ((cell.metadata = {}), delete cell.id))
      .json(),
  );

  test("are shown beside the rubric, and unmarked is not zero", () => {
    const run = regrade();
    expect(run.read(`written-${WRITTEN}.html`)).toMatch(
      /007[^]*<math[^]*s002[^]*Without metadata\.[^]*Rubric[^]*by counting/,
    );
    expect(run.row("007")).toMatchObject({ total: null, totalMax: 20, written: [{ score: null, max: 6 }] });
    expect(lines(run.read("gradebook.csv"))[1]).toBe("007,,graded,2,3,0,0,,0,,");
  });

  test("marks, comments and overrides survive a spreadsheet and a regrade", () => {
    editMarks(
      (csv) =>
        `${csv.replaceAll(",", ";").replace(`007;${WRITTEN};;6;`, `7;${WRITTEN};4,5;6;Nearly`)}s002;hiding-chain;1;;Copied\ngone;known-after;2\r\n`,
    );
    const run = regrade();
    expect(run.row("007")).toMatchObject({ autoScore: 5, total: 9.5, notes: [] });
    expect(run.row("s002")).toMatchObject({
      autoScore: 5,
      total: null,
      exercises: [{}, { score: 3, override: 1 }, {}, {}],
    });
    expect(run.read("feedback/007.html")).toMatch(/Total: 9.5 of 20[^]*Nearly/);
    expect(run.stdout).toContain("no submission here: gone");
    expect(run.read("marks.csv")).toMatch(/;4,5;6;Nearly;[^]*gone;known-after;2/);
  });

  test("a table of times and extensions gives the penalty", () => {
    const times = scratch.write(
      "times.csv",
      "student,submitted,extension\n007,2027-02-03T00:00Z,1\ns002,2027-02-01T23:59Z,\n",
    );
    const { rows } = regrade("--late-penalty", 10, "--due", "2027-02-01T23:59Z", "--times", times);
    expect(rows.map(({ latePenalty, total }) => [latePenalty, total])).toEqual([
      [10, 8.55],
      [0, null],
    ]);
  });

  test("a mark is flagged when its answer changes", () => {
    scratch.write("written/007.ipynb", submission().set(WRITTEN, "Second thoughts.").json());
    const run = regrade();
    expect(run.row("007").notes).toEqual([expect.stringContaining("has changed since it was marked")]);
    expect(run.read("marks.csv")).toContain(";4,5;6;Nearly;answer changed;");
  });

  test("a mark that cannot be right is refused, and the file is left as it is", () => {
    editMarks((csv) => csv.replace("4,5", "45"));
    const before = readFileSync(at("written-out/marks.csv"));
    expect(regrade()).toMatchObject({
      status: 2,
      stderr: expect.stringContaining('row 2: the mark "45" must be a number from 0 to 6'),
    });
    expect(readFileSync(at("written-out/marks.csv"))).toEqual(before);
  });
});

describe("a class in parts", () => {
  const folder = at("parts");
  for (const i of [1, 2, 3, 4, 5]) {
    scratch.write(
      `parts/s00${i}.ipynb`,
      submission().set("hiding-chain", `function hidingChain() { for (let i = ${i}; ; ); }`).json(),
    );
  }

  test("shards merge into the same results as one run, and a missing one is refused", () => {
    for (const i of [1, 2]) grade(at(`shard${i}`), [folder, "--shard", `${i}/2`]);
    expect(cli(["merge", at("shard1"), "--out", at("merged")]).stderr).toContain("Missing or repeated: 2");
    expect(cli(["merge", at("shard2"), at("shard1"), "--out", at("merged")]).status).toBe(0);
    expect(readFileSync(at("merged/results.json"), "utf8")).toBe(
      grade(at("whole"), [folder]).read("results.json"),
    );
  });

  test.skipIf(process.platform === "win32")(
    "a killed run leaves no results, and the next takes up where it stopped",
    async () => {
      const records = () => readdirSync(at("killed/records")).filter((name) => /^\w{16}\.json$/.test(name));
      const child = spawn(
        process.execPath,
        [CLI, "grade", "02-floodset", folder, "--out", at("killed"), "--jobs", "1"],
        { cwd: ROOT, detached: true },
      );
      await vi.waitFor(() => expect(records().length).toBeGreaterThan(0), { timeout: 300_000 });
      process.kill(-child.pid, "SIGKILL");
      await once(child, "exit");
      expect(existsSync(at("killed/results.json"))).toBe(false);

      const written = () => statSync(at(`killed/records/${first}`)).mtimeMs;
      const [first] = records();
      const before = written();
      expect(grade(at("killed"), [folder]).read("results.json")).toBe(
        readFileSync(at("whole/results.json"), "utf8"),
      );
      expect(written()).toBe(before);
    },
  );
});

test("the clock ends what steps cannot, says so, and is retried", () => {
  const slow = "function hidingChain() { const text = 'a'.repeat(3e7); for (;;) text.indexOf('b'); }";
  const file = scratch.write(
    "slow.ipynb",
    submission().remove("known-after").set("hiding-chain", slow).json(),
  );
  const run = grade(at("slow"), [file], { env: { ...process.env, CONSENSUS_LAB_BACKSTOP_SECONDS: "2" } });
  expect(run.row("slow").notes.join()).toContain("The clock stopped a check of hiding-chain");
  expect(
    readdirSync(at("slow/records"))
      .map((name) => run.read(`records/${name}`))
      .join(),
  ).toContain('"provisional":true');
});

test("Gradescope: the zip has its scripts at the root, and a submission gets results in its format", () => {
  expect(cli(["gradescope", "02-floodset", "--out", at("autograder.zip")]).status).toBe(0);
  expect(Object.keys(unzipSync(readFileSync(at("autograder.zip"))))).toEqual(
    expect.arrayContaining([
      "setup.sh",
      "run_autograder",
      "kit/dist/cli/main.js",
      "course/solutions/checks/02-floodset.ts",
    ]),
  );
  scratch.write("one/hw.ipynb", two);
  expect(cli(["autograde", "02-floodset", at("one"), at("results/results.json")]).status).toBe(0);
  const { tests } = JSON.parse(readFileSync(at("results/results.json"), "utf8"));
  expect(tests.slice(0, 2)).toMatchObject([
    { name: "Who knows what", score: 2, max_score: 2, status: "passed", visibility: "visible" },
    { score: 0, max_score: 3, status: "failed", output: expect.stringContaining("does not break agreement") },
  ]);
});
