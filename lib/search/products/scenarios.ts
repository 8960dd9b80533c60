import { combinations, range, sequences } from "../../core/collections.js";
import { byEnds, completeGraph, type Link } from "../../core/graph.js";
import { cut, faulty, type Fault } from "../../rounds/faults.js";
import type { Tables } from "./tables.js";

/** What the adversary settles before the run begins. Everything else it chooses round by round. */
export interface Scenario {
  /** How many processes or links may fail. */
  size: number;
  /** The processes and the links that are faulty throughout. */
  processes: readonly number[];
  links: readonly Link[];
  /** How many processes may crash. Which, and when, is left open. */
  crashes: number;
  /** The faults that say all this to the simulator. */
  faults: readonly Fault[];
}

const NO_FAULTS: Scenario = { size: 0, processes: [], links: [], crashes: 0, faults: [] };

/** Every scenario, smallest first: so the first violation has the fewest culprits, and a search cut short covers something. */
export function* scenariosOf(tables: Tables): Iterable<Scenario> {
  const { model, system, symmetry } = tables;
  yield NO_FAULTS;
  if (model.blames === "link") {
    for (const links of faultyLinkSets(tables)) yield* linkScenarios(links, tables);
    return;
  }
  for (const size of range(1, system.f)) {
    if (model.choices.includes("crash")) {
      yield { ...NO_FAULTS, size, crashes: size };
      continue;
    }
    for (const processes of symmetry ? [range(1, size)] : combinations(range(1, system.n), size)) {
      yield { ...NO_FAULTS, size, processes, faults: processes.map(faulty) };
    }
  }
}

function* faultyLinkSets({ model, system, detail }: Tables): Iterable<Link[]> {
  const all = (system.graph ?? completeGraph(system.n)).toSorted(byEnds);
  const most = model.unlimited ? all.length : Math.min(system.f, all.length);
  // A faulty link need not lose anything, so "all are faulty" covers the rest, unless a claim asks which are.
  const sizes = model.unlimited && !detail.faultyLinks ? [most] : range(1, most);
  for (const size of sizes) yield* combinations(all, size);
}

function* linkScenarios(links: Link[], { model, system, detail }: Tables): Iterable<Scenario> {
  const never = system.rounds + 1;
  const cutRounds = !model.choices.includes("cut")
    ? [never]
    : range(1, detail.faultyLinks ? never : system.rounds);
  for (const when of sequences(cutRounds, links.length)) {
    const faults = links.map((link, index): Fault =>
      when[index] === never ? { kind: "faulty-link", link } : cut({ round: when[index], link }),
    );
    yield { ...NO_FAULTS, size: links.length, links, faults };
  }
}
