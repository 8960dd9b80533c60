import { labelOf } from "../checker/guard.js";
import { range } from "../core/collections.js";
import { copy } from "../core/data.js";
import { InputError } from "../core/errors.js";
import { format } from "../core/format.js";
import { requireKnownOptions } from "../core/validate.js";
import type { Algorithm, Context } from "../rounds/algorithm.js";
import { Program, requireDeterministic } from "../rounds/program.js";
import { groupOf, threeGroups } from "./groups.js";

/** What one group sends another: each message by its sender, and then by its receiver. */
export type GroupMessage<Message> = Map<number, Map<number, Message | undefined>>;

/** The states of the processes that one of the three simulates. */
export interface GroupState<State, Message> {
  members: State[];
  /** What each member sends to each of the n processes, once it has been asked in this round. */
  outboxes?: (Message | undefined)[][];
}

/**
 * The reduction: turns an algorithm for n ≤ 3f processes into one for three. Each of the three simulates a group
 * of at most f, gives them all its own input, and decides as soon as one of them does.
 * Signatures keep the members' ids, so the result is for "byzantine", not "authenticated-byzantine".
 *
 * @example ringOfSix(inThreeGroups(eigByz, { n: 6, f: 2 }))
 */
export function inThreeGroups<State, Message>(
  algorithm: Algorithm<State, Message>,
  size: { n: number; f: number },
): Algorithm<GroupState<State, Message>, GroupMessage<Message>> {
  requireDeterministic(algorithm);
  requireKnownOptions("inThreeGroups", size, ["n", "f"]);
  const { n, f } = size;
  const groups = threeGroups(size);
  const everyone = range(1, n);
  const program = new Program(algorithm);
  const eachMember = <T>(host: Context, act: (context: Context, index: number) => T): T[] =>
    groups[host.id - 1].map((id, index) =>
      act({ ...host, id, n, f, neighbours: everyone.filter((other) => other !== id) }, index),
    );

  return {
    name: `${algorithm.name} (${n} as 3)`,
    rounds(hosts) {
      if (hosts.n !== 3) throw new InputError("it is an algorithm for three processes. Run it with n = 3.");
      return algorithm.rounds({ n, f });
    },
    start: (input, host) => ({ members: eachMember(host, (context) => program.start(input, context, copy)) }),
    send(state, to, host) {
      const outboxes = (state.outboxes ??= eachMember(host, (context, index) =>
        program.send(state.members[index], everyone, context, copy),
      ));
      const lettersOf = (index: number): Map<number, Message | undefined> =>
        new Map(groups[to - 1].map((id) => [id, outboxes[index][id - 1]]));
      return new Map(groups[host.id - 1].map((id, index) => [id, lettersOf(index)]));
    },
    receive: ({ members }, inbox, host) => ({
      members: eachMember(host, (context, index) =>
        program.receive(members[index], inboxOf(context, inbox, groups), context, copy),
      ),
    }),
    decide: ({ members }, host) =>
      eachMember(host, (context, index) => program.decide(members[index], context)).find(
        (decision) => decision !== undefined,
      ),
    describe: ({ members: [first] }) => labelOf(algorithm, first) ?? format(first),
  };
}

/** A host speaks only for its own group, so one traitor among the three is at most f among the n. */
function inboxOf<Message>(
  { id, n }: Context,
  fromHosts: ReadonlyMap<number, unknown>,
  groups: readonly (readonly number[])[],
): Map<number, Message> {
  const entry = (map: unknown, key: number): unknown => (map instanceof Map ? map.get(key) : undefined);
  const inbox = new Map<number, Message>();
  for (const from of range(1, n)) {
    const message = entry(entry(fromHosts.get(groupOf(from, groups) + 1), from), id);
    if (message !== undefined) inbox.set(from, message as Message);
  }
  return inbox;
}
