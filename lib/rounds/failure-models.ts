import { InputError } from "../core/errors.js";
import { literal } from "../core/format.js";
import { list } from "../core/words.js";
import type { FaultKind } from "./faults.js";

/** What the faulty processes or links may do: the `failures` option of `run` and `search`. */
export type FailureModelName =
  | "fail-stop"
  | "crash"
  | "send-omission"
  | "receive-omission"
  | "general-omission"
  | "authenticated-byzantine"
  | "byzantine"
  | "timing"
  | "link-crash"
  | "link-omission"
  | "link-byzantine"
  | "link-timing"
  | "lossy-links";

/** A failure model is the choices that it gives the adversary. Scripts, random runs and the search all read it. */
export interface FailureModel {
  /** What takes the blame for a fault, and so what f counts. */
  readonly blames: "process" | "link";
  /** The faults that set this model apart. Every behaviour it allows can be had with these alone. */
  readonly choices: readonly FaultKind[];
  /** Milder faults, which the choices can imitate. A script may use them too. */
  readonly includes: readonly FaultKind[];
  /** Every running process learns of a crash in the next round. */
  readonly announcesCrashes?: boolean;
  /** The signature of a nonfaulty process cannot be forged. */
  readonly protectsSignatures?: boolean;
  /** f sets no limit on the faults. */
  readonly unlimited?: boolean;
}

const BYZANTINE: FailureModel = {
  blames: "process",
  choices: ["forge"],
  includes: ["crash", "drop", "miss", "late"],
};

const LINK_OMISSION: FailureModel = { blames: "link", choices: ["drop"], includes: ["cut"] };

/** Every failure model, by name. */
export const failureModels: Readonly<Record<FailureModelName, FailureModel>> = {
  "fail-stop": { blames: "process", choices: ["crash"], includes: [], announcesCrashes: true },
  crash: { blames: "process", choices: ["crash"], includes: [] },
  "send-omission": { blames: "process", choices: ["drop"], includes: ["crash"] },
  "receive-omission": { blames: "process", choices: ["miss"], includes: [] },
  "general-omission": { blames: "process", choices: ["drop", "miss"], includes: ["crash"] },
  "authenticated-byzantine": { ...BYZANTINE, protectsSignatures: true },
  byzantine: BYZANTINE,
  timing: { blames: "process", choices: ["late", "early"], includes: [] },
  "link-crash": { blames: "link", choices: ["cut"], includes: [] },
  "link-omission": LINK_OMISSION,
  "link-byzantine": { blames: "link", choices: ["forge"], includes: ["cut", "drop", "late"] },
  "link-timing": { blames: "link", choices: ["late", "early"], includes: [] },
  "lossy-links": { ...LINK_OMISSION, unlimited: true },
};

export function checkedModelName(name: unknown): FailureModelName {
  if (typeof name === "string" && Object.hasOwn(failureModels, name)) return name as FailureModelName;
  throw new InputError(
    `There is no failure model ${literal(name)}. Use ${list(Object.keys(failureModels), "or")}.`,
  );
}

/** Whether a faulty process is a traitor: then its input, its state and its decision mean nothing. */
export function hasTraitors(model: FailureModel): boolean {
  return model.blames === "process" && model.choices.includes("forge");
}
