import { chmodSync, existsSync, rmSync, statSync } from "node:fs";
import { join } from "node:path";
import { readBytes, writeAtomically } from "../../host/files.js";
import { isLibrary, type Files } from "./files.js";
import { fingerprint, fingerprintsOf, type Fingerprints } from "./record.js";

/** A folder in which someone works. Only a file that is exactly as it was given is ever lost from it. */
export class Destination {
  readonly written: string[] = [];
  /** A sentence for each file that had work in it. */
  readonly notes: string[] = [];
  private readonly given: ReadonlyMap<string, string>;

  constructor(
    private readonly folder: string,
    given: Fingerprints,
  ) {
    this.given = new Map(Object.entries(given));
  }

  read(path: string): Buffer | undefined {
    const file = join(this.folder, path);
    return existsSync(file) ? readBytes(file) : undefined;
  }

  /** Whether these are the contents that the file was last given. With none, whether it never was given. */
  wasGiven(path: string, bytes: Buffer | undefined): boolean {
    return this.given.get(path) === (bytes && fingerprint(bytes));
  }

  /** For a file that is found by its name, so that a new version must take the place. A changed one is kept beside it. */
  replace(path: string, bytes: Buffer): void {
    const present = this.read(path);
    if (present?.equals(bytes)) return;
    if (present && !this.wasGiven(path, present)) {
      if (this.wasGiven(path, bytes)) {
        this.leave(path);
        return;
      }
      const copy = this.writeBeside((suffix) => `${path}.mine${suffix}`, present);
      this.notes.push(`${path} had been changed. The changed file is now ${copy}.`);
    }
    const file = join(this.folder, path);
    // npm makes the command executable only when it first links it.
    const mode = present && statSync(file).mode;
    writeAtomically(file, bytes);
    if (mode !== undefined) chmodSync(file, mode);
    this.written.push(path);
  }

  leave(path: string): void {
    this.notes.push(`${path} has work in it, and was left as it is.`);
  }

  /** Writes to the first of `nameOf("")`, `nameOf("-2")`, … that holds nothing else. */
  writeBeside(nameOf: (suffix: string) => string, bytes: Buffer): string {
    for (let copy = 1; ; copy++) {
      const path = nameOf(copy === 1 ? "" : `-${copy}`);
      if (this.read(path)?.equals(bytes) === false) continue;
      writeAtomically(join(this.folder, path), bytes);
      return path;
    }
  }

  /** Removes what the library has dropped, which `sourceOf` would still find. Gives the fingerprints to record. */
  finish(files: Files): Fingerprints {
    const kept: Fingerprints = {};
    for (const [path, given] of this.given) {
      if (files.has(path) || !isLibrary(path)) kept[path] = given;
      else if (this.wasGiven(path, this.read(path))) rmSync(join(this.folder, path));
    }
    return { ...kept, ...fingerprintsOf(files) };
  }
}
