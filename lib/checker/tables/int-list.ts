import type { Allowance } from "../budget.js";

/** A growing list of 32-bit integers, which is half the size of an array and costs the garbage collector nothing. */
export class IntList {
  length = 0;
  private items = new Int32Array(16);

  constructor(private readonly budget: Allowance) {}

  at(index: number): number {
    return this.items[index];
  }

  push(item: number): void {
    if (this.length === this.items.length) {
      this.budget.allocate(this.items.byteLength);
      const items = new Int32Array(2 * this.length);
      items.set(this.items);
      this.items = items;
    }
    this.items[this.length++] = item;
  }
}
