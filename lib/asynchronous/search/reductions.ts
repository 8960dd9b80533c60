import { AlgorithmError } from "../../core/errors.js";
import type { AsyncProcess, Configuration } from "../configuration.js";
import { kindOf, type AsyncStep, type Envelope } from "../steps.js";
import { StaleMessages } from "./stale-messages.js";
import type { Setting } from "./whole-configurations.js";

/**
 * What a search for safety may leave out. None of it changes which states the processes can reach together, so each is
 * sound until a claim reads the part of a configuration that it does change. None is sound for termination.
 */
export class Reductions {
  private readonly staleMessages: StaleMessages;

  constructor(private readonly setting: Setting) {
    this.staleMessages = new StaleMessages(
      (state, envelope) => this.doesNothing(state, envelope),
      setting.budget,
    );
  }

  /** Undefined if stale messages must be kept. */
  get stale(): StaleMessages | undefined {
    return this.ignoresTransit ? this.staleMessages : undefined;
  }

  skips(step: AsyncStep): boolean {
    switch (kindOf(step)) {
      // A partition only delays messages, which the adversary can do anyway.
      case "partition":
        return !this.setting.checker.reads.has("partition");
      // Losing a message is no different from delaying it for good, and keeping a copy leaves every option open.
      case "lose":
        return this.ignoresTransit;
      case "delivery":
        return this.ignoresTransit && this.setting.system.duplicates === true;
      default:
        return false;
    }
  }

  /** On an ordered link, even a message that does nothing holds up those behind it. */
  private get ignoresTransit(): boolean {
    return !this.setting.system.fifo && !this.setting.checker.reads.has("inTransit");
  }

  private doesNothing(state: number, number: number): boolean {
    const { numbering, model, initial } = this.setting;
    const [process, envelope] = [
      numbering.valueOf(state) as AsyncProcess,
      numbering.valueOf(number) as Envelope,
    ];
    if (!process.started) return false;
    const processes = initial[0].processes.with(process.id - 1, process);
    const before: Configuration = { processes, memory: {}, inTransit: [envelope] };
    try {
      const { configuration, sent, history } = model.apply(before, envelope);
      return configuration.processes[process.id - 1] === process && sent.length === 0 && !history;
    } catch (error) {
      // The message may never really meet this state, so the protocol is not to blame. If it does, the search will see.
      if (error instanceof AlgorithmError) return false;
      throw error;
    }
  }
}
