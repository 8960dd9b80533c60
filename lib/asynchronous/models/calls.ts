import { checkedDecision, guarded, labelOf } from "../../checker/guard.js";
import { copy } from "../../core/data.js";
import { format } from "../../core/format.js";
import type { AsyncProcess } from "../configuration.js";
import type { AsyncContext, AsyncProtocol, OperationEvent } from "../protocol.js";
import type { Envelope } from "../steps.js";

/** All that comes of one step of one process. */
export interface Outcome {
  process: AsyncProcess;
  sent: readonly Envelope[];
  history?: readonly OperationEvent[];
  /** Under shared memory: the object's new value, and what the operation returned. */
  value?: unknown;
  response?: unknown;
}

/** Gives the result of `compute`, which depends only on the process and the cause, and so may be remembered. */
export type Memo = (
  process: AsyncProcess,
  cause: unknown,
  where: () => string,
  compute: () => Outcome,
) => Outcome;

/** One process's way into its protocol. Only copies go in and come out, so a protocol may change its state in place. */
export class Calls<Protocol extends AsyncProtocol> {
  constructor(
    readonly protocol: Protocol,
    private readonly context: AsyncContext,
  ) {}

  /** How an error about a call begins. `arriving` is the message that it was given, if any. */
  where(method: string, state: unknown, arriving?: Envelope): string {
    const inState = state === undefined ? "" : ` in state ${format(state, 80)}`;
    const on = arriving ? `, on ${format(arriving.message, 60)} from p${arriving.from}` : "";
    return `${this.protocol.name}: ${method} failed at p${this.context.id}${inState}${on}`;
  }

  call<T>(
    method: string,
    state: unknown,
    body: (state: unknown, context: AsyncContext) => T,
    arriving?: Envelope,
  ): T {
    return guarded(
      () => this.where(method, state, arriving),
      () => copy(body(copy(state), { ...this.context })),
    );
  }

  /** The process in a new state. Whether it is `ready` is for the model to say. */
  moved({ id, input, traitor, decision }: AsyncProcess, state: unknown): AsyncProcess {
    const { protocol } = this;
    const label = labelOf(protocol, state);
    decision ??= this.call("decide", state, (own, context) => checkedDecision(protocol.decide(own, context)));
    return { id, input, traitor, started: true, state, decision, ready: false, label };
  }
}
