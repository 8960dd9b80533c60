import { Budget } from "../../checker/budget.js";
import { check, type CheckOptions } from "../../checker/check.js";
import { FILTER_NOTE } from "../../checker/input-filter.js";
import { checkedClaims, type Claims } from "../../checker/property.js";
import type { SearchStrategy } from "../../checker/strategy.js";
import type { Report, Shortfall } from "../../checker/verdict.js";
import { InputError } from "../../core/errors.js";
import { requireSwitch } from "../../core/validate.js";
import { assumptionsIn } from "../assumptions.js";
import type { Configuration } from "../configuration.js";
import { claimsOf, type AsyncClaim, type AsyncPropertyOptions } from "../properties.js";
import type { AsyncProtocol } from "../protocol.js";
import type { AsyncRun } from "../simulator.js";
import { asyncSystemFor, type AsyncSystem, type FaultOptions } from "../system.js";
import { ExhaustiveSearch, type Shortfall as OwnShortfall } from "./exhaustive.js";
import type { Problem } from "./problem.js";
import { sampledSearch } from "./sampled.js";
import { Starts, type StartOptions } from "./starts.js";

/** To judge termination every set of crashes is tried, and there can be 2ⁿ. */
const MOST_PROCESSES_FOR_TERMINATION = 8;

/** What `explore` needs: `inputs` for one start, or `n` for all of them. */
export interface ExploreOptions<State = unknown, Message = unknown>
  extends StartOptions, FaultOptions, AsyncPropertyOptions<State, Message>, CheckOptions {
  /** Each must be true in some configuration. The result has a witness for it, or else is `violated`. */
  sometimes?: readonly AsyncClaim<State, Message>[];
  /** Past this many the search stops. Where it builds a graph: 100,000 unless given, and at most 1,000,000. */
  mostConfigurations?: number;
  /** With `samples`, where each run is cut off: 1,000 steps unless given. */
  mostSteps?: number;
}

/** The verdict on an asynchronous protocol. */
export interface AsyncVerdict<State = unknown, Message = unknown> extends Report<AsyncRun<State, Message>> {
  system: AsyncSystem;
  /** The input vectors that were tried, in words. */
  from: string;
  /** "holds" is said only after a complete search. */
  verdict: "holds" | "violated" | "inconclusive";
  /** The property that is violated. */
  property?: string;
  /**
   * A short run that breaks a property, or else a stem and a fair cycle that never decide.
   * There is none for a `sometimes` claim that is never true.
   */
  counterexample?: AsyncRun<State, Message>;
  /** Why it is inconclusive, and what was tried. */
  reason?: Shortfall | OwnShortfall;
  covered?: string;
  /** How many were visited. With `reductions: false`, and no limit reached, that is all that can be reached. */
  configurations: number;
}

/** `whole` asks for a search that keeps its configurations whole, from which a graph can be made. */
export function checkProtocol(
  protocol: AsyncProtocol,
  options: ExploreOptions,
  whole = false,
): { verdict: AsyncVerdict; search?: ExhaustiveSearch } {
  const { starts, system } = settingOf(protocol, options);
  if ("coins" in protocol && typeof protocol.coins === "function")
    throw new InputError(
      `${protocol.name} has coins, which only an algorithm with rounds can toss. Fix them, as benOr does.`,
    );
  const budget = new Budget(options.limits, options.onProgress);
  const reductions = requireSwitch("reductions", options.reductions ?? true);
  const most = options.mostConfigurations ?? Infinity;
  if (options.samples === undefined && options.mostSteps !== undefined)
    throw new InputError("mostSteps is the length of a sample. Give samples too, or give a bound.");

  const main = claimsOf(options);
  let search: ExhaustiveSearch | undefined;
  const strategyFor = (claims: Claims<Configuration>): SearchStrategy<AsyncRun, "sampled" | OwnShortfall> => {
    const isMain = claims === main;
    // The search for a witness is one for a violation of safety.
    const problem = problemOf(protocol, options, starts, claims, system.safety === true || !isMain);
    if (options.samples !== undefined) return sampledSearch(problem, options, budget);
    const method = { whole: whole && isMain, reductions, counting: !reductions && isMain, most };
    const strategy = new ExhaustiveSearch(problem, method, budget);
    search ??= strategy;
    return strategy;
  };
  const sometimes = checkedClaims<Configuration>("sometimes", options.sometimes);
  const result = check(
    { claims: main, sometimes, implied: system.safety ? [] : ["termination"], strategyFor },
    budget,
  );
  if (starts.isFiltered && !result.counterexample) result.notes.unshift(FILTER_NOTE);
  const { property, counterexample } = result;
  const configurations = search?.explorer.space.size ?? 0;
  return {
    verdict: { system, from: starts.toString(), ...result, property, counterexample, configurations },
    search,
  };
}

export function settingOf(
  protocol: AsyncProtocol,
  options: ExploreOptions,
): { starts: Starts; system: AsyncSystem } {
  const seeksCycles = options.safety !== true && options.samples === undefined;
  const starts = new Starts(options, seeksCycles ? MOST_PROCESSES_FOR_TERMINATION : undefined);
  return { starts, system: asyncSystemFor(protocol, starts.n, options) };
}

function problemOf(
  protocol: AsyncProtocol,
  options: ExploreOptions,
  starts: Starts,
  claims: Claims<Configuration>,
  safety: boolean,
): Problem {
  const { f, traitors, bound } = options;
  const simulation = {
    f,
    traitors,
    ...assumptionsIn(options),
    bound,
    safety,
    properties: claims.always,
    atEnd: claims.atEnd,
  };
  return { protocol, system: asyncSystemFor(protocol, starts.n, simulation), starts, claims, simulation };
}
