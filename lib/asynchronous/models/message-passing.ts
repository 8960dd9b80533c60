import { identical } from "../../checker/tables/identity.js";
import { ascending, range } from "../../core/collections.js";
import { copy } from "../../core/data.js";
import { AlgorithmError } from "../../core/errors.js";
import type { AsyncProcess, Configuration, History } from "../configuration.js";
import type { AsyncContext, MessagePassingProtocol, OperationEvent } from "../protocol.js";
import { actorOf, carriesMessage, kindOf, scripted, type AsyncStep, type Envelope } from "../steps.js";
import type { AsyncSystem } from "../system.js";
import { Calls, type Memo, type Outcome } from "./calls.js";
import {
  afterRemoving,
  afterSending,
  crossesPartition,
  everySide,
  isQueued,
  sideWithoutP1,
} from "./links.js";
import { unstarted, type Effect, type Model } from "./model.js";
import { checkedReaction, type CheckedReaction } from "./reaction.js";

export class MessagePassing implements Model {
  private readonly calls: Calls<MessagePassingProtocol>[];
  /** For each process, a step for each of its timers and for each thing that its failure detector could say. */
  private readonly prompts: AsyncStep[][];
  /** Those of them that would do something, for a process in a certain state. */
  private readonly effectivePrompts = new WeakMap<AsyncProcess, AsyncStep[]>();
  private readonly partitions: AsyncStep[];

  constructor(
    protocolOf: (id: number) => MessagePassingProtocol,
    private readonly system: AsyncSystem,
    private readonly memo: Memo,
  ) {
    const { n, f, detector, partitions } = system;
    const ids = range(1, n);
    this.calls = ids.map((id) => new Calls(protocolOf(id), { id, n, f }));
    this.prompts = this.calls.map(({ protocol }, index) => {
      const id = index + 1;
      const suspects = detector && protocol.suspect ? ids.filter((other) => other !== id) : [];
      return [
        ...Object.keys(protocol.timers ?? {}).map((name) => scripted.timer(id, name)),
        ...suspects.map((other) => scripted.suspect(id, other)),
        ...(detector && protocol.trust ? ids : []).map((leader) => scripted.trust(id, leader)),
      ];
    });
    this.partitions = partitions ? [scripted.heal(), ...everySide(n).map(scripted.partition)] : [];
  }

  initial(inputs: readonly number[]): Configuration {
    const { traitors, restarts, partitions, detector } = this.system;
    return {
      processes: inputs.map((input, index) => unstarted(index + 1, input, traitors.includes(index + 1))),
      memory: {},
      inTransit: [],
      ...(restarts && { restartsLeft: restarts }),
      ...(partitions && { partitionsLeft: partitions, partition: [] }),
      ...(detector === "perfect" && { crashed: [] }),
    };
  }

  steps(configuration: Configuration): AsyncStep[] {
    const { processes, inTransit, restartsLeft, crashed } = configuration;
    const candidates = [
      ...processes.filter(({ ready }) => ready).map(({ id }) => id),
      ...processes.flatMap((process) => this.promptsOf(process)),
      ...inTransit,
      ...(this.system.duplicates ? inTransit.map(scripted.duplicate) : []),
      ...(this.system.lossy ? inTransit.map(scripted.lose) : []),
      ...(restartsLeft ? processes.map(({ id }) => scripted.restart(id)) : []),
      ...(crashed ? processes.map(({ id }) => scripted.crash(id)) : []),
      ...this.partitions,
    ];
    return candidates.filter((step) => this.obstacleTo(step, configuration) === undefined);
  }

  obstacleTo(step: AsyncStep, configuration: Configuration): string | undefined {
    const { processes, crashed, restartsLeft, partitionsLeft, partition = [] } = configuration;
    const { system } = this;
    const id = actorOf(step);
    if (crashed?.includes(id)) return `p${id} has crashed`;
    if (typeof step === "number") return undefined;
    switch (step.kind) {
      case "partition":
        if (partition.length > 0) return "the network is already split";
        return partitionsLeft ? undefined : "no more partitions are allowed. Raise partitions";
      case "heal":
        return partition.length > 0 ? undefined : "the network is whole";
      case "crash":
        if (!crashed) return "a crash is a step only with a perfect detector. Use crashAfter";
        if (system.traitors.includes(id)) return `p${id} is a traitor`;
        return crashed.length + system.traitors.length < system.f ? undefined : `f is ${system.f}`;
      case "restart":
        if (!restartsLeft) return "no more restarts are allowed. Raise restarts";
        break;
      case "duplicate":
        if (!system.duplicates) return "the links do not duplicate. Set duplicates";
        break;
      case "lose":
        if (!system.lossy) return "the links lose nothing. Set lossy";
        break;
      case "timer":
      case "suspect":
      case "trust":
        if (!this.prompts[id - 1].some((prompt) => prompt === step || identical(prompt, step)))
          return "the protocol has no such timer, or its detector cannot say that";
        if (step.kind === "suspect" && crashed && !crashed.includes(step.from))
          return `the detector is perfect, and p${step.from} has not crashed`;
    }
    if (carriesMessage(step) && system.fifo && isQueued(step, configuration))
      return "the link is ordered, and another message is ahead of it";
    if (step.kind === "lose") return undefined;
    if (!processes[id - 1].started) return `p${id} has not started, so put the step ${id} first`;
    return carriesMessage(step) && crossesPartition(step, configuration)
      ? "the partition holds it up"
      : undefined;
  }

  apply(configuration: Configuration, step: AsyncStep): Effect {
    const changed = this.afterFault(configuration, step);
    if (changed) return { configuration: { ...configuration, ...changed }, sent: [] };

    const { processes, restartsLeft = 0 } = configuration;
    const before = processes[actorOf(step) - 1];
    const { process, sent, history } = this.outcomeOf(before, step);
    const kind = kindOf(step);
    const waiting =
      kind === "delivery"
        ? afterRemoving(configuration.inTransit, step as Envelope)
        : configuration.inTransit;
    const next = {
      ...configuration,
      processes: processes.with(process.id - 1, process),
      inTransit: afterSending(waiting, sent, this.system),
    };
    if (kind === "restart") next.restartsLeft = restartsLeft - 1;
    if (history) next.history = this.extended(configuration.history ?? [], history, before, step);
    return { configuration: next, sent, history };
  }

  /** What changes in a step that no process takes. */
  private afterFault(configuration: Configuration, step: AsyncStep): Partial<Configuration> | undefined {
    if (typeof step === "number") return undefined;
    const { inTransit, crashed = [], partitionsLeft = 0 } = configuration;
    switch (step.kind) {
      case "lose":
        return { inTransit: afterRemoving(inTransit, step) };
      case "crash":
        return { crashed: ascending([...crashed, step.to]) };
      case "partition":
        return {
          partitionsLeft: partitionsLeft - 1,
          partition: sideWithoutP1(step.message as number[], this.system.n),
        };
      case "heal":
        return { partition: [] };
      default:
        return undefined;
    }
  }

  private promptsOf(process: AsyncProcess): AsyncStep[] {
    const prompts = this.prompts[process.id - 1];
    if (prompts.length === 0 || !process.started) return [];
    let effective = this.effectivePrompts.get(process);
    if (!effective) {
      effective = prompts.filter((step) => {
        const outcome = this.outcomeOf(process, step);
        return doesSomething({ ...outcome, state: outcome.process.state }, process.state);
      });
      this.effectivePrompts.set(process, effective);
    }
    return effective;
  }

  private outcomeOf(before: AsyncProcess, step: AsyncStep): Outcome {
    const calls = this.calls[before.id - 1];
    return this.memo(
      before,
      step,
      () => this.where(before, step),
      () => {
        const { state, ...deeds } = this.react(before, step);
        const process = calls.moved(before, state);
        if (calls.protocol.timeout) process.ready = doesSomething(this.react(process, process.id), state);
        return { process, ...deeds };
      },
    );
  }

  private react(process: AsyncProcess, step: AsyncStep): CheckedReaction {
    const calls = this.calls[process.id - 1];
    const body = (state: unknown, context: AsyncContext): CheckedReaction =>
      checkedReaction(reactionTo(step, calls.protocol, { ...process, state }, context), context);
    return calls.call(methodFor(step, process), process.state, body, arrivingIn(step));
  }

  private where(process: AsyncProcess, step: AsyncStep): string {
    return this.calls[process.id - 1].where(methodFor(step, process), process.state, arrivingIn(step));
  }

  private extended(
    history: History,
    events: readonly OperationEvent[],
    by: AsyncProcess,
    step: AsyncStep,
  ): History {
    const all = [...history];
    for (const event of events) {
      const last = all.findLast(({ process }) => process === by.id);
      if ("respond" in event && !(last && "invoke" in last))
        throw new AlgorithmError(
          `${this.where(by, step)}: it responded, but has no operation that was invoked and is still open.`,
        );
      all.push({ process: by.id, ...event });
    }
    return all;
  }
}

function doesSomething(
  { state, sent, history }: Omit<CheckedReaction, "sent"> & Pick<Outcome, "sent">,
  before: unknown,
): boolean {
  return sent.length > 0 || history !== undefined || !identical(state, before);
}

function arrivingIn(step: AsyncStep): Envelope | undefined {
  return carriesMessage(step) ? (step as Envelope) : undefined;
}

function methodFor(step: AsyncStep, { started }: AsyncProcess): string {
  if (typeof step === "number") return started ? "timeout" : "start";
  if (step.kind === "timer") return `timers.${String(step.message)}`;
  return step.kind === "restart"
    ? "recover"
    : step.kind === "suspect" || step.kind === "trust"
      ? step.kind
      : "receive";
}

function reactionTo(
  step: AsyncStep,
  protocol: MessagePassingProtocol,
  { input, started, state }: AsyncProcess,
  context: AsyncContext,
): unknown {
  if (!started) return protocol.start(input, context);
  if (typeof step === "number") return protocol.timeout ? protocol.timeout(state, context) : { state };
  switch (step.kind) {
    case "timer":
      return protocol.timers?.[step.message as string](state, context);
    case "suspect":
    case "trust":
      return protocol[step.kind]?.(state, step.from, context);
    case "restart":
      return protocol.recover ? protocol.recover(state, context) : { state };
    default:
      return protocol.receive(state, copy(step.message), step.from, context);
  }
}
