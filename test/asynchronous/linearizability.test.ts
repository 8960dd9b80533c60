import { explore, linearizable, range, sharedQueue, sharedRegister } from "consensus-lab";
import fc from "fast-check";
import { expect, test } from "vitest";

function* permutations(items) {
  if (items.length === 0) yield [];
  for (const [index, item] of items.entries())
    for (const rest of permutations(items.toSpliced(index, 1))) yield [item, ...rest];
}

/** The definition: some order of all the finished operations, and of any of the others, respects time and the object. */
function byDefinition(operations, object) {
  return [...permutations(operations)].some((order) =>
    range(0, order.length).some((length) => {
      const taken = order.slice(0, length);
      let value = object.initial;
      return (
        order.slice(length).every(({ end }) => end === undefined) &&
        taken.every(({ invoke: [name, ...parameters], start, end, response }, place) => {
          const outcome = object.operations[name](value, ...parameters);
          value = outcome.value;
          return (
            !taken.slice(place).some((later) => later.end < start) &&
            (end === undefined || outcome.response === undefined || outcome.response === response)
          );
        })
      );
    }),
  );
}

test.each([
  ["a register", sharedRegister(0), "write", "read"],
  ["a queue", sharedQueue(), "enqueue", "dequeue"],
])("generated histories of %s are judged as the definition has it", (_, object, change, query) => {
  const seen = new Set();
  const moves = fc.array(
    fc.tuple(fc.integer({ min: 1, max: 3 }), fc.boolean(), fc.constantFrom(0, 1, 2, null)),
    { maxLength: 9, size: "max" },
  );
  const agrees = (drawn) => {
    const operations = [];
    const history = drawn.map(([process, changes, value], time) => {
      const open = operations.find(
        (operation) => operation.process === process && operation.end === undefined,
      );
      if (open) return { process, respond: Object.assign(open, { end: time, response: value }).response };
      const invoke = changes ? [change, value] : [query];
      operations.push({ process, invoke, start: time });
      return { process, invoke };
    });
    const expected = byDefinition(operations, object);
    seen.add(expected);
    expect(linearizable(object).violation({ history } as any) === undefined).toBe(expected);
  };
  fc.assert(fc.property(moves, agrees), { seed: 4, numRuns: 400 });
  expect(seen.size).toBe(2);
});

/** p1 writes 1 to all three, and p2 and then p3 read from a majority. Each holds a copy, whose value is its own timestamp. */
const register = (writesBack): any => {
  const ask = (state, phase, value) => ({
    state: { ...state, phase, value, replies: 0 },
    broadcast: [[phase, value]],
  });
  const read = (state) => ({ ...ask(state, "query", 0), history: [{ invoke: ["read"] }] });
  return {
    name: "register",
    start: (_input, { id }) =>
      id === 1
        ? { ...ask({ copy: 0 }, "store", 1), history: [{ invoke: ["write", 1] }] }
        : id === 2
          ? read({ copy: 0 })
          : { state: { copy: 0 } },
    receive(state, [type, value], from, { id }) {
      if (type === "your turn") return read(state);
      if (type === "query") return { state, send: [{ to: from, message: ["query done", state.copy] }] };
      if (type === "store")
        return {
          state: { ...state, copy: Math.max(state.copy, value) },
          send: [{ to: from, message: ["store done", 0] }],
        };
      if (type !== `${state.phase} done`) return { state };
      const latest = Math.max(state.value, value);
      if (state.replies === 0) return { state: { ...state, value: latest, replies: 1 } };
      if (state.phase === "query" && writesBack) return ask(state, "store", latest);
      const send = id === 2 ? [{ to: 3, message: ["your turn"] }] : [];
      return { state: { copy: state.copy }, send, history: [{ respond: latest }] };
    },
    decide: () => undefined,
  };
};

test("a quorum register is linearizable only if its readers write back", () => {
  const options = { inputs: [0, 0, 0], safety: true, properties: [linearizable(sharedRegister(0))] };
  expect(explore(register(true), options).verdict).toBe("holds");
  expect(explore(register(false), options).counterexample.violations[0].explanation).toMatch(
    /p2's read\(\) returns 1;.* p3's read\(\) returns 0/,
  );
});
