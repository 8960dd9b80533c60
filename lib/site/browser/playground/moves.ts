/** What the adversary can do to a message or a process. It follows from the failure model's row. */
import { range } from "../../../core/collections.js";
import { mapLeaves, sameData } from "../../../core/data.js";
import { format } from "../../../core/format.js";
import { linkBetween, linkName } from "../../../core/graph.js";
import { failureModels, hasTraitors } from "../../../rounds/failure-models.js";
import { crash, cut, drop, early, faulty, forge, late, miss, roundOf } from "../../../rounds/faults.js";
import type { Crash, Fault, FaultKind, Slot } from "../../../rounds/faults.js";
import { culpritOf } from "../../../rounds/fault-schedule.js";
import { play, type Scenario } from "./scenario.js";

export interface Move {
  label: string;
  /** The whole script after the move. */
  faults: Fault[];
  isForgery?: boolean;
}

export interface Menu {
  title: string;
  remark?: string;
  moves: Move[];
}

const MOST_FORGERIES = 64;

export function allows({ failures }: Scenario, kind: FaultKind): boolean {
  const { choices, includes } = failureModels[failures];
  return choices.includes(kind) || includes.includes(kind);
}

export function crashOf({ faults }: Scenario, id: number): Crash | undefined {
  return faults.find((fault): fault is Crash => fault.kind === "crash" && fault.process === id);
}

export function sameSlot(a: Slot, b: Slot): boolean {
  return a.round === b.round && a.from === b.from && a.to === b.to;
}

function replacing({ faults }: Scenario, old: Fault | undefined, ...added: Fault[]): Fault[] {
  return [...faults.filter((fault) => fault !== old), ...added];
}

export function processMenu(scenario: Scenario, process: number, round: number): Menu {
  const model = failureModels[scenario.failures];
  const title = `p${process} in round ${round}`;
  const crashed = crashOf(scenario, process);
  if (crashed?.round === round)
    return { title, moves: [{ label: "Undo the crash", faults: replacing(scenario, crashed) }] };

  const moves: Move[] = [];
  if (allows(scenario, "crash"))
    moves.push({
      label: "Crash it, unheard",
      faults: replacing(scenario, crashed, crash({ round, process })),
    });
  if (model.blames === "process" && !model.choices.includes("crash")) {
    const innocent = scenario.faults.filter((fault) => culpritOf(fault, model) !== process);
    moves.push(
      innocent.length < scenario.faults.length
        ? { label: "Make it nonfaulty again", faults: innocent }
        : {
            label: hasTraitors(model) ? "Make it a traitor" : "Count it as faulty",
            faults: [...innocent, faulty(process)],
          },
    );
  }
  return { title, moves };
}

export function messageMenu(scenario: Scenario, slot: Slot): Menu {
  const { round, from, to } = slot;
  const title = `p${from} → p${to} in round ${round}`;
  const direct = crashMove(scenario, slot) ?? mendMove(scenario, slot);
  if (direct) return { title, moves: [direct] };

  const old = scenario.faults.find((fault) => "from" in fault && sameSlot(fault, slot));
  const { honest, lies, isComplete } = whatCanBeSent(scenario, slot);
  const link = linkBetween(from, to);
  const harms: [string, Fault][] = [
    ["Drop it", drop(slot)],
    [`Have p${to} miss it`, miss(slot)],
    ["Delay it by a round", late(slot)],
    ["Deliver it a round early", early(slot)],
    [`Cut the link ${linkName(link)}`, cut({ round, link })],
  ];
  const possible = harms.filter(
    ([, fault]) =>
      honest !== undefined &&
      allows(scenario, fault.kind) &&
      fault.kind !== old?.kind &&
      (fault.kind !== "early" || round > 1),
  );
  const moves = [
    ...(old ? [{ label: "Undo the fault", faults: replacing(scenario, old) }] : []),
    ...possible.map(([label, fault]) => ({
      label,
      faults: replacing(scenario, fault.kind === "cut" ? cutOf(scenario, slot) : old, fault),
    })),
    ...lies.map((message) => ({
      label: format(message, 400),
      faults: replacing(scenario, old, forge({ ...slot, message })),
      isForgery: true,
    })),
  ];
  const said = `The algorithm sends ${honest === undefined ? "nothing" : format(honest, 400)}.`;
  return {
    title,
    remark: isComplete ? said : `${said} There are more forgeries than are listed here.`,
    moves,
  };
}

/** Where only a crash can lose a message, losing it crashes the sender. */
function crashMove(scenario: Scenario, { round, from, to }: Slot): Move | undefined {
  const crashed = crashOf(scenario, from);
  const withReach = (reaches: number[]): Fault[] =>
    replacing(scenario, crashed, crash({ round, process: from, reaches }));
  if (crashed?.round === round && !crashed.reaches.includes(to))
    return { label: "Deliver it", faults: withReach([...crashed.reaches, to]) };
  if (!failureModels[scenario.failures].choices.includes("crash")) return undefined;
  const reached = crashed?.round === round ? crashed.reaches : range(1, scenario.inputs.length);
  return { label: "Lose it in a crash", faults: withReach(reached.filter((id) => id !== to && id !== from)) };
}

function cutOf({ faults }: Scenario, { from, to }: Slot): Fault | undefined {
  return faults.find((fault) => fault.kind === "cut" && fault.link.includes(from) && fault.link.includes(to));
}

function mendMove(scenario: Scenario, slot: Slot): Move | undefined {
  const broken = cutOf(scenario, slot);
  if (!broken || roundOf(broken) > slot.round) return undefined;
  return { label: "Mend the link", faults: replacing(scenario, broken) };
}

/** Runs the scenario, and looks over the adversary's shoulder in the slot's round. */
function whatCanBeSent(
  scenario: Scenario,
  { round, from, to }: Slot,
): { honest: unknown; lies: unknown[]; isComplete: boolean } {
  const traitors = [...play(scenario).faulty, from];
  const found = { honest: undefined as unknown, lies: [] as unknown[], isComplete: true };
  play(scenario, (view) => {
    if (view.round === round) {
      found.honest = view.honestMessage(from, to);
      const listed = allows(scenario, "forge") ? view.forgeries(from, to, MOST_FORGERIES + 1) : [];
      found.isComplete = listed.length <= MOST_FORGERIES;
      // The head of a long list varies only a few entries, so the boldest lie is put before it.
      const opposite = mapLeaves(found.honest, (leaf) => (leaf === 0 || leaf === 1 ? 1 - leaf : leaf));
      found.lies = (found.isComplete ? listed : [opposite, ...listed.slice(0, MOST_FORGERIES - 1)]).filter(
        (lie) => !sameData(lie, found.honest) && view.canForge(lie, traitors),
      );
    }
    return view.round === 1 ? scenario.faults : [];
  });
  return found;
}
