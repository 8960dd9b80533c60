import type { Budget } from "../../checker/budget.js";
import { PurityTest } from "../../checker/guard.js";
import { identical } from "../../checker/tables/identity.js";
import { Interner } from "../../checker/tables/interner.js";
import { MISSING, PairMap } from "../../checker/tables/pair-map.js";
import { NotPlainData } from "../../core/data.js";
import { AlgorithmError } from "../../core/errors.js";
import type { Memo, Outcome } from "../models/calls.js";

/** A call of a protocol costs about as much as this many table look-ups, and its outcome takes this much room. */
const STEPS_PER_CALL = 64;
const BYTES_PER_OUTCOME = 160;

/** Numbers the parts of configurations, and lets a model call its protocol only once for each distinct argument. */
export class Numbering {
  private readonly interner: Interner<unknown>;
  /** The numbers of the interner's own objects, which configurations are made of. They need not be read again. */
  private readonly known = new Map<unknown, number>();
  private readonly calls: PairMap;
  private readonly outcomes: Outcome[] = [];
  private readonly purity = new PurityTest();

  constructor(private readonly budget: Budget) {
    this.interner = new Interner(budget);
    this.calls = new PairMap(budget);
  }

  readonly of = (value: unknown): number => this.known.get(value) ?? this.interner.add(value);

  /** The one object that stands for all those with this number. */
  valueOf(number: number): unknown {
    const value = this.interner.peek(number);
    if (typeof value === "object") this.known.set(value, number);
    return value;
  }

  readonly canonical = <T>(value: T): T => this.valueOf(this.of(value)) as T;

  readonly memo: Memo = (process, cause, where, compute) => {
    try {
      const [first, second] = [this.of(process), this.of(cause)];
      const known = this.calls.get(first, second);
      if (known !== MISSING) return this.outcomes[known];
      const outcome = this.learn(where, compute);
      this.calls.set(first, second, this.outcomes.push(outcome) - 1);
      return outcome;
    } catch (error) {
      throw error instanceof NotPlainData ? new AlgorithmError(`${where()}: ${error.advice}`) : error;
    }
  };

  private learn(where: () => string, compute: () => Outcome): Outcome {
    this.budget.spend(STEPS_PER_CALL);
    this.budget.allocate(BYTES_PER_OUTCOME);
    const outcome = compute();
    const problem = this.purity.isDue() && this.purity.problemWith(() => identical(compute(), outcome));
    if (problem) throw new AlgorithmError(`${where()}: ${problem}`);
    const { process, sent, value } = outcome;
    return {
      ...outcome,
      process: this.canonical(process),
      sent: sent.map(this.canonical),
      value: this.canonical(value),
    };
  }
}
