import { range } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { literal } from "../core/format.js";
import { seeded, type Seed } from "../core/random.js";
import { requireKnownOptions, requireWholeNumber } from "../core/validate.js";
import type { System } from "../rounds/system.js";
import type { RandomisedAlgorithm } from "../rounds/algorithm.js";
import { coinsIn } from "../rounds/coins.js";
import { disagree } from "./problem.js";
import {
  ATTACK_OPTIONS,
  attackSystem,
  decisionsAfter,
  losing,
  requireOrders,
  type AttackOptions,
} from "./run-attack.js";

const MOST_TRIALS = 1_000_000;
const CHECKPOINTS = 20;
/** A normal variable is within this many standard deviations of its mean 95% of the time. */
const Z = 1.959964;

export interface SampledDisagreementOptions<State = unknown, Message = unknown> extends AttackOptions<
  State,
  Message
> {
  /** How many runs: at most 1,000,000. */
  trials: number;
  seed: Seed;
  /** In place of an adversary: each message is lost with this probability, afresh in every run. */
  lossRate?: number;
}

/** What some runs say of a probability. `low` and `high` are the ends of its 95% Wilson confidence interval. */
export interface DisagreementEstimate {
  trials: number;
  disagreements: number;
  estimate: number;
  low: number;
  high: number;
}

/** The result of a simulation. As the last value of a cell, it is explained and drawn. */
export interface SampledDisagreement extends DisagreementEstimate {
  kind: "sampled-disagreement";
  algorithm: string;
  system: System;
  inputs: number[];
  /** The estimate as it stood at up to 20 points along the way. */
  history: DisagreementEstimate[];
}

/** Estimates the probability of disagreement against one adversary, by tossing the coins and running many times. */
export function sampledDisagreement<State, Message, Coin>(
  algorithm: RandomisedAlgorithm<State, Message, Coin>,
  options: SampledDisagreementOptions<State, Message>,
): SampledDisagreement {
  requireKnownOptions("sampledDisagreement", options, [...ATTACK_OPTIONS, "trials", "seed", "lossRate"]);
  const { trials, seed, lossRate, ...setting } = options;
  const system = attackSystem(algorithm, requireOrders(setting.inputs), setting);
  requireWholeNumber("trials", trials, 1, MOST_TRIALS);
  const [forCoins, forLosses] = [seeded(seed, "coins"), seeded(seed, "losses")];
  if (lossRate !== undefined) {
    requireLossRate(lossRate, setting.adversary);
    setting.adversary = losing(() => forLosses.chance(lossRate));
  }
  const coins = coinsIn(algorithm, system);
  const history: DisagreementEstimate[] = [];
  let disagreements = 0;
  for (const trial of range(1, trials)) {
    const toss = coins.map((outcomes) => forCoins.pick(outcomes));
    if (disagree(decisionsAfter(algorithm, toss, setting))) disagreements += 1;
    if (trial % Math.ceil(trials / CHECKPOINTS) === 0 || trial === trials) {
      history.push(wilsonEstimate(disagreements, trial));
    }
  }
  return {
    kind: "sampled-disagreement",
    algorithm: algorithm.name,
    system,
    inputs: [...setting.inputs],
    ...wilsonEstimate(disagreements, trials),
    history,
  };
}

/** Unlike the mean plus or minus two standard errors, this interval does not collapse when no run disagrees. */
export function wilsonEstimate(disagreements: number, trials: number): DisagreementEstimate {
  const estimate = disagreements / trials;
  const centre = (disagreements + (Z * Z) / 2) / (trials + Z * Z);
  const radius = (Z * Math.sqrt(disagreements * (1 - estimate) + (Z * Z) / 4)) / (trials + Z * Z);
  const low = disagreements === 0 ? 0 : centre - radius;
  const high = disagreements === trials ? 1 : centre + radius;
  return { trials, disagreements, estimate, low, high };
}

function requireLossRate(lossRate: unknown, adversary: unknown): void {
  if (adversary !== undefined) throw new InputError("Give an adversary or a lossRate, not both.");
  if (typeof lossRate === "number" && lossRate >= 0 && lossRate <= 1) return;
  throw new InputError(`lossRate must be a number from 0 to 1, not ${literal(lossRate)}.`);
}
