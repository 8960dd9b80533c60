import { existsSync, realpathSync } from "node:fs";
import { dirname, join, sep } from "node:path";
import { InputError } from "../../core/errors.js";
import { list } from "../../core/words.js";
import { readBytes } from "../../host/files.js";
import { sourcesIn } from "../notebooks.js";
import { deliver, type Delivery } from "./deliver.js";
import { isLibrary } from "./files.js";
import { fingerprint, RELEASE } from "./record.js";
import { studentFiles } from "./student-files.js";
import { joinWeeks, weekOf, type Weeks } from "./weeks.js";

/** Adds these weeks of the course in `root` to a students' folder, and corrects the weeks that it has. */
export function release(root: string, folder: string, added?: Weeks): Delivery {
  const known = [...new Set(sourcesIn(root).map(({ name }) => weekOf(name)))];
  if (known.length === 0)
    throw new InputError(`${root} has no Markdown sources to release. Run this in the instructor's folder.`);
  if (Array.isArray(added) && !added.some((week) => known.includes(week))) {
    const numbered = known.filter(Number.isInteger).map(String);
    throw new InputError(`The course has nothing for those weeks. It has weeks ${list(numbered)}.`);
  }
  if (existsSync(join(folder, "solutions")))
    throw new InputError(`${folder} has a solutions folder, so it is not for students. Give another folder.`);
  if (!RELEASE.isIn(folder) && existsSync(join(folder, "package.json")))
    throw new InputError(`${folder} holds another project. Give a new folder, or an earlier release.`);

  const earlier = RELEASE.read(folder);
  // A correction must not release the rest of the term by accident.
  const weeks = joinWeeks(earlier?.weeks ?? [], added ?? earlier?.weeks ?? "all");
  if (weeks.length === 0)
    throw new InputError(`The first release to ${folder} was cut short. Give --weeks again.`);
  const files = studentFiles(root, weeks);
  for (const path of [...files.keys(), ...Object.keys(earlier?.files ?? {})]) requireWithin(folder, path);
  return deliver(files, weeks, folder);
}

/** A student may have made a link, and the instructor can read and write what the student cannot. */
function requireWithin(folder: string, path: string): void {
  if (path === ".") return;
  const file = join(folder, path);
  if (!existsSync(file)) requireWithin(folder, dirname(path));
  else if (!realpathSync(file).startsWith(realpathSync(folder) + sep))
    throw new InputError(`${file} leads out of ${folder} by a link. Remove the link, and release again.`);
}

/** Takes a later release into the folder in which a student works. */
export function update(folder: string, later: string): Delivery {
  const own = RELEASE.read(folder);
  if (!own)
    throw new InputError(`${folder} is not a student's folder. Run this in the one that you work in.`);
  const record = RELEASE.read(later);
  if (!record)
    throw new InputError(
      `${later} is not a release. Unpack it, and give the folder that holds release.json.`,
    );
  // The instructor may have withdrawn a file, and some ways of zipping leave out the hidden ones.
  const offered = Object.entries(record.files).filter(
    ([path]) => isLibrary(path) || existsSync(join(later, path)),
  );
  const files = offered.map(([path, released]) => {
    const bytes = readBytes(join(later, path));
    if (fingerprint(bytes) === released) return [path, bytes] as const;
    throw new InputError(
      `${join(later, path)} has changed since it was released. Unpack the release again, into a new folder.`,
    );
  });
  if (
    record.issued < own.issued &&
    offered.some(([path, released]) => path in own.files && own.files[path] !== released)
  )
    throw new InputError(
      `${later} is older than what you have, and would undo corrections. Give the latest release.`,
    );
  return deliver(new Map(files), record.weeks, folder, record.issued);
}
