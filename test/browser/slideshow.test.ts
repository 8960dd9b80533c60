import { cpSync } from "node:fs";
import { join } from "node:path";
import type { Browser, Page } from "playwright-core";
import { afterAll, afterEach, beforeAll, expect, test } from "vitest";
import { sourcesIn } from "#lib/course/notebooks.js";
import { withSlideType } from "#lib/course/slides.js";
import { readNotebook } from "#lib/jupyter/notebook.js";
import { launchChromium } from "../support/browser.js";
import { jupyter, ROOT, scratchFolder } from "../support/course.js";
import { serveLab } from "../support/lab.js";

const scratch = scratchFolder();
const PATIENCE = { timeout: 120_000 };
const LEAST_FONT_SIZE = 16;
let lab: Awaited<ReturnType<typeof serveLab>>, browser: Browser, page: Page;

beforeAll(async () => {
  cpSync(join(ROOT, "notebooks"), join(scratch.folder, "notebooks"), { recursive: true });
  // The checkout's own Jupyter, which saves an installation.
  const command = [jupyter.python, "-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1"];
  [lab, browser] = await Promise.all([
    serveLab(scratch.folder, command, jupyter.variables),
    launchChromium(),
  ]);
  const context = await browser.newContext({ viewport: { width: 1280, height: 720 } });
  context.setDefaultTimeout(PATIENCE.timeout);
  // Saved outputs need no kernel, so the request for one is left waiting.
  await context.route("**/api/sessions*", (route) =>
    route.request().method() === "POST" ? undefined : route.continue(),
  );
  page = await context.newPage();
});
afterEach(() => page.goto("about:blank"));
afterAll(async () => {
  await browser?.close();
  await lab?.stop();
});

/** Opens a lecture in RISE, waits until its styles, prose and figures are there, and gives its cells. */
async function present(name: string) {
  const { cells } = readNotebook(join(scratch.folder, "notebooks", `${name}.ipynb`));
  const figures = JSON.stringify(cells).split('"application/vnd.vegalite.v5+json"').length - 1;
  const count = (selector: string) => expect.poll(() => page.locator(selector).count(), PATIENCE);
  await page.goto(`${lab.url.origin}/rise/notebooks/${name}.ipynb${lab.url.search}`);
  await page.waitForSelector(".reveal.ready");
  await page.waitForFunction(() => document.querySelector<HTMLLinkElement>("#rise-custom-css").sheet);
  await count(".vega-embed canvas").toBe(figures);
  await count(".jp-MarkdownCell .jp-RenderedMarkdown:not(:empty)").toBe(
    cells.filter(({ cell_type }) => cell_type === "markdown").length,
  );
  await count(".jp-MarkdownOutput p:not(:has(code)):has-text('$')").toBe(0);
  return cells;
}

/** Goes through the slides with the space bar, and measures each. */
function measureSlides() {
  return page.evaluate(async () => {
    const frame = () => new Promise(requestAnimationFrame);
    const hidesSomething = (part: Element) =>
      getComputedStyle(part).overflow !== "visible" &&
      (part.scrollHeight > part.clientHeight + 2 || part.scrollWidth > part.clientWidth + 2);
    const slides = [];
    for (const slide of document.querySelectorAll<HTMLElement>(".slides section > section")) {
      if (!slide.matches(".present > .present")) throw new Error(`Space did not lead to ${slide.id}.`);
      // An editor lays itself out in the frame after it is shown.
      await frame();
      await frame();
      await document.fonts.ready;
      const shown = (selector: string) =>
        [...slide.querySelectorAll(selector)].filter((part) => part.checkVisibility());
      const { left, top, right, bottom } = slide.getBoundingClientRect();
      const sizes = shown("p, li, td, th, code, pre, .cm-line").map((part) =>
        parseFloat(getComputedStyle(part).fontSize),
      );
      slides.push({
        text: slide.innerText.trim(),
        cells: shown(".jp-Cell").length,
        isOnScreen: left >= 0 && top >= 0 && right <= innerWidth && bottom <= innerHeight,
        scrolls: [slide, ...shown("div, pre, code, mjx-container")].some(hidesSomething),
        fontSize: Math.min(...sizes),
      });
      document.dispatchEvent(new KeyboardEvent("keydown", { key: " ", keyCode: 32 }));
    }
    return slides;
  });
}

test.for(sourcesIn(ROOT).filter(({ folder }) => folder === "notebooks"))(
  "$name: every slide fits 1280 by 720 in legible type, shows no note, and keeps a question apart",
  async ({ name }) => {
    const cells = await present(name);
    const slides = await measureSlides();
    expect(slides.length).toBe(JSON.stringify(cells).match(/"slide_type":"(sub)?slide"/g).length);
    expect(
      slides.filter(
        ({ isOnScreen, scrolls, fontSize }) => !isOnScreen || scrolls || fontSize < LEAST_FONT_SIZE,
      ),
    ).toEqual([]);
    expect(slides.filter(({ text }) => text.includes("Teaching note."))).toEqual([]);
    expect(slides.filter(({ text }) => text.includes("Predict.")).map(({ cells }) => cells)).toEqual(
      cells.filter(({ source }) => source.includes("**Predict.**")).map(() => 1),
    );
  },
);

test("a note is shown only to the speaker, and what is too much for a slide scrolls", async () => {
  const sources = [
    "# Short",
    "> **Teaching note.** Wait for a show of hands.",
    `${"Long.\n\n".repeat(30)}End.`,
  ];
  const cells = sources.map((source) => withSlideType({ cell_type: "markdown", source, metadata: {} }));
  const { metadata } = readNotebook(join(ROOT, "notebooks/00-start-here.ipynb"));
  scratch.write(
    "notebooks/awkward.ipynb",
    JSON.stringify({ cells, metadata, nbformat: 4, nbformat_minor: 4 }),
  );
  await present("awkward");
  await page.getByRole("heading", { name: "Short" }).click();
  const [speaker] = await Promise.all([page.waitForEvent("popup"), page.keyboard.press("t")]);
  await speaker.locator(".speaker-controls-notes p", { hasText: "Wait for a show of hands." }).waitFor();
  await speaker.close();

  expect(await measureSlides()).toMatchObject([{ text: "Short", scrolls: false }, { scrolls: true }]);
  await page.mouse.move(640, 360);
  await page.mouse.wheel(0, 5000);
  const end = page.locator("p", { hasText: "End." });
  await expect.poll(async () => (await end.boundingBox()).y, PATIENCE).toBeLessThan(720);
});
