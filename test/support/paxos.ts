import { range } from "consensus-lab";
import { paxos } from "../../bench/users/paxos.mjs";

export { paxos };

/** Its proposers read every promise as one from an acceptor that has accepted nothing. */
export function forgetfulPaxos(proposers) {
  const right = paxos(proposers);
  const receive = (state, message, from, context) =>
    right.receive(state, message[0] === "promise" ? ["promise", 0, 0] : message, from, context);
  return { ...right, receive };
}

export const inputsFor = (proposers, acceptors) => [
  ...range(1, proposers),
  ...range(1, acceptors).map(() => 0),
];
