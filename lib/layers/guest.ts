import { labelOf } from "../checker/guard.js";
import { range } from "../core/collections.js";
import { copy } from "../core/data.js";
import { InputError } from "../core/errors.js";
import { format } from "../core/format.js";
import type { Context } from "../rounds/algorithm.js";
import { Program, requireDeterministic } from "../rounds/program.js";
import type { LateReceiver, Layered, LayerKind, LayerState, RoundTagged } from "./layer.js";
import { packOutbox, type PackedOutbox } from "./outbox.js";

/** A process that has sent, and has yet to receive. */
export interface Sending<State, Message> {
  /** Its state, which sending may have changed. */
  ready: State;
  outbox: PackedOutbox<Message>;
}

type Forwarded<State> = Pick<Layered<LayerState<State>>, "rounds" | "decide" | "describe">;

/**
 * The algorithm on top of a layer. It is called in the order in which the engine would call it, and always on
 * copies, so one that changes its state in place means the same here as there.
 */
export class Guest<State, Message> {
  private readonly program: Program<State, Message>;

  constructor(
    readonly algorithm: LateReceiver<State, Message>,
    private readonly stretch: number,
  ) {
    requireDeterministic(algorithm);
    this.program = new Program(algorithm);
  }

  /** The parts of the host that only pass on what the guest says. */
  forwarded(): Forwarded<State> {
    return {
      rounds: (system) => this.stretch * this.algorithm.rounds(system),
      decide: ({ decision }) => decision,
      describe: ({ inner }) => labelOf(this.algorithm, inner) ?? format(inner),
    };
  }

  /** The parts that every layer has in common. */
  hostedBy(kind: LayerKind): Forwarded<State> & Pick<Layered, "name" | "layer"> {
    const { algorithm: inner, stretch } = this;
    return { ...this.forwarded(), name: `${kind}(${inner.name})`, layer: { kind, inner, stretch } };
  }

  /** The context that the guest sees while the layer sees `below`. */
  contextOver(below: Context): Context {
    const { id, n, f, values, neighbours } = below;
    if (neighbours.length < n - 1)
      throw new InputError("a layer needs a link between every two processes. Leave out the graph.");
    const [round, rounds] = [below.round, below.rounds].map((amount) => Math.ceil(amount / this.stretch));
    return { id, n, f, round, rounds, values, neighbours, stopped: [] };
  }

  start(input: number, context: Context): LayerState<State> {
    return { inner: this.program.start(input, context, copy), heard: [] };
  }

  send(state: State, context: Context): Sending<State, Message> {
    const ready = copy(state);
    return { ready, outbox: packOutbox(this.program.send(ready, range(1, context.n), context, copy)) };
  }

  receiveLate(ready: State, late: RoundTagged<Message>[], context: Context): State {
    if (late.length === 0 || !this.algorithm.receiveLate) return ready;
    const next = this.algorithm.receiveLate(copy(ready), copy(late), context);
    if (next !== undefined || ready === undefined) return next;
    throw new InputError(
      "receiveLate returned nothing. Return the new state, even if you changed it in place.",
    );
  }

  receive(ready: State, inbox: Map<number, Message>, context: Context): LayerState<State> {
    const inner = this.program.receive(copy(ready), copy(inbox), context, copy);
    const decision = this.program.decide(inner, context);
    return { inner, heard: [...inbox.keys()], ...(decision !== undefined && { decision }) };
  }
}

/** The context that process `id` has in this round. */
export function contextOf(id: number, round: number, context: Context): Context {
  return { ...context, id, round, neighbours: range(1, context.n).filter((other) => other !== id) };
}
