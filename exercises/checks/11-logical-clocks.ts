import { causalDiagram, clockEntry, eventDiagram, format, happensBefore } from "consensus-lab";
import { randomEventDiagram, range, sameData, seeded, vectorClocks } from "consensus-lab";
import type { EventDiagram, Figure, VectorClock } from "consensus-lab";
import { literal, mismatch, type Exercise, type Failure } from "consensus-lab/course";

type History = Record<string, VectorClock[]>;
type Cut = Record<string, number>;

const CLOCK_HELPERS = ["clockEntry", "compareClocks", "mergeClocks", "tickClock"];

/** Each process's events, by name. */
function linesOf({ processes, events }: EventDiagram): [string, string[]][] {
  return processes.map((process) => [process, events.flatMap((e) => (e.process === process ? e.name : []))]);
}

function historyOf(diagram: EventDiagram): History {
  const clocks = vectorClocks(diagram);
  return Object.fromEntries(
    linesOf(diagram).map(([process, names]) => [process, names.map((name) => clocks.get(name) ?? {})]),
  );
}

function eventsIn(diagram: EventDiagram, cut: Cut): string[] {
  return linesOf(diagram).flatMap(([process, names]) => names.slice(0, clockEntry(cut, process)));
}

/** An event in the cut that receives a message sent outside it. The reference reads messages, never clocks. */
function orphanIn(diagram: EventDiagram, cut: Cut): EventDiagram["events"][number] | undefined {
  const inside = new Set(eventsIn(diagram, cut));
  return diagram.events.find(
    ({ name, receives }) => inside.has(name) && receives.some((e) => !inside.has(e)),
  );
}

function drawCut(diagram: EventDiagram, cut: Cut, title: string): Figure {
  const highlight = { label: "in the cut", events: eventsIn(diagram, cut) };
  return causalDiagram(diagram, { title, labels: "vector", highlight });
}

/** The same execution with other names, so that nothing can be read from "p1". */
function renamed(diagram: EventDiagram, prefix: string): EventDiagram {
  const rename = (process: string): string => process.replace("p", prefix);
  const events = diagram.events.map((event) => ({ ...event, process: rename(event.process) }));
  return { ...diagram, processes: diagram.processes.map(rename), events };
}

export interface CutCase {
  diagram: EventDiagram;
  cut: Cut;
}

/** Cuts at a moment of the execution, with one process then moved: about half are consistent, and few by much. */
export function cutCases(seed: string, n: number, events: number, amount: number, prefix = "p"): CutCase[] {
  const random = seeded(seed, n);
  return range(1, amount).map((index) => {
    const diagram = renamed(randomEventDiagram({ n, events, seed: `${seed}/${index}` }), prefix);
    const moment = { ...diagram, events: diagram.events.slice(0, random.between(1, events)) };
    const cut = Object.fromEntries(linesOf(moment).map(([process, names]) => [process, names.length]));
    const [moved, names] = random.pick(linesOf(diagram));
    cut[moved] = random.pick([0, names.length, random.between(0, names.length)]);
    return {
      diagram,
      cut: Object.fromEntries(Object.entries(cut).filter(([, k]) => k > 0 || random.chance(0.3))),
    };
  });
}

type IsConsistent = (history: History, cut: Cut) => unknown;

function judgeCut(isConsistent: IsConsistent, { diagram, cut }: CutCase): Failure | undefined {
  const history = historyOf(diagram);
  const orphan = orphanIn(diagram, cut);
  const call = `isConsistent(${literal(history)}, ${literal(cut)})`;
  const message = mismatch(call, isConsistent(history, { ...cut }), orphan === undefined);
  if (message === undefined) return undefined;
  const title = orphan
    ? `Not consistent: ${orphan.name} hears from outside the cut`
    : "This cut is consistent";
  return { message, figure: drawCut(diagram, cut, title) };
}

const oneMessage = eventDiagram("p1: a b; p2: c d; b -> c");

const isConsistent: Exercise<IsConsistent, CutCase> = {
  id: "consistent-cut",
  title: "Consistent cuts",
  answer: "isConsistent",
  mayImport: CLOCK_HELPERS,
  cases: [
    ...([{ p1: 1, p2: 1 }, { p1: 2, p2: 1 }, { p2: 1 }, { p1: 2 }, { p1: 2, p2: 0 }, {}] as Cut[]).map(
      (cut) => ({
        diagram: oneMessage,
        cut,
      }),
    ),
    ...[2, 3, 4].flatMap((n) => cutCases("visible", n, 3 * n, 30)),
  ],
  criteria: [
    {
      id: "full-cuts",
      description: "Right when the cut has an event of every process",
      points: 1,
      check: (answer, { diagram, cut }) =>
        diagram.processes.every((process) => cut[process] > 0)
          ? judgeCut(answer, { diagram, cut })
          : undefined,
    },
    { id: "any-cut", description: "Right for any cut", points: 1, check: judgeCut },
  ],
};

export interface RecoveryCase {
  diagram: EventDiagram;
  checkpoints: Record<string, number[]>;
}

export function recoveryCases(
  seed: string,
  n: number,
  events: number,
  amount: number,
  prefix = "p",
): RecoveryCase[] {
  const random = seeded(seed, n);
  return range(1, amount).map((index) => {
    const diagram = renamed(randomEventDiagram({ n, events, seed: `${seed}/${index}` }), prefix);
    const saved = linesOf(diagram).map(([process, names]): [string, number[]] => [
      process,
      range(0, names.length).filter((k) => k === 0 || random.chance(0.55)),
    ]);
    return { diagram, checkpoints: Object.fromEntries(saved) };
  });
}

/** A token goes round a ring. For `safe` hops a process saves after passing it on, and later just before. */
export function domino(n: number, hops: number, safe: number): RecoveryCase {
  const lines = range(1, n).map((): string[] => []);
  const saved = range(1, n).map(() => [0]);
  for (const hop of range(1, hops)) {
    const [from, to] = [(hop - 1) % n, hop % n];
    lines[from].push(`s${hop}`);
    lines[to].push(`r${hop}`);
    const saver = hop <= safe ? from : to;
    saved[saver].push(lines[saver].length);
  }
  const processes = lines.map((names, index) => `p${index + 1}: ${names.join(" ")}`);
  const diagram = eventDiagram(
    [...processes, ...range(1, hops).map((hop) => `s${hop} -> r${hop}`)].join(";"),
  );
  return {
    diagram,
    checkpoints: Object.fromEntries(saved.map((counts, index) => [`p${index + 1}`, counts])),
  };
}

type RecoveryLine = (history: History, checkpoints: RecoveryCase["checkpoints"]) => unknown;

function judgeRecovery(
  recoveryLine: RecoveryLine,
  { diagram, checkpoints }: RecoveryCase,
): Failure | undefined {
  const line = Object.fromEntries(
    diagram.processes.map((process) => [process, Math.max(...checkpoints[process])]),
  );
  for (let orphan = orphanIn(diagram, line); orphan; orphan = orphanIn(diagram, line)) {
    const { process } = orphan;
    line[process] = Math.max(...checkpoints[process].filter((k) => k < line[process]));
  }
  const history = historyOf(diagram);
  const { length } = diagram.events;
  const shown = length <= 30 ? literal(history) : `a history of ${length} events`;
  const call = `recoveryLine(${shown}, ${literal(checkpoints)})`;
  const given = recoveryLine(history, checkpoints);
  // A missing entry is a zero here too.
  const zeros = Object.fromEntries(diagram.processes.map((process) => [process, 0]));
  const isObject = Object.prototype.toString.call(given) === "[object Object]";
  const message = mismatch(call, isObject ? { ...zeros, ...(given as object) } : given, line);
  return message === undefined ? undefined : { message, figure: drawCut(diagram, line, "The recovery line") };
}

const upTo =
  (most: number) =>
  (answer: RecoveryLine, testCase: RecoveryCase): Failure | undefined =>
    testCase.diagram.processes.length <= most ? judgeRecovery(answer, testCase) : undefined;

const recoveryLine: Exercise<RecoveryLine, RecoveryCase> = {
  id: "recovery-line",
  title: "The recovery line",
  answer: "recoveryLine",
  mayImport: CLOCK_HELPERS,
  cases: [
    { diagram: oneMessage, checkpoints: { p1: [0, 2], p2: [0, 1] } },
    { diagram: oneMessage, checkpoints: { p1: [0, 1], p2: [0, 1, 2] } },
    domino(2, 3, 0),
    domino(2, 6, 2),
    domino(3, 8, 3),
    ...[2, 3, 4].flatMap((n) => recoveryCases("visible", n, 4 * n, 15)),
    domino(12, 96, 30),
    ...recoveryCases("visible", 12, 150, 2),
  ],
  criteria: [
    { id: "small", description: "Right for up to 4 processes", points: 2, check: upTo(4) },
    {
      id: "large",
      description: "As well, right for up to 16 processes",
      points: 1,
      requires: ["small"],
      check: upTo(16),
    },
  ],
};

export interface StampsCase {
  diagram: EventDiagram;
  /** The order in which the timestamps are handed over. */
  names: string[];
}

function shuffledCase(diagram: EventDiagram, seed: string): StampsCase {
  return { diagram, names: seeded(seed).shuffled(diagram.events.map(({ name }) => name)) };
}

export function stampsCases(seed: string, n: number, length: number, amount: number): StampsCase[] {
  return range(1, amount).map((index) => {
    const whole = randomEventDiagram({ n, events: length, seed: `${seed}/${n}/${index}` });
    // A message that brings no news leaves no trace in the clocks, so the task promises that there is none.
    const events = whole.events.map((event, place) => {
      const previous = whole.events.slice(0, place).findLast(({ process }) => process === event.process);
      const isNews = (send: string): boolean => !previous || !happensBefore(whole, send, previous.name);
      return { ...event, receives: event.receives.filter(isNews) };
    });
    return shuffledCase({ ...whole, events }, `${seed}/${index}`);
  });
}

type Rebuild = (stamps: number[][]) => { owners?: unknown; messages?: unknown } | undefined;

function judgeRebuild(part: "owners" | "messages") {
  return (rebuild: Rebuild, { diagram, names }: StampsCase): Failure | undefined => {
    const clocks = vectorClocks(diagram);
    const stamps = names.map((name) => diagram.processes.map((p) => clockEntry(clocks.get(name) ?? {}, p)));
    const events = names.flatMap((name) => diagram.events.filter((event) => event.name === name));
    const inOrder = (pairs: unknown): unknown =>
      Array.isArray(pairs)
        ? [...(pairs as unknown[])].sort((a, b) => (literal(a) < literal(b) ? -1 : 1))
        : pairs;
    const call = `rebuild(${literal(stamps)}).${part}`;
    const given = rebuild(stamps)?.[part];
    const owners = events.map(({ process }) => diagram.processes.indexOf(process));
    const messages = events.flatMap(({ receives }, to) => receives.map((send) => [names.indexOf(send), to]));
    const message =
      part === "owners" ? mismatch(call, given, owners) : mismatch(call, inOrder(given), inOrder(messages));
    if (message === undefined) return undefined;

    const place = (name: string): string => `#${names.indexOf(name)}`;
    const numbered = diagram.events.map((e) => ({
      ...e,
      name: place(e.name),
      receives: e.receives.map(place),
    }));
    const figure = causalDiagram(
      { ...diagram, events: numbered },
      { title: "The execution: #k has the timestamp stamps[k], and p1 is owner 0", labels: "vector" },
    );
    return { message, figure };
  };
}

const rebuild: Exercise<Rebuild, StampsCase> = {
  id: "rebuild",
  title: "An execution from its timestamps",
  answer: "rebuild",
  mayImport: CLOCK_HELPERS,
  cases: [
    { diagram: eventDiagram("p1: a b; p2: c; b -> c"), names: ["c", "a", "b"] },
    ...[
      "p1: a; p2: b c; a -> c",
      "p1: a; p2: b; p3: c; a -> b; b -> c",
      "p1: a; p2: b; p3: c; c -> a b",
      "p1: a b; p2: c d; a -> d; c -> b",
      "p1: a b; p2: c d; p3: e f; a -> c; d -> f; b -> e",
    ].map((text) => shuffledCase(eventDiagram(text), text)),
    ...[2, 3, 4].flatMap((n) => stampsCases("visible", n, 3 * n, 6)),
    ...stampsCases("visible", 2, 30, 1),
  ],
  criteria: [
    {
      id: "owners",
      description: "Finds the process of every event",
      points: 2,
      check: judgeRebuild("owners"),
    },
    { id: "messages", description: "Finds exactly the messages", points: 2, check: judgeRebuild("messages") },
  ],
};

/** A message is in a script twice: where it is sent, and where it arrives. */
export interface Traffic {
  n: number;
  script: { name: string; from: number; to: number }[];
}

/** "1>2 1>3 m2 m1": p1 sends m1 to p2 and m2 to p3, and they arrive in the other order. */
export function traffic(n: number, text: string): Traffic {
  const sent: Traffic["script"] = [];
  const script = text.split(" ").map((word) => {
    if (word.startsWith("m")) return sent[Number(word.slice(1)) - 1];
    const [from, to] = word.split(">").map(Number);
    return sent[sent.push({ name: `m${sent.length + 1}`, from, to }) - 1];
  });
  return { n, script };
}

/** Most messages arrive at once and a few are very slow, so that long chains overtake them. */
export function randomTraffic(seed: string, n: number, messages: number, amount: number): Traffic[] {
  const random = seeded(seed, n, messages);
  return range(1, amount).map(() => {
    const steps = range(1, messages).flatMap((time) => {
      const [from, to] = random.shuffled(range(1, n));
      const message = { name: `m${time}`, from, to };
      const delay = random.chance(0.25) ? random.between(1, 4 * n) : 0;
      return [time, time + delay + 0.5].map((at) => ({ at, message }));
    });
    return { n, script: steps.sort((a, b) => a.at - b.at).map(({ message }) => message) };
  });
}

interface Endpoint {
  send(to: number): unknown;
  receive(from: number, stamp: unknown, payload: string): unknown;
}

type CausalInbox = (id: number, n: number) => Endpoint;

/** How many simple values it holds. Text counts once for each number in it. */
function sizeOf(value: unknown): number {
  if (typeof value === "string") return value.match(/\d{1,15}/g)?.length ?? 1;
  if (typeof value === "function") return Infinity;
  if (typeof value === "bigint") return sizeOf(String(value));
  if (typeof value !== "object" || value === null) return 1;
  const parts: unknown[] =
    Symbol.iterator in value ? [...(value as Iterable<unknown>)] : Object.values(value);
  return parts.reduce((total: number, part) => total + sizeOf(part), 0);
}

interface Fault {
  step: number;
  what: string;
}

/** Plays the script, and keeps beside the answer the set of messages that precede each message. */
function firstFault(causalInbox: CausalInbox, { n, script }: Traffic, mostValues: number): Fault | undefined {
  const processes = range(1, n).map((id) => ({
    endpoint: causalInbox(id, n),
    past: new Set<string>(),
    held: new Set<string>(),
  }));
  const sent = new Map<string, { to: number; stamp: unknown; after: string[] }>();
  const delivered = new Set<string>();
  const blockerOf = (name: string, at: number): string | undefined =>
    sent.get(name)?.after.find((earlier) => sent.get(earlier)?.to === at && !delivered.has(earlier));

  for (const [step, { name, from, to }] of script.entries()) {
    const message = sent.get(name);
    if (!message) {
      const { endpoint, past } = processes[from - 1];
      const stamp = endpoint.send(to);
      if (sizeOf(stamp) > mostValues)
        return {
          step,
          what: `The stamp of ${name} holds ${sizeOf(stamp)} values, and may hold ${mostValues}.`,
        };
      sent.set(name, { to, stamp, after: [...past] });
      past.add(name);
      continue;
    }
    const { endpoint, past, held } = processes[to - 1];
    held.add(name);
    const payloads = endpoint.receive(from, message.stamp, name);
    if (!Array.isArray(payloads))
      return {
        step,
        what: `receive gave ${format(payloads)}. It must give an array of payloads, which may be empty.`,
      };
    for (const payload of payloads as string[]) {
      if (!held.delete(payload))
        return {
          step,
          what: `p${to} delivers ${format(payload)}, which is not a payload that it is holding.`,
        };
      const blocker = blockerOf(payload, to);
      if (blocker) return { step, what: `p${to} delivers ${payload} before ${blocker}, which precedes it.` };
      delivered.add(payload);
      for (const earlier of [payload, ...(sent.get(payload)?.after ?? [])]) past.add(earlier);
    }
    const stuck = [...held].find((waiting) => !blockerOf(waiting, to));
    if (stuck) return { step, what: `p${to} still holds ${stuck}, though it has nothing left to wait for.` };
  }
  return undefined;
}

/**
 * Endpoints that share nothing depend only on their own calls. So after another run has overwritten whatever they do
 * share, a new endpoint that is given the calls of one process, with no other process about, must answer as it did.
 */
function signOfSharing(causalInbox: CausalInbox, played: Traffic): string | undefined {
  const { n, script } = played;
  const calls: { id: number; call: (endpoint: Endpoint) => unknown; text: string; result: unknown }[] = [];
  const recording: CausalInbox = (id) => {
    const endpoint = causalInbox(id, n);
    const record = (text: string, call: (endpoint: Endpoint) => unknown): unknown => {
      const result = call(endpoint);
      calls.push({ id, call, text, result });
      return result;
    };
    return {
      send: (to) => record(`send(${to})`, (own) => own.send(to)),
      receive: (from, stamp, payload) =>
        record(`the arrival of ${payload}`, (own) => own.receive(from, stamp, payload)),
    };
  };
  firstFault(recording, played, Infinity);
  firstFault(causalInbox, randomTraffic("decoy", n, script.length, 1)[0], Infinity);
  for (const id of range(1, n).reverse()) {
    const alone = causalInbox(id, n);
    for (const { call, text, result } of calls.filter((made) => made.id === id)) {
      const again = call(alone);
      if (sameData(again, result)) continue;
      return (
        `Two endpoints from causalInbox(${id}, ${n}) got the same calls, yet for ${text} one gave ${format(result)} and ` +
        `the other ${format(again)}. Endpoints must share no variables, so declare them all inside causalInbox.`
      );
    }
  }
  return undefined;
}

/** A longer script is played only once. */
const MOST_STEPS_TO_REPLAY = 40;

function judgeTraffic(causalInbox: CausalInbox, { n, script: whole }: Traffic): Failure | string | undefined {
  let fault = firstFault(causalInbox, { n, script: whole }, Infinity);
  if (!fault)
    return whole.length <= MOST_STEPS_TO_REPLAY
      ? signOfSharing(causalInbox, { n, script: whole })
      : undefined;
  let script = whole.slice(0, fault.step + 1);
  for (const { name } of script.length <= MOST_STEPS_TO_REPLAY ? [...new Set(script)].reverse() : []) {
    const shorter = script.filter((message) => message.name !== name);
    const again = firstFault(causalInbox, { n, script: shorter }, Infinity);
    if (again) [fault, script] = [again, shorter.slice(0, again.step + 1)];
  }

  const isSend = (step: number): boolean =>
    script.findIndex(({ name }) => name === script[step].name) === step;
  const story = script.map(({ name, from, to }, step) =>
    isSend(step) ? `p${from} sends ${name} to p${to}` : `${name} arrives at p${to}`,
  );
  const events = script.map(({ name, from, to }, step) =>
    isSend(step)
      ? { name: `${name} to p${to}`, process: `p${from}`, receives: [] }
      : { name: `${name} arrives`, process: `p${to}`, receives: [`${name} to p${to}`] },
  );
  const figure = causalDiagram(
    { kind: "event-diagram", processes: range(1, n).map((id) => `p${id}`), events },
    { title: fault.what, highlight: { label: "where it goes wrong", events: [events[fault.step].name] } },
  );
  return { message: `${fault.what}\n  With n = ${n}: ${story.join("; ")}.`, figure };
}

const causalInbox: Exercise<CausalInbox, Traffic> = {
  id: "causal-inbox",
  title: "A causal inbox",
  answer: "causalInbox",
  mayImport: CLOCK_HELPERS,
  cases: [
    traffic(2, "1>2 m1"),
    traffic(2, "1>2 1>2 m2 m1"),
    traffic(2, "1>2 1>2 1>2 m3 m2 m1"),
    traffic(2, "1>2 m1 2>1 m2 1>2 m3"),
    traffic(3, "1>2 1>3 m2 m1"),
    traffic(3, "1>3 2>3 m2 m1"),
    traffic(3, "1>3 1>2 m2 2>3 m3 m1"),
    traffic(3, "1>2 1>3 1>2 m3 2>3 m4 m2 m1"),
    traffic(4, "1>4 1>2 m2 2>3 m3 3>4 m4 m1"),
    ...[2, 3, 4].flatMap((n) => randomTraffic("visible", n, 18, 6)),
    ...randomTraffic("visible", 2, 60, 1),
    ...randomTraffic("visible", 3, 120, 1),
  ],
  criteria: [
    {
      id: "two-processes",
      description: "Safe and prompt when n = 2",
      points: 1,
      check: (answer, testCase) => (testCase.n === 2 ? judgeTraffic(answer, testCase) : undefined),
    },
    { id: "any-size", description: "Safe and prompt for any n", points: 3, check: judgeTraffic },
    {
      id: "bounded",
      description: "As well, no stamp holds more than 10n² values",
      points: 1,
      requires: ["any-size"],
      check: (answer, testCase) => firstFault(answer, testCase, 10 * testCase.n ** 2)?.what,
    },
  ],
};

export default [isConsistent, recoveryLine, rebuild, causalInbox];
