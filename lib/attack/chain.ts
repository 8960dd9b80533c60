import { AlgorithmError, InputError } from "../core/errors.js";
import { requireKnownOptions } from "../core/validate.js";
import type { Algorithm } from "../rounds/algorithm.js";
import type { Execution, Violation } from "../rounds/execution.js";
import type { Slot } from "../rounds/faults.js";
import { MUST_BE_DETERMINISTIC } from "../checker/guard.js";
import { cannotTellApart } from "../rounds/views.js";
import { coinsIn } from "../rounds/coins.js";
import { attackSystem, losing, runAttack, type AttackOptions } from "./run-attack.js";

const MOST_ROUNDS = 100;

/** How an execution of the chain differs from the one before. */
export interface AttackChainLink {
  /** The message that no longer arrives, or the process whose input is now 0. */
  change: ({ kind: "loss" } & Slot) | { kind: "input"; process: number };
  /** The process that cannot tell the two apart. */
  witness: number;
}

/** The proof that an algorithm does not solve coordinated attack. As the last value of a cell, it is drawn. */
export interface AttackChain<State = unknown, Message = unknown> {
  kind: "attack-chain";
  algorithm: string;
  /** The first has inputs 1 and 1 and no loss. The last, and only the last, breaks a property. */
  executions: Execution<State, Message>[];
  /** `links[k]` leads from `executions[k]` to `executions[k + 1]`. */
  links: AttackChainLink[];
  /** What the last execution breaks. */
  violation: Violation;
}

/**
 * Refutes any deterministic algorithm for two generals. From the lossless run on inputs 1 and 1, it removes the last
 * message again and again, then turns each input to 0, and stops at the first execution that breaks a property.
 * That takes at most 2r + 3 runs. It refuses more than 100 rounds.
 */
export function attackChain<State, Message>(
  algorithm: Algorithm<State, Message>,
  options: { rounds?: number } = {},
): AttackChain<State, Message> {
  requireKnownOptions("attackChain", options, ["rounds"]);
  requireChainable(algorithm, options);
  let last = runAttack(algorithm, { ...options, inputs: [1, 1] });
  const executions = [last];
  const links: AttackChainLink[] = [];
  while (last.violations.length === 0) {
    const link = nextLink(last);
    const next = runAttack(algorithm, { ...options, ...changed(last, link) });
    if (!cannotTellApart(last, next).includes(link.witness) || !decidesAlike(last, next, link.witness)) {
      throw new AlgorithmError(
        `${algorithm.name}: p${link.witness} behaved differently in two runs that look the same to it. ${MUST_BE_DETERMINISTIC}`,
      );
    }
    links.push(link);
    executions.push((last = next));
  }
  return {
    kind: "attack-chain",
    algorithm: algorithm.name,
    executions,
    links,
    violation: last.violations[0],
  };
}

function requireChainable(algorithm: Algorithm, options: { rounds?: number }): void {
  const system = attackSystem(algorithm, 2, options);
  if (system.rounds > MOST_ROUNDS) {
    throw new InputError(`attackChain takes at most ${MOST_ROUNDS} rounds, not ${system.rounds}.`);
  }
  if (
    coinsIn(algorithm, system)
      .flat()
      .some((coin) => coin !== undefined)
  ) {
    throw new InputError(
      `${algorithm.name} tosses coins. Fix them with withCoins, or use worstDisagreement.`,
    );
  }
}

/** Both still decide 1 here, so by validity an input is still 1. */
function nextLink({ messages, inputs }: Execution): AttackChainLink {
  const delivered = messages.filter(({ from, to, fate }) => from !== to && fate === "delivered");
  const latest = delivered.sort((a, b) => placeOf(a) - placeOf(b)).at(-1);
  if (latest) {
    const { round, from, to } = latest;
    return { change: { kind: "loss", round, from, to }, witness: from };
  }
  const process = inputs.indexOf(1) + 1;
  return { change: { kind: "input", process }, witness: 3 - process };
}

function changed({ inputs }: Execution, { change }: AttackChainLink): AttackOptions {
  if (change.kind === "input") {
    const lowered = inputs.map((input, index) => (index + 1 === change.process ? 0 : input));
    return { inputs: lowered, adversary: losing(() => true) };
  }
  // All later slots too: a process that misses a message may complain in a round in which it was silent.
  return { inputs, adversary: losing((slot) => placeOf(slot) >= placeOf(change)) };
}

/** Orders the messages of two processes: by round, and then by sender. */
function placeOf({ round, from }: Slot): number {
  return 2 * round + from;
}

function decidesAlike(first: Execution, second: Execution, id: number): boolean {
  return first.decisions[id - 1] === second.decisions[id - 1];
}
