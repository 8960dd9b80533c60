import {
  checkedClaims,
  fromComplaint,
  type Claim,
  type Claims,
  type Complaint,
} from "../checker/property.js";
import type { AsyncProcess, Configuration } from "./configuration.js";

/** Something that must be true of every configuration of an asynchronous run. */
export type AsyncProperty<State = unknown, Message = unknown> = Complaint<Configuration<State, Message>>;

/** A claim about a configuration, written with `violation` or with `holds`. */
export type AsyncClaim<State = unknown, Message = unknown> =
  AsyncProperty<State, Message> | Claim<Configuration<State, Message>>;

/** What to judge in an asynchronous run or exploration. */
export interface AsyncPropertyOptions<State = unknown, Message = unknown> {
  /** Checked in every configuration, in place of agreement and validity. */
  properties?: readonly AsyncClaim<State, Message>[];
  /** Checked in every configuration in which nothing is left to happen, even if all the processes keep running. */
  atEnd?: readonly AsyncClaim<State, Message>[];
  /** If true, termination is not judged. */
  safety?: boolean;
  /** No step is taken into a configuration in which this is false. Its name, such as "terms up to 3", is in the verdict. */
  bound?: AsyncClaim<State, Message>;
}

export const PROPERTY_OPTIONS = ["properties", "atEnd", "safety", "bound"];

const loyal = ({ processes }: Configuration): AsyncProcess[] => processes.filter(({ traitor }) => !traitor);

/** A crash looks like a long delay, so whoever has decided may yet be nonfaulty: every decision counts. */
const agreement = fromComplaint("agreement", (configuration: Configuration) => {
  const deciders = loyal(configuration).filter(({ decision }) => decision !== undefined);
  const other = deciders.find(({ decision }) => decision !== deciders[0].decision);
  const decides = ({ id, decision }: AsyncProcess): string => `p${id} decides ${String(decision)}`;
  return other && `${decides(deciders[0])} and ${decides(other)}.`;
});

const validity = fromComplaint("validity", (configuration: Configuration) => {
  const processes = loyal(configuration);
  if (processes.some(({ input }) => input !== processes[0].input)) return undefined;
  const odd = processes.find(({ input, decision = input }) => decision !== input);
  const all = processes.length < configuration.processes.length ? "All nonfaulty processes" : "All";
  return odd && `${all} start with ${odd.input}, but p${odd.id} decides ${String(odd.decision)}.`;
});

/** Agreement and validity, which are judged of an asynchronous protocol unless other `properties` are given. */
export const asyncConsensus: readonly Claim<Configuration>[] = Object.freeze([agreement, validity]);

export function claimsOf({
  properties = asyncConsensus,
  atEnd,
}: AsyncPropertyOptions): Claims<Configuration> {
  return { always: checkedClaims("properties", properties), atEnd: checkedClaims("atEnd", atEnd) };
}

export function boundOf({ bound }: AsyncPropertyOptions): Claim<Configuration> | undefined {
  return bound === undefined ? undefined : checkedClaims<Configuration>("bound", [bound])[0];
}
