import type { InputFilter } from "../../checker/input-filter.js";
import { RowTable } from "../../checker/tables/row-table.js";
import { range } from "../../core/collections.js";
import { hasTraitors } from "../../rounds/failure-models.js";
import { Choices } from "./choices.js";
import type { Visitor } from "./delivery.js";
import type { Scenario } from "./scenarios.js";
import type { Tables } from "./tables.js";

/** The products before round 1: one for each input vector, whose factors hold every outcome of the coins. */
export class InitialProducts {
  /** Validity reads only which values occur among the inputs. For each such set, this has the first vector with it. */
  readonly inputVectors: number[][] = [];
  private readonly valueSets: RowTable;

  constructor(
    private readonly tables: Tables,
    private readonly scenario: Scenario,
    private readonly filter: InputFilter | undefined,
  ) {
    this.valueSets = new RowTable(tables.system.values.length, tables.budget);
  }

  /** Visits each, and returns the inputs of the one at which the visitor stops. */
  each(visit: Visitor): number[] | undefined {
    const { system, model, factors, locals, budget, detail, symmetry, inputsColumn } = this.tables;
    const faulty = this.scenario.processes;
    const isTraitor = range(1, system.n).map((id) => hasTraitors(model) && faulty.includes(id));
    const domain = range(0, system.values.length - 1);
    const starts = isTraitor.map((): (number | undefined)[] => []);
    const choices = new Choices<number>(system.n);
    isTraitor.forEach((traitor, process) => {
      const inputMatters = !traitor || detail.traitorInput || this.filter;
      choices.offer(
        process,
        inputMatters ? domain : [0],
        symmetry && process > 0 && process !== faulty.length,
      );
    });
    const inputs = (): number[] => choices.chosen.map((value) => system.values[value]);
    const product = new Int32Array(this.tables.width);
    product[this.tables.signaturesColumn] = this.tables.forgeries.noSignatures;
    const occurs = new Int32Array(domain.length);

    do {
      budget.spend(2 * system.n);
      if (this.filter && !this.filter(inputs())) continue;
      occurs.fill(0);
      for (let process = 0; process < system.n; process++) {
        const value = choices.chosen[process];
        if (!isTraitor[process]) occurs[value] = 1;
        product[process] = starts[process][value] ??= factors.add(
          isTraitor[process] ? [locals.traitor(value)] : locals.start(value, process + 1),
        );
      }
      product[inputsColumn] = this.valueSets.add(occurs);
      if (product[inputsColumn] === this.inputVectors.length) this.inputVectors.push(inputs());
      if (visit(product)) return inputs();
    } while (choices.advance());
    return undefined;
  }
}
