export type { Adversary, AdversaryView, Strategy } from "./adversary.js";
export type { Algorithm, Context, RandomisedAlgorithm } from "./algorithm.js";
export { withCoins } from "./coins.js";
export type { Cost } from "./cost.js";
export type {
  Execution,
  Fate,
  Outcome,
  ProcessView,
  Snapshot,
  Transmission,
  Violation,
} from "./execution.js";
export type { FailureModelName } from "./failure-models.js";
export { crash, cut, drop, early, faulty, forge, late, miss, type Fault, type Slot } from "./faults.js";
export {
  contrarian,
  illFormed,
  randomLiar,
  silent,
  traitors,
  twoFaced,
  type Liar,
  type LiarView,
} from "./liars.js";
export {
  agreement,
  consensus,
  termination,
  uniformAgreement,
  validity,
  type Property,
} from "./properties.js";
export { randomAdversary } from "./random-adversary.js";
export { measure, run, type RunOptions } from "./run.js";
export { isSigned, sign, type Signed } from "./signatures.js";
export type { System } from "./system.js";
export { cannotTellApart, viewOf, type View } from "./views.js";
