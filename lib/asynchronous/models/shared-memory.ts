import { forgotToReturn, guarded } from "../../checker/guard.js";
import { range } from "../../core/collections.js";
import { copy } from "../../core/data.js";
import { InputError } from "../../core/errors.js";
import { format } from "../../core/format.js";
import { isArray } from "../../core/validate.js";
import { list, truncate } from "../../core/words.js";
import type { AsyncProcess, Configuration } from "../configuration.js";
import type { Invocation, SharedMemoryProtocol, SharedObject } from "../protocol.js";
import { actorOf, type AsyncStep } from "../steps.js";
import type { AsyncSystem } from "../system.js";
import { Calls, type Memo } from "./calls.js";
import { unstarted, type Effect, type Model } from "./model.js";

export class SharedMemory implements Model {
  private readonly calls: Calls<SharedMemoryProtocol>[];
  private readonly objects: Map<string, SharedObject>;

  constructor(
    private readonly protocol: SharedMemoryProtocol,
    { n, f }: AsyncSystem,
    private readonly memo: Memo,
  ) {
    this.calls = range(1, n).map((id) => new Calls(protocol, { id, n, f }));
    this.objects = guarded(
      () => `${protocol.name}: objects failed`,
      () => checkedObjects(protocol.objects({ n, f })),
    );
  }

  initial(inputs: readonly number[]): Configuration {
    const processes = inputs.map((input, index) => {
      const state = this.calls[index].call("start", undefined, (_, context) =>
        this.protocol.start(input, context),
      );
      return this.moved(unstarted(index + 1, input), state);
    });
    const memory = Object.fromEntries([...this.objects].map(([name, { initial }]) => [name, initial]));
    return { processes, memory, inTransit: [] };
  }

  steps({ processes }: Configuration): AsyncStep[] {
    return processes.filter(({ ready }) => ready).map(({ id }) => id);
  }

  /** Any process can step. One that has halted does nothing. */
  obstacleTo(): undefined {
    return undefined;
  }

  apply(configuration: Configuration, step: AsyncStep): Effect {
    const { processes, memory, inTransit } = configuration;
    const process = processes[actorOf(step) - 1];
    const { next } = process;
    if (!next) return { configuration, sent: [] };
    const [name] = next;
    const where = (): string =>
      this.calls[process.id - 1].where(`${name}.${next[1]} or update`, process.state);
    const outcome = this.memo(process, memory[name], where, () => {
      const { value, response } = this.perform(process, next, memory[name]);
      return { value, response, sent: [], process: this.moved(process, this.update(process, response)) };
    });
    return {
      configuration: {
        processes: processes.with(process.id - 1, outcome.process),
        memory: { ...memory, [name]: outcome.value },
        inTransit,
      },
      response: outcome.response,
      sent: [],
    };
  }

  private perform(
    { id, state }: AsyncProcess,
    [name, operation, ...parameters]: Invocation,
    value: unknown,
  ): { value: unknown; response?: unknown } {
    return this.calls[id - 1].call(`${name}.${operation}`, state, () => {
      const outcome: unknown = this.objects
        .get(name)
        ?.operations[operation](copy(value), ...copy(parameters));
      if (typeof outcome === "object" && outcome !== null && "value" in outcome) return outcome;
      throw new InputError(`it returned ${format(outcome)}. An operation returns { value, response }.`);
    });
  }

  private update({ id, state }: AsyncProcess, response: unknown): unknown {
    return this.calls[id - 1].call("update", state, (own, context) => {
      const updated = this.protocol.update(own, copy(response), context);
      if (updated !== undefined) return updated;
      throw forgotToReturn();
    });
  }

  private moved(before: AsyncProcess, state: unknown): AsyncProcess {
    const calls = this.calls[before.id - 1];
    const process = calls.moved(before, state);
    if (process.decision !== undefined) return process;
    const next = calls.call("next", state, (own, context) => this.checked(this.protocol.next(own, context)));
    return { ...process, ready: true, next };
  }

  private checked(invocation: unknown): Invocation {
    if (!isArray(invocation) || typeof invocation[0] !== "string" || typeof invocation[1] !== "string") {
      throw new InputError(
        `it returned ${format(invocation)}. Return an object's name, an operation and any arguments, such as ["R", "write", 0].`,
      );
    }
    const [name, operation] = invocation as Invocation;
    const object = this.objects.get(name);
    if (!object) {
      throw new InputError(
        `there is no object "${name}", only ${truncate(list([...this.objects.keys()]), 120)}.`,
      );
    }
    if (!Object.hasOwn(object.operations, operation)) {
      throw new InputError(
        `${name} has no operation "${operation}", only ${list(Object.keys(object.operations))}.`,
      );
    }
    return invocation as Invocation;
  }
}

function checkedObjects(objects: unknown): Map<string, SharedObject> {
  const cure = "Return shared objects by name, such as { R: sharedRegister() }.";
  if (typeof objects !== "object" || objects === null)
    throw new InputError(`it returned ${format(objects)}. ${cure}`);
  const entries = Object.entries(objects as Record<string, Partial<SharedObject> | undefined>);
  return new Map(
    entries.map(([name, object]) => {
      if (!object?.operations)
        throw new InputError(`${name} is ${format(object)}, which has no operations. ${cure}`);
      return [name, { ...(object as SharedObject), initial: copy(object.initial) }];
    }),
  );
}
