// A user's program, which is type-checked against the built declarations and never run. Do not adapt it to a change.
import * as lab from "consensus-lab";
import type {
  Adversary,
  AdversaryView,
  Algorithm,
  AsyncContext,
  AsyncEvent,
  AsyncProcess,
  AsyncProperty,
  AsyncProtocol,
  AsyncRun,
  AsyncRunOptions,
  AsyncStep,
  AttackChain,
  BivalentSchedule,
  Configuration,
  ConfigurationNode,
  Context,
  Cost,
  Envelope,
  ExactDisagreement,
  Execution,
  Exploration,
  ExploreOptions,
  FailureModelName,
  Fate,
  Fault,
  Liar,
  MessagePassingProtocol,
  Outcome,
  ProcessView,
  Progress,
  Property,
  RandomisedAlgorithm,
  Reaction,
  RingArgument,
  RunOptions,
  SampledDisagreement,
  Scheduler,
  SchedulerView,
  ScriptedStep,
  SearchOptions,
  SharedMemoryProtocol,
  SharedObject,
  Snapshot,
  Strategy,
  System,
  Valency,
  Values,
  Verdict,
  WorstDisagreement,
} from "consensus-lab";
import { asyncFailure, refute, type Failure } from "consensus-lab/course";

/** Compiles only if the value has this type. */
declare function is<Type>(value: Type): void;

// Synchronous algorithms. Users build contexts and snapshots to test their functions, so no field may become required.
const coordinator: Algorithm<number, number> = {
  name: "rotating coordinator",
  rounds: ({ f }) => f + 1,
  start: (input) => input,
  send: (value, _to, { id, round }: Context) => (id === round ? value : undefined),
  receive: (value, inbox, { round }) => inbox.get(round) ?? value,
  decide: lab.inLastRound((value) => value),
  forgeries: (_from, _to, { values }) => values,
  symmetric: false,
  describe: (value) => value.toFixed(),
  bits: (message, { n }) => message * n,
};
const context: Context = {
  id: 1,
  n: 2,
  f: 1,
  round: 0,
  rounds: 2,
  values: [0, 1],
  neighbours: [2],
  stopped: [],
};
is<number>(coordinator.receive(coordinator.start(1, context), new Map([[1, 0]]), context));

const system: System = { n: 1, f: 0, failures: "crash", rounds: 1, values: [0, 1], graph: undefined };
const view: ProcessView<number> = {
  id: 1,
  input: 0,
  state: 0,
  decision: 0,
  decidedIn: 1,
  crashedIn: undefined,
  faulty: false,
  messages: 0,
};
const snapshot: Snapshot<number> = {
  ...system,
  round: 1,
  processes: [view],
  nonfaulty: [view],
  faultyLinks: [],
};
is<boolean>(lab.agreement.holds(snapshot));
is<string | undefined>(lab.validity.explain?.(snapshot));
is<boolean>(lab.consensus.every((property) => property.holds(snapshot)));

const neverEmpty: Property<Values> = {
  name: "W is never empty",
  holds: ({ processes }) => processes.every(({ state }) => state.size > 0),
  explain: ({ round }) => `Empty in round ${round}.`,
};
export const both = (a: Property, b: Property): Property => ({
  ...a,
  holds: (at) => a.holds(at) && b.holds(at),
});
export interface Weighted extends Property<number> {
  weight: number;
}

const strategy: Strategy<number, number> = (seen: AdversaryView<number, number>) =>
  seen.stateOf(1) > 0 ? seen.slotsFrom(1).map(lab.drop) : [];
const liar: Liar<number, number> = ({ stateOf, to }) => 1 - stateOf(to);
is<Adversary<number, number>[]>([strategy, lab.traitors([1], liar), lab.randomAdversary(1), [lab.faulty(1)]]);

const runOptions: RunOptions<number, number> = { inputs: [0, 1], f: 1, adversary: strategy };
const execution: Execution<number, number> = lab.run(coordinator, runOptions);
is<Fault[]>(execution.faults);
is<number>(execution.snapshots[0].processes[0].state + execution.messages[0].content);
is<Fate>(execution.messages[0].fate);
is<FailureModelName>(execution.system.failures);
is<{ property: string; round: number; detail: string }[]>(execution.violations);
is<Outcome>(execution);
is<Cost>(lab.measure(coordinator, { inputs: [0, 1], f: 1 }).cost);

const searchOptions: SearchOptions<Values> = {
  n: 3,
  f: 1,
  failures: "send-omission",
  rounds: 2,
  values: [0, 1],
  graph: lab.ringGraph(3),
  properties: [...lab.consensus, lab.uniformAgreement],
  invariants: [neverEmpty],
  samples: 10,
  seed: "seed",
  limits: { seconds: 1, megabytes: 1, steps: 1 },
  symmetry: false,
  onProgress: ({ seconds, activity, covered }: Progress) =>
    is<[number, string, string]>([seconds, activity, covered]),
};
is<readonly Property<Values>[] | undefined>(searchOptions.properties);
const verdict = lab.search(lab.floodSet, searchOptions);
is<Verdict>(verdict);
is<"holds" | "violated" | "inconclusive">(verdict.verdict);
is<"sampled" | "time" | "memory" | "steps" | "forgeries" | "interrupted" | undefined>(verdict.reason);
is<[string, System, string[], string[], number]>([
  verdict.algorithm,
  verdict.system,
  verdict.claims,
  verdict.notes,
  verdict.steps,
]);
if (verdict.verdict === "violated")
  is<[string, Execution<Values>]>([verdict.property, verdict.counterexample]);
if (verdict.verdict === "inconclusive") is<string[]>([verdict.reason, verdict.covered]);
if (verdict.verdict === "holds") is<undefined>(verdict.counterexample);
lab.search(coordinator, {
  n: 2,
  f: 1,
  invariants: [{ name: "inferred", holds: ({ nonfaulty }) => nonfaulty[0].state < 2 }],
});
// @ts-expect-error -- the property is for another type of state
lab.search(coordinator, { n: 2, f: 1, invariants: [neverEmpty] });
is<Failure | undefined>(refute(lab.floodSet, { ...searchOptions, mostRounds: 2 }));

const argument: RingArgument = lab.ringOfSix(lab.inThreeGroups(coordinator, { n: 6, f: 2 }), { rounds: 2 });
is<"violated" | "needs-forgery">(argument.verdict);
is<Execution[]>(argument.scenarios.map((scenario) => scenario.execution));

// Coordinated attack.
const guessing: RandomisedAlgorithm<number, number, boolean> = {
  ...coordinator,
  coins: () => [true, false],
  start: (input, _context, coin) => (coin ? input : 0),
};
const worst: WorstDisagreement<boolean> = lab.worstDisagreement(guessing, { n: 2, steps: 100 });
const { inputs, adversary } = worst;
is<{ numerator: number; denominator: number; text: string }>(worst.probability);
is<Execution | undefined>((worst.example ?? worst.flaw)?.execution);
is<Execution<number, number>>(lab.runAttack(guessing, { inputs, adversary, coins: worst.tosses[0].coins }));
const exact: ExactDisagreement<boolean> = lab.exactDisagreement(guessing, { inputs, adversary });
const sampled: SampledDisagreement = lab.sampledDisagreement(coordinator, {
  inputs,
  lossRate: 0.5,
  trials: 9,
  seed: 1,
});
const chain: AttackChain<number, number> = lab.attackChain(lab.withCoins(guessing, [true, true]));
is<number[]>(chain.links.map(({ change }) => (change.kind === "loss" ? change.round : change.process)));

// Asynchronous protocols.
type Heard = { value: number | null };
const follow: MessagePassingProtocol<Heard, number> = {
  name: "follow-p1",
  start: (input, { id }: AsyncContext) => ({ state: { value: null }, broadcast: id === 1 ? [input] : [] }),
  receive: (_state, value, from): Reaction<Heard, number> => ({
    state: { value },
    send: [{ to: from, message: value }],
  }),
  timeout: (state) => ({ state }),
  decide: ({ value }) => value ?? undefined,
};
is<Heard>(follow.start(0, { id: 1, n: 2, f: 1 }).state);
is<Heard | undefined>(follow.timeout?.({ value: 0 }, { id: 1, n: 2, f: 1 }).state);
const cell: SharedObject<unknown> = {
  type: "sticky",
  initial: null,
  operations: { offer: (held, value) => ({ value: held ?? value, response: held ?? value }) },
};
const sticky: SharedMemoryProtocol<Heard> = {
  name: "sticky",
  objects: () => ({ S: cell, R: lab.sharedRegister(0) }),
  start: () => ({ value: null }),
  next: (_state, { id }) => ["S", "offer", id],
  update: (_state, response) => ({ value: response as number }),
  decide: ({ value }) => value ?? undefined,
};
is<AsyncProtocol<Heard, number>[]>([follow, sticky]);

const member: AsyncProcess<Heard> = {
  id: 1,
  input: 0,
  traitor: false,
  started: true,
  state: { value: 0 },
  ready: false,
};
const envelope: Envelope<number> = { from: 1, to: 1, message: 0 };
const configuration: Configuration<Heard, number> = {
  processes: [member],
  memory: {},
  inTransit: [envelope],
};
const property: AsyncProperty<Heard, number> = {
  name: "small",
  violation: ({ processes, inTransit }) =>
    processes.some(({ state }) => state.value === 2) || inTransit.some(({ message }) => message > 1)
      ? "Large."
      : undefined,
};
is<string | undefined>(property.violation(configuration));
export const judge = (given: AsyncProperty): string | undefined => given.violation(configuration);

const actorOf = (step: AsyncStep<number>): number =>
  typeof step === "number" ? step : step.to + step.from * step.message;
const scheduler: Scheduler<Heard, number> = ({
  time,
  enabled,
  configuration: now,
}: SchedulerView<Heard, number>) =>
  time < now.inTransit.length ? enabled.find((step) => actorOf(step) === 1) : undefined;
const chosen: ScriptedStep<number> | undefined = scheduler({
  time: 0,
  enabled: [1, envelope],
  configuration,
});
if (typeof chosen === "object") is<number>(chosen.to);

const asyncOptions: AsyncRunOptions<Heard, number> = {
  inputs,
  f: 1,
  schedule: scheduler,
  crashAfter: { 1: 0 },
  traitors: { 2: lab.twoFacedTraitor(follow, [0, 1]) },
  properties: [property],
  mostSteps: 10,
};
const asyncRun: AsyncRun<Heard, number> = lab.runAsync(follow, asyncOptions);
lab.runAsync(sticky, { inputs, schedule: lab.randomScheduler(1) });
for (const event of asyncRun.events) {
  is<AsyncEvent<number>>(event);
  const step: AsyncStep<number> = event.step;
  if (typeof step !== "number") is<Envelope<number>>(step);
  is<"operation" | "start" | "delivery" | "timeout" | "idle">(event.action);
}
is<"quiet" | "stopped" | "limit" | "cycle">(asyncRun.ending);
is<{ property: string; explanation: string }[]>(asyncRun.violations);
const stem = asyncRun.events.map(({ step }) => step);
is<string | undefined>(
  lab.runForever(follow, { inputs, stem, cycle: [1, { from: 1, to: 2 }], crashed: [] }).cycle?.flaw,
);
is<Failure>(asyncFailure(asyncRun, "follow"));

const exploreOptions: ExploreOptions<Heard, number> = {
  n: 2,
  values: [0, 1],
  f: 1,
  properties: [property],
  mostConfigurations: 99,
};
const exploration: Exploration<Heard, number> = lab.explore(follow, exploreOptions);
const nodes: ConfigurationNode<Heard, number>[] = exploration.nodes;
exploration.nodes = nodes.filter(({ expanded, parent }) => expanded && parent !== undefined);
is<Configuration<Heard, number>>(nodes[0].configuration);
is<number[]>(nodes[0].edges.map(({ step, to }) => actorOf(step) + to));
is<Valency[]>([nodes[0].valency, exploration.starts[0].valency, "0-valent"]);
is<number[][]>([nodes[0].criticalProcesses, exploration.critical, exploration.system.traitors]);
is<[string[], boolean, string | undefined]>([
  exploration.checked,
  exploration.complete,
  exploration.property,
]);
is<"holds" | "violated" | "inconclusive">(exploration.verdict);
is<AsyncRun<Heard, number> | undefined>(exploration.counterexample);
const schedule: BivalentSchedule<number> = lab.keepBivalent(exploration, 3);
lab.runAsync(follow, { inputs: schedule.inputs, schedule: schedule.stages.flat() });

is<string[]>(
  [execution, verdict, argument, worst, exact, sampled, chain, asyncRun, exploration].map(lab.explain),
);
is<lab.InputError[]>([new lab.AlgorithmError("Why."), new lab.AdversaryError("Why.")]);
