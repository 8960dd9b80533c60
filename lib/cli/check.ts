import { existsSync } from "node:fs";
import { InputError } from "../core/errors.js";
import { pathGraph, ringGraph, starGraph, type Graph } from "../core/graph.js";
import { toJson } from "../core/json.js";
import { requireWholeNumber } from "../core/validate.js";
import { supervise, type Stop } from "../host/supervise.js";
import type { Algorithm } from "../rounds/algorithm.js";
import { replayCode } from "../rounds/explain.js";
import type { FailureModelName } from "../rounds/failure-models.js";
import { consensus, uniformAgreement } from "../rounds/properties.js";
import { MAX_PROCESSES, systemFor, type System } from "../rounds/system.js";
import { DEFAULT_SECONDS } from "../search/budget.js";
import { search, type SearchOptions } from "../search/search.js";
import { explainVerdict, type Verdict } from "../search/verdict.js";
import { loadAlgorithm } from "./algorithms.js";
import { EXIT } from "./exit.js";
import { divertOutput, print, StatusLine } from "./output.js";

interface Flags {
  n: number;
  f: number;
  failures: FailureModelName;
  rounds?: number;
  values?: number[];
  graph?: string;
  uniform?: boolean;
  samples?: number;
  seed?: string;
  seconds?: number;
  megabytes?: number;
  symmetry: boolean;
  save?: string;
  force?: boolean;
  json?: boolean;
}

/** The search minds its own time limit. This is only for a call of the algorithm that never returns. */
const GRACE_SECONDS = 5;

const SHAPES: Readonly<Partial<Record<string, (n: number) => Graph>>> = {
  path: pathGraph,
  ring: ringGraph,
  star: starGraph,
};

export default async function check(nameOrFile: string, flags: Flags): Promise<number> {
  const { save, force, json } = flags;
  if (save !== undefined && existsSync(save) && !force) {
    throw new InputError(`${save} already exists. Save under another name, or add --force to replace it.`);
  }
  divertOutput();
  const { algorithm, variable } = await loadAlgorithm(nameOrFile);
  const verdict = supervisedSearch(algorithm, optionsOf(flags));
  const { counterexample } = verdict;
  if (counterexample && save !== undefined) {
    const { saveCounterexample } = await import("./saved-counterexample.js");
    saveCounterexample(save, nameOrFile, counterexample, flags.uniform ?? false);
  }

  if (json) {
    const { kind: _, system, ...rest } = verdict;
    const witness = counterexample && {
      inputs: counterexample.inputs,
      faults: toJson(counterexample.faults),
      decisions: counterexample.decisions,
    };
    print(
      JSON.stringify({ ...rest, ...system, counterexample: witness, explanation: explainVerdict(verdict) }),
    );
  } else {
    print(explainVerdict(verdict));
    if (counterexample) print(`\nTo run it again in a notebook:\n${replayCode(counterexample, variable)}`);
    if (save !== undefined)
      print(counterexample ? `\nSaved to ${save}.` : "\nThere is no counterexample, so nothing was saved.");
  }
  return EXIT[verdict.verdict];
}

function optionsOf({
  n,
  f,
  failures,
  rounds,
  values,
  graph,
  uniform,
  samples,
  seed,
  seconds,
  megabytes,
  symmetry,
}: Flags): SearchOptions {
  return {
    ...{ n, f, failures, rounds, values, samples, seed },
    graph: graph === undefined ? undefined : graphOf(graph, n),
    properties: uniform ? [...consensus, uniformAgreement] : consensus,
    limits: { seconds, megabytes },
    symmetry: symmetry ? undefined : false,
  };
}

function graphOf(text: string, n: number): Graph {
  const shape = Object.hasOwn(SHAPES, text) ? SHAPES[text] : undefined;
  if (shape) return shape(requireWholeNumber("n", n, 1, MAX_PROCESSES));
  if (!/^\d+-\d+(,\d+-\d+)*$/.test(text))
    throw new InputError(`--graph takes path, ring, star, or links such as 1-2,2-3, not "${text}".`);
  return text.split(",").map((link) => link.split("-").map(Number) as [number, number]);
}

function supervisedSearch(algorithm: Algorithm, options: SearchOptions): Verdict {
  const status = new StatusLine();
  let covered = "Covered: nothing. Does a function of the algorithm never return?";
  const onProgress: SearchOptions["onProgress"] = (progress) => {
    ({ covered } = progress);
    status.show(`Searching for ${Math.round(progress.seconds)} s: ${progress.activity}`, progress.seconds);
  };
  const ifStopped = (reason: Stop): Verdict => ({
    kind: "verdict",
    verdict: "inconclusive",
    reason,
    covered,
    algorithm: algorithm.name,
    system: supervisedSystem(algorithm, options),
    claims: (options.properties ?? []).map(({ name }) => name),
    notes: [],
    steps: 0,
  });
  try {
    const seconds = Math.max(0, options.limits?.seconds ?? DEFAULT_SECONDS) + GRACE_SECONDS;
    return supervise(() => search(algorithm, { ...options, onProgress }), {
      seconds,
      interruptible: true,
      ifStopped,
    });
  } finally {
    status.clear();
  }
}

function supervisedSystem(algorithm: Algorithm, options: SearchOptions): System {
  const ifStopped = (): never => {
    throw new InputError(`${algorithm.name}: rounds never returns. Is there an endless loop?`);
  };
  return supervise(() => systemFor(algorithm, options), {
    seconds: GRACE_SECONDS,
    interruptible: true,
    ifStopped,
  });
}
