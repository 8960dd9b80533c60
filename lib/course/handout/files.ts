import { existsSync, readdirSync, statSync } from "node:fs";
import { join } from "node:path";
import { decodeText, readBytes } from "../../host/files.js";
import { KIT } from "../../host/package.js";
import { parseNotebook, type Notebook } from "../../jupyter/notebook.js";

/** The contents of a folder, by path within it. Paths use "/" on every system. */
export type Files = Map<string, Buffer>;

/** Everything at or under these paths, but for hidden files such as Jupyter's checkpoints. A missing path gives nothing. */
export function filesAt(root: string, paths: readonly string[]): Files {
  return new Map(
    paths.flatMap((path): [string, Buffer][] => {
      const source = join(root, path);
      if (!existsSync(source)) return [];
      if (!statSync(source).isDirectory()) return [[path, readBytes(source)]];
      const names = readdirSync(source).filter((name) => !name.startsWith("."));
      return [
        ...filesAt(
          root,
          names.sort().map((name) => `${path}/${name}`),
        ),
      ];
    }),
  );
}

export function isLibrary(path: string): boolean {
  return path.startsWith(`${KIT}/`);
}

/** Undefined if the file does not open. It may still be someone's work. */
export function notebookIn(bytes: Buffer): Notebook | undefined {
  try {
    return parseNotebook(decodeText(bytes), "The notebook");
  } catch {
    return undefined;
  }
}

export function jsonFile(value: unknown): Buffer {
  return Buffer.from(`${JSON.stringify(value, null, 2)}\n`);
}
