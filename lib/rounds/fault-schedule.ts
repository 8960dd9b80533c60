import { ascending } from "../core/collections.js";
import { copy } from "../core/data.js";
import { AdversaryError, messageOf } from "../core/errors.js";
import { literal } from "../core/format.js";
import { byEnds, isLink, linkBetween, linkName, type Link } from "../core/graph.js";
import { isArray, isWholeNumber } from "../core/validate.js";
import { list, processName, truncate } from "../core/words.js";
import { failureModels, type FailureModel } from "./failure-models.js";
import { roundOf, type Crash, type Fault, type MessageFault, type Slot } from "./faults.js";
import type { Network, System } from "./system.js";

export function refusal(fault: unknown, reason: string): AdversaryError {
  return new AdversaryError(`The adversary's step ${truncate(literal(fault), 160)} is refused: ${reason}.`);
}

/** The faults of one run. It refuses any that the failure model does not allow, or that make more than f faulty. */
export class FaultSchedule {
  readonly faults: Fault[] = [];
  private readonly model: FailureModel;
  private readonly processes = new Set<number>();
  private readonly links = new Map<string, Link>();
  private readonly crashes = new Map<number, Crash>();
  private readonly cuts = new Map<string, number>();
  private readonly messageFaults = new Map<number, MessageFault>();

  constructor(
    private readonly system: System,
    private readonly network: Network,
  ) {
    this.model = failureModels[system.failures];
  }

  get faultyProcesses(): number[] {
    return ascending(this.processes);
  }

  get faultyLinks(): Link[] {
    return [...this.links.values()].sort(byEnds);
  }

  /** A schedule with the same faults so far, which can go on differently. */
  fork(): FaultSchedule {
    const twin = new FaultSchedule(this.system, this.network);
    for (const fault of this.faults) {
      twin.record(fault);
      twin.blame(fault);
      twin.faults.push(fault);
    }
    return twin;
  }

  isFaulty(id: number): boolean {
    return this.processes.has(id);
  }

  crashOf(id: number): Crash | undefined {
    return this.crashes.get(id);
  }

  faultOn(slot: Slot): MessageFault | undefined {
    return this.messageFaults.get(this.indexOf(slot));
  }

  isCut({ round, from, to }: Slot): boolean {
    return this.cuts.size > 0 && (this.cuts.get(linkName([from, to])) ?? Infinity) <= round;
  }

  /** Takes the steps that the adversary announces at the start of round `now`. */
  admit(steps: unknown, now: number): void {
    if (!isArray(steps)) {
      throw new AdversaryError(`An adversary gives a list of faults, not ${truncate(literal(steps), 160)}.`);
    }
    for (const step of steps) {
      const fault = this.wellFormed(step);
      const problem =
        this.timingProblem(fault, now) ?? this.placeProblem(fault) ?? this.record(fault) ?? this.blame(fault);
      if (problem) throw refusal(fault, problem);
      this.faults.push(fault);
    }
  }

  private wellFormed(step: unknown): Fault {
    const { blames, choices, includes } = this.model;
    const allowed: unknown[] = [...choices, ...includes, blames === "process" ? "faulty" : "faulty-link"];
    if (!allowed.includes((step as Partial<Fault> | null)?.kind)) {
      const kinds = list([...choices, ...includes]);
      throw refusal(step, `the failure model "${this.system.failures}" allows only ${kinds} faults`);
    }
    try {
      return copy(step as Fault);
    } catch (error) {
      throw refusal(step, `it holds ${messageOf(error)}, which is not plain data`);
    }
  }

  private timingProblem(fault: Fault, now: number): string | undefined {
    if (fault.kind === "faulty" || fault.kind === "faulty-link") return undefined;
    // An early message lands in the round before its own, which must not be over.
    const first = fault.kind === "early" ? now + 1 : now;
    const { rounds } = this.system;
    if (!isWholeNumber(roundOf(fault), first, rounds)) return `its round must be from ${first} to ${rounds}`;
    if (fault.kind === "late" && !isWholeNumber(fault.by, 1))
      return "it must be late by a whole number of rounds";
    return undefined;
  }

  private placeProblem(fault: Fault): string | undefined {
    const { n } = this.system;
    const notProcess = `the processes are numbered from 1 to ${n}`;
    if (fault.kind === "faulty") return isWholeNumber(fault.process, 1, n) ? undefined : notProcess;
    if (fault.kind === "crash") {
      if (!isArray(fault.reaches)) return "reaches must list the processes that still hear from it";
      if (![fault.process, ...fault.reaches].every((id) => isWholeNumber(id, 1, n))) return notProcess;
      const stranger = fault.reaches.find(
        (id) => id !== fault.process && !this.network.linked(fault.process, id),
      );
      return stranger === undefined ? undefined : `there is no link ${linkName([fault.process, stranger])}`;
    }
    const link = fault.kind === "cut" || fault.kind === "faulty-link" ? fault.link : [fault.from, fault.to];
    if (!isLink(link, n)) return `it needs two different processes, and ${notProcess}`;
    return this.network.linked(...link) ? undefined : `there is no link ${linkName(link)}`;
  }

  private record(fault: Fault): string | undefined {
    switch (fault.kind) {
      case "faulty":
      case "faulty-link":
        return undefined;
      case "crash":
        return storeOnce(this.crashes, fault.process, fault, "a process crashes only once");
      case "cut":
        return storeOnce(this.cuts, linkName(fault.link), fault.round, "a link is cut only once");
      default:
        return storeOnce(this.messageFaults, this.indexOf(fault), fault, "that message already has a fault");
    }
  }

  private blame(fault: Fault): string | undefined {
    const culprit = culpritOf(fault, this.model);
    if (typeof culprit === "number") this.processes.add(culprit);
    else this.links.set(linkName(culprit), linkBetween(...culprit));
    if (this.model.unlimited || this.processes.size + this.links.size <= this.system.f) return undefined;
    const culprits = [...this.faultyProcesses.map(processName), ...this.links.keys()];
    return `it makes ${list(culprits)} faulty, but f is ${this.system.f}`;
  }

  private indexOf({ round, from, to }: Slot): number {
    const base = this.system.n + 1;
    return (round * base + from) * base + to;
  }
}

/** The process or link that a fault counts against. */
export function culpritOf(fault: Fault, model: FailureModel): number | Link {
  if (fault.kind === "crash" || fault.kind === "faulty") return fault.process;
  if (fault.kind === "cut" || fault.kind === "faulty-link") return fault.link;
  if (model.blames === "link") return linkBetween(fault.from, fault.to);
  return fault.kind === "miss" ? fault.to : fault.from;
}

function storeOnce<K, V>(map: Map<K, V>, key: K, value: V, complaint: string): string | undefined {
  if (map.has(key)) return complaint;
  map.set(key, value);
  return undefined;
}
