import { combinations, range, sequences } from "../core/collections.js";
import { InputError } from "../core/errors.js";
import { completeGraph, type Link } from "../core/graph.js";
import { failureModels } from "../rounds/failure-models.js";
import { cut, faulty, type Fault } from "../rounds/faults.js";
import type { System } from "../rounds/system.js";

/** What the adversary settles before the run begins. Everything else it chooses round by round. */
export interface Scenario {
  /** How many processes or links may fail. */
  size: number;
  /** The processes that are faulty throughout. */
  processes: readonly number[];
  links: readonly Link[];
  /** How many processes may crash. Which, and when, is left open. */
  crashes: number;
  /** The same, as the first steps of a script. */
  faults: readonly Fault[];
}

const NO_FAULTS: Scenario = { size: 0, processes: [], links: [], crashes: 0, faults: [] };

/** A mistimed message ties one round to another, and the search takes a round at a time. */
export function isSearchable(failures: System["failures"]): boolean {
  return !failureModels[failures].choices.includes("late");
}

export function requireSearchable({ failures }: System): void {
  if (isSearchable(failures)) return;
  throw new InputError(
    `"${failures}" failures cannot be searched exhaustively. Sample them: give a number of samples.`,
  );
}

/** Every scenario, smallest first: so the first violation has the fewest culprits, and a search cut short covers something. */
export function* scenariosOf(system: System, symmetric: boolean): Iterable<Scenario> {
  const { n, f, graph } = system;
  const { blames, choices, unlimited } = failureModels[system.failures];
  yield NO_FAULTS;
  if (blames === "link") {
    const all = graph ?? completeGraph(n);
    for (const size of unlimited ? [all.length] : range(1, Math.min(f, all.length))) {
      for (const links of combinations(all, size)) yield* linkScenarios(links, system);
    }
    return;
  }
  for (const size of range(1, f)) {
    if (choices.includes("crash")) {
      yield { ...NO_FAULTS, size, crashes: size };
      continue;
    }
    for (const processes of symmetric ? [range(1, size)] : combinations(range(1, n), size)) {
      yield { ...NO_FAULTS, size, processes, faults: processes.map(faulty) };
    }
  }
}

function* linkScenarios(links: Link[], { failures, rounds }: System): Iterable<Scenario> {
  const scenario = { ...NO_FAULTS, size: links.length, links };
  if (!failureModels[failures].choices.includes("cut")) {
    yield { ...scenario, faults: links.map((link) => ({ kind: "faulty-link", link })) };
    return;
  }
  for (const when of sequences(range(1, rounds), links.length)) {
    yield { ...scenario, faults: links.map((link, index) => cut({ round: when[index], link })) };
  }
}
