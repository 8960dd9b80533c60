import { InputError } from "../../../core/errors.js";
import { fromJson, toJson } from "../../../core/json.js";
import { isArray, requireKnownOptions, requireWholeNumber } from "../../../core/validate.js";
import { checkedModelName } from "../../../rounds/failure-models.js";
import type { Fault } from "../../../rounds/faults.js";
import { LIMITS } from "./catalogue.js";
import { entryOf, mostFaults, mostRounds, type Scenario } from "./scenario.js";

const VERSION = "1";
const FIELDS = ["v", "algorithm", "inputs", "f", "failures", "rounds", "faults"];

/** The part of the URL from its #. A required field comes last, so a link cut short never opens another scenario. */
export function addressOf({ algorithm, inputs, f, failures, rounds, faults }: Scenario): string {
  const fields = new URLSearchParams({ v: VERSION, algorithm, inputs: inputs.join(""), f: String(f) });
  if (rounds !== undefined) fields.set("rounds", String(rounds));
  if (faults.length > 0) fields.set("faults", JSON.stringify(toJson(faults)));
  fields.set("failures", failures);
  return `#${fields.toString()}`;
}

/** The inverse. The faults are left for the referee to judge, when the scenario is run. */
export function scenarioAt(address: string): Scenario {
  const fields = new URLSearchParams(address.slice(1));
  const field = (name: string): string => {
    const text = fields.get(name);
    if (text === null) throw new InputError(`It has no "${name}". Was all of it copied?`);
    return text;
  };
  const number = (name: string, least: number, most: number): number =>
    requireWholeNumber(name, /^\d+$/.test(field(name)) ? Number(field(name)) : field(name), least, most);

  if (field("v") !== VERSION) {
    throw new InputError(
      `It has version "${field("v")}", and this playground reads version ${VERSION}. Open it in a newer copy of the site.`,
    );
  }
  requireKnownOptions("The playground", Object.fromEntries(fields), FIELDS);
  const { name } = entryOf(field("algorithm")).algorithm;
  const inputs = inputsIn(field("inputs"));
  return {
    algorithm: name,
    inputs,
    f: number("f", 0, mostFaults(inputs.length)),
    failures: checkedModelName(field("failures")),
    rounds: fields.has("rounds") ? number("rounds", 1, mostRounds(name)) : undefined,
    faults: faultsIn(fields.get("faults") ?? "[]"),
  };
}

function inputsIn(text: string): number[] {
  const { leastN, mostN } = LIMITS;
  if (/^[01]+$/.test(text) && text.length >= leastN && text.length <= mostN) return Array.from(text, Number);
  throw new InputError(`inputs must be ${leastN} to ${mostN} digits, each 0 or 1, such as 0111.`);
}

function faultsIn(text: string): Fault[] {
  try {
    const faults = fromJson(JSON.parse(text));
    if (isArray(faults)) return faults as Fault[];
  } catch {
    // Whatever is wrong with it, the cure is the same.
  }
  throw new InputError("Its list of faults is damaged or cut short. Was all of it copied?");
}
