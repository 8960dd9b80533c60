import { z } from "zod";
import { list } from "../core/words.js";
import { readText } from "../host/files.js";
import type { Row } from "./results.js";

const scoresSchema = z.object({
  submissions: z.array(
    z.object({ student: z.string(), autoScore: z.number(), total: z.number().nullable() }),
  ),
});

/** What differs from the results in this file, so that neither a regrade nor a forgotten option moves a grade unseen. */
export function changesSince(path: string, rows: readonly Row[]): string[] {
  const now = new Map(rows.map((row) => [row.student, row]));
  const earlier = scoresIn(path);
  const gone = earlier.map(({ student }) => student).filter((student) => !now.has(student));
  const moved = earlier.flatMap(({ student, autoScore, total }) => {
    const row = now.get(student);
    if (row && total !== null && total !== row.total)
      return `The total of ${student} was ${total} in the last run, and is now ${row.total ?? "not final"}.`;
    return row && autoScore !== row.autoScore
      ? `The automatic score of ${student} was ${autoScore} in the last run, and is now ${row.autoScore}.`
      : [];
  });
  return gone.length === 0
    ? moved
    : [...moved, `These students were in the last run, and are not in these results: ${list(gone)}.`];
}

/** The file is about to be rewritten, so a damaged one must not stop the run. */
function scoresIn(path: string): z.infer<typeof scoresSchema>["submissions"] {
  try {
    return scoresSchema.parse(JSON.parse(readText(path))).submissions;
  } catch {
    return [];
  }
}
