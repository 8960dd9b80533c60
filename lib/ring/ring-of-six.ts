import { InputError } from "../core/errors.js";
import { literal } from "../core/format.js";
import { requireKnownOptions } from "../core/validate.js";
import type { Algorithm } from "../rounds/algorithm.js";
import type { Execution } from "../rounds/execution.js";
import { failureModels, hasTraitors } from "../rounds/failure-models.js";
import { Program, requireAlgorithm } from "../rounds/program.js";
import { requireRecordable } from "../rounds/run.js";
import { systemFor, type System } from "../rounds/system.js";
import { threeGroups } from "./groups.js";
import { runRing, type RingProcess } from "./ring.js";
import { cutFromRing, type RingScenario } from "./scenario.js";

export interface RingOptions {
  /** 3 unless given. A larger system is cut into three groups, each of which takes one seat. */
  n?: number;
  /** At least n / 3, and the least such number unless given. */
  f?: number;
  /** "byzantine" unless given. */
  failures?: "byzantine" | "authenticated-byzantine";
  /** Overrides the algorithm's own number of rounds. */
  rounds?: number;
  /** The input domain: [0, 1] unless given. The two copies start with its first two values. */
  values?: readonly number[];
}

/** The impossibility argument, carried out. As the last value of a notebook cell, it is explained and drawn. */
export interface RingArgument<State = unknown, Message = unknown> {
  kind: "ring-argument";
  algorithm: string;
  system: System;
  /** The ids in each of the three groups. */
  groups: number[][];
  /** The first copy of every process, and then the second. */
  ring: RingProcess<Message>[];
  /** α₁, α₂ and α₃. */
  scenarios: RingScenario<State, Message>[];
  /** `needs-forgery`: every scenario that breaks a property takes a forged signature, so nothing is shown. */
  verdict: "violated" | "needs-forgery";
  /** What the counterexample breaks. */
  property: string | undefined;
  /** The first scenario that the failure model allows and that breaks a property. */
  counterexample: Execution<State, Message> | undefined;
}

/** α₃ shares a seat with each of the others. */
const SCENARIOS = [
  { name: "α₁", seats: [3, 4] },
  { name: "α₂", seats: [1, 2] },
  { name: "α₃", seats: [2, 3] },
];

/**
 * Defeats any algorithm for Byzantine agreement with n ≤ 3f, with no search and no list of forgeries. It runs two
 * copies in a ring of six, and cuts three real executions from the ring, which cannot all be right.
 *
 * @example ringOfSix(eigByz)
 */
export function ringOfSix<State, Message>(
  algorithm: Algorithm<State, Message>,
  options: RingOptions = {},
): RingArgument<State, Message> {
  requireAlgorithm(algorithm);
  requireKnownOptions("ringOfSix", options, ["n", "f", "failures", "rounds", "values"]);
  const { n = 3, f = Math.ceil(n / 3), failures = "byzantine" } = options;
  const groups = threeGroups({ n, f });
  const system = systemFor(algorithm, { ...options, n, f, failures });
  requireArguable(system);

  const ring = runRing(new Program(algorithm), system, groups);
  const scenarios = SCENARIOS.map((scenario) => cutFromRing(algorithm, system, ring, scenario));
  const fatal = scenarios.find(({ breaks, forgery }) => breaks && !forgery);
  return {
    kind: "ring-argument",
    algorithm: algorithm.name,
    system,
    groups,
    ring,
    scenarios,
    verdict: fatal ? "violated" : "needs-forgery",
    property: fatal?.breaks,
    counterexample: fatal?.execution,
  };
}

function requireArguable(system: System): void {
  const { failures, values } = system;
  if (!hasTraitors(failureModels[failures])) {
    throw new InputError(
      `The argument needs traitors, and "${failures}" has none. Use "byzantine" or "authenticated-byzantine".`,
    );
  }
  if (values.length < 2) {
    throw new InputError(`The argument needs two different inputs. Add a value to ${literal(values)}.`);
  }
  requireRecordable(system);
}

export function requireRingArgument(caller: string, candidate: unknown): void {
  if ((candidate as Partial<RingArgument> | undefined)?.kind === "ring-argument") return;
  throw new InputError(`${caller} needs the result of ringOfSix, such as ringOfSix(eigByz).`);
}
