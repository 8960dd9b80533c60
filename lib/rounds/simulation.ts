import { range } from "../core/collections.js";
import { copy } from "../core/data.js";
import { isWholeNumber } from "../core/validate.js";
import type { Adversary, AdversaryView } from "./adversary.js";
import type { Context } from "./algorithm.js";
import { snapshotOf, traitorView, type ProcessView, type Snapshot, type Transmission } from "./execution.js";
import { failureModels, hasTraitors } from "./failure-models.js";
import { Mailboxes } from "./mailboxes.js";
import type { Program } from "./program.js";
import { FaultSchedule, refusal } from "./fault-schedule.js";
import { Network, type System } from "./system.js";

/** A process as the simulator holds it. Who counts as faulty is only known at the end. */
export type Process<State> = Omit<ProcessView<State>, "faulty">;

interface Outbox<State, Message> {
  /** The state after sending. */
  state: State;
  messages: Map<number, Message>;
}

/** One run, a round at a time. It keeps no history: that is up to the caller. */
export class Simulation<State, Message> {
  private constructor(
    private readonly program: Program<State, Message>,
    private readonly system: System,
    readonly network: Network,
    readonly schedule: FaultSchedule,
    readonly mailboxes: Mailboxes<Message>,
    /** Replaced, never changed, so a caller may keep them. */
    public processes: Process<State>[],
    public round: number,
  ) {}

  static start<State, Message>(
    program: Program<State, Message>,
    system: System,
    inputs: readonly number[],
  ): Simulation<State, Message> {
    const network = new Network(system);
    const schedule = new FaultSchedule(system, network);
    const processes = inputs.map((input, index) => ({
      id: index + 1,
      input,
      state: program.start(input, network.context(index + 1, 0), copy),
      decision: undefined,
      decidedIn: undefined,
      crashedIn: undefined,
      messages: 0,
    }));
    return new Simulation(program, system, network, schedule, new Mailboxes(system, schedule), processes, 0);
  }

  /** The same run so far, which can go on differently. */
  fork(): Simulation<State, Message> {
    const { program, system, network, processes, round } = this;
    const schedule = this.schedule.fork();
    return new Simulation(
      program,
      system,
      network,
      schedule,
      this.mailboxes.fork(schedule),
      processes,
      round,
    );
  }

  /**
   * Plays the next round with these new faults, and returns its messages.
   * A late one's `readIn` is filled in when it is read.
   */
  step(adversary: Adversary<State, Message>): Transmission<Message>[] {
    const round = ++this.round;
    const outboxes = this.processes.map((process) => this.outboxOf(process, round));
    this.schedule.admit(typeof adversary === "function" ? adversary(this.view(outboxes)) : adversary, round);

    const sent = this.processes.flatMap(({ id, crashedIn }) =>
      crashedIn === undefined
        ? this.mailboxes.send(round, id, this.network.receivers(id), outboxes[id - 1].messages)
        : [],
    );
    const finished = new Map<number, Process<State>>();
    this.processes = this.processes.map(({ id }) => this.finish(id, outboxes, finished, []));
    return sent;
  }

  /** What a property sees of this round, or of an earlier one. Who is faulty follows from all the faults so far. */
  snapshot(round = this.round, processes = this.processes): Snapshot<State> {
    const { schedule, system } = this;
    const model = failureModels[system.failures];
    const views = processes.map((process): ProcessView<State> => {
      const { id, input, crashedIn } = process;
      if (hasTraitors(model) && schedule.isFaulty(id)) return traitorView(id, input);
      const yetToCrash = model.choices.includes("crash") && schedule.crashOf(id) && crashedIn === undefined;
      return { ...process, faulty: schedule.isFaulty(id) && !yetToCrash };
    });
    return snapshotOf(system, round, views, schedule.faultyLinks);
  }

  private contextOf(id: number, round: number): Context {
    if (!failureModels[this.system.failures].announcesCrashes) return this.network.context(id, round);
    const stopped = this.processes
      .filter(({ crashedIn }) => crashedIn !== undefined)
      .map((process) => process.id);
    return this.network.context(id, round, stopped);
  }

  private outboxOf({ id, state, crashedIn }: Process<State>, round: number): Outbox<State, Message> {
    const messages = new Map<number, Message>();
    if (crashedIn !== undefined) return { state, messages };
    const context = this.contextOf(id, round);
    const receivers = this.network.receivers(id);
    const working = copy(state);
    this.program.send(working, receivers, context, copy).forEach((message, index) => {
      if (message !== undefined) messages.set(receivers[index], message);
    });
    return { state: this.program.guard("send", context, () => copy(working)), messages };
  }

  /** Ends a process's round. If it gets an early message, the sender must have ended its own round first. */
  private finish(
    id: number,
    outboxes: Outbox<State, Message>[],
    finished: Map<number, Process<State>>,
    waiting: readonly number[],
  ): Process<State> {
    const known = finished.get(id);
    if (known) return known;
    const round = this.round + 1;
    for (const from of this.network.receivers(id)) {
      const fault = this.schedule.faultOn({ round, from, to: id });
      if (fault?.kind !== "early") continue;
      if (waiting.includes(from))
        throw refusal(fault, `p${from} and p${id} cannot each be ahead of the other`);
      const sender = this.finish(from, outboxes, finished, [...waiting, id]);
      this.mailboxes.sendEarly(fault, this.outboxOf(sender, round).messages.get(id));
    }
    const process = this.receive(this.processes[id - 1], outboxes[id - 1]);
    finished.set(id, process);
    return process;
  }

  private receive(process: Process<State>, outbox: Outbox<State, Message>): Process<State> {
    const { id } = process;
    const { round, program } = this;
    const crashedIn = this.schedule.crashOf(id)?.round ?? Infinity;
    if (crashedIn <= round) {
      this.mailboxes.discard(round, id);
      return { ...process, crashedIn };
    }
    const context = this.contextOf(id, round);
    const working = program.receive(outbox.state, this.mailboxes.collect(round, id), context, copy);
    const decision = program.decide(working, context);
    return {
      ...process,
      ...(process.decision === undefined && decision !== undefined && { decision, decidedIn: round }),
      state: program.guard("decide", context, () => copy(working)),
      messages: process.messages + outbox.messages.size - (outbox.messages.has(id) ? 1 : 0),
    };
  }

  private view(outboxes: Outbox<State, Message>[]): AdversaryView<State, Message> {
    const { round, system, network } = this;
    const known = (id: number): number => {
      if (isWholeNumber(id, 1, system.n)) return id;
      throw refusal({ round, process: id }, `the processes are numbered from 1 to ${system.n}`);
    };
    return {
      ...system,
      round,
      inputs: this.processes.map(({ input }) => input),
      stateOf: (id) => copy(this.processes[known(id) - 1].state),
      honestMessage: (from, to) => copy(outboxes[known(from) - 1].messages.get(to)),
      slotsFrom: (from) =>
        range(1, system.n)
          .filter((to) => network.linked(known(from), to))
          .map((to) => ({ round, from, to })),
      forgeries: (from, to, most) =>
        this.program.forgeries(to, this.contextOf(known(from), round), most) ?? [],
      canForge: (message, traitors) => this.mailboxes.forgedSigner(message, traitors) === undefined,
    };
  }
}
