import { neverTrueText, remarksOn, WHY_IT_STOPPED } from "../checker/verdict.js";
import { remember } from "../core/collections.js";
import { literal } from "../core/format.js";
import { count, list, withCommas } from "../core/words.js";
import { assumptionsIn } from "./assumptions.js";
import { scheduleCode } from "./describe.js";
import type { Exploration } from "./explore.js";
import { crashAfterOf, recordingOf } from "./replay.js";
import type { AsyncVerdict } from "./search/check-protocol.js";
import type { AsyncRun } from "./simulator.js";
import { actorOf, isTakenByProcess } from "./steps.js";
import type { AsyncSystem } from "./system.js";

const MOST_LISTED_STARTS = 8;

const REASONS = {
  ...WHY_IT_STOPPED,
  configurations: "The search reached its limit on configurations. Raise mostConfigurations, or sample.",
  bound:
    "Runs that go beyond the bound were not followed, and might never decide. To judge safety alone, set safety.",
};

export function runHeadline({ system, inputs, events, violations, decisions }: AsyncRun): string {
  const setting = `(inputs ${inputs.join(" ")}, f = ${system.f})`;
  if (violations.length > 0) return `${system.protocol} breaks ${violations[0].property} ${setting}`;
  const values = [
    ...new Set(
      decisions.filter((value, index) => value !== undefined && !system.traitors.includes(index + 1)),
    ),
  ];
  const outcome = values.length > 0 ? `decides ${list(values.map(String))}` : "is undecided";
  return `${system.protocol} ${outcome} after ${count(events.length, "step")} ${setting}`;
}

/** An asynchronous run in a few sentences: what it breaks, who is faulty, and how it ends. */
export function explainAsyncRun(run: AsyncRun): string {
  const lines = [
    ...run.system.traitors.map((id) => `p${id} is a traitor.`),
    ...run.crashed.map((id) => {
      const steps = run.events.filter(({ step }) => actorOf(step) === id && isTakenByProcess(step)).length;
      return `p${id} crashes ${steps === 0 ? "before its first step" : `after ${count(steps, "step")} of its own`}.`;
    }),
    ...(run.final.partition?.length && run.ending !== "stopped" ? ["The partition never heals."] : []),
    ...endingText(run),
    ...run.violations.map(({ explanation }) => explanation),
  ];
  return [`${runHeadline(run)}.`, ...lines].join("\n  ");
}

function endingText({ ending, cycle, events, system }: AsyncRun): string[] {
  if (ending === "limit") return ["The run was cut off at its limit of steps."];
  if (!cycle) return [];
  if (cycle.flaw !== undefined) return [cycle.flaw];
  const lap = events.slice(cycle.from);
  const stem = `After ${count(cycle.from, "step")}`;
  const isReliable = system.model === "message-passing" && !system.lossy && !system.partitions;
  const arrival = isReliable ? ", and every message to one arrives" : "";
  return [
    lap.every(({ step, action }) => action === "idle" && typeof step === "number")
      ? `${stem}, no running process has anything left to do.`
      : `${stem}, a cycle of ${count(lap.length, "step")} repeats for ever.`,
    `The run is fair, as checked on the simulator: every running process keeps stepping${arrival}.`,
  ];
}

/** Code that repeats a run of the protocol in this variable. It leaves out traitors and custom properties. */
export function asyncReplayCode(run: AsyncRun, variable: string): string {
  const recording = recordingOf(run);
  const { inputs, steps, crashed, cycleFrom } = recording;
  const { f, safety } = run.system;
  const given = Object.entries({ inputs, f, ...assumptionsIn(run.system), ...(safety && { safety }) });
  const setting = given.map(([name, value]) => `${name}: ${literal(value)}`).join(", ");
  if (cycleFrom !== undefined) {
    const lasso = `stem: ${scheduleCode(steps.slice(0, cycleFrom))},\n  cycle: ${scheduleCode(steps.slice(cycleFrom))}`;
    return `runForever(${variable}, { ${setting}, crashed: ${literal(crashed)},\n  ${lasso} })`;
  }
  const lives = Object.entries(crashAfterOf(recording)).map(([id, taken]) => `${id}: ${taken}`);
  const crashes = lives.length > 0 ? ` crashAfter: { ${lives.join(", ")} },` : "";
  return `runAsync(${variable}, { ${setting},${crashes}\n  schedule: ${scheduleCode(steps)} })`;
}

/** The verdict on a protocol, with all that it assumes. */
export function explainAsyncVerdict(verdict: AsyncVerdict): string {
  const { system, counterexample } = verdict;
  const assumed = assumptionsText(system);
  const lines = counterexample ? [explainAsyncRun(counterexample)] : findingsOf(verdict);
  return [...lines, ...(assumed ? [`Assumed: ${assumed}.`] : []), ...remarksOn(verdict)].join("\n  ");
}

function findingsOf({
  system,
  from,
  verdict,
  property = "",
  reason,
  covered = "",
  claims,
  configurations,
}: AsyncVerdict): string[] {
  const within = system.bound === undefined ? "" : `, within the bound "${system.bound}"`;
  const setting = `with n = ${system.n}, f = ${system.f} and ${from}${within}`;
  const searched = `Searched: ${count(configurations, "configuration")}.`;
  if (reason) {
    const headline = `Inconclusive: no violation was found in ${system.protocol} ${setting}, but that proves nothing.`;
    return [headline, covered, REASONS[reason]];
  }
  if (verdict === "violated") return [neverTrueText(system.protocol, property, setting)];
  const holds = `${system.protocol} satisfies ${list(claims) || "its claims"} ${setting}`;
  return system.safety
    ? [`${holds}, under every schedule.`, `${searched} Termination was not judged.`]
    : [`${holds}, under every fair schedule.`];
}

function assumptionsText({ fifo, duplicates, lossy, restarts, partitions, detector }: AsyncSystem): string {
  const phrases = [
    fifo && "ordered links",
    duplicates && "messages may be duplicated",
    lossy && "messages may be lost",
    restarts && `up to ${count(restarts, "restart")}`,
    partitions && `up to ${count(partitions, "partition")}`,
    detector && `the failure detector is ${detector}`,
  ];
  return phrases.filter(Boolean).join("; ");
}

/** An exploration in a few sentences: the verdict, and if it has a graph, the valency of each start. */
export function explainExploration(exploration: Exploration): string {
  if (!exploration.hasGraph) return explainAsyncVerdict(exploration);
  const { nodes, starts, critical, complete } = exploration;
  const size = count(nodes.length, "configuration");
  const bivalent = nodes.filter(({ valency }) => valency === "bivalent").length;
  const unknown = nodes.filter(({ valency }) => valency === "unknown").length;
  const cure = exploration.system.bound === undefined ? " Raise mostConfigurations to see more." : "";
  return [
    explainAsyncVerdict(exploration),
    complete
      ? `The graph has ${size}: ${count(bivalent, "is bivalent", "are bivalent")}, and ${count(critical.length, "is critical", "are critical")}.`
      : `The graph was cut short at ${size}, so the valency of ${withCommas(unknown)} of them is unknown.${cure}`,
    startsText(starts),
  ].join("\n");
}

function startsText(starts: Exploration["starts"]): string {
  const groups = new Map<string, string[]>();
  for (const { inputs, valency } of starts) remember(groups, valency, () => []).push(inputs.join(" "));
  const phrases = [...groups].map(([valency, vectors]) =>
    vectors.length > MOST_LISTED_STARTS
      ? `${count(vectors.length, "vector")}: ${valency}`
      : `${vectors.map((vector) => `(${vector})`).join(" ")}: ${valency}`,
  );
  return `Starting from ${phrases.join("; ")}.`;
}
