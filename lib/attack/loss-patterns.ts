/**
 * Follows every loss pattern. A pattern may not depend on the coins, so it acts on all the tosses together. What a
 * process holds or sends is then a *column*: a list with one entry for each toss.
 */
import type { Budget } from "../checker/budget.js";
import { Explorer } from "../checker/explorer.js";
import { Interner, NOTHING } from "../checker/tables/interner.js";
import { PlainSpace, type TransitionSystem } from "../checker/transition-system.js";
import { product, range, remember, sequences, subsets, sum } from "../core/collections.js";
import type { RandomisedAlgorithm } from "../rounds/algorithm.js";
import type { Slot } from "../rounds/faults.js";
import { Program } from "../rounds/program.js";
import { consensus } from "../rounds/properties.js";
import type { System } from "../rounds/system.js";
import { LocalStates } from "../search/memo/local-states.js";
import { NumberedAlgorithm } from "../search/memo/numbered-algorithm.js";
import { leastDetail } from "../search/reductions/detail.js";
import { requiredDecision } from "./problem.js";

/** One way that the runs can end, with the fewest losses that lead there. */
export interface Ending {
  inputs: readonly number[];
  losses: readonly Slot[];
  /** By toss, and then by process. */
  decisions: (number | undefined)[][];
}

interface State {
  inputs: readonly number[];
  round: number;
  /** The number of each process's column of local states. */
  columns: number[];
}

/** What the adversary does to one receiver in one round, and the column that results. */
interface Move {
  losses: Slot[];
  column: number;
}

const STEPS_PER_MESSAGE = 8;

/** Every ending. Those from inputs nearer to all 1 tend to come first. */
export function endingsOf(algorithm: RandomisedAlgorithm, system: System, budget: Budget): Ending[] {
  const patterns = new LossPatterns(algorithm, system, budget);
  const space = new PlainSpace(patterns, budget);
  const cheapest: Omit<Ending, "decisions">[] = [];
  const wayTo = (state: number): (typeof cheapest)[number] =>
    (cheapest[state] ??= { inputs: space.stateAt(state).inputs, losses: [] });
  // A round's transitions all come before the next round's, so the way to a state is final before it is extended.
  const explorer = new Explorer(space, budget, (source, moves, target) => {
    const { inputs, losses } = wayTo(source);
    const lost = losses.length + sum(moves.map((move) => move.losses.length));
    if (lost < (cheapest.at(target)?.losses.length ?? Infinity))
      cheapest[target] = { inputs, losses: losses.concat(...moves.map((move) => move.losses)) };
  });
  // Paying for a state's inboxes as soon as it is found refuses a hopeless round before work on it begins.
  const messages = sum(range(1, system.n).map((id) => patterns.messagesFor(id)));
  explorer.find((state) => {
    if (space.stateAt(state).round < system.rounds) budget.spend(STEPS_PER_MESSAGE * messages);
    return false;
  });
  return range(0, space.size - 1)
    .filter((state) => space.stateAt(state).round === system.rounds)
    .map((state) => ({ ...wayTo(state), decisions: patterns.decisionsIn(space.stateAt(state)) }));
}

class LossPatterns implements TransitionSystem<State, Move[]> {
  private readonly algorithm: NumberedAlgorithm;
  private readonly locals: LocalStates;
  private readonly columns: Interner<number[]>;
  private readonly sendings = new Map<string, { afterSending: number; messages: number[] }>();
  private readonly moveLists = new Map<string, Move[]>();

  constructor(
    algorithm: RandomisedAlgorithm,
    private readonly system: System,
    private readonly budget: Budget,
  ) {
    // Paying in advance for the input vectors refuses a hopeless size at once.
    budget.spend(system.n * 2 ** system.n);
    this.algorithm = new NumberedAlgorithm(new Program(algorithm), system, budget);
    this.locals = new LocalStates(this.algorithm, system, leastDetail(consensus), budget);
    this.columns = new Interner(budget);
  }

  *initial(): Iterable<State> {
    const ids = range(1, this.system.n);
    const tosses = [...product(ids.map((id) => [...this.algorithm.coins(id).keys()]))];
    const columns = ids.map((id) =>
      [0, 1].map((input) => {
        const byCoin = this.locals.start(input, id);
        return this.columns.add(tosses.map((toss) => byCoin[toss[id - 1]]));
      }),
    );
    for (const inputs of sequences([1, 0], ids.length))
      yield { inputs, round: 0, columns: inputs.map((input, process) => columns[process][input]) };
  }

  /** The adversary treats the receivers independently, so an action is one move for each. */
  actions({ round, columns }: State): Iterable<Move[]> {
    if (round === this.system.rounds) return [];
    const sent = columns.map((column, process) => this.send(process + 1, round + 1, column));
    return product(
      sent.map(({ afterSending }, to) =>
        this.movesAt(
          to + 1,
          round + 1,
          afterSending,
          sent.map(({ messages }) => messages[to]),
        ),
      ),
    );
  }

  next({ inputs, round }: State, moves: Move[]): State {
    return { inputs, round: round + 1, columns: moves.map(({ column }) => column) };
  }

  /** Validity is all that reads the inputs, so states that it treats alike may merge. */
  identity({ inputs, round, columns }: State): unknown {
    return [round, requiredDecision(inputs, true) ?? -1, ...columns];
  }

  /** How many messages there are in all the inboxes that a process could have in one round, lost ones too. */
  messagesFor(id: number): number {
    const senders = this.algorithm.network.receivers(id).length;
    return senders * 2 ** (senders - 1);
  }

  decisionsIn({ inputs, columns }: State): Ending["decisions"] {
    const byProcess = columns.map((column) => this.columns.peek(column));
    this.budget.spend(byProcess[0].length);
    return byProcess[0].map((_, toss) =>
      byProcess.map(
        (locals, process) => this.locals.view(locals[toss], process + 1, inputs[process], false).decision,
      ),
    );
  }

  /** The sender's column once it has sent, and its column of messages for each receiver. */
  private send(id: number, round: number, column: number): { afterSending: number; messages: number[] } {
    return remember(this.sendings, `${id} ${round} ${column}`, () => {
      const site = { id, round, stopped: this.algorithm.nobodyStopped, form: "exact" } as const;
      const each = this.columns.peek(column).map((local) => this.locals.send(local, site));
      return {
        afterSending: this.columns.add(each.map(({ afterSending }) => afterSending)),
        messages: range(0, this.system.n - 1).map((to) =>
          this.columns.add(each.map(({ outbox }) => outbox.messages[to])),
        ),
      };
    });
  }

  /** The moves that have different results, given the column of messages from each sender. */
  private movesAt(to: number, round: number, column: number, sent: readonly number[]): Move[] {
    return remember(this.moveLists, `${to} ${round} ${column} ${sent.join()}`, () => {
      const { algorithm, locals, columns } = this;
      const site = { id: to, round, stopped: algorithm.nobodyStopped, form: "exact" } as const;
      const moves = new Map<number, Move>();
      for (const unheard of subsets(algorithm.network.receivers(to).filter((from) => from !== to))) {
        const ends = columns.peek(column).map((local, toss) => {
          const row = sent.map((messages, from) =>
            unheard.includes(from + 1) ? NOTHING : columns.peek(messages)[toss],
          );
          return locals.finish(local, algorithm.inboxes.add(Int32Array.from(row), site.form), site);
        });
        const result = columns.add(ends);
        if (!moves.has(result))
          moves.set(result, { column: result, losses: unheard.map((from) => ({ round, from, to })) });
      }
      return [...moves.values()];
    });
  }
}
