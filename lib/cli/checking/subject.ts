import type { InputFilter } from "../../checker/input-filter.js";
import { InputError } from "../../core/errors.js";
import { list } from "../../core/words.js";
import { exportsOf, isModuleFile } from "../../host/user-module.js";

const BUILT_IN = [
  "floodSet",
  "floodOnce",
  "eigStop",
  "eigByz",
  "phaseKing",
  "dolevStrong",
  "tripleModularRedundancy",
] as const;

/** The exports of a file that stand for the options of the same names. The search checks them. */
export interface OwnOptions {
  properties?: never[];
  invariants?: never[];
  atEnd?: never[];
  sometimes?: never[];
  bound?: never;
  inputFilter?: InputFilter;
}

/** What `check` and `replay` are given: an algorithm or a protocol, which is not yet known to be well formed. */
export interface Subject {
  nameOrFile: string;
  value: unknown;
  isSynchronous: boolean;
  own: OwnOptions;
  /** Its name in the library, for code to paste. */
  variable?: string;
}

/** A built-in algorithm by its name, or the default export of a file. */
export async function loadSubject(nameOrFile: string): Promise<Subject> {
  if (isModuleFile(nameOrFile)) {
    const { default: value, ...own } = await exportsOf(nameOrFile);
    // One that has `send` and has forgotten `rounds` should be told so, and not be taken for a protocol.
    const isSynchronous = typeof value !== "object" || value === null || "rounds" in value || "send" in value;
    return { nameOrFile, value, isSynchronous, own };
  }
  const library = await import("../../algorithms/index.js");
  const variable = BUILT_IN.find((key) => library[key].name === nameOrFile);
  if (variable) return { nameOrFile, value: library[variable], isSynchronous: true, own: {}, variable };
  const names = BUILT_IN.map((key) => library[key].name);
  throw new InputError(
    `There is no algorithm "${nameOrFile}". Give a .ts or .mjs file, or ${list(names, "or")}.`,
  );
}

export function hasOwnClaims({ own }: Subject): boolean {
  return [own.properties, own.invariants, own.atEnd].some((claims) => claims !== undefined);
}
