import { format } from "../core/format.js";
import { count, list, withCommas } from "../core/words.js";
import type { Execution } from "../rounds/execution.js";
import type { Fault } from "../rounds/faults.js";
import type { System } from "../rounds/system.js";
import type { AttackChain, AttackChainLink } from "./chain.js";
import type { Toss } from "../rounds/coins.js";
import type { ExactDisagreement } from "./exact.js";
import type { SampledDisagreement } from "./sampled.js";
import type { TossedExecution, WorstDisagreement } from "./worst-case.js";

const MOST_LINKS = 12;
const MOST_LISTED = 8;

/** A chain or a probability of disagreement in words, as a notebook shows it. */
export function explainAttack(
  result: AttackChain | ExactDisagreement | WorstDisagreement | SampledDisagreement,
): string {
  return linesOf(result).join("\n  ");
}

function linesOf(result: Parameters<typeof explainAttack>[0]): string[] {
  switch (result.kind) {
    case "attack-chain":
      return chainLines(result);
    case "exact-disagreement":
      return [
        `${exactHeadline(result)} (${sizeOf(result.system)}, inputs ${result.inputs.join(" ")}).`,
        ...badTosses(result),
      ];
    case "worst-disagreement":
      return worstLines(result);
    case "sampled-disagreement":
      return [
        `${sampledHeadline(result)} (${sizeOf(result.system)}, inputs ${result.inputs.join(" ")}).`,
        `estimate ${rounded(result.estimate)}; 95% confidence interval ${rounded(result.low)} to ${rounded(result.high)}`,
      ];
  }
}

/** "α₀", "α₁₂". */
export function executionName(index: number): string {
  return `α${String(index).replace(/\d/g, (digit) => "₀₁₂₃₄₅₆₇₈₉"[Number(digit)])}`;
}

export function chainHeadline({ algorithm, links, violation }: AttackChain): string {
  const where =
    links.length === 0 ? "with no loss at all" : `after a chain of ${count(links.length, "link")}`;
  return `${algorithm} breaks ${violation.property} ${where}`;
}

/** How the execution at this index of the chain comes about. */
export function describeStep(links: readonly AttackChainLink[], index: number): string {
  if (index === 0) return "both start with 1, and nothing is lost";
  const { change } = links[index - 1];
  return change.kind === "loss"
    ? `p${change.from}'s message of round ${change.round} is lost`
    : `p${change.process} starts with 0`;
}

function chainLines(chain: AttackChain): string[] {
  const { executions, links, violation } = chain;
  const steps = executions.map(({ decisions }, index) => {
    const blind = index === 0 ? "" : `; p${links[index - 1].witness} cannot tell`;
    return `${executionName(index)}: ${describeStep(links, index)}${blind}. Decisions: ${decisionsText(decisions)}`;
  });
  if (links.length > MOST_LINKS) {
    const skipped = links.length - MOST_LINKS + 1;
    steps.splice(1, skipped, `… ${count(skipped, "link")}, with no decision changed`);
  }
  return [`${chainHeadline(chain)}.`, ...steps, violation.detail];
}

export function exactHeadline({ algorithm, probability }: Omit<ExactDisagreement, "kind">): string {
  return `${algorithm} disagrees with probability ${probability.text} against this adversary`;
}

export function sampledHeadline({ algorithm, disagreements, trials }: SampledDisagreement): string {
  return `${algorithm} disagrees in ${withCommas(disagreements)} of ${count(trials, "run")}`;
}

function worstLines(worst: WorstDisagreement): string[] {
  const { algorithm, probability, system, inputs, adversary, example, flaw } = worst;
  return [
    `${algorithm} disagrees with probability ${probability.text} at worst (${sizeOf(system)}; every input and loss pattern).`,
    ...(example
      ? [`worst pattern: inputs ${inputs.join(" ")}; ${lossesText(adversary)}`, ...badTosses(worst)]
      : []),
    ...(flaw ? flawLines(flaw) : ["Validity and termination hold, however the coins fall."]),
  ];
}

/** What a flawed run breaks, leaving agreement aside: that is allowed to fail. */
export function flawsIn({ violations }: Execution): Execution["violations"] {
  return violations.filter(({ property }) => property !== "agreement");
}

function flawLines({ coins, execution }: TossedExecution): string[] {
  const flaws = flawsIn(execution);
  const setting = `inputs ${execution.inputs.join(" ")}; ${lossesText(execution.faults)}; ${tossText(coins)}`;
  return [
    `But it is no solution, for it breaks ${list(flaws.map(({ property }) => property))}: ${setting}.`,
    ...flaws.map(({ detail }) => detail),
  ];
}

function badTosses({ tosses }: Omit<ExactDisagreement, "kind">): string[] {
  const bad = tosses.filter(({ disagree }) => disagree);
  if (bad.length === 0 || tosses.length === 1) return [];
  const which =
    bad.length === tosses.length
      ? ""
      : `: ${abridged(
          bad.map(({ coins }) => tossText(coins)),
          "; ",
        )}`;
  return [
    `it disagrees for ${withCommas(bad.length)} of the ${withCommas(tosses.length)} ways that the coins can fall${which}`,
  ];
}

/** "p1 draws 5". */
export function tossText(coins: Toss): string {
  const draws = coins.flatMap((coin, index) =>
    coin === undefined ? [] : `p${index + 1} draws ${format(coin, 30)}`,
  );
  return draws.length > 0 ? list(draws) : "no coin is tossed";
}

function lossesText(faults: readonly Fault[]): string {
  const lost = faults.flatMap((fault) =>
    "to" in fault ? `p${fault.from} → p${fault.to} in round ${fault.round}` : [],
  );
  return lost.length > 0 ? `lost: ${abridged(lost, ", ")}` : "nothing is lost";
}

function abridged(items: readonly string[], separator: string): string {
  const more = items.length > MOST_LISTED ? [`and ${withCommas(items.length - MOST_LISTED)} more`] : [];
  return [...items.slice(0, MOST_LISTED), ...more].join(separator);
}

export function decisionText(decision: number | undefined): string {
  return decision === undefined ? "–" : String(decision);
}

function decisionsText(decisions: readonly (number | undefined)[]): string {
  return decisions.map(decisionText).join(" ");
}

export function sizeOf({ n, rounds }: System): string {
  return `n = ${n}, ${count(rounds, "round")}`;
}

export function rounded(probability: number): string {
  return String(Number(probability.toPrecision(3)));
}
