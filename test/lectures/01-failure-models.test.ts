import { cannotTellApart, crash, cut, drop, early, floodOnce, floodSet } from "consensus-lab";
import { forge, late, miss, phaseKing, randomAdversary, range, run, search, sign } from "consensus-lab";
import { faulty, sameData, tripleModularRedundancy, viewOf } from "consensus-lab";
import type { Algorithm, Execution, FailureModelName, Fault, Signed, Slot } from "consensus-lab";
import { describe, expect, test } from "vitest";
import { failureModels } from "#lib/rounds/failure-models.js";
import { sequences, subsets, sum } from "#lib/core/collections.js";
import { directContainments } from "#lib/figures/failure-models/containment.js";

/** The lecture's protocol: sign your input, then pass on all that you hear. */
const rollCall: Algorithm<Signed[], Signed[]> = {
  name: "roll-call",
  rounds: () => 2,
  start: (input, context) => [sign(input, context)],
  send: (entries) => entries,
  receive: (_entries, inbox) => [...inbox.values()].flat(),
  decide: () => undefined,
};

const inject = (failures: FailureModelName, adversary: Fault[]) =>
  run(rollCall, { inputs: [1, 2, 4], f: 1, failures, adversary, properties: [] });

const inboxes = (execution: Execution, ids: number[]) => ids.map((id) => viewOf(execution, id).inboxes);

describe("replication", () => {
  /** By listing which replicas survive, not by the binomial formula. */
  const reliability = (n: number, f: number, R: number) =>
    sum(
      [...sequences([true, false], n)]
        .filter((alive) => alive.filter((up) => !up).length <= f)
        .map((alive) => alive.reduce((product, up) => product * (up ? R : 1 - R), 1)),
    );

  test.each([
    [100, 0.975, 0.905],
    [1000, 0.306, 0.368],
  ])("after %i days TMR works with probability %f, and one server with %f", (days, tmr, one) => {
    expect(reliability(3, 1, Math.exp(-days / 1000))).toBeCloseTo(tmr, 3);
    expect(reliability(1, 0, Math.exp(-days / 1000))).toBeCloseTo(one, 3);
  });

  test("TMR is ahead on day 693 and behind on day 694", () => {
    const lead = (days: number) => reliability(3, 1, Math.exp(-days / 1000)) - Math.exp(-days / 1000);
    expect([lead(693), lead(694)].map(Math.sign)).toEqual([1, -1]);
  });

  test.each([
    [3, 1, 5 / 6],
    [3, 2, 11 / 6],
    [5, 2, 47 / 60],
  ])("the mean life of %i replicas that tolerate %i is the area under their reliability", (n, f, life) => {
    const step = 0.01;
    const area = step * sum(range(0, 1500).map((i) => reliability(n, f, Math.exp(-(i + 0.5) * step))));
    expect(area).toBeCloseTo(life, 3);
  });

  test("with repair in ten days, TMR lasts 17,500 days", () => {
    let [three, two, days] = [1, 0, 0];
    for (; three + two > 1e-9; days += three + two) {
      [three, two] = [three * (1 - 3 / 1000) + two / 10, (three * 3) / 1000 + two * (1 - 1 / 10 - 2 / 1000)];
    }
    expect(days / 17_500).toBeCloseTo(1, 3);
  });
});

describe("every arrow is a containment", () => {
  const system = { inputs: [1, 2, 4, 8], f: 2, rounds: 3, properties: [] };
  const slots: Slot[] = range(1, 3).flatMap((round) =>
    range(1, 4).flatMap((from) => range(1, 4).flatMap((to) => (from === to ? [] : { round, from, to }))),
  );

  /** The proof's imitation, in the harsher model's own faults. */
  function imitation(original: Execution, harsher: FailureModelName): Fault[] {
    const { blames, choices } = failureModels[harsher];
    if (choices.includes("crash")) return original.faults;
    const links = original.snapshots[0].faultyLinks;
    const isSpoilt = ({ from, to }: Slot) =>
      original.faulty.includes(from) || links.some((link) => link.includes(from) && link.includes(to));
    const faults = slots.filter(isSpoilt).flatMap((slot) => {
      const message = viewOf(original, slot.to).inboxes[slot.round - 1]?.get(slot.from);
      if (choices.includes("forge"))
        return original.faulty.includes(slot.to) ? [] : forge({ ...slot, message });
      if (message !== undefined) return [];
      return choices.includes("late") ? late({ ...slot, by: 3 }) : drop(slot);
    });
    const missed = choices.includes("miss") ? original.faults.filter(({ kind }) => kind === "miss") : [];
    const elsewhere = missed.filter((fault) => !isSpoilt(fault as Slot));
    return [...(blames === "process" ? original.faulty.map(faulty) : []), ...faults, ...elsewhere];
  }

  test.each(directContainments())("$milder in $harsher", ({ milder, harsher, sameScript }) => {
    for (const seed of range(1, 25)) {
      const original = run(rollCall, { ...system, failures: milder, adversary: randomAdversary(seed) });
      const nonfaulty = range(1, 4).filter((id) => !original.faulty.includes(id));
      for (const adversary of [imitation(original, harsher), ...(sameScript ? [original.faults] : [])]) {
        const copy = run(rollCall, { ...system, failures: harsher, adversary });
        expect(copy.faulty).toEqual(original.faulty);
        expect(inboxes(copy, nonfaulty)).toEqual(inboxes(original, nonfaulty));
      }
    }
  });
});

describe("no arrow is missing", () => {
  const slotsOf = (pairs: number[][]) =>
    [1, 2].flatMap((round) => pairs.map(([from, to]) => ({ round, from, to })));
  const outgoing = slotsOf([
    [1, 2],
    [1, 3],
  ]);
  const incoming = slotsOf([
    [2, 1],
    [3, 1],
  ]);
  const mistimings = (slot: Slot) => [
    [],
    [late(slot)],
    [slot.round === 1 ? late({ ...slot, by: 2 }) : early(slot)],
  ];

  /** Everything that p1 can do in two rounds. */
  const scripts: Partial<Record<FailureModelName, Fault[][]>> = {
    crash: [
      [],
      ...[1, 2].flatMap((round) =>
        [...subsets([2, 3])].map((reaches) => [crash({ round, process: 1, reaches })]),
      ),
    ],
    "receive-omission": [...subsets(incoming.map(miss))],
    "general-omission": [...subsets([...outgoing.map(drop), ...incoming.map(miss)])],
    timing: [...sequences([0, 1, 2], 4)].map((picks) =>
      picks.flatMap((pick, i) => mistimings(outgoing[i])[pick]),
    ),
  };
  const canImitate = (failures: FailureModelName, original: Execution) =>
    scripts[failures]!.some((script) =>
      sameData(inboxes(inject(failures, script), [2, 3]), inboxes(original, [2, 3])),
    );

  const toThird = { round: 1, from: 1, to: 3 };
  const witnesses = {
    "fail-stop": crash({ round: 1, process: 1, reaches: [2] }),
    "send-omission": drop(toThird),
    "receive-omission": miss({ round: 1, from: 3, to: 1 }),
    "authenticated-byzantine": forge({ ...toThird, message: [sign(0, { id: 1 })] }),
  };

  test.each([
    ["fail-stop", "receive-omission", false],
    ["send-omission", "crash", false],
    ["receive-omission", "timing", false],
    ["authenticated-byzantine", "general-omission", false],
    ["fail-stop", "timing", true],
    ["receive-omission", "general-omission", true],
  ] as const)("whether the execution under %s has an imitation under %s: %s", (model, other, expected) => {
    expect(canImitate(other, inject(model, [witnesses[model]]))).toBe(expected);
  });

  test("a traitor can imitate an early message only by forging a signature", () => {
    const original = inject("timing", [early({ round: 2, from: 1, to: 2 })]);
    const lies = viewOf(original, 2).inboxes.map((inbox, index) =>
      forge({ round: index + 1, from: 1, to: 2, message: inbox.get(1) }),
    );
    expect(cannotTellApart(original, inject("byzantine", lies))).toEqual([2, 3]);
    expect(() => inject("authenticated-byzantine", lies)).toThrow(/signature/);
  });

  test("fail-stop and crash differ in the notice, and not in the messages", () => {
    const [told, untold] = (["fail-stop", "crash"] as const).map((model) =>
      viewOf(inject(model, [witnesses["fail-stop"]]), 2),
    );
    expect(told.inboxes).toEqual(untold.inboxes);
    expect([told.stopped, untold.stopped]).toEqual([
      [[], [1]],
      [[], []],
    ]);
  });

  test("a crashed link is dead both ways for good, and makes no process faulty", () => {
    const execution = inject("link-crash", [cut({ round: 1, link: [1, 3] })]);
    const senders = inboxes(execution, [1, 3]).map((rounds) =>
      rounds.map((inbox) => [...inbox.keys()].join("")),
    );
    expect(senders).toEqual([
      ["12", "12"],
      ["23", "23"],
    ]);
    expect(execution.faulty).toEqual([]);
  });
});

describe("algorithms against models", () => {
  const verdictOf = (algorithm: Algorithm<any, any>, failures: FailureModelName) =>
    search(algorithm, { n: 5, f: 1, failures }).verdict;

  test("trap: voting survives receive omission and not a crash, so receive omission is not above crash", () => {
    expect(verdictOf(tripleModularRedundancy, "receive-omission")).toBe("holds");
    expect(verdictOf(tripleModularRedundancy, "crash")).toBe("violated");
  });

  test.each([tripleModularRedundancy, floodSet, floodOnce, phaseKing])(
    "$name's verdicts respect every arrow",
    (algorithm) => {
      for (const { milder, harsher } of directContainments()) {
        if ([milder, harsher].some((name) => name.endsWith("timing"))) continue;
        expect([verdictOf(algorithm, milder), verdictOf(algorithm, harsher)]).not.toEqual([
          "violated",
          "holds",
        ]);
      }
    },
  );

  test.each(["timing", "link-timing"] as const)("%s can be sampled, but never proved", (failures) => {
    expect(() => verdictOf(phaseKing, failures)).toThrow(/cannot be searched exhaustively/);
    expect(search(phaseKing, { n: 5, f: 1, failures, samples: 20 })).toMatchObject({
      verdict: "inconclusive",
      reason: "sampled",
    });
  });

  test.each([floodSet, floodOnce])("delays break $name", (algorithm: Algorithm<any, any>) => {
    const adversary = [2, 3, 4, 5].flatMap((to) => [
      late({ round: 1, from: 1, to, by: to === 2 ? 1 : 2 }),
      ...(to === 2 ? [] : [late({ round: 2, from: 1, to })]),
    ]);
    const { decisions } = run(algorithm, { inputs: [0, 1, 1, 1, 1], f: 1, failures: "timing", adversary });
    expect(decisions.slice(1)).toEqual([0, 1, 1, 1]);
  });
});
