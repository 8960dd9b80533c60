/** The synchronous model as a transition system: a state is a run so far, and an action is one round's faults. */
import type { InputFilter } from "../checker/input-filter.js";
import type { TransitionSystem } from "../checker/transition-system.js";
import { combinations, product, range, sequences, subsets } from "../core/collections.js";
import { completeGraph } from "../core/graph.js";
import type { RandomisedAlgorithm } from "./algorithm.js";
import { afterToss, coinsIn, type Toss } from "./coins.js";
import { failureModels, hasTraitors, type FailureModel } from "./failure-models.js";
import { crash, cut, drop, faulty, forge, miss, type Fault, type Slot } from "./faults.js";
import { forgeriesFor } from "./forgeries.js";
import { Program } from "./program.js";
import { Simulation } from "./simulation.js";
import type { System } from "./system.js";

export interface RunSoFar {
  coins: Toss;
  simulation: Simulation<unknown, unknown>;
}

/** The ways in which one thing can go wrong in a round. Undefined is that it does not. */
type Alternatives = (Fault | undefined)[];

/** It does not serve the timing models. A lie is one of the algorithm's forgeries, or silence. */
export class Rounds implements TransitionSystem<RunSoFar, Fault[]> {
  private readonly model: FailureModel;

  constructor(
    private readonly algorithm: RandomisedAlgorithm,
    private readonly system: System,
    private readonly passes: InputFilter,
  ) {
    this.model = failureModels[system.failures];
  }

  /** Every toss of the coins, with every input vector, and every choice of who counts as faulty from the start. */
  *initial(): Iterable<RunSoFar> {
    const { algorithm, system } = this;
    for (const coins of product(coinsIn(algorithm, system))) {
      const program = new Program(afterToss(algorithm, coins));
      for (const inputs of sequences(system.values, system.n)) {
        if (!this.passes(inputs)) continue;
        const start = Simulation.start(program, system, inputs);
        for (const marks of this.faultySets()) {
          const simulation = start.fork();
          simulation.schedule.admit(marks, 1);
          yield { coins, simulation };
        }
      }
    }
  }

  *actions({ simulation }: RunSoFar): Iterable<Fault[]> {
    const { network, schedule, processes } = simulation;
    const round = simulation.round + 1;
    if (round > this.system.rounds) return;
    const running = processes.filter(({ crashedIn }) => crashedIn === undefined).map(({ id }) => id);
    const slots = running.flatMap((from) =>
      running.filter((to) => network.linked(from, to)).map((to) => ({ round, from, to })),
    );
    const cuts = schedule.faultyLinks
      .filter(([from, to]) => this.model.choices.includes("cut") && !schedule.isCut({ round, from, to }))
      .map((link) => [undefined, cut({ round, link })]);
    const others = [...cuts, ...slots.map((slot) => this.messageFaults(slot, simulation))];

    for (const crashing of this.crashSets(running, simulation)) {
      const crashes = crashing.map((process) => {
        const receivers = running.filter((id) => !crashing.includes(id) && network.linked(process, id));
        // Where messages can be dropped, the drops already give every way of reaching only some.
        const reached = this.model.choices.includes("drop") ? [receivers] : [...subsets(receivers)];
        return reached.map((reaches) => crash({ round, process, reaches }));
      });
      for (const faults of product([...crashes, ...others]))
        yield faults.filter((fault) => fault !== undefined);
    }
  }

  next({ coins, simulation }: RunSoFar, faults: Fault[]): RunSoFar {
    const next = simulation.fork();
    next.step(faults);
    return { coins, simulation: next };
  }

  identity({ simulation }: RunSoFar): unknown {
    const { round, schedule, mailboxes } = simulation;
    const { processes, faultyLinks } = simulation.snapshot();
    const areCut = faultyLinks.map(([from, to]) => schedule.isCut({ round, from, to }));
    return [round, processes, faultyLinks, areCut, mailboxes.signaturesHeldBy(schedule.faultyProcesses)];
  }

  private *faultySets(): Iterable<Fault[]> {
    const { n, f, graph } = this.system;
    const marks: Fault[] =
      this.model.blames === "process"
        ? range(1, n).map(faulty)
        : (graph ?? completeGraph(n)).map((link) => ({ kind: "faulty-link", link }));
    for (const size of range(0, this.model.unlimited ? marks.length : f)) yield* combinations(marks, size);
  }

  /** Under a crash model any process may crash, while f allows. Under an omission model a faulty one may. */
  private crashSets(running: number[], { schedule }: RunSoFar["simulation"]): Iterable<number[]> {
    const { model, system } = this;
    if (model.choices.includes("crash")) {
      const innocent = running.filter((id) => !schedule.isFaulty(id));
      return range(0, system.f - schedule.faultyProcesses.length).flatMap((size) => [
        ...combinations(innocent, size),
      ]);
    }
    const mayCrash = model.includes.includes("crash") && !hasTraitors(model);
    return subsets(running.filter((id) => mayCrash && schedule.isFaulty(id)));
  }

  private messageFaults(slot: Slot, { schedule, mailboxes, network }: RunSoFar["simulation"]): Alternatives {
    const { from, to, round } = slot;
    const { choices, blames } = this.model;
    const senderSide =
      schedule.isFaulty(from) ||
      schedule.faultyLinks.some((link) => link.includes(from) && link.includes(to));
    if (senderSide && choices.includes("forge")) {
      // Traitors act as one, so what they tell each other does not matter.
      const lies = schedule.isFaulty(to)
        ? []
        : forgeriesFor(new Program(this.algorithm), to, network.context(from, round));
      const possible = lies.filter(
        (lie) => mailboxes.forgedSigner(lie, schedule.faultyProcesses) === undefined,
      );
      const forged = [undefined, ...possible].map((message) => forge({ ...slot, message }));
      return blames === "link" ? [undefined, ...forged] : forged;
    }
    if (senderSide && choices.includes("drop")) return [undefined, drop(slot)];
    return schedule.isFaulty(to) && choices.includes("miss") ? [undefined, miss(slot)] : [undefined];
  }
}
