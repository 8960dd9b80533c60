import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { z } from "zod";
import { InputError } from "../../core/errors.js";
import { readText, writeAtomically } from "../../host/files.js";
import { jsonFile } from "./files.js";

const innerPath = z
  .string()
  .refine((path) => path.split("/").every((part) => /^(?!\.\.$)[^\\:]+$/.test(part)));

const fingerprints = z.record(innerPath, z.string());

/** The fingerprint of each file as it was given. A file that has another has been worked on. */
export type Fingerprints = z.infer<typeof fingerprints>;

export function fingerprint(bytes: Buffer): string {
  return createHash("sha256").update(bytes).digest("hex").slice(0, 16);
}

export function fingerprintsOf(files: Iterable<[string, Buffer]>): Fingerprints {
  return Object.fromEntries([...files].map(([path, bytes]) => [path, fingerprint(bytes)]));
}

/** The file in which a folder keeps what it has been given so far. */
class RecordFile<Contents> {
  constructor(
    private readonly name: string,
    private readonly schema: z.ZodType<Contents>,
  ) {}

  isIn(folder: string): boolean {
    return existsSync(join(folder, this.name));
  }

  read(folder: string): Contents | undefined {
    if (!this.isIn(folder)) return undefined;
    const path = join(folder, this.name);
    try {
      return this.schema.parse(JSON.parse(readText(path)));
    } catch (cause) {
      throw new InputError(
        `${path} is damaged, or from a later version of consensus-lab. ` +
          "Restore it from a copy, or start a new folder and copy your work there.",
        { cause },
      );
    }
  }

  write(folder: string, contents: Contents): void {
    writeAtomically(join(folder, this.name), jsonFile(contents));
  }
}

/** Of a students' folder. `issued` is when its newest contents were released. */
export const RELEASE = new RecordFile(
  "release.json",
  z.object({
    format: z.literal(1),
    issued: z.iso.datetime(),
    weeks: z.union([z.literal("all"), z.array(z.number())]),
    files: fingerprints,
  }),
);

/** Of an instructor's folder. `version` is the package's. */
export const COURSE = new RecordFile(
  ".consensus-lab-course.json",
  z.object({ format: z.literal(1), version: z.string(), files: fingerprints }),
);
