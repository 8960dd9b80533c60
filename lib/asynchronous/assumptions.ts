import { InputError } from "../core/errors.js";
import { literal } from "../core/format.js";
import { requireSwitch, requireWholeNumber } from "../core/validate.js";
import { list } from "../core/words.js";
import type { MessagePassingProtocol } from "./protocol.js";

/** For each class of failure detector, the functions through which it can speak to a protocol. */
const DETECTORS = {
  perfect: ["suspect"],
  "eventually-perfect": ["suspect"],
  "eventually-strong": ["suspect"],
  omega: ["trust"],
  unreliable: ["suspect", "trust"],
} as const;

/** Every way to split the processes in two is a step, and there are 2ⁿ⁻¹ − 1 of them. */
const MOST_PARTITIONED = 12;

/** What else may go wrong, or is promised, under message passing. Unless given, links are reliable and unordered. */
export interface Assumptions {
  /** Each link delivers in the order of sending. */
  fifo?: boolean;
  /** A message may arrive any number of times. Equal messages that are together on a link count as one. */
  duplicates?: boolean;
  /** Any message may be lost. In a fair run, one that is sent again and again does arrive. */
  lossy?: boolean;
  /** The most restarts in all. A restart is one step, the protocol's `recover`. */
  restarts?: number;
  /** The most times that the network may be split in two. A partition need not heal. */
  partitions?: number;
  /** What the failure detector promises: "unreliable", which is no accuracy at all, unless given. */
  detector?: keyof typeof DETECTORS;
}

export const ASSUMPTIONS = ["fifo", "duplicates", "lossy", "restarts", "partitions", "detector"] as const;

/** Those that are given, out of a larger object. */
export function assumptionsIn(options: Assumptions): Assumptions {
  return Object.fromEntries(
    ASSUMPTIONS.flatMap((name) => (options[name] === undefined ? [] : [[name, options[name]]])),
  );
}

/** Only those that make a difference. The protocol is undefined under shared memory. */
export function checkedAssumptions(
  options: Assumptions,
  protocol: MessagePassingProtocol | undefined,
  n: number,
): Assumptions {
  const checked: Assumptions = {};
  for (const name of ["fifo", "duplicates", "lossy"] as const) {
    if (requireSwitch(name, options[name] ?? false)) checked[name] = true;
  }
  for (const name of ["restarts", "partitions"] as const) {
    if (requireWholeNumber(name, options[name] ?? 0, 0) > 0) checked[name] = options[name];
  }
  if (checked.partitions)
    requireWholeNumber("With partitions, the number of processes", n, 2, MOST_PARTITIONED);
  const detector = options.detector ?? (protocol && hooksOf(protocol).length > 0 ? "unreliable" : undefined);
  if (detector !== undefined) checked.detector = detector;

  const [first] = Object.keys(checked) as (string | undefined)[];
  if (!protocol && first)
    throw new InputError(`${first} is for message passing, not shared memory. Leave it out.`);
  if (protocol && detector !== undefined) requireListener(protocol, detector);
  return checked;
}

function hooksOf(protocol: MessagePassingProtocol): string[] {
  return DETECTORS.unreliable.filter((name) => protocol[name] !== undefined);
}

/** A detector that the protocol never hears, or a function that is never called, would make `holds` mean nothing. */
function requireListener(protocol: MessagePassingProtocol, detector: keyof typeof DETECTORS): void {
  if (!Object.hasOwn(DETECTORS, detector))
    throw new InputError(
      `There is no detector ${literal(detector)}. Use ${list(Object.keys(DETECTORS), "or")}.`,
    );
  const [hooks, called] = [hooksOf(protocol), DETECTORS[detector] as readonly string[]];
  if (hooks.length > 0 && hooks.every((name) => called.includes(name))) return;
  throw new InputError(
    `The detector "${detector}" calls ${list(called, "or")}, but ${protocol.name} has ${list(hooks) || "no such function"}. ` +
      "Change the detector, or the protocol.",
  );
}
