import { range, remember } from "../core/collections.js";
import { format, literal } from "../core/format.js";
import { linkName } from "../core/graph.js";
import { count, list, processName, processNames } from "../core/words.js";
import { traitorsOf, type Execution } from "./execution.js";
import { failureModels } from "./failure-models.js";
import { roundOf, type Crash, type Fault, type MessageFault } from "./faults.js";
import { claimsOf, violationsIn } from "./properties.js";
import type { System } from "./system.js";

const MOST_LINES = 24;

/** "with n = 4, f = 2 in 2 rounds". Where f limits nothing, it is left out. */
export function describeSize({ n, f, rounds, failures }: System): string {
  return `with n = ${n}${failureModels[failures].unlimited ? "" : `, f = ${f}`} in ${count(rounds, "round")}`;
}

/** "floodset breaks agreement with n = 4, f = 2 in 2 rounds", or how it ended if it broke nothing. */
export function headline({ algorithm, system, violations, snapshots }: Execution): string {
  const size = describeSize(system);
  if (violations.length > 0)
    return `${algorithm} breaks ${list(violations.map(({ property }) => property))} ${size}`;
  const decisions = new Set(snapshots[system.rounds].nonfaulty.map(({ decision }) => decision));
  const [decision] = decisions;
  return decisions.size === 1 && decision !== undefined
    ? `${algorithm} agrees on ${decision} ${size}`
    : `${algorithm} runs ${size}`;
}

/** An execution in words: what happened, what the adversary did, and what went wrong. */
export function explainExecution(execution: Execution): string {
  const { inputs, violations, faults, system } = execution;
  const traitors = traitorsOf(execution);
  const shownInputs = inputs.map((input, index) => (traitors.includes(index + 1) ? "·" : input));
  const steps = range(1, system.rounds).flatMap((round) =>
    describeRound(
      execution,
      faults.filter((fault) => roundOf(fault) === round),
    ).map((step) => `round ${round}: ${step}`),
  );
  const lines = [
    ...describeMarks(execution, traitors),
    ...(execution.coins ?? []).flatMap((coin, index) =>
      coin === undefined ? [] : `p${index + 1}'s coin falls on ${format(coin, 60)}`,
    ),
    ...(steps.length > MOST_LINES
      ? [...steps.slice(0, MOST_LINES), `… and ${steps.length - MOST_LINES} more steps`]
      : steps),
    ...(faults.length === 0 ? ["nothing fails"] : []),
    ...violations.map(({ detail }) => detail),
  ];
  return [
    `${headline(execution)} (inputs ${shownInputs.join(" ")}).`,
    ...lines.map((line) => `  ${line}`),
  ].join("\n");
}

function describeMarks({ faults, inputs }: Execution, traitors: readonly number[]): string[] {
  if (traitors.length > 0) {
    // Validity ignores a traitor's input, but what it sends in good faith comes from there.
    const start = list(traitors.map((id) => String(inputs[id - 1])));
    const subject =
      traitors.length === 1
        ? `is a traitor, and acts as if its input were ${start}`
        : `are traitors, and act as if their inputs were ${start}`;
    return [`${processNames(traitors)} ${subject}${faults.some(roundOf) ? ", except as shown" : ""}`];
  }
  return faults.flatMap((fault) => {
    if (fault.kind === "faulty") return `p${fault.process} counts as faulty`;
    return fault.kind === "faulty-link" ? `the link ${linkName(fault.link)} counts as faulty` : [];
  });
}

/** One line for all the receivers to which a sender's messages went wrong in the same way. */
function describeRound(execution: Execution, faults: readonly Fault[]): string[] {
  const lines: string[] = [];
  const receivers = new Map<string, number[]>();
  const byLink = failureModels[execution.system.failures].blames === "link";
  for (const fault of faults) {
    if (fault.kind === "crash") lines.push(describeCrash(fault, execution));
    else if (fault.kind === "cut") lines.push(`the link ${linkName(fault.link)} fails for good`);
    else if ("from" in fault)
      remember(receivers, JSON.stringify(aroundReceivers(fault, byLink)), () => []).push(fault.to);
  }
  return [
    ...lines,
    ...[...receivers].map(([phrase, ids]) => (JSON.parse(phrase) as string[]).join(processNames(ids))),
  ];
}

function describeCrash({ process, round, reaches }: Crash, { messages, snapshots }: Execution): string {
  const isRunning = (id: number): boolean => snapshots[round].processes[id - 1].crashedIn === undefined;
  const sent = messages.filter(
    (message) => message.round === round && message.from === process && isRunning(message.to),
  );
  const heard = sent.filter(({ to }) => reaches.includes(to)).map(({ to }) => to);
  if (sent.length === 0) return `p${process} crashes`;
  if (heard.length === 0) return `p${process} crashes; nobody hears it`;
  if (heard.length === sent.length) return `p${process} crashes after sending all its messages`;
  const missed = sent.map(({ to }) => to).filter((id) => !heard.includes(id));
  if (heard.length > 2 && missed.length < heard.length)
    return `p${process} crashes; all but ${processNames(missed)} hear it`;
  return `p${process} crashes; only ${processNames(heard)} ${heard.length === 1 ? "hears" : "hear"} it`;
}

/** The words before and after the names of the receivers. */
function aroundReceivers(fault: MessageFault, byLink: boolean): [string, string] {
  const sender = processName(fault.from);
  const subject = `${sender}'s message to `;
  switch (fault.kind) {
    case "drop":
      return byLink ? [subject, " is lost"] : [`${sender} fails to send to `, ""];
    case "miss":
      return [`${sender}'s message is missed by `, ""];
    case "late":
      return [subject, ` is ${count(fault.by, "round")} late`];
    case "early":
      return [subject, " is a round early"];
    case "forge": {
      const lie = fault.message === undefined ? "nothing" : format(fault.message, 120);
      return byLink ? [subject, ` is replaced by ${lie}`] : [`${sender} tells `, ` ${lie}`];
    }
  }
}

/** A call of `run` that repeats the execution, given the name of a variable that holds the algorithm. */
export function replayCode(execution: Execution, variable = "algorithm"): string {
  const { system, inputs, coins, faults } = execution;
  const { f, failures, rounds, values, graph } = system;
  const binary = values.join() === "0,1";
  const options = {
    inputs,
    ...(coins && { coins }),
    f,
    rounds,
    failures,
    ...(!binary && { values }),
    ...(graph && { graph }),
  };
  const fields = Object.entries(options).map(([name, value]) => `${name}: ${literal(value)},`);
  const script =
    faults.length === 0 ? [] : ["  adversary: [", ...faults.map((fault) => `    ${literal(fault)},`), "  ],"];
  return [`run(${variable}, {`, `  ${fields.join(" ")}`, ...script, ...judgingLines(execution), "})"].join(
    "\n",
  );
}

/** A property is code, which cannot be printed. But the copy must not be blamed for one that never applied to the run. */
function judgingLines({ snapshots, violations }: Execution): string[] {
  const broken = violations.map(({ property }) => property);
  const byDefault = violationsIn(snapshots, claimsOf({})).map(({ property }) => property);
  const defaultFits = byDefault.every((name) => broken.includes(name));
  const unjudged = broken
    .filter((name) => !defaultFits || !byDefault.includes(name))
    .map((name) => JSON.stringify(name));
  return [
    ...(defaultFits ? [] : ["  properties: [],"]),
    ...(unjudged.length > 0 ? [`  // This repeats the run, but does not judge ${list(unjudged)}.`] : []),
  ];
}
