import type { Allowance } from "./budget.js";
import { IntList } from "./tables/int-list.js";
import type { StateSpace } from "./transition-system.js";

const NO_PARENT = -1;

/** Visits a state space breadth first, so the path to each state is a shortest one. It can be stopped and resumed. */
export class Explorer<State, Action> {
  /** How many states are initial ones. They have the smallest numbers. */
  initialStates = 0;
  /** The states with smaller numbers than this have had all their successors found. */
  expanded = 0;
  /** The state that is being tested or expanded, for the message of an error in a user's function. */
  readonly inHand = { state: -1, expanding: false };
  private tested = 0;
  private readonly parents: IntList;

  constructor(
    readonly space: StateSpace<State, Action>,
    budget: Allowance,
    /** Sees every transition once, in the order of their sources. */
    private readonly onTransition?: (source: number, action: Action, target: number) => void,
  ) {
    this.parents = new IntList(budget);
  }

  get complete(): boolean {
    return this.initialStates > 0 && this.expanded === this.space.size;
  }

  /** Whether an error, such as a limit, struck in the middle of a state. Then it cannot be resumed. */
  get wasStopped(): boolean {
    return this.inHand.expanding;
  }

  /** Every state that is at most this many actions from the start has been found and tested. */
  get depth(): number {
    let depth = 0;
    for (let at = this.parentOf(this.expanded); at !== undefined; at = this.parentOf(at)) depth++;
    return depth;
  }

  /** The next state that is a goal. It gives up when there are no states left, or more than `most` have been found. */
  find(isGoal: (state: number) => boolean, most = Infinity): number | undefined {
    const { space, parents, inHand } = this;
    if (this.initialStates === 0) {
      inHand.expanding = true;
      space.start();
      while (parents.length < space.size) parents.push(NO_PARENT);
      this.initialStates = space.size;
    }
    const visit = (action: Action, target: number): void => {
      if (target === parents.length) parents.push(this.expanded);
      this.onTransition?.(this.expanded, action, target);
    };
    for (;;) {
      inHand.expanding = false;
      while (this.tested < parents.length) if (isGoal((inHand.state = this.tested++))) return inHand.state;
      if (this.expanded === space.size || space.size > most) return undefined;
      inHand.expanding = true;
      space.expand((inHand.state = this.expanded), visit);
      this.expanded++;
    }
  }

  parentOf(state: number): number | undefined {
    const parent = state < this.parents.length ? this.parents.at(state) : NO_PARENT;
    return parent === NO_PARENT ? undefined : parent;
  }

  /** The initial state and the actions that lead here. Finding the actions again is cheaper than storing them all. */
  pathTo(state: number): { initial: State; actions: Action[] } {
    const actions: Action[] = [];
    let at = state;
    for (let parent = this.parentOf(at); parent !== undefined; at = parent, parent = this.parentOf(at)) {
      const [wanted, length] = [at, actions.length];
      this.space.expand(parent, (action, target) => {
        if (target === wanted && actions.length === length) actions.push(action);
      });
    }
    return { initial: this.space.stateAt(at), actions: actions.reverse() };
  }
}
