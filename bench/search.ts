// Our whole command, on an algorithm in a user's file, against SPIN's search alone. Needs spin and cc on the PATH.
import { copyFileSync, mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { CLI, measureSuccess, table, type Measurement } from "./measure.js";

type Cost = Pick<Measurement, "seconds" | "megabytes">;

/** A model in bench/spin with its constants, and the searches of ours that are compared with it. */
interface Comparison {
  spin?: string;
  ours: Record<string, string>;
}

const COMPARISONS: Comparison[] = [
  {
    spin: "floodset -DN=9 -DF=3",
    ours: {
      "FloodSet, n = 9, f = 3": "floodset.ts --n 9 --f 3",
      "Symmetric FloodSet, n = 20, f = 5 (SPIN: n = 9, f = 3)": "symmetric-floodset.ts --n 20 --f 5",
    },
  },
  { spin: "floodset -DN=10 -DF=3", ours: { "FloodSet, n = 10, f = 3": "floodset.ts --n 10 --f 3" } },
  {
    spin: "phase-king -DN=9 -DF=2",
    ours: {
      "Phase king, n = 9, f = 2": "phase-king.ts --n 9 --f 2 --failures byzantine",
      "The same, written carelessly": "careless-phase-king.ts --n 9 --f 2 --failures byzantine",
    },
  },
  {
    spin: "paxos -DP=2 -DA=4",
    ours: {
      "Paxos, 2 × 4": "paxos.mjs --inputs 1,2,0,0,0,0 --safety",
      "The same, with --no-reductions": "paxos.mjs --inputs 1,2,0,0,0,0 --safety --no-reductions",
    },
  },
  {
    ours: {
      "Paxos, 3 × 3": "paxos-of-three.mjs --inputs 1,2,3,0,0,0 --safety",
      "Paxos, 2 × 5": "paxos.mjs --inputs 1,2,0,0,0,0,0 --safety",
      "EIGByz, n = 5, f = 1": "eig-byz --n 5 --f 1 --failures byzantine",
    },
  },
];

/** The two sides take turns, so that a machine whose speed drifts treats them alike. */
const TURNS = 3;
const OUR_RUNS_A_TURN = 3;

/** Generating and compiling the verifier are not timed. */
async function compileVerifier(cwd: string, spin: string): Promise<void> {
  const [model, ...constants] = spin.split(" ");
  copyFileSync(join("bench", "spin", `${model}.pml`), join(cwd, "model.pml"));
  await measureSuccess("spin", [...constants, "-a", "model.pml"], { cwd });
  await measureSuccess("cc", ["-w", "-O2", "-DSAFETY", "-o", "pan", "pan.c"], { cwd });
}

/** The time is the one that it reports itself. -E allows a run to end with processes still waiting, as Paxos's do. */
async function verify(cwd: string): Promise<Cost> {
  const { output, megabytes } = await measureSuccess(join(cwd, "pan"), ["-w26", "-E"], { cwd });
  if (!output.includes("errors: 0") || /not completed|too small/.test(output))
    throw new Error(`SPIN did not finish:\n${output}`);
  return { seconds: Number(/elapsed time (\S+) seconds/.exec(output)?.[1]), megabytes };
}

/** Status 0 is the verdict `holds`. */
function check(line: string): Promise<Cost> {
  // Node reads every certificate that this names before it runs any program, which is no part of the command.
  const env = { ...process.env, NODE_EXTRA_CA_CERTS: undefined };
  return measureSuccess(process.execPath, [CLI, "check", ...line.split(" ")], {
    cwd: join("bench", "users"),
    env,
  });
}

function median(costs: readonly Cost[]): Cost | undefined {
  return costs.toSorted((a, b) => a.seconds - b.seconds).at(costs.length >> 1);
}

async function rowsOf({ spin, ours }: Comparison): Promise<(string | number)[][]> {
  const cwd = mkdtempSync(join(tmpdir(), "spin-"));
  const theirs: Cost[] = [];
  const searches = Object.entries(ours).map(([name, line]) => ({ name, line, costs: [] as Cost[] }));
  try {
    if (spin) await compileVerifier(cwd, spin);
    for (let turn = 0; turn < TURNS; turn++) {
      if (spin) theirs.push(await verify(cwd));
      for (const { line, costs } of searches)
        for (let run = 0; run < OUR_RUNS_A_TURN; run++) costs.push(await check(line));
    }
  } finally {
    rmSync(cwd, { recursive: true });
  }
  const other = median(theirs);
  return searches.map(({ name, costs }) => {
    const { seconds, megabytes } = median(costs) ?? costs[0];
    const ratio = other ? (other.seconds / seconds).toFixed(1) : "";
    return [name, other?.seconds ?? "", other?.megabytes ?? "", seconds.toFixed(2), megabytes, ratio];
  });
}

export default async function benchmark(): Promise<string> {
  const rows: (string | number)[][] = [];
  for (const comparison of COMPARISONS) rows.push(...(await rowsOf(comparison)));
  return table(["Search", "SPIN (s)", "SPIN (MB)", "Ours (s)", "Ours (MB)", "Times faster"], rows);
}
