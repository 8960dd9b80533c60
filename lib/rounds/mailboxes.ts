import { remember } from "../core/collections.js";
import { copy } from "../core/data.js";
import { isWholeNumber } from "../core/validate.js";
import type { Fate, Transmission } from "./execution.js";
import { failureModels } from "./failure-models.js";
import type { MessageFault, Slot } from "./faults.js";
import { refusal, type FaultSchedule } from "./fault-schedule.js";
import { signaturesIn, unforgeable } from "./signatures.js";
import type { System } from "./system.js";

const FATES: Record<MessageFault["kind"], Fate> = {
  drop: "dropped",
  miss: "missed",
  forge: "forged",
  late: "late",
  early: "early",
};

/** Carries messages from outboxes to inboxes, doing to each what the adversary has asked. */
export class Mailboxes<Message> {
  /** What will be in each inbox, by round and receiver and then by sender. */
  private readonly arriving = new Map<number, Map<number, Transmission<Message>>>();
  private readonly sentEarly = new Map<MessageFault, Transmission<Message>>();
  /** For each signature, the processes that have been sent it. */
  private readonly holders = new Map<string, Set<number>>();
  private readonly protectsSignatures: boolean;

  constructor(
    private readonly system: System,
    private readonly schedule: FaultSchedule,
  ) {
    this.protectsSignatures = failureModels[system.failures].protectsSignatures ?? false;
  }

  /** Mailboxes that go on from here under another schedule. No message may be on its way late. */
  fork(schedule: FaultSchedule): Mailboxes<Message> {
    const twin = new Mailboxes<Message>(this.system, schedule);
    for (const [key, ids] of this.holders) twin.holders.set(key, new Set(ids));
    return twin;
  }

  /** The keys of the signatures that any of these processes has been sent. */
  signaturesHeldBy(ids: readonly number[]): string[] {
    return [...this.holders]
      .flatMap(([key, holders]) => (ids.some((id) => holders.has(id)) ? key : []))
      .sort();
  }

  send(
    round: number,
    from: number,
    receivers: readonly number[],
    honest: Map<number, Message>,
  ): Transmission<Message>[] {
    const sent: Transmission<Message>[] = [];
    for (const to of receivers) {
      const transmission = this.transmit({ round, from, to }, honest.get(to));
      if (transmission) sent.push(transmission);
    }
    return sent;
  }

  sendEarly(fault: MessageFault, content: Message | undefined): void {
    if (content === undefined) return;
    const { round, from, to } = fault;
    const transmission: Transmission<Message> = {
      round,
      from,
      to,
      content,
      fate: "early",
      readIn: undefined,
    };
    this.sentEarly.set(fault, transmission);
    this.arrange(transmission, round - 1);
  }

  /** The inbox of a process, in sender order. */
  collect(round: number, to: number): Map<number, Message> {
    const inbox = new Map<number, Message>();
    for (const transmission of this.discard(round, to).sort((a, b) => a.from - b.from)) {
      transmission.readIn = round;
      inbox.set(transmission.from, copy(transmission.content));
    }
    return inbox;
  }

  /** Empties an inbox, and returns what was in it. */
  discard(round: number, to: number): Transmission<Message>[] {
    const index = this.indexOf(round, to);
    const arrived = [...(this.arriving.get(index)?.values() ?? [])];
    this.arriving.delete(index);
    if (this.protectsSignatures) {
      for (const { key } of arrived.flatMap(({ content }) => signaturesIn(content))) {
        remember(this.holders, key, () => new Set()).add(to);
      }
    }
    return arrived;
  }

  /** A nonfaulty process whose signature in this message no traitor has received in an earlier round. */
  forgedSigner(message: unknown, traitors: readonly number[]): number | undefined {
    if (!this.protectsSignatures) return undefined;
    return unforgeable(
      signaturesIn(message),
      (id) => isWholeNumber(id, 1, this.system.n) && !traitors.includes(id),
      (key) => traitors.some((id) => this.holders.get(key)?.has(id)),
    )?.signer;
  }

  private transmit(slot: Slot, honest: Message | undefined): Transmission<Message> | undefined {
    const fault = this.schedule.faultOn(slot);
    if (fault?.kind === "early") return this.sentEarly.get(fault);
    const forgery = fault?.kind === "forge" ? this.checkedForgery(fault) : undefined;
    const content = forgery === undefined ? honest : forgery;
    if (content === undefined) return undefined;

    const { round, from, to } = slot;
    const fate = this.fateOf(slot, fault);
    const transmission: Transmission<Message> = { round, from, to, content, fate, readIn: undefined };
    if (fate === "delivered" || fate === "forged") this.arrange(transmission, round);
    if (fate === "late" && fault?.kind === "late") this.arrange(transmission, round + fault.by);
    return transmission;
  }

  private fateOf(slot: Slot, fault: MessageFault | undefined): Fate {
    const crash = this.schedule.crashOf(slot.from);
    if (crash?.round === slot.round && !crash.reaches.includes(slot.to)) return "unsent";
    if (this.schedule.isCut(slot) || (fault?.kind === "forge" && fault.message === undefined))
      return "dropped";
    return fault ? FATES[fault.kind] : "delivered";
  }

  private checkedForgery(fault: MessageFault & { kind: "forge" }): Message | undefined {
    const signer = this.forgedSigner(fault.message, this.schedule.faultyProcesses);
    if (signer === undefined) return fault.message as Message | undefined;
    throw refusal(fault, `it has a signature of p${signer}, who is nonfaulty, that no traitor has received`);
  }

  /** An inbox has one place a sender. A mistimed message beats a punctual one; of two mistimed, the newer wins. */
  private arrange(transmission: Transmission<Message>, arrival: number): void {
    const inbox = remember(
      this.arriving,
      this.indexOf(arrival, transmission.to),
      () => new Map<number, Transmission<Message>>(),
    );
    const rival = inbox.get(transmission.from);
    if (rival && transmission.round === arrival) {
      transmission.fate = "displaced";
      return;
    }
    if (rival) rival.fate = "displaced";
    inbox.set(transmission.from, transmission);
  }

  private indexOf(round: number, to: number): number {
    return round * (this.system.n + 1) + to;
  }
}
