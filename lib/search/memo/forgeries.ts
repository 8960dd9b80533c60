import type { Budget } from "../../checker/budget.js";
import { Interner, NOTHING } from "../../checker/tables/interner.js";
import { SetTable } from "../../checker/tables/set-table.js";
import { remember } from "../../core/collections.js";
import { isWholeNumber } from "../../core/validate.js";
import type { Slot } from "../../rounds/faults.js";
import { forgeriesFor } from "../../rounds/forgeries.js";
import { signaturesIn, unforgeable, type Signature } from "../../rounds/signatures.js";
import type { System } from "../../rounds/system.js";
import type { NumberedAlgorithm } from "./numbered-algorithm.js";

/** What a liar can put in a slot, as a numbered set of messages, and which signatures the traitors hold. */
export class Forgeries {
  readonly noSignatures: number;
  private readonly signatureSets: SetTable;
  private readonly signatureKeys: Interner<string>;
  private readonly signatures = new Map<number, Signature[]>();
  private readonly listed = new Map<string, number>();
  private readonly signable = new Map<string, number>();

  constructor(
    private readonly algorithm: NumberedAlgorithm,
    private readonly messageSets: SetTable,
    private readonly system: System,
    private readonly budget: Budget,
  ) {
    this.signatureSets = new SetTable(budget);
    this.signatureKeys = new Interner(budget);
    this.noSignatures = this.signatureSets.add([]);
  }

  /** Whether the algorithm was asked for its forgeries, and never listed any. */
  get onlySilence(): boolean {
    const sets = [...this.listed.values()];
    return sets.length > 0 && sets.every((set) => this.messageSets.members[set].length === 1);
  }

  /** Silence and the algorithm's forgeries. */
  inSlot({ round, from, to }: Slot): number {
    return remember(this.listed, `${round} ${from} ${to}`, () => {
      const { program, network, messages } = this.algorithm;
      const context = network.context(from, round);
      const lies = forgeriesFor(program, to, context);
      return this.messageSets.add([
        NOTHING,
        ...program.guard("forgeries", context, () => lies.map(messages.add)),
      ]);
    });
  }

  /** The same, without the messages that need a signature which these traitors neither own nor hold. */
  signableInSlot(slot: Slot, traitors: readonly number[], held: number): number {
    return remember(this.signable, `${slot.round} ${slot.from} ${slot.to} ${held} ${traitors.join()}`, () => {
      this.budget.allocate(150);
      const isHonest = (id: number): boolean => isWholeNumber(id, 1, this.system.n) && !traitors.includes(id);
      const isHeld = (key: string): boolean =>
        this.signatureSets.members[held].includes(this.signatureKeys.add(key));
      return this.messageSets.add(
        this.messageSets.members[this.inSlot(slot)].filter(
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
    return this.signatureSets.add([...this.signatureSets.members[held], ...learnt]);
  }

  private signaturesOf(message: number): Signature[] {
    return remember(this.signatures, message, () => signaturesIn(this.algorithm.messages.peek(message)));
  }
}
