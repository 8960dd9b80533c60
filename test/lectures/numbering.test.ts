import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { range } from "consensus-lab";
import { describe, expect, test } from "vitest";
import { ROOT } from "../support/course.js";

const folder = join(ROOT, "notebooks", "markdown");

describe.each(readdirSync(folder))("%s", (file) => {
  const text = readFileSync(join(folder, file), "utf8");

  test.each(["Lemma", "Theorem"])("numbers each %s from 1, and cites none that it lacks", (word) => {
    const stated = [...text.matchAll(new RegExp(`^\\*\\*${word} ?(\\d*)`, "gm"))].map(([, n]) => Number(n));
    expect(stated).toEqual(range(1, stated.length));

    const citations = text.match(new RegExp(`${word}s?\\s\\d(?:(?:,|\\sand|\\sto)\\s\\d)*`, "g")) ?? [];
    const cited = citations.flatMap((citation) => citation.match(/\d/g).map(Number));
    expect(cited.filter((number) => !stated.includes(number))).toEqual([]);
  });
});
