/**
 * Follows every loss pattern, a round at a time. A pattern may not depend on the coins, so it acts on all the tosses
 * together, and what it has achieved is a column for each process. Patterns that achieve the same are merged.
 */
import { product, productSize, range, subsets, sum } from "../core/collections.js";
import type { Algorithm } from "../rounds/algorithm.js";
import type { Slot } from "../rounds/faults.js";
import type { System } from "../rounds/system.js";
import { Lockstep, type Column } from "./lockstep.js";
import { requiredDecision } from "./problem.js";

/** One way that the runs can end, with the fewest losses that lead there. */
export interface Ending {
  inputs: readonly number[];
  losses: readonly Slot[];
  /** By toss, and then by process. */
  decisions: (number | undefined)[][];
}

interface Branch {
  inputs: readonly number[];
  losses: readonly Slot[];
  columns: Column[];
}

/** What the adversary can do to one receiver in one round. */
interface Move {
  losses: Slot[];
  column: Column;
}

type Spend = (steps: number) => void;

/** Every ending, given one algorithm for each toss. Those from inputs nearer to all 1 tend to come first. */
export function* endingsOf(algorithms: readonly Algorithm[], system: System, spend: Spend): Iterable<Ending> {
  const ids = range(1, system.n);
  const lockstep = new Lockstep(algorithms, system, spend);
  // Every inbox that a branch allows is looked up. Paying in advance refuses a hopeless size before work on it begins.
  const stepsPerBranch = sum(
    ids.map((id) => lockstep.network.receivers(id).length).map((size) => size * 2 ** (size - 1)),
  );
  spend(2 ** system.n * stepsPerBranch);
  const starts = ids.map((id) => [1, 0].map((input) => ({ input, column: lockstep.start(id, input) })));
  let branches = [...product(starts)].map((start): Branch => ({
    inputs: start.map(({ input }) => input),
    losses: [],
    columns: start.map(({ column }) => column),
  }));
  for (const round of range(1, system.rounds)) {
    if (round > 1) spend(branches.length * stepsPerBranch);
    branches = advance(branches, round, lockstep, spend);
  }
  for (const { inputs, losses, columns } of branches) {
    spend(algorithms.length);
    const byProcess = columns.map((column) => lockstep.decisionsIn(column));
    yield { inputs, losses, decisions: algorithms.map((_, toss) => byProcess.map((each) => each[toss])) };
  }
}

function advance(branches: readonly Branch[], round: number, lockstep: Lockstep, spend: Spend): Branch[] {
  const next = new Map<string, Branch>();
  for (const { inputs, losses, columns } of branches) {
    // Validity is all that reads the inputs, so branches that it treats alike may merge.
    const demand = String(requiredDecision(inputs, true));
    const moves = movesFrom(columns, round, lockstep);
    spend(productSize(moves) * columns.length);
    for (const chosen of product(moves)) {
      const after = chosen.map(({ column }) => column);
      const key = `${demand} ${after.join()}`;
      const lost = chosen.reduce((total, move) => total + move.losses.length, losses.length);
      if (lost >= (next.get(key)?.losses.length ?? Infinity)) continue;
      spend(lost);
      next.set(key, { inputs, losses: losses.concat(...chosen.map((move) => move.losses)), columns: after });
    }
  }
  return [...next.values()];
}

/** For each receiver, the moves with different results. The adversary treats the receivers independently. */
function movesFrom(columns: readonly Column[], round: number, lockstep: Lockstep): Move[][] {
  const { network } = lockstep;
  const outboxes = columns.map((column, index) => lockstep.send(index + 1, round, column));
  return outboxes.map(({ after }, index) => {
    const to = index + 1;
    const senders = network.receivers(to);
    const sent = senders.map((from) => outboxes[from - 1].messages[network.receivers(from).indexOf(to)]);
    const moves = new Map<Column, Move>();
    for (const unheard of subsets(senders.filter((from) => from !== to))) {
      const inbox = senders.map((from, place) => (unheard.includes(from) ? undefined : sent[place]));
      const column = lockstep.receive(to, round, after, inbox);
      if (!moves.has(column))
        moves.set(column, { column, losses: unheard.map((from) => ({ round, from, to })) });
    }
    return [...moves.values()];
  });
}
