import { ascending } from "../../core/collections.js";
import type { Allowance } from "../budget.js";
import { MISSING, PairMap } from "./pair-map.js";

/** A set of up to this many is quicker to build from remembered unions than to sort. */
const SMALL = 8;

/** Numbers distinct sets of integers. The members of a set come back sorted, and always as the same array. */
export class SetTable {
  readonly members: (readonly number[])[] = [];
  private readonly numbers = new Map<string, number>();
  private readonly unions: PairMap;
  private readonly singletons: number[] = [];

  constructor(private readonly budget: Allowance) {
    this.unions = new PairMap(budget);
  }

  single(member: number): number {
    if (member < this.singletons.length && this.singletons[member] >= 0) return this.singletons[member];
    while (this.singletons.length <= member) this.singletons.push(-1);
    return (this.singletons[member] = this.create([member]));
  }

  union(first: number, second: number): number {
    if (first === second) return first;
    const known = this.unions.get(first, second);
    if (known !== MISSING) return known;
    return this.unions.set(first, second, this.addLarge([...this.members[first], ...this.members[second]]));
  }

  /** The items may repeat, and may be in any order. */
  add(items: readonly number[]): number {
    let index = 1;
    while (index < items.length && items[index] === items[0]) index++;
    if (index === items.length) return this.single(items[0]);

    if (items.length <= SMALL && items.length > 0) {
      let number = this.single(items[0]);
      for (const item of items) number = this.union(number, this.single(item));
      return number;
    }
    return this.addLarge(items);
  }

  private addLarge(items: readonly number[]): number {
    const members = ascending(new Set(items));
    const key = members.join();
    let number = this.numbers.get(key);
    if (number === undefined) this.numbers.set(key, (number = this.create(members)));
    return number;
  }

  private create(members: number[]): number {
    this.budget.allocate(100 + 16 * members.length);
    return this.members.push(members) - 1;
  }
}
