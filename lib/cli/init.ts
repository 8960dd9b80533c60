import { resolve } from "node:path";
import { count } from "../core/words.js";
import { initialise, thisEdition } from "../course/handout/init.js";
import { upgrade } from "../course/handout/upgrade.js";
import { EXIT } from "./exit.js";

export default function init(folder: string, flags: { upgrade?: boolean }): number {
  const lines = (flags.upgrade ? upgradeCourse : writeCourse)(resolve(folder));
  console.log(lines.join("\n"));
  return EXIT.success;
}

function writeCourse(folder: string): string[] {
  const { written, kept, standsAlone } = initialise(folder);
  return [
    ...kept.map((path) => `Kept your ${path}.`),
    `Wrote ${count(written.length, "file")} to ${folder}. It holds the solutions: give it to no student.`,
    `To open the course, run "${standsAlone ? "npm start" : "npx consensus-lab start"}" there.`,
  ];
}

function upgradeCourse(folder: string): string[] {
  const edition = thisEdition();
  const { written, notes } = upgrade(folder, edition);
  return [
    ...notes,
    `Wrote ${count(written.length, "file")} to ${folder}, which now has version ${edition.version}.`,
    "Stop JupyterLab if it is running, and start the course again. Students get this version with your next release.",
  ];
}
