import { describe, expect, test } from "vitest";
import { asyncTimeline, configurationGraph, explain, explore, randomScheduler, range } from "consensus-lab";
import {
  benOr,
  floodSet,
  runAsync,
  runForever,
  sharedQueue,
  sharedRegister,
  testAndSetConsensus,
} from "consensus-lab";
import { asyncReplayCode } from "#lib/asynchronous/explain.js";
import { present } from "#lib/kernel/present.js";
import { duel, firstWriter, giveWay, glance, waitFor } from "../support/async-protocols.js";
import { collisions, drawnText } from "../support/figures.js";

const never = () => undefined;
/** Each process sends itself these messages, and sends again whichever it gets. */
const juggler = (...balls: string[]): any => ({
  name: "juggler",
  start: (_input, { id }) => ({ state: 0, send: balls.map((message) => ({ to: id, message })) }),
  receive: (state, message, from) => ({ state, send: [{ to: from, message }] }),
  decide: never,
});
const counter: any = {
  name: "counter",
  objects: () => ({ R: sharedRegister() }),
  start: () => 0,
  next: () => ["R", "read"],
  update: (state) => state + 1,
  decide: (state, { id }) => (id === 1 && state === 1 ? 0 : undefined),
};

describe("fair cycles", () => {
  test("one is composed where no simple cycle is fair", () => {
    const spinner = { ...counter, update: (state) => state };
    const { nodes, counterexample } = explore(spinner, { inputs: [0, 0, 0], f: 0 });
    expect(nodes).toHaveLength(1);
    expect(counterexample!.events.map(({ step }) => step)).toEqual([1, 2, 3]);
    const { events } = explore(juggler("a", "b"), { inputs: [0] }).counterexample!;
    expect(events.slice(1).map(({ step }: any) => step.message)).toEqual(["a", "b"]);
  });

  test("a cycle that must leave a message undelivered is not one", () => {
    const protocol = {
      ...juggler("a", "stop"),
      receive: (state, message, from) =>
        message === "stop" ? { state: 1 } : juggler().receive(state, message, from),
      decide: (state) => (state ? 0 : undefined),
    };
    expect(explore(protocol, { inputs: [0] }).verdict).toBe("holds");
  });

  test("equal messages count separately, and take turns", () => {
    expect(explore(waitFor(2), { inputs: [0], f: 0 }).property).toBe("termination");
    const twice = {
      ...waitFor(2),
      start: (least) => ({ state: { heard: 0, least }, broadcast: [least, least] }),
    };
    expect(explore(twice, { inputs: [0] })).toMatchObject({ verdict: "holds", nodes: { length: 4 } });
    const lap = { inputs: [0], stem: [1], cycle: [{ from: 1, to: 1, message: "a" }] };
    expect(runForever(juggler("a", "a", "a"), lap).cycle!.flaw).toBeUndefined();
    expect(runForever(juggler("a", "a", "b"), lap).cycle!.flaw).toMatch(/"b" from p1 to p1 never arrives/);
  });

  test("a cycle must close, except for mail to the crashed", () => {
    const pinger = { ...juggler(), timeout: (state) => ({ state, send: [{ to: 2, message: "ping" }] }) };
    const lap = { inputs: [0, 0], stem: [1, 2] };
    expect(runForever(pinger, { ...lap, cycle: [1, 2] }).cycle!.flaw).toMatch(/does not end in/);
    expect(runForever(pinger, { ...lap, cycle: [1], crashed: [2] }).violations).toHaveLength(1);
    expect(() => runForever(pinger, { ...lap, cycle: [1, 2], crashed: [2] })).toThrow(/p2 has crashed/);
    expect(runForever(pinger, { ...lap, cycle: [] }).cycle!.flaw).toMatch(/no step of p1 and p2/);
  });

  test("a path deeper than the call stack is no trouble", () => {
    const ring = { ...counter, update: (state) => (state + 1) % 12_000, decide: never };
    expect(explore(ring, { inputs: [0] }).counterexample!.events).toHaveLength(12_000);
  });
});

describe("other protocols", () => {
  const racing = (object, invocation, won): any => ({
    ...testAndSetConsensus,
    objects: () => ({ R1: sharedRegister(), R2: sharedRegister(), T: object }),
    next: (state, context) => (state.line === "race" ? invocation : testAndSetConsensus.next(state, context)),
    update: (state, response, context) =>
      testAndSetConsensus.update(state, state.line === "race" ? Number(response !== won) : response, context),
  });

  test("a queue, and a user's stack that changes in place, each serve two", () => {
    const stack = {
      type: "stack",
      initial: ["lose", "win"],
      operations: { pop: (items) => ({ response: items.pop(), value: items }) },
    };
    for (const protocol of [
      racing(sharedQueue(["win"]), ["T", "dequeue"], "win"),
      racing(stack, ["T", "pop"], "win"),
    ]) {
      expect(explore(protocol, { n: 2 })).toMatchObject({ verdict: "holds", critical: { length: 2 } });
    }
    expect(stack.initial).toEqual(["lose", "win"]);
    expect(explore(racing(sharedQueue(["win", "win"]), ["T", "dequeue"], "win"), { n: 2 }).property).toBe(
      "agreement",
    );
  });

  test("a timeout can fire too soon", () => {
    const impatient = { ...waitFor(2), timeout: ({ least }) => ({ state: { heard: 2, least } }) };
    const { property, counterexample } = explore(impatient, { inputs: [0, 1] });
    expect([property, counterexample!.events.map(({ action }) => action).sort()]).toEqual([
      "agreement",
      ["start", "start", "timeout", "timeout"],
    ]);
  });

  test("validity, and a user's property, are judged from the first configuration", () => {
    expect(explore({ ...glance, decide: () => 0 }, { n: 2 }).counterexample).toMatchObject({
      inputs: [1, 1],
      events: [],
    });
    const empty = {
      name: "emptiness",
      violation: ({ memory }) => (memory.R2 === null ? undefined : "R2 is set."),
    };
    expect(explore(giveWay, { n: 2, properties: [empty] })).toMatchObject({
      property: "emptiness",
      counterexample: { events: [{ step: 2 }] },
    });
  });
});

describe("limits", () => {
  test("an infinite graph is inconclusive, and its valency unknown", () => {
    const found = explore(counter, { inputs: [0, 0], mostConfigurations: 50 });
    expect(found).toMatchObject({
      verdict: "inconclusive",
      complete: false,
      critical: [],
      starts: [{ valency: "unknown" }],
    });
    expect(explain(found)).toMatch(/proves nothing[^]*cut short[^]*unknown/);
  });

  test("states that grow are stopped long before the count is reached", () => {
    const hoarder = {
      ...counter,
      start: () => "",
      update: (state) => state + "x".repeat(100),
      decide: never,
    };
    expect(explore(hoarder, { inputs: [0] }).nodes.length).toBeLessThan(2000);
  });
});

describe("runs", () => {
  test("a seed gives one run, however often its scheduler is used", () => {
    const steps = (schedule) =>
      runAsync(waitFor(3), { inputs: [0, 1, 1], schedule }).events.map(({ step }) => step);
    const scheduler = randomScheduler(1);
    expect(steps(scheduler)).toEqual(steps(scheduler));
    expect(steps(scheduler)).not.toEqual(steps(randomScheduler(2)));
  });

  test("the default scheduler starves nobody, and a crash takes effect after its steps", () => {
    expect(runAsync(firstWriter, { inputs: [0, 1] }).decisions).toEqual([0, 0]);
    const run = runAsync(waitFor(3), { inputs: [0, 1, 1], crashAfter: { 1: 1 } });
    expect(run).toMatchObject({
      decisions: [undefined, 0, 0],
      crashed: [1],
      ending: "quiet",
      violations: [],
    });
    expect(runAsync(waitFor(3), { inputs: [0, 1, 1], crashAfter: { 1: 0 } }).violations).toMatchObject([
      { property: "termination" },
    ]);
  });

  test("the code in feedback repeats the run", () => {
    const runs = [
      [duel, explore(duel, { n: 3 }).counterexample],
      [waitFor(3), runAsync(waitFor(3), { inputs: [0, 1, 1], crashAfter: { 2: 2 } })],
    ] as any;
    for (const [protocol, run] of runs) {
      const repeat = new Function(
        "runAsync",
        "runForever",
        "protocol",
        `return ${asyncReplayCode(run, "protocol")}`,
      );
      expect(repeat(runAsync, runForever, protocol)).toEqual(run);
    }
  });

  const two = { inputs: [0, 1] };
  test.each<[() => unknown, RegExp]>([
    [() => explore(floodSet as any, two), /synchronous algorithm/],
    [() => explore({ ...glance, update: undefined } as any, two), /glance has no function update/],
    [() => explore(glance, {}), /either inputs/],
    [() => explore(glance, { n: 40 }), /from 1 to 8/],
    [() => explore(glance, { ...two, f: 2 }), /f must be a whole number from 0 to 1/],
    [() => explore(glance, { n: 3 }), /no object "R3", only R1 and R2/],
    [() => explore({ ...glance, next: () => ["R1", "pop"] }, two), /R1 has no operation "pop"/],
    [() => explore({ ...glance, update: never } as any, two), /update failed at p1.*returned nothing/],
    [
      () => explore({ ...glance, decide: () => (Math.random() > 2 ? 0 : undefined) }, two),
      /used Math.random/,
    ],
    [() => explore({ ...glance, start: () => new Date() } as any, two), /not plain data/],
    [() => explore({ ...waitFor(2), receive: (state) => state } as any, two), /Return \{ state \}/],
    [
      () => explore({ ...juggler(), start: () => ({ state: 0, send: [{ to: 0, message: 1 }] }) }, two),
      /to from 1 to 2/,
    ],
    [() => runAsync(glance, { ...two, schedule: [1, 3] }), /Step 2, 3, cannot be taken/],
    [() => runAsync(waitFor(2), { ...two, schedule: [1, { from: 1, to: 2 }] }), /p2 has not started/],
    [
      () => runAsync(waitFor(2), { ...two, schedule: [1, { from: 1, to: 1, message: 7 }] }),
      /only \[0\] is in transit/,
    ],
    [() => runAsync(glance, { ...two, crashAfter: { 1: 0, 2: 0 } }), /2 faulty processes, but f is 1/],
    [() => runAsync(glance, { ...two, seed: 1 } as any), /no option "seed"/],
  ])("bad input is refused with its cause: %#", (call, message) => {
    expect(call).toThrow(message);
  });

  test("a protocol with hidden state cannot produce a false counterexample", () => {
    let calls = 0;
    const fickle = { ...glance, decide: (_state, { id }) => (calls++ < 2 ? id : 1) };
    expect(() => explore(fickle, two)).toThrow(/behaved differently/);
  });
});

describe("figures", () => {
  test("graphs of every shape fold to fit a slide, and say that they did", async () => {
    const explorations: any[] = [
      explore(waitFor(2), { n: 3 }),
      explore(duel, { n: 3 }),
      explore(firstWriter, { n: 2 }),
      explore(counter, { n: 2, mostConfigurations: 99 }),
      explore(benOr(1), { inputs: [0, 1, 1], mostConfigurations: 500 }),
      explore(juggler("a", "b"), { inputs: [0, 1] }),
    ];
    const figures = explorations.map((found) => configurationGraph(found));
    for (const { spec } of figures as any)
      expect([spec.width <= 900, spec.height <= 560]).toEqual([true, true]);
    expect((await drawnText(figures[1])).join("\n")).toMatch(/of [\d,]+ nodes drawn/);
    expect(await drawnText(figures[3])).toContain("?: unknown");
  });

  test.each([
    [duel, [0, 1, 1]],
    [giveWay, [0, 1]],
  ])(
    "bivalent cycle %# is drawn with a way out to each value, and no label on another",
    async (protocol: any, inputs) => {
      const figure = configurationGraph(explore(protocol, { inputs, f: 0 }));
      expect(await drawnText(figure)).toEqual(
        expect.arrayContaining(["cycle", "0: 0-valent", "1: 1-valent"]),
      );
      expect(collisions(figure)).toEqual([]);
    },
  );

  test("a long run shows a window of its steps", async () => {
    const run = runAsync(giveWay, { inputs: [0, 1], schedule: range(1, 100).map((step) => 1 + (step % 2)) });
    expect(await drawnText(asyncTimeline(run))).toEqual(expect.arrayContaining(["81", "100"]));
    expect(await drawnText(asyncTimeline(run, { from: 5 }))).toEqual(expect.arrayContaining(["5", "24"]));
  });

  test("as a cell's last value, a result is explained and drawn", async () => {
    for (const value of [
      explore(testAndSetConsensus, { n: 2 }),
      explore(glance, { n: 2 }),
      runAsync(glance, { inputs: [0, 1], schedule: [] }),
    ]) {
      const [text, drawing] = await present(value, never);
      expect(text["text/plain"]).toMatch(new RegExp(`^${value.system.protocol} `));
      expect(drawing["image/svg+xml"]).toMatch(/^<svg/);
    }
  });
});
