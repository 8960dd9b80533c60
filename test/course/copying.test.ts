import { expect, test } from "vitest";
import { assignmentNames, loadAssignment } from "#lib/course/assignment.js";
import * as library from "#lib/portable.js";
import { ROOT } from "../support/course.js";

// An answer may not import these, but a student can type any of them out.
const candidates = Object.entries({
  ...library,
  "dolevStrongBroadcast(1)": library.dolevStrongBroadcast(1),
  "randomAttack(4)": library.randomAttack(4),
  "benOr(1)": library.benOr(1),
}).filter(([name]) => name !== "toSvg"); // It would fail later, in a promise.

function meets(answer, { check }, cases) {
  try {
    return cases.every((testCase) => check(answer, structuredClone(testCase)) === undefined);
  } catch {
    return false;
  }
}

test.each(assignmentNames(ROOT))("nothing copied from the library earns a point in %s", async (name) => {
  const { exercises } = await loadAssignment(ROOT, name, { hidden: false });
  const earned = exercises.flatMap(({ id, criteria, cases }) =>
    criteria
      .filter(({ requires }) => !requires)
      .flatMap((criterion) =>
        candidates
          .filter(([, answer]) => meets(answer, criterion, cases))
          .map(([copied]) => `${copied} meets ${id}: ${criterion.id}`),
      ),
  );
  expect(earned).toEqual([]);
});

test("a right answer, handed over in the same way, does earn one", async () => {
  const { exercises } = await loadAssignment(ROOT, "02-floodset", { hidden: false });
  const { criteria, cases } = exercises.find(({ id }) => id === "hiding-chain");
  const { crash, range } = library;
  const chain = (n, f) => ({
    inputs: range(1, n).map((id) => (id === 1 ? 0 : 1)),
    adversary: range(1, f).map((k) => crash({ round: k, process: k, reaches: [k + 1] })),
  });
  expect(meets(chain, criteria[0], cases)).toBe(true);
});
