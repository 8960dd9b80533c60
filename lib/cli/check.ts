import { existsSync } from "node:fs";
import { createRequire } from "node:module";
import { extname } from "node:path";
import { setFlagsFromString } from "node:v8";
import { DEFAULT_SECONDS, type ProgressListener } from "../checker/budget.js";
import { InputError } from "../core/errors.js";
import { writeAtomically } from "../host/files.js";
import { supervise } from "../host/supervise.js";
import { GRACE_SECONDS, type Finding, type Flags, type Job } from "./checking/job.js";
import { loadSubject, type Subject } from "./checking/subject.js";
import { EXIT } from "./exit.js";
import { divertOutput, print, StatusLine } from "./output.js";

export default async function check(nameOrFile: string, flags: Flags): Promise<number> {
  const { save, draw, json } = flags;
  // Most searches are over before V8 has compiled their loops, and it compiles them sooner if it inlines less.
  setFlagsFromString("--max-inlined-bytecode-size-cumulative=150");
  requireWritable(flags);
  divertOutput();
  const loading = loadSubject(nameOrFile);
  // While another process compiles the file, this one loads the engine that the flags suggest.
  engineFor(flags.f !== undefined);
  const subject = await loading;
  const { jobFor } = engineFor(subject.isSynchronous);
  const finding = supervised(jobFor(subject, flags), flags.seconds ?? DEFAULT_SECONDS);

  const { counterexample } = finding;
  if (counterexample && save !== undefined) {
    const { saveCounterexample } = await import("./checking/saved-counterexample.js");
    saveCounterexample(save, subject, counterexample.saved);
  }
  if (counterexample && draw !== undefined) {
    const { toSvg } = await import("../figures/svg.js");
    writeAtomically(draw, await toSvg(await counterexample.figure()));
  }

  if (json) print(JSON.stringify({ ...finding.json, explanation: finding.explanation }));
  else {
    print(finding.explanation);
    if (counterexample) print(`\n${counterexample.details}`);
    for (const [file, done] of [
      [save, "Saved"],
      [draw, "Drawn"],
    ] as const) {
      if (file === undefined) continue;
      print(
        counterexample
          ? `\n${done} to ${file}.`
          : `\nThere is no counterexample, so nothing was ${done.toLowerCase()}.`,
      );
    }
  }
  return EXIT[finding.verdict];
}

/** `require` reads the many small files of an engine a third quicker than `import` does. */
function engineFor(isSynchronous: boolean): { jobFor: (subject: Subject, flags: Flags) => Job } {
  const file = isSynchronous ? "./checking/rounds.js" : "./checking/asynchrony.js";
  return createRequire(import.meta.url)(file) as ReturnType<typeof engineFor>;
}

/** Before the search, so that its result is not lost. */
function requireWritable({ save, draw, force }: Flags): void {
  if (draw !== undefined && (extname(draw).toLowerCase() !== ".svg" || draw === save))
    throw new InputError(
      `--draw writes an SVG picture. Give it a name of its own that ends in .svg, not ${draw}.`,
    );
  const taken = [save, draw].find((file) => file !== undefined && existsSync(file));
  if (taken !== undefined && !force)
    throw new InputError(`${taken} already exists. Save under another name, or add --force to replace it.`);
}

/** Shows progress, and ends in `inconclusive` at Ctrl+C, or if a function of the user's never returns. */
function supervised(job: Job, seconds: number): Finding {
  const status = new StatusLine();
  let covered = "Covered: nothing. Does a function of the algorithm never return?";
  const onProgress: ProgressListener = (progress) => {
    ({ covered } = progress);
    status.show(`Searching for ${Math.round(progress.seconds)} s: ${progress.activity}`, progress.seconds);
  };
  try {
    return supervise(() => job.run(onProgress), {
      seconds: Math.max(0, seconds) + GRACE_SECONDS,
      interruptible: true,
      ifStopped: (reason) => job.stopped({ verdict: "inconclusive", reason, covered, notes: [], steps: 0 }),
    });
  } finally {
    status.clear();
  }
}
