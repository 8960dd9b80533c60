/** `check`, for an asynchronous protocol. */
import { assumptionsIn } from "../../asynchronous/assumptions.js";
import { eventText } from "../../asynchronous/describe.js";
import { asyncReplayCode, explainAsyncVerdict } from "../../asynchronous/explain.js";
import { claimsOf } from "../../asynchronous/properties.js";
import { recordingOf } from "../../asynchronous/replay.js";
import {
  checkProtocol,
  settingOf,
  type AsyncVerdict,
  type ExploreOptions,
} from "../../asynchronous/search/check-protocol.js";
import type { AsyncEvent, AsyncRun } from "../../asynchronous/simulator.js";
import { actorOf, carriesMessage, kindOf, type Envelope } from "../../asynchronous/steps.js";
import { requireProtocol } from "../../asynchronous/system.js";
import { namesOf } from "../../checker/property.js";
import { range } from "../../core/collections.js";
import { toJson } from "../../core/json.js";
import type { Figure } from "../../figures/figure.js";
import { checkOptionsOf, refuseAny, sizeOf, type Finding, type Flags, type Job } from "./job.js";
import type { Subject } from "./subject.js";

const MOST_PRINTED_STEPS = 200;

export function jobFor({ value: protocol, own }: Subject, flags: Flags): Job {
  requireProtocol(protocol);
  const { f, inputs, values, safety, failures, rounds, graph, uniform, sampleSteps } = flags;
  refuseAny(
    {
      ...{
        "--rounds": rounds,
        "--graph": graph,
        "--uniform": uniform,
        "The export invariants": own.invariants,
      },
      [`--failures ${String(failures)}`]: failures === "crash" ? undefined : failures,
    },
    "is for a synchronous algorithm, and this protocol has no rounds",
  );
  const n = sizeOf(flags);
  const { properties, atEnd, sometimes, bound, inputFilter } = own;
  const options: ExploreOptions = {
    ...(inputs ? { inputs } : { n }),
    ...{ f, values, safety, mostSteps: sampleSteps, properties, atEnd, sometimes, bound, inputFilter },
    ...assumptionsIn(flags),
    ...checkOptionsOf(flags),
  };
  return {
    run: (onProgress) => findingOf(checkProtocol(protocol, { ...options, onProgress }).verdict),
    stopped(verdict) {
      const { system, starts } = settingOf(protocol, options);
      const claims = [...namesOf(claimsOf(options)), ...(safety ? [] : ["termination"])];
      return findingOf({ ...verdict, system, from: starts.toString(), claims, configurations: 0 });
    },
  };
}

function findingOf(verdict: AsyncVerdict): Finding {
  const { system, counterexample: run, witnesses, ...rest } = verdict;
  const json = {
    ...rest,
    ...system,
    // Samples count none, and a search that was stopped from outside cannot be asked.
    configurations: rest.configurations || undefined,
    counterexample: run && jsonOf(run),
    witnesses: witnesses?.map((witness) => ({ property: witness.property, ...jsonOf(witness.run) })),
  };
  const finding = { verdict: verdict.verdict, explanation: explainAsyncVerdict(verdict), json };
  if (!run) return finding;
  const assumed = { f: system.f, safety: system.safety, ...assumptionsIn(system) };
  const saved = { property: run.violations[0].property, ...assumed, ...recordingOf(run) };
  const details = `${diagramOf(run)}\n\nTo run it again in a notebook:\n${asyncReplayCode(run, "protocol")}`;
  const figure = async (): Promise<Figure> =>
    (await import("../../figures/asynchronous/timeline.js")).asyncTimeline(run, {
      steps: MOST_PRINTED_STEPS,
    });
  return {
    ...finding,
    counterexample: {
      details,
      saved: { kind: "consensus-lab asynchronous counterexample", ...saved },
      figure,
    },
  };
}

function jsonOf(run: AsyncRun): object {
  const { inputs, steps, crashed, cycleFrom } = recordingOf(run);
  return { inputs, schedule: toJson(steps), crashed, cycleFrom, decisions: run.decisions };
}

/** The run for a terminal: a column for each process, and a line for each step. */
export function diagramOf({ system: { n }, events, cycle }: AsyncRun): string {
  const first = Math.max(0, events.length - MOST_PRINTED_STEPS);
  const lines = events
    .slice(first)
    .flatMap((event, index) => [
      ...(first + index === cycle?.from ? ["      from here on, again and again:"] : []),
      `${String(first + index + 1).padStart(4)}  ${lanesOf(event, n)}${eventText(event, n)}`,
    ]);
  const names = range(1, n).map((id) => `p${id}`.padEnd(4));
  return [`      ${names.join("").trimEnd()}`, ...lines].join("\n");
}

/** Such as "+-->o   |   ", for a message from p1 that arrives at p2. */
function lanesOf({ step, decides }: AsyncEvent, n: number): string {
  const place = (id: number): number => 4 * (id - 1);
  const characters = range(0, 4 * n - 1).map((at): string => (at % 4 === 0 ? "|" : " "));
  const to = place(actorOf(step));
  if (to < 0) return characters.fill("~", 0, place(n) + 1).join("");
  const from = carriesMessage(step) ? place((step as Envelope).from) : to;
  if (from !== to) {
    characters.fill("-", Math.min(from, to), Math.max(from, to))[from] = "+";
    characters[from < to ? to - 1 : to + 1] = from < to ? ">" : "<";
  }
  characters[to] = ["lose", "crash"].includes(kindOf(step)) ? "x" : decides === undefined ? "o" : "*";
  return characters.join("");
}
