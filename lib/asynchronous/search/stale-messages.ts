/**
 * A message is stale if delivering it would do nothing, now or in any later state of its receiver. Most of Paxos's
 * configurations differ only in such messages, so a search for safety leaves them out.
 *
 * Which later states there are is known only when the search is over. So a message is taken to be stale while it does
 * nothing in the later states that have been seen so far, and each new one is tested as it turns up. If a test fails,
 * the search may have missed something, and must be repeated with what has been learnt. A search during which no test
 * fails has dropped only messages that were indeed stale.
 */
import type { Allowance } from "../../checker/budget.js";
import { MISSING, PairMap } from "../../checker/tables/pair-map.js";

const [LIVE, STALE] = [0, 1];
const BYTES_PER_STATE = 200;

/** The state of one process. Like envelopes, these are known here by their numbers. */
interface LocalState {
  successors: number[];
  predecessors: number[];
  /** Every envelope that has been taken to be stale in it, even wrongly. */
  assumed: number[];
}

export class StaleMessages {
  /** Set when a message that was taken to be stale turns out not to be. */
  refuted = false;
  private readonly states = new Map<number, LocalState>();
  private readonly steps: PairMap;
  /** By state and envelope. What is stale in a state is stale in all its successors. */
  private readonly judgements: PairMap;

  constructor(
    private readonly doesNothing: (state: number, envelope: number) => boolean,
    private readonly budget: Allowance,
  ) {
    this.steps = new PairMap(budget);
    this.judgements = new PairMap(budget);
  }

  isStale(state: number, envelope: number): boolean {
    const known = this.judgements.get(state, envelope);
    if (known !== MISSING) return known === STALE;

    const reachedFrom = new Map<number, number | undefined>([[state, undefined]]);
    for (const later of reachedFrom.keys()) {
      this.budget.spend(4);
      if (this.judgements.get(later, envelope) === LIVE || !this.doesNothing(later, envelope)) {
        for (let at: number | undefined = later; at !== undefined; at = reachedFrom.get(at))
          this.judgements.set(at, envelope, LIVE);
        return false;
      }
      for (const next of this.at(later).successors) {
        if (!reachedFrom.has(next) && this.judgements.get(next, envelope) !== STALE)
          reachedFrom.set(next, later);
      }
    }
    for (const later of reachedFrom.keys()) {
      this.judgements.set(later, envelope, STALE);
      this.at(later).assumed.push(envelope);
    }
    return true;
  }

  /** Notes that a process can go from one state to another. */
  noteStep(from: number, to: number): void {
    if (from === to || this.steps.get(from, to) !== MISSING) return;
    this.steps.set(from, to, 0);
    const source = this.at(from);
    source.successors.push(to);
    this.at(to).predecessors.push(from);
    for (const envelope of source.assumed) {
      if (this.judgements.get(from, envelope) === STALE && !this.isStale(to, envelope))
        this.retract(from, envelope);
    }
  }

  private retract(state: number, envelope: number): void {
    this.refuted = true;
    const pending = [state];
    for (let at = pending.pop(); at !== undefined; at = pending.pop()) {
      if (this.judgements.get(at, envelope) !== STALE) continue;
      this.judgements.set(at, envelope, LIVE);
      for (const earlier of this.at(at).predecessors) pending.push(earlier);
    }
  }

  private at(number: number): LocalState {
    let state = this.states.get(number);
    if (!state) {
      this.budget.allocate(BYTES_PER_STATE);
      this.states.set(number, (state = { successors: [], predecessors: [], assumed: [] }));
    }
    return state;
  }
}
