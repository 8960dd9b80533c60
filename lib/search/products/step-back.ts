import { NOTHING } from "../../checker/tables/interner.js";
import { crash, type Fault } from "../../rounds/faults.js";
import type { Round } from "./round.js";
import type { Tables } from "./tables.js";

/** How one process came through a round. One that did not finish the round has no inbox. */
interface Origin {
  source: number;
  inbox?: number[];
}

/**
 * Undoes one round. `round` has just been stopped at a product, and `targets` is a member of that product.
 * Returns the member of the earlier product that leads there, and what the adversary does on the way.
 */
export function stepBack(
  tables: Tables,
  round: Round,
  targets: readonly number[],
): { sources: number[]; faults: Fault[] } {
  const { senders, channels, site } = round;
  const crashing = targets.map(
    (target, process) => senders[process].running && !tables.locals.isRunning(target),
  );
  const origins = targets.map((target, to) => originOf(tables, round, crashing, target, to));
  const faults: Fault[] = [];
  senders.forEach(({ outbox }, from) => {
    const reaches: number[] = [];
    origins.forEach(({ inbox }, to) => {
      if (!inbox) return;
      if (inbox[from] !== NOTHING) reaches.push(to + 1);
      const fault = channels.faultFor(from, to, outbox.messages[to], inbox[from]);
      if (fault) faults.push(fault);
    });
    if (crashing[from]) faults.push(crash({ round: site.round, process: from + 1, reaches }));
  });
  return { sources: origins.map(({ source }) => source), faults };
}

/** A local state, and an inbox, that take this process to the target. */
function originOf(
  tables: Tables,
  round: Round,
  crashing: readonly boolean[],
  target: number,
  to: number,
): Origin {
  const { locals, factors } = tables;
  const { senders, site, channels } = round;
  if (!senders[to].running) return { source: target };
  const arrivals = new Int32Array(senders.length);
  channels.fillArrivals(arrivals, round, to);
  senders.forEach(({ outbox }, from) => {
    if (crashing[from]) arrivals[from] = channels.mayBeLost(outbox.messages[to]);
  });
  site.id = to + 1;
  for (const source of factors.members[senders[to].beforeSending]) {
    if (crashing[to]) {
      if (locals.crash(source, site.round) === target) return { source };
      continue;
    }
    const { afterSending } = locals.send(source, site);
    let inbox: number[] | undefined;
    channels.eachInbox(arrivals, (number, row) => {
      if (!inbox && locals.finish(afterSending, number, site) === target) inbox = [...row];
    });
    if (inbox) return { source, inbox };
  }
  throw new Error(`The search lost the way to a state of p${to + 1} in round ${site.round}.`);
}
