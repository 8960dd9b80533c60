import { RowTable } from "../../checker/tables/row-table.js";
import { remember } from "../../core/collections.js";
import type { CallSite } from "../memo/call-cache.js";
import type { Outbox } from "../memo/numbered-algorithm.js";
import { ChannelDelivery } from "./channel-delivery.js";
import { Channels } from "./channels.js";
import { Choices } from "./choices.js";
import { CrashDelivery } from "./crash-delivery.js";
import type { Delivery, Sender, Subproduct, Visitor } from "./delivery.js";
import type { Scenario } from "./scenarios.js";
import type { Tables } from "./tables.js";

/**
 * Takes products through one round. The members of a product may send different messages, so it first splits each into
 * subproducts whose members all send the same, and then has those delivered. The object itself is the subproduct in hand:
 * when a visitor stops the round, it still shows which one led there.
 */
export class Round implements Subproduct {
  readonly channels: Channels;
  readonly site: CallSite;
  /** The place in the frontier of the product that is being split. */
  parent = 0;
  senders: readonly Sender[] = [];
  heldSignatures = 0;

  private readonly delivery: Delivery;
  private readonly product: Int32Array;
  private readonly next: Int32Array;
  private readonly key: Int32Array;
  private readonly choices: Choices<Sender>;
  private readonly senderLists = new Map<number, Sender[]>();
  private readonly senderNumbers = new Map<string, number>();

  constructor(
    private readonly tables: Tables,
    private readonly scenario: Scenario,
    round: number,
  ) {
    this.channels = new Channels(tables, scenario, round);
    this.delivery =
      scenario.crashes > 0
        ? new CrashDelivery(tables, scenario.crashes)
        : new ChannelDelivery(tables, this.channels);
    this.site = { id: 0, round, stopped: tables.algorithm.nobodyStopped, form: tables.inboxForms[round] };
    [this.product, this.next, this.key] = [0, 1, 2].map(() => new Int32Array(tables.width));
    this.choices = new Choices(tables.system.n);
  }

  /** Visits every product that can follow one in the frontier, until the visitor stops it. */
  expand(frontier: RowTable, visit: Visitor): void {
    // Products overlap, so the same subproduct can turn up many times.
    const seen = new RowTable(this.tables.width, this.tables.budget);
    try {
      for (this.parent = 0; this.parent < frontier.size; this.parent++) {
        if (this.split(frontier.copyInto(this.product, this.parent), seen, visit)) break;
      }
    } finally {
      seen.discard();
      this.delivery.discard();
    }
  }

  private split(product: Int32Array, seen: RowTable, visit: Visitor): boolean {
    const { tables, next, key, choices } = this;
    const { n } = tables.system;
    if (tables.model.announcesCrashes) this.site.stopped = this.stoppedIn(product);
    for (let column = n; column < product.length; column++) key[column] = next[column] = product[column];
    this.heldSignatures = product[tables.signaturesColumn];

    for (let process = 0; process < n; process++) {
      // Under symmetry the faulty processes come first, and are interchangeable only with each other.
      const isLikeThePrevious =
        tables.symmetry !== undefined &&
        product[process] === product[process - 1] &&
        process !== this.scenario.processes.length;
      choices.offer(process, this.sendersIn(product[process], process), isLikeThePrevious);
    }
    this.senders = choices.chosen;
    do {
      tables.budget.spend(n);
      for (let process = 0; process < n; process++) key[process] = this.senders[process].number;
      if (!seen.addNew(key)) continue;
      if (tables.model.protectsSignatures) next[tables.signaturesColumn] = this.signaturesAfter();
      if (this.delivery.deliver(this, next, visit)) return true;
    } while (choices.advance());
    return false;
  }

  /** Under a crash model, the local states of a factor have either all crashed or all not. */
  private stoppedIn(product: Int32Array): number {
    const { algorithm, locals, factors, system } = this.tables;
    const hasCrashed = (factor: number): boolean => !locals.isRunning(factors.members[factor][0]);
    return algorithm.stoppedSets.add(
      [...product.subarray(0, system.n)].flatMap((factor, process) =>
        hasCrashed(factor) ? process + 1 : [],
      ),
    );
  }

  private sendersIn(factor: number, process: number): Sender[] {
    // Under fail-stop what a process sends may depend on who has stopped.
    const key = (this.site.stopped * 2 ** 26 + factor) * this.tables.system.n + process;
    return (
      this.senderLists.get(key) ?? remember(this.senderLists, key, () => this.groupByOutbox(factor, process))
    );
  }

  private groupByOutbox(factor: number, process: number): Sender[] {
    const { factors, locals, budget, algorithm } = this.tables;
    this.site.id = process + 1;
    budget.spend(factors.members[factor].length);
    // The crashed are a group of their own, apart from those that run and send nothing.
    const groups = new Map<Outbox | undefined, { before: number[]; after: number[] }>();
    for (const local of factors.members[factor]) {
      const { afterSending, outbox } = locals.send(local, this.site);
      const group = remember(groups, locals.isRunning(local) ? outbox : undefined, () => ({
        before: [],
        after: [],
      }));
      group.before.push(local);
      group.after.push(afterSending);
    }
    return [...groups].map(([sent, { before, after }]) => {
      const [beforeSending, afterSending, outbox] = [
        factors.add(before),
        factors.add(after),
        sent ?? algorithm.silence,
      ];
      const name = `${beforeSending} ${afterSending} ${outbox.number}`;
      const number = remember(this.senderNumbers, name, () => this.senderNumbers.size);
      return { number, beforeSending, afterSending, outbox, running: sent !== undefined };
    });
  }

  private signaturesAfter(): number {
    const overheard = this.scenario.processes.flatMap((id) =>
      this.senders.map(({ outbox }) => outbox.messages[id - 1]),
    );
    return this.tables.forgeries.learn(this.heldSignatures, overheard);
  }
}
