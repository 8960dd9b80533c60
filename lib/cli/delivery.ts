import { count, list } from "../core/words.js";
import type { Delivery } from "../course/handout/deliver.js";

export function describeDelivery({ weeks, written, notes }: Delivery, folder: string): string {
  const held =
    weeks === "all" ? "every week" : `${weeks.length === 1 ? "week" : "weeks"} ${list(weeks.map(String))}`;
  const notebooks = written.filter((path) => path.endsWith(".ipynb"));
  return [
    ...notebooks.map((path) => `New or corrected: ${path}`),
    ...notes,
    `Wrote ${count(written.length, "file")} to ${folder}, which now has ${held}.`,
  ].join("\n");
}
