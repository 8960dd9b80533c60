import type { Allowance } from "../../checker/budget.js";
import { NOTHING } from "../../checker/tables/interner.js";
import { MISSING, PairMap } from "../../checker/tables/pair-map.js";
import { RowTable } from "../../checker/tables/row-table.js";

/**
 * How much of an inbox the algorithm can see: who sent what; only the messages, in order; only the message of the sender
 * with this id; or, if it is symmetric, only how many there are of each message.
 */
export type InboxForm = "exact" | "sequence" | number | "multiset";

/**
 * Numbers inboxes. An inbox is a row with the number of the message from each sender, or NOTHING. Those that are the
 * same in some form get one number: what cannot be seen is left out, a sequence closes its gaps, and a multiset is sorted.
 */
export class Inboxes {
  private readonly rows: RowTable;
  private readonly removals: PairMap;
  private readonly scratch: Int32Array;

  constructor(n: number, budget: Allowance) {
    this.rows = new RowTable(n, budget);
    this.removals = new PairMap(budget);
    this.scratch = new Int32Array(n);
  }

  add(row: Int32Array, form: InboxForm): number {
    if (form === "exact") return this.rows.add(row);
    const { scratch } = this;
    if (typeof form === "number") {
      for (let sender = 0; sender < row.length; sender++)
        scratch[sender] = sender + 1 === form ? row[sender] : NOTHING;
      return this.rows.add(scratch);
    }
    let length = 0;
    for (let sender = 0; sender < row.length; sender++)
      if (row[sender] !== NOTHING) scratch[length++] = row[sender];
    while (length < row.length) scratch[length++] = NOTHING;
    return this.rows.add(form === "multiset" ? scratch.sort() : scratch);
  }

  /** The row of an inbox. The array is reused by the next call. */
  rowOf(inbox: number): Int32Array {
    return this.rows.copyInto(this.scratch, inbox);
  }

  /** The inbox with one message lost, which is given by its place in the row, or in a multiset by its number. */
  without(inbox: number, lost: number, form: InboxForm): number {
    const key = 2 * lost + Number(form === "sequence");
    const known = this.removals.get(key, inbox);
    if (known !== MISSING) return known;
    const row = this.rowOf(inbox);
    row[form === "multiset" ? row.indexOf(lost) : lost] = NOTHING;
    return this.removals.set(key, inbox, this.add(row, form));
  }
}
