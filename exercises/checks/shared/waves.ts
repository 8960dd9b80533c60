// A wave delivers all the messages in transit, and none that is sent meanwhile. So a run of waves is fair.
import { range } from "consensus-lab";
import type { AsyncStep, Envelope, MessagePassingProtocol, Reaction } from "consensus-lab";
import { literal } from "consensus-lab/course";

/** Ben-Or on bits has at most 7 kinds of wave at n = 3. A right answer may have thousands, and must not wait for them. */
const MOST_TRIES_A_WAVE = 12;

/** Some steps of one process, and what comes of them. */
interface Turn {
  steps: AsyncStep[];
  state: unknown;
  sent: Envelope[];
}

/**
 * A schedule of this many waves in which nobody decides, or undefined if none is found.
 *
 * A protocol that retries until it is lucky escapes any schedule that was fixed beforehand, so this one looks ahead:
 * it chooses whom each process hears last in each wave, and goes back when every choice leads to a decision. Runs that
 * have the same messages in transit, from whoever, count as one. That may miss a schedule, but never invents one.
 */
export function stallingWaves(
  protocol: MessagePassingProtocol,
  { inputs, f, waves }: { inputs: number[]; f: number; waves: number },
): AsyncStep[] | undefined {
  const n = inputs.length;
  const ids = range(1, n);
  const triedWith = range(0, waves).map(() => new Set<string>());

  /** Undefined if the process decides. A number among the steps is its start, or later its timeout. */
  function turn(id: number, before: Turn | undefined, steps: AsyncStep[]): Turn | undefined {
    const context = { id, n, f };
    const sent: Envelope[] = [];
    let state = structuredClone(before?.state);
    const react = (step: AsyncStep): Reaction<unknown, unknown> => {
      if (typeof step !== "number") return protocol.receive(state, step.message, step.from, context);
      return before
        ? (protocol.timeout?.(state, context) ?? { state })
        : protocol.start(inputs[id - 1], context);
    };
    for (const step of steps) {
      const { state: next, broadcast = [], send = [] } = react(step);
      const addressed = [...broadcast.flatMap((message) => ids.map((to) => ({ to, message }))), ...send];
      sent.push(...addressed.map(({ to, message }) => ({ from: id, to, message })));
      state = next;
      if (protocol.decide(structuredClone(state), context) !== undefined) return undefined;
    }
    return { steps, state, sent };
  }

  /** The turns that a process can take in the next wave without deciding, one for each thing that it then sends. */
  function choicesOf(id: number, latest: Turn[]): Turn[] {
    const inbox = latest.flatMap(({ sent }) => sent).filter(({ to }) => to === id);
    const turns = ids.flatMap((last) => {
      const arrivals = [...inbox].sort((a, b) => Number(a.from === last) - Number(b.from === last));
      return turn(id, latest[id - 1], protocol.timeout ? [...arrivals, id] : arrivals) ?? [];
    });
    return [...new Map(turns.map((choice) => [literal(choice.sent), choice])).values()];
  }

  function stall(choices: Turn[][], wavesLeft: number): AsyncStep[] | undefined {
    const tried = triedWith[wavesLeft];
    for (const latest of combinations(choices)) {
      const steps = latest.flatMap((taken) => taken.steps);
      if (wavesLeft === 0) return steps;
      const inTransit = latest.flatMap(({ sent }) => sent.map(({ to, message }) => literal([to, message])));
      const key = inTransit.sort().join();
      if (tried.has(key) || tried.size >= MOST_TRIES_A_WAVE) continue;
      tried.add(key);
      const rest = stall(
        ids.map((id) => choicesOf(id, latest)),
        wavesLeft - 1,
      );
      if (rest) return [...steps, ...rest];
    }
    return undefined;
  }

  return stall(
    ids.map((id) => [turn(id, undefined, [id]) ?? []].flat()),
    waves,
  );
}

/** Every way to take one item from each list. */
function combinations<T>(lists: T[][]): T[][] {
  return lists.reduce<T[][]>((ways, list) => ways.flatMap((way) => list.map((item) => [...way, item])), [[]]);
}
