/** From claims to a verdict. This is the same for every model, and for every way of looking for a violation. */
import { InputError } from "../core/errors.js";
import { LimitReached, type Budget, type Limit, type Limits, type ProgressListener } from "./budget.js";
import { watchChance } from "./chance.js";
import type { InputFilter } from "./input-filter.js";
import { namesOf, never, type Claim, type Claims } from "./property.js";
import type { SampleOptions } from "./sampling.js";
import type { JudgedRun, SearchStrategy } from "./strategy.js";
import type { Answer, NeverTrue, Report } from "./verdict.js";

/** The options that every model's search takes. */
export interface CheckOptions extends SampleOptions {
  /** Start only from the input vectors for which this is true. */
  inputFilter?: InputFilter;
  /** If false, every configuration is visited, with no shortcut. That is slow, and is for counting and for testing. */
  reductions?: boolean;
  limits?: Limits;
  /** Called about twice a second. It may throw, to stop the search. */
  onProgress?: ProgressListener;
}

export const CHECK_OPTIONS = ["inputFilter", "samples", "seed", "reductions", "limits", "onProgress"];

export interface Question<Subject, Run, Reason extends string> {
  claims: Claims<Subject>;
  /** Each must be true at some moment of some run. */
  sometimes: readonly Claim<Subject>[];
  /** What the main search judges besides `claims`, such as the termination of fair runs. */
  implied?: readonly string[];
  /** It is asked for `claims` first, and then once for each `sometimes` claim. */
  strategyFor(claims: Claims<Subject>): SearchStrategy<Run, Reason>;
}

export function check<Subject, Run extends JudgedRun, Reason extends string>(
  question: Question<Subject, Run, Reason>,
  budget: Budget,
): (Answer<Run, Reason | Limit> | NeverTrue) & Report<Run> {
  const { claims, sometimes, implied = [] } = question;
  const names = [...namesOf(claims), ...implied];
  if (names.length + sometimes.length === 0)
    throw new InputError("There is nothing to check. Give at least one property.");

  watchChance();
  const notes = new Set<string>();
  const search = (wanted: Claims<Subject>): Answer<Run, Reason | Limit> => {
    budget.releaseAll();
    return answerOf(() => question.strategyFor(wanted), budget, notes);
  };

  let answer: Answer<Run, Reason | Limit> | NeverTrue =
    names.length > 0 ? search(claims) : { verdict: "holds" };
  const witnesses: Report<Run>["witnesses"] = [];
  for (const claim of sometimes) {
    if (answer.verdict === "violated") break;
    const found = search(never(claim));
    if (found.verdict === "violated")
      witnesses.push({ property: claim.name, run: Object.assign(found.counterexample, { violations: [] }) });
    else if (found.verdict === "holds") answer = { verdict: "violated", property: claim.name };
    else {
      if (answer.verdict === "holds") answer = found;
      notes.add(`No run that was tried makes "${claim.name}" true.`);
    }
  }
  const report = { claims: names, notes: [...notes], steps: budget.steps };
  return { ...answer, ...report, ...(sometimes.length > 0 && { witnesses }) };
}

function answerOf<Run extends JudgedRun, Reason extends string>(
  makeStrategy: () => SearchStrategy<Run, Reason>,
  budget: Budget,
  notes: Set<string>,
): Answer<Run, Reason | Limit> {
  let strategy: SearchStrategy<Run, Reason> | undefined;
  let found: Run | Reason | Limit | undefined;
  const covered = (): string => strategy?.covered() ?? "Covered: nothing.";
  try {
    budget.status = () => ({ activity: strategy?.activity() ?? "starting", covered: covered() });
    strategy = makeStrategy();
    found = strategy.find();
  } catch (error) {
    if (!(error instanceof LimitReached)) throw error;
    found = error.limit;
  } finally {
    budget.status = undefined;
  }
  for (const note of strategy?.notes(typeof found === "object") ?? []) notes.add(note);
  if (found === undefined) return { verdict: "holds" };
  if (typeof found === "string") return { verdict: "inconclusive", reason: found, covered: covered() };
  return { verdict: "violated", property: found.violations[0].property, counterexample: found };
}
