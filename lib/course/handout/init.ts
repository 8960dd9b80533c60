import { existsSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../../core/errors.js";
import { readBytes, writeAtomically } from "../../host/files.js";
import { PACKAGE_ROOT } from "../../host/package.js";
import { filesAt, isLibrary, type Files } from "./files.js";
import { kitFiles } from "./kit.js";
import { manifest } from "./manifest.js";
import { COURSE, fingerprintsOf, RELEASE } from "./record.js";

export interface Initialised {
  written: string[];
  /** Files that were there already, with other contents. */
  kept: string[];
  /** Whether the folder got its own library and npm scripts. */
  standsAlone: boolean;
}

/** All that one version of the package gives an instructor. */
export interface Edition {
  version: string;
  course: Files;
  kit: Files;
}

export function thisEdition(): Edition {
  if (!existsSync(join(PACKAGE_ROOT, "solutions")))
    throw new InputError(
      "This copy of consensus-lab is only the library. Run init, or init --upgrade, where the whole package is installed.",
    );
  return {
    version: manifest().version,
    course: filesAt(PACKAGE_ROOT, ["notebooks", "exercises", "solutions", "docs"]),
    kit: kitFiles("instructor"),
  };
}

/** Writes whatever the instructor's course folder lacks. */
export function initialise(folder: string, { version, course, kit }: Edition = thisEdition()): Initialised {
  if (RELEASE.isIn(folder))
    throw new InputError(
      `${folder} is a students' folder, and must not get the solutions. Give another folder.`,
    );

  const earlier = COURSE.read(folder) ?? { format: 1, version, files: {} };
  if (earlier.version !== version)
    throw new InputError(
      `${folder} has version ${earlier.version}, and this is ${version}. Add --upgrade, or give a new folder.`,
    );

  const differs = (path: string, bytes: Buffer): boolean =>
    existsSync(join(folder, path)) && !bytes.equals(readBytes(join(folder, path)));
  // Someone else's npm project already says where its library comes from, and two versions of a kit must not mix.
  const standsAlone = ![...kit].some(
    ([path, bytes]) => (isLibrary(path) || path === "package.json") && differs(path, bytes),
  );
  const files = [...course, ...(standsAlone ? kit : [])];

  const missing = files.filter(([path]) => !existsSync(join(folder, path)));
  for (const [path, bytes] of missing) writeAtomically(join(folder, path), bytes);
  const asGiven = files.filter((file) => !differs(...file));
  COURSE.write(folder, { ...earlier, files: { ...earlier.files, ...fingerprintsOf(asGiven) } });
  return {
    written: missing.map(([path]) => path),
    kept: files.filter(([path, bytes]) => differs(path, bytes)).map(([path]) => path),
    standsAlone,
  };
}
