// The tuned search against the plain explorer, on generated algorithms and generated properties.
import { agreement, pathGraph, range, search, termination, uniformAgreement, validity } from "consensus-lab";
import { expect, test } from "vitest";
import { Budget } from "#lib/checker/budget.js";
import { Explorer } from "#lib/checker/explorer.js";
import { PlainSpace } from "#lib/checker/transition-system.js";
import { systemFor } from "#lib/rounds/system.js";
import { Rounds } from "#lib/rounds/transition-system.js";
import { CLAIMS_PER_SYSTEM, lookalike, table, tally } from "../support/differential.js";
import { signing } from "../support/generated.js";

const SIZES = {
  crash: [[2, 1], [3, 1], [3, 2], [4, 1], [4, 2]],
  "fail-stop": [[2, 1], [3, 1], [3, 2]],
  "send-omission": [[2, 1], [3, 1]],
  "receive-omission": [[2, 1], [3, 1], [3, 2]],
  "general-omission": [[2, 1], [3, 1]],
  byzantine: [[2, 1], [3, 1], [3, 2]],
  "authenticated-byzantine": [[2, 1], [3, 1], [3, 2]],
  "link-crash": [[2, 1], [3, 1], [3, 2]],
  "link-omission": [[2, 1], [3, 1]],
  "link-byzantine": [[2, 1], [3, 1]],
  "lossy-links": [[2, 0], [3, 0]],
}; // prettier-ignore

/** It means nothing, and has a random choice of the habits that each shortcut depends on. */
function generatedAlgorithm(random, seed) {
  const symmetric = random.chance(0.3);
  const habit = (chance) => !symmetric && random.chance(chance);
  const [usesId, usesIdRarely, perReceiver, usesStopped] = [habit(0.3), habit(0.3), habit(0.3), habit(0.5)];
  const [usesRound, inPlace, tosses] = [random.chance(0.5), random.chance(0.3), random.chance(0.2)];
  const [states, rarity] = [random.between(2, 4), random.pick([2, 5, 40])];
  const reading = symmetric
    ? "sorted"
    : random.pick(["values", "values", "entries", "rarely", "cloned", "caught", "king", "kings"]);
  const read = (inbox, x, context) => {
    if (reading === "king") return [inbox.get(usesRound ? context.round : 1), x === 2 && inbox.size];
    if (reading === "kings") return inbox.has(2) ? inbox.get(2) : x === 1 && inbox.get(1);
    if (reading === "entries" || (reading === "rarely" && inbox.size < 3 && x === 1)) return [...inbox];
    if (reading === "cloned") return [...structuredClone(inbox)];
    try {
      if (reading === "caught") return [...inbox.keys()];
    } catch {
      return [];
    }
    return reading === "sorted" ? [...inbox.values()].map(String).sort() : [...inbox.values()];
  };
  return {
    name: "generated",
    symmetric,
    rounds: () => 2,
    ...(tosses && { coins: (context) => (symmetric || context.id === 1 ? [0, 1] : []) }),
    start: (input, context, coin = 0) => ({ x: [(input + coin + (usesId ? context.id : 0)) % states] }),
    send(state, to, context) {
      const pick = table(
        4,
        seed,
        state.x,
        perReceiver && to,
        usesId && context.id,
        usesRound && context.round,
      );
      return [undefined, 0, 1, state.x][pick];
    },
    receive(state, inbox, context) {
      const id = (usesId || (usesIdRarely && inbox.size === 1)) && context.id;
      const known = [id, usesRound && context.round, usesStopped && context.stopped];
      const x = table(states, seed, state.x, read(inbox, state.x[0], context), known);
      if (!inPlace) return { x: [x] };
      for (const message of inbox.values()) if (Array.isArray(message)) message.push("scribble");
      state.x[0] = x;
      return state;
    },
    decide(state, context) {
      if (context.round < context.rounds && table(3, seed, "early", state.x) > 0) return undefined;
      return Number(table(rarity, seed, "decide", state.x, usesId && context.id) === 0);
    },
    forgeries: (_from, to) => (perReceiver && to === 1 ? [0] : [0, [1]]),
  };
}

function generatedSystem(random, seed) {
  const failures = random.pick(Object.keys(SIZES));
  const [n, f] = random.pick(SIZES[failures]);
  const isLarge =
    n === 4 || (n === 3 && ["general-omission", "link-byzantine", "lossy-links"].includes(failures));
  const onPath = (n === 3 && failures === "lossy-links") || (n === 3 && random.chance(0.2));
  const filtered = random.chance(isLarge ? 0.5 : 0.15);
  return {
    ...{ n, f, failures, rounds: isLarge ? random.between(1, 2) : random.between(1, 3) },
    ...(onPath && { graph: pathGraph(n) }),
    ...(n === 2 && random.chance(0.3) && { values: [0, 1, 2] }),
    ...(filtered && { inputFilter: (inputs) => !inputs.some(Boolean) || table(3, seed, inputs) === 0 }),
  };
}

const FIELDS = ["input", "state", "decision", "decision", "decidedIn", "crashedIn", "messages", "faulty"];

function generatedLook(random, n, symmetric) {
  const [field, other, process] = [random.pick(FIELDS), random.pick(FIELDS), random.between(0, n - 1)];
  const asMultiset = (views) => views.map((view) => JSON.stringify([view[field], view[other]])).sort();
  const anonymous = [
    ({ processes }) => asMultiset(processes),
    ({ nonfaulty }) => asMultiset(nonfaulty),
    ({ round }) => round,
  ];
  const others = [
    ({ processes }) => processes[process][field],
    ({ processes }) => processes[process][field],
    ({ processes }) => processes.map((view) => view[field]),
    ({ nonfaulty }) => nonfaulty.map((view) => view[field]),
    ({ faultyLinks }) => faultyLinks,
  ];
  return random.pick(symmetric ? anonymous : [...anonymous, ...others]);
}

function everySnapshot(algorithm, { inputFilter = () => true, ...options }: any) {
  const budget = new Budget();
  const space = new PlainSpace(new Rounds(algorithm, systemFor(algorithm, options), inputFilter), budget);
  new Explorer(space, budget).find(() => false);
  return range(0, space.size - 1).map((state) => space.stateAt(state).simulation.snapshot());
}

function compare(random, seed) {
  const system: any = generatedSystem(random, seed);
  const plain = generatedAlgorithm(random, seed);
  const algorithm = system.failures === "authenticated-byzantine" ? signing(plain) : plain;
  const snapshots = everySnapshot(algorithm, system);
  const last = snapshots.filter(({ round }) => round === system.rounds);

  return range(1, CLAIMS_PER_SYSTEM).map(() => {
    const when = random.pick(["properties", "properties", "invariants", "sometimes"]);
    const judged = when === "properties" ? last : snapshots;
    const symmetric = algorithm.symmetric && random.chance(0.7);
    const looks = range(1, random.between(1, 4)).map(() => generatedLook(random, system.n, symmetric));
    const matches = lookalike(judged, looks, random);
    const own = { name: "own", symmetric, holds: (snapshot) => matches(snapshot) === (when === "sometimes") };
    const claim = random.chance(0.25)
      ? random.pick([agreement, validity, termination, uniformAgreement])
      : own;
    const found: any = search(algorithm, { ...system, symmetry: true, properties: [], [when]: [claim] });

    const bad = judged.filter((snapshot) => !claim.holds(snapshot));
    const isTrue = when === "sometimes" ? bad.length < judged.length : bad.length === 0;
    expect(found.verdict).toBe(isTrue ? "holds" : "violated");
    if (found.counterexample) {
      const fewest = Math.min(...bad.map(({ nonfaulty }) => system.n - nonfaulty.length));
      expect(found.counterexample.faulty).toHaveLength(fewest);
      expect(system.inputFilter?.(found.counterexample.inputs) ?? true).toBe(true);
    }
    if (when === "sometimes" && isTrue) expect(found.witnesses[0].run.snapshots.some(claim.holds)).toBe(true);
    return `${system.failures} ${found.verdict}`;
  });
}

test("in every model that can be searched, the verdicts are the same", { timeout: 0 }, () => {
  const counts = tally("rounds", compare);
  const expected = Object.keys(SIZES).flatMap((failures) => [`${failures} holds`, `${failures} violated`]);
  expect(Object.keys(counts).sort()).toEqual(expected.sort());
});
