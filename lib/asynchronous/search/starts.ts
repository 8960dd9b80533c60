import {
  checkedFilter,
  drawInputs,
  nothingPassesFilter,
  type InputFilter,
} from "../../checker/input-filter.js";
import { sequences } from "../../core/collections.js";
import { InputError } from "../../core/errors.js";
import type { Random } from "../../core/random.js";
import { withCommas } from "../../core/words.js";
import { MOST_PROCESSES, requireNumbers } from "../system.js";
import { requireWholeNumber } from "../../core/validate.js";

export interface StartOptions {
  /** One input for each process. Give this or `n`. */
  inputs?: readonly number[];
  /** The number of processes, to explore from every input vector. */
  n?: number;
  /** With `n`, the input domain: [0, 1] unless given. */
  values?: readonly number[];
}

/** The input vectors that a search starts from. */
export class Starts {
  readonly n: number;
  readonly isFiltered: boolean;
  private readonly inputs?: readonly number[];
  private readonly values: readonly number[];
  private readonly passes: InputFilter;

  constructor(
    { inputs, n, values, inputFilter }: StartOptions & { inputFilter?: InputFilter },
    mostProcesses = MOST_PROCESSES,
  ) {
    if ((inputs === undefined) === (n === undefined) || (inputs && values)) {
      throw new InputError(
        "Give explore either inputs, for one initial configuration, or n and values, for them all.",
      );
    }
    this.inputs = inputs === undefined ? undefined : [...requireNumbers("inputs", inputs)];
    const what = mostProcesses < MOST_PROCESSES ? "Unless only safety is judged, the" : "The";
    this.n = requireWholeNumber(
      `${what} number of processes to explore`,
      this.inputs?.length ?? n,
      1,
      mostProcesses,
    );
    this.values = [...new Set(requireNumbers("values", values ?? [0, 1]))];
    this.passes = checkedFilter(inputFilter);
    this.isFiltered = inputFilter !== undefined;
  }

  /** It refuses to go through more than `most`. */
  all(most: number): number[][] {
    if (!this.inputs && this.values.length ** this.n > most) {
      throw new InputError(
        `There are more than ${withCommas(most)} input vectors. Give fewer values, or give inputs.`,
      );
    }
    const vectors = (this.inputs ? [[...this.inputs]] : [...sequences(this.values, this.n)]).filter(
      this.passes,
    );
    if (vectors.length === 0) throw nothingPassesFilter();
    return vectors;
  }

  draw(random: Random): number[] {
    return this.inputs ? this.all(1)[0] : drawInputs(this.n, this.values, this.passes, random);
  }

  /** In words. */
  toString(): string {
    const domain = this.values.join() === "0,1" ? "" : ` over {${this.values.join(", ")}}`;
    const vectors = `${this.isFiltered ? "some input vectors" : "every input vector"}${domain}`;
    return this.inputs ? `inputs ${this.inputs.join(" ")}` : vectors;
  }
}
