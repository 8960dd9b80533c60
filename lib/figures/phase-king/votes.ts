import { InputError } from "../../core/errors.js";
import { format, literal } from "../../core/format.js";
import { requireKnownOptions } from "../../core/validate.js";
import { count, processNames } from "../../core/words.js";
import type { Execution } from "../../rounds/execution.js";
import { requireExecution, requireSpan } from "../executions.js";
import type { Figure } from "../figure.js";
import { Sketch, slider } from "../sketch.js";
import { figure, notDrawn, paragraph } from "../style.js";
import { findingOf, folded, phasesOf, type Phase, type Tally } from "./phases.js";
import { fits, MOST_TALLIES, VotesSketch } from "./votes-sketch.js";

export interface PhaseKingVotesOptions {
  title?: string;
  /** Where the line is drawn: n/2 + f unless given. */
  threshold?: number;
  /** The first and last phase to draw: all unless given. If they do not fit, the earliest are left out. */
  phases?: readonly [number, number];
}

/**
 * Each nonfaulty process's count against the threshold, phase by phase, with a slider over the rounds.
 * It draws any algorithm with phases of two rounds, the kings of `kingOf`, and states like `PhaseKingState`.
 *
 * @example phaseKingVotes(run(phaseKing, { inputs: [0, 1, 1, 0, 1], f: 1 }))
 */
export function phaseKingVotes(execution: Execution, options: PhaseKingVotesOptions = {}): Figure {
  requireExecution("phaseKingVotes", execution);
  requireKnownOptions("phaseKingVotes", options, ["title", "threshold", "phases"]);
  const { n, f } = execution.system;
  const { threshold = n / 2 + f } = options;
  if (!Number.isFinite(threshold) || threshold < 0) {
    throw new InputError(`threshold must be a number of 0 or more, not ${literal(threshold)}.`);
  }
  const all = phasesOf(execution);
  const { phases = [1, all.length] } = options;
  const [first, last] = requireSpan("phases", phases, all.length);
  const shown = fitted(all.slice(first - 1, last));

  const sketch = new Sketch();
  const { width, height } = new VotesSketch(sketch, execution, threshold).draw(shown);
  const title = options.title ?? findingOf(all);
  const params = slider("after round", 2 * shown[0].number - 2, 2 * shown[shown.length - 1].number);
  const accounts = shown.flatMap(({ number, king, tallies }) => [
    `Phase ${number}, king p${king}.`,
    ...tallies.map(describe),
  ]);
  return figure(
    {
      title,
      subtitle: subtitleOf(execution, all, shown),
      description: [`Bar chart of votes against the threshold ${threshold}. ${title}.`, ...accounts].join(
        "\n",
      ),
    },
    { ...sketch.spec(width, height), params },
  );
}

function fitted(phases: Phase[]): Phase[] {
  if (fits(phases)) return phases;
  const compact = phases
    .map(folded)
    .map((phase) => ({ ...phase, tallies: phase.tallies.slice(0, MOST_TALLIES) }));
  while (!fits(compact)) compact.shift();
  return compact;
}

function subtitleOf({ algorithm, system, faulty }: Execution, all: Phase[], shown: Phase[]): string {
  const { n, f, failures } = system;
  const isCut = ({ tallies }: Phase): boolean => tallies.flatMap(({ ids }) => ids).length + faulty.length < n;
  const omitted = [
    ...(faulty.length > 4 ? [`${faulty.length} faulty processes`] : []),
    ...(faulty.length > 0 && faulty.length <= 4 ? [`the faulty ${processNames(faulty)}`] : []),
    ...(shown.length < all.length ? [count(all.length - shown.length, "phase")] : []),
    ...(shown.some(isCut) ? ["the nonfaulty processes that do not fit"] : []),
  ];
  return paragraph(
    `${algorithm} with n = ${n}, f = ${f}. Failure model: ${failures}.`,
    shown.some(({ tallies }) => tallies.some(({ ids }) => ids.length > 1)) &&
      "×k stands for k processes alike.",
    notDrawn(omitted),
  );
}

function describe({ ids, before, majority, count: votes, advice, after }: Tally): string {
  const heard = advice === undefined ? "nothing" : format(advice, 40);
  return `  ${processNames(ids)}: preferred ${before}, counted ${votes} for ${majority}, heard ${heard} from the king, now ${after}.`;
}
