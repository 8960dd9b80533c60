import { join } from "node:path";
import { readText } from "../../host/files.js";
import { readNotebook } from "../../jupyter/notebook.js";
import { sourcesIn } from "../notebooks.js";
import { isIn, type Weeks } from "./weeks.js";

/** A sentence for each lecture or master that says something else than its Markdown. It needs no Jupyter. */
export function staleNotebooks(root: string, weeks: Weeks): string[] {
  return sourcesIn(root).flatMap(({ folder, name }) => {
    if (!isIn(weeks, name)) return [];
    const [notebook, markdown] = [`${folder}/${name}.ipynb`, `${folder}/markdown/${name}.md`];
    const cells = readNotebook(join(root, notebook)).cells.map(({ source }) => source);
    return wordsOf(cells.join("\n")) === wordsOf(readText(join(root, markdown)))
      ? []
      : `${markdown} and its notebook differ, so students lack your latest edit. ` +
          `Run "npx consensus-lab notebooks ${folder}/${name}", then release again.`;
  });
}

/** The text without its layout, Jupytext's header, and the lines that mark where a cell starts or ends. */
function wordsOf(text: string): string {
  return text
    .replace(/^---\r?\n[^]*?\n---/, "")
    .replace(/^\s*(```|<!-- #).*/gm, "")
    .replace(/\s/g, "");
}
