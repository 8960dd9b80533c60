import type { Allowance } from "../budget.js";
import { mix } from "./identity.js";

export const MISSING = -1;

/** A pair below these is small. Once a map is large, small pairs get a plain matrix, which is several times quicker. */
const SMALL_FIRST = 32;
const SMALL_SECOND = 4000;
const LARGE = 512;

/** A map from pairs of integers to integers of 0 or more. It is how the searches remember what they have computed. */
export class PairMap {
  private size = 0;
  /** Open addressing. A slot is three numbers: the pair, and the value plus one, so that 0 marks a free slot. */
  private slots = new Int32Array(3 * 16);
  private mask = 15;
  private matrix?: Int32Array;

  constructor(private readonly budget: Allowance) {
    budget.allocate(this.slots.byteLength);
  }

  get(first: number, second: number): number {
    if (this.matrix && isSmall(first, second)) return this.matrix[first * SMALL_SECOND + second] - 1;
    return this.slots[this.slotFor(first, second) + 2] - 1;
  }

  /** Returns the value. */
  set(first: number, second: number, value: number): number {
    const { slots, matrix } = this;
    if (matrix && isSmall(first, second)) {
      matrix[first * SMALL_SECOND + second] = value + 1;
      return value;
    }
    const at = this.slotFor(first, second);
    if (slots[at + 2] === 0) this.size++;
    slots[at] = first;
    slots[at + 1] = second;
    slots[at + 2] = value + 1;
    if (2 * this.size > this.mask) this.grow();
    return value;
  }

  /** Gives the memory back to the budget. The map must not be used again. */
  discard(): void {
    this.budget.release(this.slots.byteLength + (this.matrix?.byteLength ?? 0));
  }

  private slotFor(first: number, second: number): number {
    const { slots, mask } = this;
    for (let slot = mix(mix(0, first), second) & mask; ; slot = (slot + 1) & mask) {
      const at = 3 * slot;
      if (slots[at + 2] === 0 || (slots[at] === first && slots[at + 1] === second)) return at;
    }
  }

  private grow(): void {
    const old = this.slots;
    this.budget.allocate(old.byteLength);
    if (this.size >= LARGE && !this.matrix) {
      this.matrix = new Int32Array(SMALL_FIRST * SMALL_SECOND);
      this.budget.allocate(this.matrix.byteLength);
    }
    this.slots = new Int32Array(2 * old.length);
    this.mask = 2 * this.mask + 1;
    this.size = 0;
    for (let at = 0; at < old.length; at += 3)
      if (old[at + 2] !== 0) this.set(old[at], old[at + 1], old[at + 2] - 1);
  }
}

function isSmall(first: number, second: number): boolean {
  return first >>> 0 < SMALL_FIRST && second >>> 0 < SMALL_SECOND;
}
