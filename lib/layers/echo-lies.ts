import { range } from "../core/collections.js";
import { keyOf } from "../core/data.js";
import { seeded, type Seed } from "../core/random.js";
import type { Algorithm, Context } from "../rounds/algorithm.js";
import { forgeriesOf } from "../rounds/forgeries.js";
import { retold, type Liar, type LiarView } from "../rounds/liars.js";
import { envelope, type IdenticalLayerMessage } from "./echoes.js";
import { contextOf } from "./guest.js";
import { isFirstHalf, type RoundTagged } from "./layer.js";

/** Any init that the guest lists, or none, with echoes of one or two values in any one slot, or none. */
export function* forgedEnvelopes<Message>(
  guest: Algorithm<unknown, Message>,
  to: number,
  below: Context,
  above: Context,
): Iterable<IdenticalLayerMessage<Message>> {
  const lies = (from: number, round: number): Iterable<Message> =>
    forgeriesOf(guest, from, to, contextOf(from, round, above));
  for (const echoes of forgedEchoes(lies, below)) {
    if (echoes.length > 0) yield { echoes };
    if (!isFirstHalf(below)) continue;
    for (const init of lies(above.id, above.round)) yield envelope(init, echoes) ?? {};
  }
}

/** One at a time, since the guest's lists may be too long to hold. */
function* forgedEchoes<Message>(
  lies: (from: number, round: number) => Iterable<Message>,
  { n, round: realRound }: Context,
): Iterable<RoundTagged<Message>[]> {
  yield [];
  for (const round of range(1, realRound / 2)) {
    for (const from of range(1, n)) {
      const earlier: RoundTagged<Message>[] = [];
      for (const message of lies(from, round)) {
        const echo = { from, round, message };
        yield [echo];
        for (const other of earlier) yield [other, echo];
        earlier.push(echo);
      }
    }
  }
}

/**
 * A liar for `identicalLayer` and the stacks on it. It keeps each init from a few receivers, or tells them another,
 * and echoes the traitors' slots to some receivers only. So messages are accepted by some in time, and by others late.
 */
export function echoSaboteur(seed: Seed): Liar {
  seeded(seed);
  return (view) => {
    const { round, from, to, n, f, traitors, values, honest } = view;
    if (traitors.includes(to)) return honest;
    const nonfaulty = range(1, n).filter((id) => !traitors.includes(id));
    const plan = seeded(seed, round, from);
    // Misleading more than f may lose the message for good, after which a validator never believes the sender again.
    const misled = plan.shuffled(nonfaulty).slice(0, plan.between(1, plan.chance(0.2) ? 2 * f : f));
    const random = seeded(seed, round, from, to);
    const truth = (honest as IdenticalLayerMessage | undefined)?.init;
    const lie = random.chance(0.5)
      ? retold({ ...view, honest: truth }, () => random.pick(values))
      : undefined;
    const echoes = echoesOfTraitors(view, nonfaulty).filter(() => random.chance(0.5));
    return envelope(misled.includes(to) ? lie : truth, echoes);
  };
}

/** Every different thing that a nonfaulty process is now echoing in a traitor's slot. */
function echoesOfTraitors(view: LiarView, nonfaulty: readonly number[]): RoundTagged[] {
  const echoes = nonfaulty
    .flatMap((id) => (view.honestMessage(id, view.to) as IdenticalLayerMessage | undefined)?.echoes ?? [])
    .filter(({ from }) => view.traitors.includes(from));
  return [...new Map(echoes.map((echo) => [keyOf(echo), echo])).values()];
}
