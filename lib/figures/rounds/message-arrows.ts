import { format } from "../../core/format.js";
import type { Execution, Fate, Transmission } from "../../rounds/execution.js";
import type { Line, LineLook } from "../sketch.js";
import type { RoundLayout } from "../space-time/round-layout.js";
import { COLOURS, MESSAGES } from "../style.js";

/** With more rows than these, the ordinary messages would hide the ones that matter: they are thinned, then left out. */
const MOST_PROCESSES_WITH_FULL_ARROWS = 4;
export const MOST_PROCESSES_WITH_ALL_MESSAGES = 8;

type Arrow = LineLook & { label: string };

const ARROWS: Record<Fate | "lastWords" | "tooLate", Arrow> = {
  delivered: { label: "delivered", ...MESSAGES.delivered },
  lastWords: { label: "delivered as the sender crashes", ...MESSAGES.fromFaulty },
  unsent: { label: "lost", ...MESSAGES.lost },
  dropped: { label: "lost", ...MESSAGES.lost },
  missed: { label: "missed by the receiver", ...MESSAGES.lost, dash: [2, 3] },
  displaced: { label: "displaced", ...MESSAGES.lost, colour: COLOURS.muted, width: 1.25 },
  forged: { label: "forged", ...MESSAGES.forged },
  late: { label: "late", ...MESSAGES.late },
  tooLate: { label: "too late to be read", ...MESSAGES.late, end: "cross" },
  early: { label: "early", ...MESSAGES.early },
};

/** A line for each message worth drawing, with the look that the legend explains. */
export function messageArrows(execution: Execution, layout: RoundLayout): { look: Arrow; line: Line }[] {
  const { ids, firstRound, lastRound } = layout;
  return execution.messages.flatMap((message) => {
    const { round, from, to, fate, readIn, content } = message;
    if (from === to || round < firstRound || round > lastRound) return [];
    const { processes } = execution.snapshots[round];
    if (!ids.includes(from) || !ids.includes(to) || processes[to - 1].crashedIn !== undefined) return [];
    const look = lookOf(message, processes[from - 1].crashedIn === round);
    if (look === ARROWS.delivered && ids.length > MOST_PROCESSES_WITH_ALL_MESSAGES) return [];
    const arrival = Math.max(firstRound - 1, Math.min(readIn ?? round, lastRound));
    const reach = look.end === "cross" ? reachOf(fate, Math.abs(ids.indexOf(from) - ids.indexOf(to))) : 1;
    const path = layout.message(round, from, to, { arrival, reach });
    const line = {
      ...look,
      ...(ids.length > MOST_PROCESSES_WITH_FULL_ARROWS && { width: look.width ?? 0.75 }),
      ...path,
      // The sender of an early message is ahead: it leaves from a point that the others have not yet passed.
      ...(fate === "early" && { x: path.x2 - 28 }),
      since: Math.min(round, arrival),
      tip: `round ${round}, p${from} → p${to}, ${look.label}: ${format(content, 400)}`,
    };
    return { look, line };
  });
}

function lookOf({ fate, readIn }: Transmission, senderCrashes: boolean): Arrow {
  if (fate === "late" && readIn === undefined) return ARROWS.tooLate;
  return fate === "delivered" && senderCrashes ? ARROWS.lastWords : ARROWS[fate];
}

/**
 * How far into the round a message that is never read gets.
 * It heads for a point between two further rows, so that it never lies along the sender's message to one of them.
 */
function reachOf(fate: Fate, rows: number): number {
  const beyond = fate === "unsent" || fate === "dropped" ? 1.5 : 0.5;
  return Math.min(0.8, rows / (rows + beyond));
}
