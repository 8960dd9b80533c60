import { existsSync } from "node:fs";
import { dirname, relative, resolve } from "node:path";
import { z } from "zod";
import { InputError, messageOf } from "../../core/errors.js";
import { fromJson, toJson } from "../../core/json.js";
import { readText, writeAtomically } from "../../host/files.js";
import { isModuleFile } from "../../host/user-module.js";
import { hasOwnClaims, type Subject } from "./subject.js";

/** The version of each kind of file. */
const FORMAT = 1;
const MOST_MEGABYTES = 64;

const origin = z.object({
  format: z.number(),
  /** A built-in name, or a path from the folder of this file. */
  algorithm: z.string(),
  /** The algorithm's file when this was saved, for when this file has been moved. */
  absolutePath: z.string().optional(),
  /** Whether the claims were those that the file exports. */
  ownClaims: z.boolean().optional(),
});

const common = {
  property: z.string().optional(),
  safety: z.boolean().optional(),
  inputs: z.array(z.number()).readonly(),
  f: z.number(),
};

const step = z.union([
  z.number(),
  z.object({ kind: z.string().optional(), from: z.number(), to: z.number(), message: z.unknown() }),
]);

/** The details are checked by the simulators, whose messages are better. */
const run = z.discriminatedUnion("kind", [
  z.object({
    kind: z.literal("consensus-lab counterexample"),
    ...common,
    uniform: z.boolean(),
    coins: z.array(z.unknown()).optional(),
    failures: z.string(),
    rounds: z.number(),
    values: z.array(z.number()).readonly(),
    graph: z.unknown().optional(),
    faults: z.array(z.unknown()),
  }),
  z.object({
    kind: z.literal("consensus-lab asynchronous counterexample"),
    ...common,
    fifo: z.boolean().optional(),
    duplicates: z.boolean().optional(),
    lossy: z.boolean().optional(),
    restarts: z.number().optional(),
    partitions: z.number().optional(),
    detector: z.string().optional(),
    steps: z.array(step).readonly(),
    crashed: z.array(z.number()).readonly(),
    cycleFrom: z.int().nonnegative().optional(),
  }),
]);

export type Saved = z.infer<typeof run>;

export function saveCounterexample(file: string, subject: Subject, { kind, ...saved }: Saved): void {
  const { nameOrFile } = subject;
  const source = isModuleFile(nameOrFile)
    ? {
        algorithm: relative(dirname(resolve(file)), resolve(nameOrFile)).replaceAll("\\", "/"),
        absolutePath: resolve(nameOrFile),
        ...(hasOwnClaims(subject) && { ownClaims: true }),
      }
    : { algorithm: nameOrFile };
  const fields = Object.fromEntries(
    Object.entries<unknown>(saved).filter(([, value]) => value !== undefined),
  );
  writeAtomically(
    file,
    `${JSON.stringify(toJson({ kind, format: FORMAT, ...source, ...fields }), null, 2)}\n`,
  );
}

export function loadCounterexample(file: string): { nameOrFile: string; ownClaims: boolean; saved: Saved } {
  const text = readText(file, MOST_MEGABYTES);
  const refuse = (problem: string): InputError =>
    new InputError(`${file} is not a saved counterexample: ${problem}\nMake one with check --save.`);
  let data: unknown;
  try {
    const json = JSON.parse(text) as { format?: unknown } | null;
    if (typeof json?.format === "number" && json.format > FORMAT) {
      throw new InputError(
        `${file} has format ${json.format}, and this release reads up to ${FORMAT}. Update consensus-lab.`,
      );
    }
    data = fromJson(json);
  } catch (error) {
    throw error instanceof InputError ? error : refuse(messageOf(error));
  }
  const read = <T>(schema: z.ZodType<T>): T => {
    const parsed = schema.safeParse(data);
    if (parsed.success) return parsed.data;
    throw refuse(`\n${z.prettifyError(parsed.error)}`);
  };

  const [saved, { algorithm, absolutePath, ownClaims = false }] = [read(run), read(origin)];
  const nearby = resolve(dirname(file), algorithm);
  const nameOrFile = !isModuleFile(algorithm)
    ? algorithm
    : existsSync(nearby)
      ? nearby
      : (absolutePath ?? nearby);
  return { nameOrFile, ownClaims, saved };
}
