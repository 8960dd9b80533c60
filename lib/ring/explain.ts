import { count, list, processNames } from "../core/words.js";
import type { Execution } from "../rounds/execution.js";
import { cannotTellApart } from "../rounds/views.js";
import type { RingArgument } from "./ring-of-six.js";
import type { RingScenario } from "./scenario.js";

/** The argument's finding, in a line. */
export function ringHeadline({
  algorithm,
  system,
  scenarios,
  counterexample,
  property,
}: RingArgument): string {
  const size = `with n = ${system.n}, f = ${system.f} in ${count(system.rounds, "round")}`;
  const fatal = scenarios.find(({ execution }) => execution === counterexample);
  return fatal
    ? `${algorithm} breaks ${String(property)} in ${fatal.name}, ${size}`
    : `The ring does not defeat ${algorithm} ${size}: it needs a forged signature`;
}

/** The result of `ringOfSix` in words: the three executions, who cannot tell them apart, and what breaks. */
export function explainRing(argument: RingArgument): string {
  const [first, second, mixed] = argument.scenarios;
  const likenesses = [first, second].map(({ name, execution }) => {
    const ids = cannotTellApart(mixed.execution, execution);
    return `${processNames(ids)} cannot tell ${mixed.name} from ${name}.`;
  });
  const lines = [
    ...argument.scenarios.flatMap(account),
    likenesses.join(" "),
    ...(argument.counterexample
      ? []
      : [
          `So the argument does not apply under "${argument.system.failures}". That does not prove the algorithm right.`,
        ]),
  ];
  return [`${ringHeadline(argument)}.`, ...lines.map((line) => `  ${line}`)].join("\n");
}

/** "p3 is the traitor". */
export function traitorsPhrase({ faulty }: Execution): string {
  return `${processNames(faulty)} ${faulty.length === 1 ? "is the traitor" : "are the traitors"}`;
}

function account({ name, execution, breaks, forgery }: RingScenario): string[] {
  const { nonfaulty } = execution.snapshots[execution.system.rounds];
  const clauses = (
    key: "input" | "decision",
    phrase: (value: number | undefined, s: string) => string,
  ): string =>
    list(
      [...new Set(nonfaulty.map((process) => process[key]))].map((value) => {
        const ids = nonfaulty.filter((process) => process[key] === value).map(({ id }) => id);
        return `${processNames(ids)} ${phrase(value, ids.length === 1 ? "s" : "")}`;
      }),
    );
  const starts = clauses("input", (value, s) => `start${s} with ${String(value)}`);
  const ends = clauses("decision", (value, s) =>
    value === undefined ? `never decide${s}` : `decide${s} ${value}`,
  );
  const judgement = breaks ? `, which ${forgery ? "would break" : "breaks"} ${breaks}` : "";
  const story = `${name}: ${traitorsPhrase(execution)}; ${starts}. ${ends}${judgement}.`;
  if (!forgery) return [story];
  const { round, from, to, signer } = forgery;
  return [
    story,
    `    It cannot happen: in round ${round}, p${from} must show p${to} a signature of p${signer} that no traitor has received.`,
  ];
}
