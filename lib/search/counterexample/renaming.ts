import { range } from "../../core/collections.js";
import type { Execution } from "../../rounds/execution.js";
import { failureModels } from "../../rounds/failure-models.js";
import type { Fault } from "../../rounds/faults.js";
import { culpritOf } from "../../rounds/fault-schedule.js";
import type { Script } from "./script.js";

/** The same fault among renamed processes. It serves only the models that `allowsRenaming`. */
export function renamed(fault: Fault, name: (id: number) => number): Fault {
  if (fault.kind === "crash")
    return { ...fault, process: name(fault.process), reaches: fault.reaches.map(name) };
  if (fault.kind === "faulty") return { ...fault, process: name(fault.process) };
  return "from" in fault ? { ...fault, from: name(fault.from), to: name(fault.to) } : fault;
}

/**
 * The execution with p1 the first to fail, p2 the second, and so on, which is easier to read.
 * An algorithm that uses ids may behave differently in it, so the caller must run it to see.
 */
export function inOrderOfFailure({ inputs, faults, system }: Execution): Script {
  const culprits = faults.map((fault) => culpritOf(fault, failureModels[system.failures]));
  const order = [...new Set([...culprits.filter((id) => typeof id === "number"), ...range(1, system.n)])];
  return {
    inputs: order.map((id) => inputs[id - 1]),
    coins: [],
    faults: faults.map((fault) => renamed(fault, (id) => order.indexOf(id) + 1)),
  };
}
