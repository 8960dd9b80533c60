import { remember } from "../core/collections.js";
import { AlgorithmError } from "../core/errors.js";
import { isWholeNumber } from "../core/validate.js";
import type { Algorithm } from "../rounds/algorithm.js";
import { failureModels } from "../rounds/failure-models.js";
import type { Slot } from "../rounds/faults.js";
import { signaturesIn, unforgeable, type Signature } from "../rounds/signatures.js";
import type { System } from "../rounds/system.js";
import type { Budget } from "./budget.js";
import { DataPool, NOTHING, SetPool } from "./pools.js";
import type { Transitions } from "./transitions.js";

const MOST_FORGERIES = 20_000;

export class TooManyForgeries extends Error {}

export function requireForgeries(algorithm: Algorithm, { failures }: System): void {
  if (!failureModels[failures].choices.includes("forge") || typeof algorithm.forgeries === "function") return;
  throw new AlgorithmError(
    `${algorithm.name} has no function forgeries, which a search under "${failures}" needs. ` +
      "Add forgeries(from, to, context), listing the messages that a traitor may send, or sample instead.",
  );
}

/** What a forger can put in a slot, as numbered messages, and which signatures the traitors hold. */
export class Forgeries {
  readonly noSignatures: number;
  private readonly sets: SetPool;
  private readonly signatureKeys: DataPool<string>;
  private readonly signatures = new Map<number, Signature[]>();
  private readonly listed = new Map<string, number>();
  private readonly makeable = new Map<string, number>();

  constructor(
    private readonly transitions: Transitions,
    private readonly offers: SetPool,
    private readonly system: System,
    private readonly budget: Budget,
  ) {
    this.sets = new SetPool(budget);
    this.signatureKeys = new DataPool(budget);
    this.noSignatures = this.sets.add([]);
  }

  /** The offer of silence and the algorithm's forgeries. */
  inSlot({ round, from, to }: Slot): number {
    return remember(this.listed, `${round} ${from} ${to}`, () => {
      const { program, network, messages } = this.transitions;
      const forged = program.forgeries(to, network.context(from, round), MOST_FORGERIES + 1);
      if (forged.length > MOST_FORGERIES) throw new TooManyForgeries();
      return this.offers.add([NOTHING, ...forged.map(messages.add)]);
    });
  }

  /** The same, without the messages that need a signature which these traitors neither own nor hold. */
  signableInSlot(slot: Slot, traitors: readonly number[], held: number): number {
    return remember(this.makeable, `${slot.round} ${slot.from} ${slot.to} ${held} ${traitors.join()}`, () => {
      this.budget.allocate(150);
      const isHonest = (id: number): boolean => isWholeNumber(id, 1, this.system.n) && !traitors.includes(id);
      const isHeld = (key: string): boolean => this.sets.members[held].includes(this.signatureKeys.add(key));
      return this.offers.add(
        this.offers.members[this.inSlot(slot)].filter(
          (message) => !unforgeable(this.signaturesOf(message), isHonest, isHeld),
        ),
      );
    });
  }

  /** The signatures held after the traitors have also received these messages. */
  learn(held: number, messages: readonly number[]): number {
    const learnt = messages
      .flatMap((message) => this.signaturesOf(message))
      .map(({ key }) => this.signatureKeys.add(key));
    return this.sets.add([...this.sets.members[held], ...learnt]);
  }

  private signaturesOf(message: number): Signature[] {
    return remember(this.signatures, message, () => signaturesIn(this.transitions.messages.get(message)));
  }
}
