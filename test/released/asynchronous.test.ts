import * as lab from "consensus-lab";
import { explain, explore, keepBivalent, randomScheduler, runAsync, runForever } from "consensus-lab";
import { benOr, compareAndSwapConsensus, testAndSetConsensus } from "consensus-lab";
import { asyncFailure } from "consensus-lab/course";
import { expect } from "vitest";
import { pin } from "./pin.js";
import { followP1, impatient, lottery, nobodyDecides, pingPong, polite } from "./subjects.js";

const inputs = [0, 1];
const traitors = { 1: lab.twoFacedTraitor(followP1, [0, 0, 1]) };
const rally = {
  inputs,
  stem: [1, 2],
  cycle: [
    { from: 1, to: 2 },
    { from: 2, to: 1 },
  ],
};

/** An exploration with its whole graph. Of a counterexample, only what all equally good ones share. */
function explored(protocol, options) {
  const exploration = explore(protocol, options);
  const { counterexample: found, ...rest } = exploration;
  expect(explain(exploration)).toContain(protocol.name);
  if (!found) return { ...rest, counterexample: undefined };

  const { traitors, properties } = options;
  const setting = { inputs: found.inputs, f: found.system.f, traitors, properties };
  const { kind, cycle, crashed, violations } = found;
  const steps = found.events.map(({ step }) => step);
  const again = cycle
    ? runForever(protocol, {
        ...setting,
        stem: steps.slice(0, cycle.from),
        cycle: steps.slice(cycle.from),
        crashed,
      })
    : runAsync(protocol, { ...setting, schedule: steps });
  expect(again).toEqual(found);
  const size = cycle ? { ending: found.ending, flaw: cycle.flaw } : { steps: steps.length };
  return {
    ...rest,
    counterexample: { kind, property: violations[0].property, crashes: crashed.length, ...size },
  };
}

/** The fields of a copy, which has only those that are own, enumerable and plain. */
function copied(copy) {
  const original = explore(impatient, { inputs });
  const { counterexample, ...clone } = copy(original);
  expect(counterexample.events).toHaveLength(original.counterexample.events.length);
  expect(explain({ ...clone, counterexample })).toBe(explain(original));
  expect(keepBivalent(clone, 2)).toEqual(keepBivalent(original, 2));
  return clone;
}

const ending = ({ ending, cycle, crashed, decisions, violations }) => ({
  ending,
  cycle,
  crashed,
  decisions,
  violations,
});

pin("asynchronous", {
  "explore shared memory, in full": () => explored(compareAndSwapConsensus, { inputs }),
  "explore message passing, in full": () => explored(followP1, { inputs, f: 0 }),
  "explore test-and-set": () => explored(testAndSetConsensus, { inputs }),
  "explore every vector": () => explored(compareAndSwapConsensus, { n: 3 }),
  "explore with values": () => explored(compareAndSwapConsensus, { n: 2, values: [5, 3, 5, 4], f: 0 }),
  "explore keeps the graph when agreement fails": () => explored(lottery, { inputs }),
  "explore keeps the graph when validity fails": () => explored(lottery, { inputs: [1] }),
  "explore timeouts and equal messages": () => explored(impatient, { inputs }),
  "explore a protocol that blocks": () => explored(followP1, { inputs: [0, 1, 1] }),
  "explore a livelock": () => explored(polite, { inputs }),
  "explore a protocol that never decides": () => explored(pingPong, { inputs, f: 0 }),
  "explore with traitors": () => explored(followP1, { inputs: [0, 0, 1], traitors }),
  "explore with properties": () =>
    explored(testAndSetConsensus, { inputs, properties: [nobodyDecides(7), nobodyDecides(1)] }),
  "explore with no properties": () => explored(lottery, { inputs, properties: [] }),
  "explore cut short": () => explored(benOr(1), { inputs: [0, 1, 1], mostConfigurations: 200 }),
  "explore cut short, with a violation": () => explored(impatient, { inputs, mostConfigurations: 25 }),
  "explore with exactly enough configurations": () => {
    const { length } = explore(testAndSetConsensus, { inputs }).nodes;
    const upTo = (mostConfigurations) => explore(testAndSetConsensus, { inputs, mostConfigurations }).verdict;
    return [upTo(length), upTo(length - 1)];
  },
  "an exploration after structuredClone": () => copied(structuredClone),
  "an exploration after JSON": () => copied((value) => JSON.parse(JSON.stringify(value))),
  "an exploration after a spread": () => copied((value) => ({ ...value })),
  "an exploration's nodes are an ordinary list": () => {
    const exploration = explore(testAndSetConsensus, { inputs });
    expect(exploration.nodes[1]).toBe(exploration.nodes[1]);
    exploration.nodes = exploration.nodes.slice(0, 2);
    return [Array.isArray(exploration.nodes), exploration.nodes.length];
  },

  "keepBivalent for ever": () => keepBivalent(explore(polite, { n: 2 }), 6),
  "keepBivalent until it is stuck": () => keepBivalent(explore(testAndSetConsensus, { inputs }), 6),
  "keepBivalent with messages": () => keepBivalent(explore(impatient, { inputs }), 6),
  "keepBivalent for no stage": () => keepBivalent(explore(polite, { inputs }), 0),

  "runAsync shared memory, in full": () =>
    runAsync(testAndSetConsensus, { inputs, schedule: [1, 2, 2, 1, 1] }),
  "runAsync message passing, in full": () =>
    runAsync(impatient, {
      inputs,
      schedule: [1, 2, 2, { from: 2, to: 1 }, { from: 1, to: 2, message: 0 }, 1],
    }),
  "runAsync takes the step that has waited longest": () => runAsync(impatient, { inputs: [0, 1, 1] }),
  "runAsync with crashAfter": () =>
    runAsync(followP1, { inputs: [0, 1, 1], f: 2, crashAfter: { 1: 0, 3: 1 } }),
  "runAsync with traitors": () => runAsync(followP1, { inputs: [0, 0, 1], traitors }),
  "runAsync with properties": () => ending(runAsync(lottery, { inputs, properties: [nobodyDecides(1)] })),
  "runAsync with mostSteps": () => runAsync(pingPong, { inputs, mostSteps: 5 }),
  "runAsync stops at 10,000 steps": () => runAsync(pingPong, { inputs }).events.length,
  "runAsync shows a scheduler its view": () => {
    const views = {};
    const schedule = (view) => ((views[view.time] = view).time < 4 ? view.enabled.at(-1) : undefined);
    return { ...ending(runAsync(impatient, { inputs, schedule })), views };
  },
  "randomScheduler with shared memory": () => runAsync(polite, { inputs, schedule: randomScheduler("seed") }),
  "randomScheduler with Ben-Or": () =>
    runAsync(benOr(3), { inputs: [0, 1, 1], schedule: randomScheduler(7), mostSteps: 150 }),
  "randomScheduler starts afresh in each run": () => {
    const schedule = randomScheduler(7);
    const steps = () => runAsync(impatient, { inputs, schedule }).events.map(({ step }) => step);
    return [steps(), steps()];
  },
  "runAsync the identical-Byzantine layer": () => {
    const layered = lab.asyncIdenticalByzantine(followP1);
    const liars = { 1: lab.twoFacedTraitor(layered, [0, 0, 0, 1]) };
    return runAsync(layered, { inputs: [5, 6, 7, 8], traitors: liars, schedule: randomScheduler(2) });
  },

  "runForever a fair cycle": () => runForever(pingPong, rally),
  "runForever an open cycle": () => ending(runForever(pingPong, { ...rally, cycle: [{ from: 1, to: 2 }] })),
  "runForever starving a process": () => ending(runForever(pingPong, { ...rally, cycle: [1] })),
  "runForever starving a message": () => ending(runForever(pingPong, { ...rally, cycle: [1, 2] })),
  "runForever with a crash": () =>
    runForever(followP1, { inputs, f: 1, stem: [2], cycle: [2], crashed: [1] }),
  "runForever with traitors and properties": () =>
    ending(
      runForever(followP1, {
        inputs: [0, 0, 1],
        traitors,
        properties: [nobodyDecides(1)],
        stem: [1, 2, 3, { from: 1, to: 2 }, { from: 1, to: 3 }],
        cycle: [2, 3],
      }),
    ),

  "explain a run": () => explain(runAsync(lottery, { inputs })),
  "asyncFailure and the figures take these results": () => {
    const exploration = explore(polite, { inputs });
    const { message, figure } = asyncFailure(exploration.counterexample, "polite", "Look.");
    const graph = lab.configurationGraph(explore(testAndSetConsensus, { inputs }));
    const figures = [figure, graph, lab.stepDiamond(exploration, "read")];
    return [message.split("\n")[0], ...figures.map(({ spec }) => typeof spec)];
  },
});
