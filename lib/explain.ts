import { explainAsyncRun, explainExploration } from "./asynchronous/explain.js";
import { explainAttack } from "./attack/explain.js";
import { explainLog } from "./clocks/log.js";
import { InputError } from "./core/errors.js";
import { format } from "./core/format.js";
import { explainExecution } from "./rounds/explain.js";
import { explainRing } from "./ring/explain.js";
import { explainVerdict } from "./search/verdict.js";

const EXPLAINERS = {
  execution: explainExecution,
  verdict: explainVerdict,
  "ring-argument": explainRing,
  "attack-chain": explainAttack,
  "exact-disagreement": explainAttack,
  "worst-disagreement": explainAttack,
  "sampled-disagreement": explainAttack,
  "async-run": explainAsyncRun,
  exploration: explainExploration,
  "event-log": explainLog,
};

type Result = Parameters<(typeof EXPLAINERS)[keyof typeof EXPLAINERS]>[0];

/**
 * A result in words, as a notebook shows it: an execution, a verdict, a ring argument, an attack chain, a probability
 * of disagreement, an asynchronous run, an exploration or a log.
 */
export function explain(result: Result): string {
  const kind = (result as Result | null | undefined)?.kind;
  if (kind === undefined || !Object.hasOwn(EXPLAINERS, kind)) {
    throw new InputError(
      `explain needs a result, such as what run, search or explore returns, not ${format(result, 60)}.`,
    );
  }
  return EXPLAINERS[kind](result as never);
}
