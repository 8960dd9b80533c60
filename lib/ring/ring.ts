import { range } from "../core/collections.js";
import { copy } from "../core/data.js";
import type { Program } from "../rounds/program.js";
import { Network, type System } from "../rounds/system.js";
import { groupOf } from "./groups.js";

export const SEATS = 6;

/** One of the two copies of a process. It is told that it is process `id` of an ordinary system. */
export interface RingProcess<Message = unknown> {
  id: number;
  /** From 0 to 5. Seats 0, 1 and 2 hold the first copy of each group, and 3, 4 and 5 the second. */
  seat: number;
  input: number;
  /** One for each round, keyed by the id that the sender goes by. */
  inboxes: Map<number, Message>[];
  decision: number | undefined;
}

/**
 * Runs two copies of every process, with no faults: the first with one input, and the second with another.
 * A message for a member of another group goes to the copy in the next seat, so the copies form one ring.
 */
export function runRing<State, Message>(
  program: Program<State, Message>,
  system: System,
  groups: readonly (readonly number[])[],
): RingProcess<Message>[] {
  const network = new Network(system);
  const ids = range(1, system.n);
  const ring = [0, 1].flatMap((half) =>
    ids.map((id): RingProcess<Message> => ({
      id,
      seat: 3 * half + groupOf(id, groups),
      input: system.values[half],
      inboxes: [],
      decision: undefined,
    })),
  );
  /** The index of whichever copy of a process is in this seat or beside it. The other is two or three seats away. */
  const nearest = (id: number, seat: number): number => {
    const gap = Math.abs(ring[id - 1].seat - seat);
    return Math.min(gap, SEATS - gap) <= 1 ? id - 1 : system.n + id - 1;
  };

  const states = ring.map(({ id, input }) => program.start(input, network.context(id, 0), copy));
  for (const round of range(1, system.rounds)) {
    const outboxes = ring.map(({ id }, index) =>
      program.send(states[index], ids, network.context(id, round), copy),
    );
    ring.forEach((process, index) => {
      const inbox = new Map<number, Message>();
      for (const from of ids) {
        const message = outboxes[nearest(from, process.seat)][process.id - 1];
        if (message !== undefined) inbox.set(from, message);
      }
      process.inboxes.push(inbox);
      const context = network.context(process.id, round);
      states[index] = program.receive(states[index], copy(inbox), context, copy);
      // It is asked even once it has decided, as in a run, because it may change the state.
      const decision = program.decide(states[index], context);
      process.decision ??= decision;
    });
  }
  return ring;
}
