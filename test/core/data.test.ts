import { isDeepStrictEqual } from "node:util";
import { sameData, seeded } from "consensus-lab";
import fc from "fast-check";
import { expect, test } from "vitest";
import { copy, keyOf } from "#lib/core/data.js";
import { fromJson, toJson } from "#lib/core/json.js";
import { Codec } from "#lib/sandbox/codec.js";
import { Hasher, identical } from "#lib/checker/tables/identity.js";

const settings = {
  withSet: true,
  withMap: true,
  withBigInt: true,
  withSparseArray: true,
  maxDepth: 3,
  maxKeys: 3,
};
const plainData = fc.anything({ ...settings, key: fc.constantFrom("a", "b", "$", "of", "__proto__", "1") });
const fewValues = fc.anything({
  ...settings,
  maxDepth: 1,
  maxKeys: 2,
  values: [fc.constantFrom(0, -0, "0", "", null, undefined)],
  key: fc.constantFrom("a", "b"),
});
const codec = new Codec(() => () => undefined);

test.each([
  ["copy", copy],
  ["JSON", (value) => fromJson(JSON.parse(JSON.stringify(toJson(value))))],
  ["the sandbox's codec", (value) => codec.decode(codec.encode(value))],
])("%s loses nothing, order included", (_, roundTrip) => {
  const survives = (value) =>
    isDeepStrictEqual(roundTrip(value), value) && keyOf(roundTrip(value)) === keyOf(value);
  fc.assert(fc.property(plainData, survives), { seed: 1, numRuns: 400 });
});

test("keys, hashes and the identity test agree on which values are the same", () => {
  const agree = (a, b) => {
    const same = JSON.stringify(toJson(a)) === JSON.stringify(toJson(b));
    expect([keyOf(a) === keyOf(b), identical(a, b), identical(a, copy(a))]).toEqual([same, same, true]);
    expect(new Hasher().hash(a)).toBe(new Hasher().hash(copy(a)));
  };
  fc.assert(fc.property(fewValues, fewValues, agree), { seed: 1, numRuns: 3000 });
});

test("sameData ignores the order of Sets, Maps and objects, and not of arrays", () => {
  expect(
    sameData(
      {
        a: new Set([0, 1]),
        b: new Map([
          [1, 2],
          [3, 4],
        ]),
      },
      {
        b: new Map([
          [3, 4],
          [1, 2],
        ]),
        a: new Set([1, 0]),
      },
    ),
  ).toBe(true);
  for (const [a, b] of [
    [
      [0, 1],
      [1, 0],
    ],
    [new Set([0]), [0]],
    [new Map([[1, 2]]), new Map([[2, 1]])],
    [0, "0"],
    [null, undefined],
  ]) {
    expect(sameData(a, b)).toBe(false);
  }
});

test("seeded randomness is Alea's published sequence", () => {
  expect(seeded("hello.").fraction()).toBe(0.4783254903741181);
});
