import { range } from "../core/collections.js";
import { sameData } from "../core/data.js";
import { AlgorithmError } from "../core/errors.js";
import { isWholeNumber } from "../core/validate.js";
import type { Algorithm } from "../rounds/algorithm.js";
import type { Execution } from "../rounds/execution.js";
import { failureModels, type FailureModelName } from "../rounds/failure-models.js";
import { faulty, forge, type Slot } from "../rounds/faults.js";
import { MUST_BE_DETERMINISTIC } from "../checker/guard.js";
import { run } from "../rounds/run.js";
import { signaturesIn, unforgeable } from "../rounds/signatures.js";
import type { System } from "../rounds/system.js";
import { viewOf } from "../rounds/views.js";
import type { RingProcess } from "./ring.js";

/** A message that carries the signature of a nonfaulty process, which no traitor had received in an earlier round. */
export interface ForgedSignature extends Slot {
  signer: number;
}

/** Two neighbouring seats of the ring, as a real execution in which the traitors play the other four. */
export interface RingScenario<State = unknown, Message = unknown> {
  name: string;
  seats: readonly number[];
  execution: Execution<State, Message>;
  /** The property that the ring's decisions break here, if any. */
  breaks: string | undefined;
  /** Why the failure model does not allow it. The execution is then the one under "byzantine". */
  forgery: ForgedSignature | undefined;
}

export function cutFromRing<State, Message>(
  algorithm: Algorithm<State, Message>,
  system: System,
  ring: readonly RingProcess<Message>[],
  { name, seats }: Pick<RingScenario, "name" | "seats">,
): RingScenario<State, Message> {
  const { n, f, rounds, values } = system;
  const nonfaulty = ring.filter(({ seat }) => seats.includes(seat));
  const copyOf = (id: number): RingProcess | undefined => nonfaulty.find((process) => process.id === id);
  const traitors = range(1, n).filter((id) => !copyOf(id));
  const inputs = range(1, n).map((id) => copyOf(id)?.input ?? values[0]);
  const lies = range(1, rounds).flatMap((round) =>
    traitors.flatMap((from) =>
      nonfaulty.map(({ id, inboxes }) =>
        forge({ round, from, to: id, message: inboxes[round - 1].get(from) }),
      ),
    ),
  );
  const runUnder = (failures: FailureModelName): Execution<State, Message> =>
    run(algorithm, { inputs, f, rounds, values, failures, adversary: [...traitors.map(faulty), ...lies] });

  const unrestricted = runUnder("byzantine");
  const signed = failureModels[system.failures].protectsSignatures;
  const forgery = signed ? firstForgedSignature(unrestricted) : undefined;
  const execution = signed && !forgery ? runUnder(system.failures) : unrestricted;
  for (const process of nonfaulty) requireSameView(process, execution, name);

  // Where the inputs are equal, a disagreement breaks validity too, and validity is what the argument appeals to.
  const broken = execution.violations.map(({ property }) => property);
  return { name, seats, execution, breaks: broken.includes("validity") ? "validity" : broken.at(0), forgery };
}

function firstForgedSignature({
  system,
  messages,
  faulty: traitors,
}: Execution): ForgedSignature | undefined {
  const isHonest = (id: number): boolean => isWholeNumber(id, 1, system.n) && !traitors.includes(id);
  const receivedIn = new Map<string, number>();
  for (const { round, from, to, content, fate, readIn } of messages) {
    const signatures = signaturesIn(content);
    const isHeld = (key: string): boolean => (receivedIn.get(key) ?? Infinity) < round;
    const forged = fate === "forged" ? unforgeable(signatures, isHonest, isHeld) : undefined;
    if (forged) return { round, from, to, signer: forged.signer };
    if (readIn === undefined || !traitors.includes(to)) continue;
    for (const { key } of signatures) if (!receivedIn.has(key)) receivedIn.set(key, round);
  }
  return undefined;
}

/** The step on which the whole argument rests, so it is checked and not assumed. */
function requireSameView(
  { id, input, inboxes, decision }: RingProcess,
  execution: Execution,
  name: string,
): void {
  const view = viewOf(execution, id);
  if (sameData([view.input, view.inboxes, execution.decisions[id - 1]], [input, inboxes, decision])) return;
  throw new AlgorithmError(
    `${execution.algorithm} behaved differently in the ring and in ${name}, at p${id}. ${MUST_BE_DETERMINISTIC}`,
  );
}
