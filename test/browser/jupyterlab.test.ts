import { readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { sourcesIn } from "#lib/course/notebooks.js";
import { launchChromium } from "../support/browser.js";
import { cli, ROOT, scratchFolder } from "../support/course.js";
import { notebookIn, startLab } from "../support/lab.js";

const scratch = scratchFolder();
const PATIENCE = { timeout: 120_000 };
let lab, browser, page, notebook;

beforeAll(async () => {
  // JupyterLab draws only the cells near the screen unless told otherwise.
  scratch.write(
    ".jupyter/settings/@jupyterlab/notebook-extension/tracker.jupyterlab-settings",
    '{ "windowingMode": "none" }',
  );
  [lab, browser] = await Promise.all([startLab(scratch.folder), launchChromium()]);
  page = await browser.newPage({ viewport: { width: 1400, height: 1000 } });
  page.setDefaultTimeout(PATIENCE.timeout);
  page.on("dialog", (dialog) => dialog.accept());
  notebook = notebookIn(page);
});

afterAll(async () => {
  await browser?.close();
  await lab?.stop();
});

const picture = (name) => page.screenshot({ path: join(ROOT, "test-results", `${name}.png`) });
const committedFigures = (name) =>
  readFileSync(join(ROOT, "notebooks", `${name}.ipynb`), "utf8").split('"application/vnd.vegalite.v5+json"')
    .length - 1;

/** The dark pixels on each figure's canvas. A figure that failed to draw has no canvas, or a blank one. */
const ink = (scope) =>
  scope.locator(".vega-embed canvas").evaluateAll((canvases) =>
    canvases.map(
      (canvas) =>
        canvas
          .getContext("2d")
          .getImageData(0, 0, canvas.width, canvas.height)
          .data.filter((byte, i) => i % 4 === 0 && byte < 128).length,
    ),
  );
const drawn = async (scope) => (await ink(scope)).filter((pixels) => pixels > 500).length;

test("it opens at 00-start-here, and wants the token", async () => {
  expect((await fetch(`${lab.url.origin}/api/contents`)).status).toBe(403);
  await page.goto(lab.url.href);
  await notebook.panel.getByRole("heading", { name: "Start here" }).waitFor();
  await notebook.ready();
  await picture("start");
});

test.each(sourcesIn(ROOT).filter(({ folder }) => folder === "notebooks"))(
  "$name shows its figures while untrusted and not run",
  async ({ name }) => {
    const { content } = await (
      await fetch(`${lab.url.origin}/api/contents/notebooks/${name}.ipynb${lab.url.search}`)
    ).json();
    expect(content.cells.some((cell) => cell.metadata.trusted === false)).toBe(true);
    await page.goto(lab.addressOf(`notebooks/${name}.ipynb`));
    await expect.poll(() => drawn(notebook.panel), PATIENCE).toBe(committedFigures(name));
    await expect
      .poll(() => notebook.panel.locator(".jp-MarkdownCell mjx-container").count(), PATIENCE)
      .toBeGreaterThanOrEqual(name.startsWith("00") ? 0 : 5);
    expect(await notebook.panel.locator("mjx-merror").allTextContents()).toEqual([]);
  },
);

test("the FloodSet lecture runs, draws its figures, and steps with the slider", async () => {
  await page.goto(lab.addressOf("notebooks/02-floodset.ipynb"));
  await notebook.ready();
  await notebook.menu("Edit", "Clear Outputs of All Cells");
  await expect.poll(() => drawn(notebook.panel), PATIENCE).toBe(0);
  await notebook.menu("Run", "Run All Cells");
  await expect
    .poll(() => notebook.panel.locator(".jp-CodeCell .jp-InputPrompt").last().textContent(), PATIENCE)
    .toMatch(/\[\d+\]/);
  await expect.poll(() => drawn(notebook.panel), PATIENCE).toBe(committedFigures("02-floodset"));
  expect(
    await notebook.panel
      .locator(
        '[data-mime-type="application/vnd.jupyter.stderr"], [data-mime-type="application/vnd.jupyter.error"]',
      )
      .count(),
  ).toBe(0);

  const ledger = notebook.cell("const ledger");
  const [whole] = await ink(ledger);
  const slider = ledger.locator('input[type="range"]');
  await slider.fill("1");
  await expect.poll(async () => (await ink(ledger))[0], PATIENCE).toBeLessThan(whole);
  await picture("slider");
  await slider.fill("3");
  await expect.poll(async () => (await ink(ledger))[0], PATIENCE).toBe(whole);
});

test("a wrong answer shows its counterexample, and a right one is saved and graded", async () => {
  const answer = (
    rounds,
  ) => `const twoBroadcasts: Algorithm<{ input: number; mixed: boolean; news?: number }, number> = {
  name: "mine",
  rounds: ({ f }) => ${rounds},
  start: (input) => ({ input, mixed: false, news: input }),
  send: ({ news }) => news,
  receive({ input, mixed }, inbox) {
    const news = mixed ? undefined : [...inbox.values()].find((value) => value !== input);
    return { input, mixed: mixed || news !== undefined, news };
  },
  decide: inLastRound(({ input, mixed }) => (mixed ? 0 : input)),
};`;
  const check = notebook.cell(/selfCheck\(.*two-broadcasts/);
  const attempt = async (code) => {
    await notebook.type("const twoBroadcasts", code);
    await page.keyboard.press("Shift+Enter");
    await notebook.run(/selfCheck\(.*two-broadcasts/);
  };
  await page.goto(lab.addressOf("exercises/02-floodset.ipynb"));
  await notebook.ready();
  await notebook.run("type Crash");

  await attempt(answer("Math.max(1, f)"));
  await check.getByText(/0 of 4 points[^]*mine breaks agreement with n = 3, f = 1/).waitFor();
  await expect.poll(() => drawn(check), PATIENCE).toBe(1);
  await check.locator(".vega-embed").scrollIntoViewIfNeeded();
  await picture("counterexample");

  await attempt(answer("f + 1"));
  await check.getByText("4 of 4 points").waitFor();
  await page.keyboard.press("ControlOrMeta+S");
  const saved = join(scratch.folder, "exercises", "02-floodset.ipynb");
  await expect.poll(() => readFileSync(saved, "utf8"), PATIENCE).toContain("4 of 4 points");
  await notebook.run("checkSaved");
  await notebook
    .cell("checkSaved")
    .getByText(/^02-floodset.ipynb, as saved: 4 of 14/)
    .waitFor();

  const out = join(scratch.folder, "graded");
  expect(cli(["grade", "02-floodset", saved, "--out", out]).status).toBe(0);
  const [row] = JSON.parse(readFileSync(join(out, "results.json"), "utf8")).submissions;
  expect(row).toMatchObject({ status: "graded", autoScore: 4, autoMax: 14 });
});

test("the FloodSet lecture is a slideshow, in which a cell can be changed and run again", async () => {
  // As an instructor has it: with the default settings, and after running the lecture once.
  rmSync(join(scratch.folder, ".jupyter/settings"), { recursive: true });
  await page.setViewportSize({ width: 1280, height: 720 });
  await page.goto(lab.addressOf("notebooks/02-floodset.ipynb"));
  await notebook.ready();
  await notebook.menu("Run", "Run All Cells");
  await notebook.panel.getByRole("heading", { name: "2. FloodSet" }).click();
  await notebook.panel.locator('[data-command="RISE:preview"]').click();
  await page
    .getByTitle(/full ?screen/i)
    .first()
    .click();
  const show = page.frameLocator('iframe[src*="/rise/"]');
  const slide = show.locator("section.present:not(.stack)");
  await slide.getByRole("heading", { name: "2. FloodSet" }).click();
  await slide.locator("mjx-container, .MathJax").first().waitFor();

  const { cells } = JSON.parse(readFileSync(join(ROOT, "notebooks/02-floodset.ipynb"), "utf8"));
  const prose = cells.filter(({ cell_type }) => cell_type === "markdown");
  await expect
    .poll(() => show.locator(".jp-MarkdownCell .jp-RenderedMarkdown:not(:empty)").count(), PATIENCE)
    .toBe(prose.length);

  const cell = slide.locator(".cm-content", { hasText: "const oneRound" });
  for (let steps = 0; steps < 10 && (await cell.count()) === 0; steps++) {
    const before = await slide.textContent();
    await page.keyboard.press("Space");
    await expect.poll(() => slide.textContent(), PATIENCE).not.toBe(before);
  }
  await cell.click();
  await page.keyboard.press("ControlOrMeta+A");
  await page.keyboard.insertText("search(obvious, { n: 5, f: 1 })");
  await page.keyboard.press("ControlOrMeta+Enter");
  await slide.getByText("one-round breaks agreement with n = 5").waitFor();
  await expect.poll(() => drawn(slide), PATIENCE).toBe(1);
  const { y, height } = await slide.locator(".vega-embed").boundingBox();
  expect(y + height).toBeLessThanOrEqual(720);
  await picture("slideshow");
});
