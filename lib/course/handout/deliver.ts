import { sameData } from "../../core/data.js";
import { stampOf } from "../stamp.js";
import { Destination } from "./destination.js";
import { notebookIn, type Files } from "./files.js";
import { RELEASE } from "./record.js";
import { joinWeeks, type Weeks } from "./weeks.js";

export interface Delivery extends Pick<Destination, "written" | "notes"> {
  weeks: Weeks;
}

/** Brings a students' folder up to date. A notebook that has work in it keeps its place. */
export function deliver(
  files: Files,
  weeks: Weeks,
  folder: string,
  issued = new Date().toISOString(),
): Delivery {
  const earlier = RELEASE.read(folder) ?? { format: 1, issued, weeks: [], files: {} };
  // If this is cut short, the folder is already known as a release, and the next run finishes it.
  RELEASE.write(folder, earlier);
  const destination = new Destination(folder, earlier.files);

  for (const [path, bytes] of files) {
    const work = path.endsWith(".ipynb") ? destination.read(path) : undefined;
    if (!work || work.equals(bytes) || destination.wasGiven(path, work)) destination.replace(path, bytes);
    else if (destination.wasGiven(path, bytes) || areOneVersion(work, bytes)) destination.leave(path);
    else {
      const copy = destination.writeBeside(
        (suffix) => path.replace(/\.ipynb$/, `.corrected${suffix}.ipynb`),
        bytes,
      );
      destination.notes.push(`${path} has work in it, so the new version is beside it, as ${copy}.`);
    }
  }

  const record = { ...earlier, weeks: joinWeeks(earlier.weeks, weeks), files: destination.finish(files) };
  if (!sameData(record, earlier))
    RELEASE.write(folder, { ...record, issued: issued > earlier.issued ? issued : earlier.issued });
  return { weeks: record.weeks, written: destination.written, notes: destination.notes };
}

/** Presenting a lecture changes its file, but not its stamp. That is no correction. */
function areOneVersion(first: Buffer, second: Buffer): boolean {
  const [one, other] = [first, second].map(notebookIn).map((notebook) => notebook && stampOf(notebook));
  return one !== undefined && sameData(one, other);
}
