// The playground is bundled from its source, and so is tested from there.
import { expect, test } from "vitest";
import { crash, range, seeded, type FailureModelName } from "consensus-lab";
import { failureModels } from "#lib/rounds/failure-models.js";
import { InputError } from "../../lib/core/errors.js";
import { addressOf, scenarioAt } from "../../lib/site/browser/playground/address.js";
import { CATALOGUE } from "../../lib/site/browser/playground/catalogue.js";
import { findViolation } from "../../lib/site/browser/playground/find-violation.js";
import { messageMenu, processMenu } from "../../lib/site/browser/playground/moves.js";
import { objectionTo, play, type Scenario } from "../../lib/site/browser/playground/scenario.js";
import { slotsOf } from "../../lib/site/browser/playground/slots.js";

test.for(CATALOGUE.map(({ algorithm }) => algorithm.name))(
  "%s: every move is played or refused by the referee, and survives the URL",
  (algorithm) => {
    const random = seeded(1);
    for (const failures of Object.keys(failureModels) as FailureModelName[]) {
      let scenario: Scenario = { algorithm, inputs: [0, 1, 1, 0], f: 2, failures, faults: [] };
      let played = 0;
      for (let click = 0; click < 12; click++) {
        const execution = play(scenario);
        const rounds = range(1, execution.system.rounds);
        const slots = rounds.flatMap((round) => slotsOf(scenario, execution, round));
        const { round, from, to } = random.pick(slots);
        const { moves } =
          click % 4 === 3 ? processMenu(scenario, from, round) : messageMenu(scenario, { round, from, to });
        if (moves.length === 0) continue;
        const next = { ...scenario, faults: random.pick(moves).faults };
        const objection = objectionTo(next);
        if (objection !== undefined) {
          expect(objection).toMatch(/but f is 2|signature|ahead of the other/);
          continue;
        }
        expect(scenarioAt(addressOf(next))).toEqual(next);
        scenario = next;
        played += 1;
      }
      expect(played).toBeGreaterThan(0);
    }
  },
);

const FLOODSET: Scenario = { algorithm: "floodset", inputs: [1, 1, 1], f: 1, failures: "crash", faults: [] };

test.for(Object.keys(failureModels) as FailureModelName[])(
  "%s: the search answers, and a violation is one when its link is opened",
  (failures) => {
    // In one round, any fault that keeps a 0 from just one nonfaulty process splits the decision.
    const { state, found } = findViolation({ ...FLOODSET, failures, rounds: 1 });
    expect(state).toBe(failures === "receive-omission" ? "holds" : "violated");
    if (found) expect(play(scenarioAt(addressOf(found))).violations).not.toEqual([]);
  },
);

test("timing faults are only sampled, so the search never says that they are survived", () => {
  const { state, text } = findViolation({ ...FLOODSET, failures: "timing", f: 0 });
  expect(state).toBe("inconclusive");
  expect(text).toContain("A sample proves nothing");
});

test("a link is refused wherever it is cut short", () => {
  const address = addressOf({ ...FLOODSET, rounds: 1, faults: [crash({ round: 1, process: 1 })] });
  for (const length of range(1, address.length - 1))
    expect(() => scenarioAt(address.slice(0, length))).toThrow(InputError);
});
