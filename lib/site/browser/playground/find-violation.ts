import { messageOf } from "../../../core/errors.js";
import type { ProgressListener } from "../../../checker/budget.js";
import { isSearchable } from "../../../search/strategies/exhaustive.js";
import { search } from "../../../search/search.js";
import { explainVerdict, type Verdict } from "../../../search/verdict.js";
import { entryOf, type Scenario } from "./scenario.js";

export interface Report {
  state: "searching" | "holds" | "violated" | "inconclusive" | "failed";
  text: string;
  /** The counterexample. */
  found?: Scenario;
}

/** Less memory than at the command line, since this may be a phone. */
const LIMITS = { seconds: 60, megabytes: 256 };
/** For timing faults, which cannot be searched exhaustively. */
const SAMPLES = 2000;

/** Searches with the scenario's settings. Its inputs and faults play no part. */
export function findViolation(scenario: Scenario, onProgress?: ProgressListener): Report {
  const { algorithm, inputs, f, failures, rounds } = scenario;
  const samples = isSearchable(failures) ? undefined : SAMPLES;
  const options = { n: inputs.length, f, failures, rounds, samples, limits: LIMITS, onProgress };
  try {
    return reportOn(search(entryOf(algorithm).algorithm, options), scenario);
  } catch (error) {
    return { state: "failed", text: messageOf(error) };
  }
}

function reportOn(verdict: Verdict, scenario: Scenario): Report {
  if (verdict.verdict === "violated") {
    const { inputs, faults } = verdict.counterexample;
    const remark = faults.length > 0 ? "No fault can be removed from it." : "It needs no fault at all.";
    const text = `The search found this violation of ${verdict.property}. ${remark}`;
    return { state: "violated", text, found: { ...scenario, inputs, faults } };
  }
  if (verdict.verdict === "holds" || verdict.reason === "sampled")
    return { state: verdict.verdict, text: explainVerdict(verdict) };
  // The library would advise raising the limit, which cannot be done here.
  const text = `Inconclusive: this system is too large to search here. Try a smaller one.\n  ${verdict.covered}`;
  return { state: "inconclusive", text };
}
