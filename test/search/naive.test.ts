import { agreement, run, search, termination, validity } from "consensus-lab";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { arbitraryAlgorithms, floodingAlgorithms, signing } from "../support/generated.js";
import { broken, naiveEndings } from "../support/naive.js";

const PATH = [
  [1, 2],
  [2, 3],
];

const SYSTEMS: any[] = [
  { failures: "crash", n: 3, f: 2 },
  { failures: "crash", n: 4, f: 1 },
  { failures: "crash", n: 3, f: 1, values: [0, 1, 2] },
  { failures: "crash", n: 3, f: 1, graph: PATH },
  { failures: "fail-stop", n: 3, f: 2 },
  { failures: "send-omission", n: 3, f: 1 },
  { failures: "receive-omission", n: 3, f: 1 },
  { failures: "general-omission", n: 3, f: 1 },
  { failures: "byzantine", n: 3, f: 1 },
  { failures: "authenticated-byzantine", n: 3, f: 1 },
  { failures: "link-crash", n: 3, f: 2 },
  { failures: "link-omission", n: 3, f: 1 },
  { failures: "link-byzantine", n: 2, f: 1 },
  { failures: "lossy-links", n: 3, f: 0, graph: PATH },
];

describe.each(SYSTEMS.map((system) => [JSON.stringify(system), system]))(
  "against a naive enumeration: %s",
  (_, system) => {
    const { failures, n, ...rest } = system;
    const adapted = (algorithms) =>
      failures === "authenticated-byzantine" ? algorithms.map(signing) : algorithms;

    test("the search reaches exactly the same endings", () => {
      const keyOf = ({ inputs, faulty, decisions, states, links }) =>
        JSON.stringify([inputs, faulty, decisions, states, links]);
      const compare = (algorithm) => {
        const reached = new Set();
        const note = ({ processes, faultyLinks }) => {
          const column = (field) => processes.map((process) => process[field]);
          const faulty = processes.filter((process) => process.faulty).map(({ id }) => id);
          reached.add(
            keyOf({
              inputs: column("input"),
              faulty,
              decisions: column("decision"),
              states: column("state"),
              links: faultyLinks.length,
            }),
          );
          return true;
        };
        expect(search(algorithm, { ...system, properties: [{ name: "note", holds: note }] }).verdict).toBe(
          "holds",
        );
        expect([...reached].sort(), algorithm.name).toEqual(
          [...new Set(naiveEndings(algorithm, { ...system, rounds: 2 }).map(keyOf))].sort(),
        );
      };
      fc.assert(fc.property(adapted(arbitraryAlgorithms), compare), {
        seed: 1,
        numRuns: 6,
        endOnFailure: true,
      });
    });

    test("each property has the same verdict, and a counterexample that is minimal", () => {
      const compare = (algorithm) => {
        const rounds = Math.min(algorithm.rounds(system), failures === "crash" ? 3 : 2);
        const endings = naiveEndings(algorithm, { ...system, rounds });
        for (const property of [agreement, validity, termination]) {
          const bad = endings.filter((ending) => broken(ending, failures).includes(property.name));
          const { verdict, counterexample } = search(algorithm, {
            ...system,
            rounds,
            properties: [property],
          });
          expect(verdict, `${algorithm.name}: ${property.name}`).toBe(bad.length > 0 ? "violated" : "holds");
          if (!counterexample) continue;

          const { inputs, faults, faulty } = counterexample;
          const replay = (adversary) =>
            run(algorithm, { ...rest, failures, rounds, inputs, adversary, properties: [property] })
              .violations.length;
          expect(inputs).toHaveLength(n);
          expect(faulty.length).toBe(Math.min(...bad.map((ending) => ending.faulty.length)));
          expect(replay(faults)).toBe(1);
          for (const fault of faults) expect(replay(faults.filter((other) => other !== fault))).toBe(0);
        }
      };
      fc.assert(fc.property(adapted(fc.oneof(arbitraryAlgorithms, floodingAlgorithms)), compare), {
        seed: 2,
        numRuns: 10,
        endOnFailure: true,
      });
    });
  },
);

test("chains of crashes, which the search prunes, give the same verdicts", () => {
  const verdicts = new Set();
  const compare = (algorithm) => {
    const system = { failures: "crash", n: 4, f: 2, rounds: algorithm.rounds({ f: 2 }) } as const;
    const fails = naiveEndings(algorithm, system).some((ending) => broken(ending, "crash").length > 0);
    verdicts.add(fails);
    expect(search(algorithm, system).verdict, algorithm.name).toBe(fails ? "violated" : "holds");
  };
  fc.assert(fc.property(floodingAlgorithms, compare), { seed: 5, numRuns: 8, endOnFailure: true });
  expect(verdicts.size).toBe(2);
});
