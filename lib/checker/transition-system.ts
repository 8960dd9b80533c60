import type { Allowance } from "./budget.js";
import { Interner } from "./tables/interner.js";

/** A model, written once. The simulator follows one path through it, and the plain explorer follows all. */
export interface TransitionSystem<State, Action> {
  initial(): Iterable<State>;
  actions(state: State): Iterable<Action>;
  /** Undefined if the state that would follow is out of bounds. */
  next(state: State, action: Action): State | undefined;
  /** Plain data that two states share only if they have the same future. */
  identity(state: State): unknown;
}

/** The target of a transition that leads out of bounds. */
export const OUT_OF_BOUNDS = -1;

/** The states of a transition system that have been found so far, numbered from 0 in the order of finding. */
export interface StateSpace<State, Action> {
  readonly size: number;
  /** Adds the initial states. */
  start(): void;
  /** Adds the successors of a state, and calls `visit` for each transition. */
  expand(state: number, visit: (action: Action, target: number) => void): void;
  stateAt(state: number): State;
}

/** A transition costs about as much as this many table look-ups, besides that of numbering its target. */
const STEPS_PER_TRANSITION = 32;

/** Keeps every state whole, and takes every action. It is slow, and the tuned searches are tested against it. */
export class PlainSpace<State, Action> implements StateSpace<State, Action> {
  private readonly states: State[] = [];
  private readonly identities: Interner<unknown>;

  constructor(
    private readonly system: TransitionSystem<State, Action>,
    private readonly budget: Allowance,
  ) {
    this.identities = new Interner(budget);
  }

  get size(): number {
    return this.states.length;
  }

  start(): void {
    for (const state of this.system.initial()) this.add(state);
  }

  expand(index: number, visit: (action: Action, target: number) => void): void {
    const state = this.states[index];
    for (const action of this.system.actions(state)) {
      const next = this.system.next(state, action);
      visit(action, next === undefined ? OUT_OF_BOUNDS : this.add(next));
    }
  }

  stateAt(index: number): State {
    return this.states[index];
  }

  private add(state: State): number {
    this.budget.spend(STEPS_PER_TRANSITION);
    // An interner's number 0 is taken by undefined.
    const index = this.identities.add(this.system.identity(state)) - 1;
    if (index === this.states.length) this.states.push(state);
    return index;
  }
}
