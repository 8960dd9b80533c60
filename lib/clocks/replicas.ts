import { InputError } from "../core/errors.js";
import { literal } from "../core/format.js";
import { requireKnownOptions } from "../core/validate.js";
import { CausalBroadcaster, type StampedBroadcast } from "./causal-broadcast.js";
import { requireEvents, type EventDiagram } from "./diagram.js";

export interface ReplicaOptions<State> {
  /** Every replica starts with its own copy of this. */
  initial: State;
  /** By the name of the event that makes the update and broadcasts it. */
  updates: Readonly<Record<string, (state: State) => State>>;
  /** Whether an update is applied as soon as it arrives, or held back until its causes have been applied. */
  delivery: "on-arrival" | "causal";
}

/** A replica just after one event. */
export interface ReplicaStep<State> {
  state: State;
  /** The updates that this event applied, in order. */
  applied: string[];
  /** The updates that have arrived and are held back. */
  held: string[];
}

/** Each replica's last state by process, and what it did at each event by name. */
export interface ReplicaRun<State> {
  /** Each replica's last state, by process. */
  final: Record<string, State>;
  /** By event. */
  steps: Record<string, ReplicaStep<State>>;
}

/** Runs a replicated object. The diagram is the network: each of its messages carries its sender's update. */
export function runReplicas<State>(diagram: EventDiagram, options: ReplicaOptions<State>): ReplicaRun<State> {
  requireReplicaOptions(diagram, options);
  const { initial, updates, delivery } = options;
  const replicas = diagram.processes.map((process) => ({
    end: new CausalBroadcaster<string>(process),
    state: initial,
    held: [] as string[],
  }));
  const sent = new Map<string, StampedBroadcast<string>>();

  const steps = diagram.events.map(({ name, process, receives }): [string, ReplicaStep<State>] => {
    const replica = replicas[diagram.processes.indexOf(process)];
    const applied = receives.flatMap((update) => {
      const message = sent.get(update);
      if (!message)
        throw new InputError(`${update} sends a message, so updates must say what ${update} does.`);
      return delivery === "causal" ? replica.end.receive(message) : [update];
    });
    if (Object.hasOwn(updates, name)) {
      sent.set(name, replica.end.broadcast(name));
      applied.push(name);
    }
    for (const update of applied) replica.state = updates[update](structuredClone(replica.state));
    replica.held = [...replica.held, ...receives].filter((update) => !applied.includes(update));
    return [name, { state: replica.state, applied, held: replica.held }];
  });
  return {
    final: Object.fromEntries(replicas.map(({ end, state }) => [end.process, state])),
    steps: Object.fromEntries(steps),
  };
}

function requireReplicaOptions<State>(diagram: EventDiagram, options: ReplicaOptions<State>): void {
  requireKnownOptions("runReplicas", options, ["initial", "updates", "delivery"]);
  const { updates, delivery } = options as { updates?: object | null; delivery?: unknown };
  if (delivery !== "on-arrival" && delivery !== "causal")
    throw new InputError(`delivery must be "on-arrival" or "causal", not ${literal(delivery)}.`);
  if (!updates || Object.values(updates).some((update) => typeof update !== "function"))
    throw new InputError(
      "updates must give a function for each event that sends, such as { a: (x) => x + 1 }.",
    );
  requireEvents(diagram, Object.keys(updates));
}
