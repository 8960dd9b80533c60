import { IntList } from "../../checker/tables/int-list.js";
import { RowTable } from "../../checker/tables/row-table.js";
import type { Configuration } from "../configuration.js";
import type { Sites } from "./sites.js";
import type { Setting } from "./whole-configurations.js";

/** A claim has read a part of a configuration that the search was ignoring, so the search must start again. */
export class ClaimsReadMore extends Error {}

/** Judging a configuration costs about as much as this many table look-ups for each process. */
const STEPS_PER_PROCESS = 16;

/** Judges packed configurations. Of those that are equal in every part that the claims read, it judges only one. */
export class MemoisedClaims {
  readonly isBad: (row: Int32Array) => boolean;
  readonly isWithinBound: (row: Int32Array) => boolean;
  private readonly partsRead: number;
  private readonly readsShared: boolean;
  private readonly key: Int32Array;
  /** For each site, the number of what the claims can see of it. */
  private readonly appearances: IntList;

  constructor(
    private readonly setting: Setting,
    private readonly sites: Sites,
    private readonly unpack: (row: Int32Array) => Configuration,
  ) {
    const { checker, system, budget } = setting;
    this.partsRead = checker.reads.size;
    this.readsShared = checker.reads.has("shared") || checker.reads.has("partition");
    this.key = new Int32Array(system.n + 1);
    this.appearances = new IntList(budget);
    this.isBad = this.memoised((configuration) => checker.isBad(configuration));
    this.isWithinBound = this.memoised((configuration) => checker.isWithinBound(configuration));
  }

  private memoised(test: (configuration: Configuration) => boolean): (row: Int32Array) => boolean {
    const { budget, checker, system } = this.setting;
    const [keys, results] = [new RowTable(this.key.length, budget), new IntList(budget)];
    return (row) => {
      const number = keys.add(this.keyOf(row));
      if (number === results.length) {
        budget.spend(STEPS_PER_PROCESS * system.n);
        results.push(Number(test(this.unpack(row))));
        if (checker.reads.size > this.partsRead) throw new ClaimsReadMore();
      }
      return results.at(number) === 1;
    };
  }

  private keyOf(row: Int32Array): Int32Array {
    const { key, appearances } = this;
    const n = key.length - 1;
    for (let column = 0; column < n; column++) {
      while (appearances.length <= row[column]) appearances.push(this.appearanceOf(appearances.length));
      key[column] = appearances.at(row[column]);
    }
    key[n] = this.readsShared ? row[n] : 0;
    return key;
  }

  private appearanceOf(site: number): number {
    const { checker, numbering } = this.setting;
    if (checker.reads.has("inTransit")) return site;
    if (checker.reads.has("states")) return this.sites.processNumberAt(site);
    const { input, decision } = this.sites.processAt(site);
    return numbering.of([input, decision]);
  }
}
