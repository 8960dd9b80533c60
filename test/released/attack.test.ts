import {
  attackChain,
  deliverOnly,
  drop,
  explain,
  floodSet,
  informationLevels,
  pathGraph,
} from "consensus-lab";
import { exactDisagreement, sampledDisagreement, worstDisagreement } from "consensus-lab";
import { coordinatedAttack, randomAttack, run, runAttack, search, withCoins } from "consensus-lab";
import { expect } from "vitest";
import { pin } from "./pin.js";
import { always, guessing } from "./subjects.js";

const inputs = [1, 1];
const adversary = [drop({ round: 3, from: 1, to: 2 })];
const graph = pathGraph(3);
const onPath = { inputs: [1, 1, 1], graph, rounds: 3, adversary };
const lossy = { f: 0, failures: "lossy-links", properties: coordinatedAttack } as const;

/** The worst case, without saying which of the equally bad patterns is found. */
function worst(algorithm, options) {
  const result = worstDisagreement(algorithm, options);
  const { kind, system, probability, inputs, adversary, tosses, example, flaw } = result;
  const setting = { rounds: options.rounds, graph: options.graph };
  expect(exactDisagreement(algorithm, { ...setting, inputs, adversary })).toMatchObject({
    probability,
    tosses,
  });
  expect(explain(result)).toContain(result.algorithm);
  const broken = (tossed) => {
    if (!tossed) return undefined;
    const { coins, execution } = tossed;
    const again = runAttack(algorithm, {
      ...setting,
      coins,
      inputs: execution.inputs,
      adversary: execution.faults,
    });
    expect(again).toEqual(execution);
    return execution.violations[0].property;
  };
  const summary = {
    losses: adversary.length,
    tosses: tosses.length,
    example: broken(example),
    flaw: broken(flaw),
  };
  return { kind, algorithm: result.algorithm, system, probability, ...summary };
}

const headline = (result) => explain(result).split("\n")[0];

pin("attack", {
  "worstDisagreement of RandomAttack": () => worst(randomAttack(4), { n: 2 }),
  "worstDisagreement of three": () => worst(randomAttack(2), { n: 3, steps: Infinity }),
  "worstDisagreement on a graph": () => worst(randomAttack(4, graph), { n: 3, graph }),
  "worstDisagreement with weighted coins": () => worst(guessing, { n: 2 }),
  "worstDisagreement with rounds and no coins": () => worst(floodSet, { n: 2, rounds: 3 }),
  "worstDisagreement finds invalid decisions": () => worst(always(0), { n: 2 }),
  "worstDisagreement finds missing decisions": () => worst(always(undefined), { n: 2 }),

  "exactDisagreement, in full": () => exactDisagreement(randomAttack(3), { inputs, adversary }),
  "exactDisagreement with no loss": () => exactDisagreement(guessing, { inputs }),
  "exactDisagreement with a graph and rounds": () => exactDisagreement(randomAttack(4, graph), onPath),
  "exactDisagreement against a strategy that sees the coins": () =>
    exactDisagreement(guessing, {
      inputs,
      adversary: ({ stateOf }) =>
        [1, 2]
          .filter((to) => stateOf(to).guess === 0)
          .slice(0, 1)
          .map((to) => drop({ round: 1, from: 3 - to, to })),
    }),

  "sampledDisagreement, in full": () =>
    sampledDisagreement(randomAttack(3), { inputs, adversary, trials: 5, seed: 1 }),
  "sampledDisagreement with a lossRate": () =>
    sampledDisagreement(randomAttack(3), { inputs, lossRate: 0.3, trials: 90, seed: "seed" }),
  "sampledDisagreement with a graph and rounds": () =>
    sampledDisagreement(randomAttack(4, graph), { ...onPath, trials: 30, seed: 2 }),

  attackChain: () => attackChain(floodSet),
  "attackChain with rounds": () => attackChain(floodSet, { rounds: 3 }),
  "attackChain down to the inputs": () => attackChain(always(1)),
  "attackChain withCoins": () => attackChain(withCoins(randomAttack(3), [2])),

  "runAttack with coins": () => runAttack(randomAttack(3), { inputs, adversary, coins: [3] }),
  "runAttack with a graph and rounds": () => runAttack(floodSet, onPath),
  "runAttack with deliverOnly": () => {
    const execution = runAttack(floodSet, {
      inputs,
      rounds: 2,
      adversary: deliverOnly([
        [1, 2, 1],
        [2, 1, 2],
      ]),
    });
    return { faults: execution.faults, levels: informationLevels(execution) };
  },
  "run withCoins": () => {
    const fixed = withCoins(guessing, [1, 0]);
    const { decisions } = run(fixed, { ...lossy, inputs, adversary: deliverOnly([]) });
    return { name: fixed.name, coins: fixed.coins, symmetric: fixed.symmetric, decisions };
  },
  "search withCoins": () => {
    const { verdict, property, claims } = search(withCoins(randomAttack(3), [2]), { ...lossy, n: 2 });
    return { verdict, property, claims };
  },

  "explain a chain": () => headline(attackChain(floodSet)),
  "explain an exact probability": () => headline(exactDisagreement(guessing, { inputs })),
  "explain an estimate": () => headline(sampledDisagreement(guessing, { inputs, trials: 5, seed: 1 })),
});
