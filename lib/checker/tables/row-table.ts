import type { Allowance } from "../budget.js";
import { mix } from "./identity.js";

const FIRST_CAPACITY = 16;
/** Making a typed array is slow, so a table grows faster while the room that it may waste is small. */
const SMALL_CAPACITY = 4096;

/** Numbers distinct rows of integers 0, 1, 2, … A Map with string keys is several times slower and larger. */
export class RowTable {
  size = 0;
  private cells = new Int32Array(0);
  /** Open addressing. A slot holds a row's number plus one, or 0 while it is free. */
  private slots = new Int32Array(0);

  constructor(
    readonly width: number,
    private readonly budget: Allowance,
  ) {
    this.resize(FIRST_CAPACITY);
  }

  /** The number of the row. A new row gets the number `size`. */
  add(row: Int32Array): number {
    const slot = this.slotFor(row);
    if (this.slots[slot] !== 0) return this.slots[slot] - 1;
    const { width, cells } = this;
    for (let column = 0, at = this.size * width; column < width; column++) cells[at++] = row[column];
    this.slots[slot] = ++this.size;
    if (2 * this.size === this.slots.length) this.resize((this.size < SMALL_CAPACITY ? 4 : 2) * this.size);
    return this.size - 1;
  }

  /** Adds the row, and says whether it is new. */
  addNew(row: Int32Array): boolean {
    const before = this.size;
    return this.add(row) === before;
  }

  at(index: number, column: number): number {
    return this.cells[index * this.width + column];
  }

  /** Returns `target`. Unlike `row`, it allocates nothing. */
  copyInto(target: Int32Array, index: number): Int32Array {
    const { width, cells } = this;
    for (let column = 0, at = index * width; column < width; column++) target[column] = cells[at++];
    return target;
  }

  row(index: number): Int32Array {
    return this.cells.subarray(index * this.width, (index + 1) * this.width);
  }

  /** Gives the memory back to the budget. The table must not be used again. */
  discard(): void {
    this.budget.release(this.cells.byteLength + this.slots.byteLength);
  }

  private slotFor(row: Int32Array): number {
    const { width, cells, slots } = this;
    const mask = slots.length - 1;
    for (let slot = hash(row, 0, width) & mask; ; slot = (slot + 1) & mask) {
      if (slots[slot] === 0) return slot;
      const start = (slots[slot] - 1) * width;
      let column = 0;
      while (column < width && cells[start + column] === row[column]) column++;
      if (column === width) return slot;
    }
  }

  private resize(capacity: number): void {
    const { width } = this;
    this.budget.allocate(capacity * (width + 2) * Int32Array.BYTES_PER_ELEMENT);
    this.discard();
    const cells = new Int32Array(capacity * width);
    cells.set(this.cells);
    const slots = new Int32Array(2 * capacity);
    const mask = slots.length - 1;
    for (let index = 0; index < this.size; index++) {
      let slot = hash(cells, index * width, width) & mask;
      while (slots[slot] !== 0) slot = (slot + 1) & mask;
      slots[slot] = index + 1;
    }
    this.cells = cells;
    this.slots = slots;
  }
}

function hash(numbers: Int32Array, start: number, length: number): number {
  let mixed = 0;
  for (let at = start; at < start + length; at++) mixed = mix(mixed, numbers[at]);
  return mixed;
}
