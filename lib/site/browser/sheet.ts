import { element } from "./dom.js";

/** How far the type may shrink to keep a cell on one slide. */
const LEAST_LEGIBLE_SCALE = 0.8;
/** The same for a block that cannot be split, and so must fit at any cost. */
const LEAST_SCALE = 0.1;
const STEP = 0.05;

export interface Headings {
  kicker?: Element;
  title: Element;
}

/** One slide, 1280 by 720, while it is being filled. */
export class Sheet {
  readonly element: HTMLElement;
  private readonly body = element("div", "body");
  private scale = 1;

  constructor({ kicker, title }: Headings) {
    const copy = (heading?: Element): Node[] => [...(heading?.cloneNode(true).childNodes ?? [])];
    const header = element(
      "header",
      "",
      element("p", "kicker", ...copy(kicker)),
      element("h2", "", ...copy(title)),
    );
    this.element = element("div", "sheet", header, this.body);
  }

  get isEmpty(): boolean {
    return this.body.childElementCount === 0;
  }

  get asksForPrediction(): boolean {
    return this.body.querySelector(".predict") !== null;
  }

  /** Takes all of the blocks, if they fit in the type as it is, or none. */
  take(blocks: readonly HTMLElement[]): boolean {
    return this.takeAbove(blocks, this.scale);
  }

  /** The same, in smaller type if need be. */
  squeeze(blocks: readonly HTMLElement[]): boolean {
    return this.takeAbove(blocks, LEAST_LEGIBLE_SCALE);
  }

  force(block: HTMLElement): void {
    if (!this.takeAbove([block], LEAST_SCALE)) this.body.append(block);
  }

  annotate(notes: readonly HTMLElement[]): void {
    const aside = this.element.querySelector("aside") ?? this.element.appendChild(element("aside", "notes"));
    aside.append(...notes.map((note) => note.cloneNode(true)));
    // The speaker's window lacks KaTeX's styles, and would show each formula twice. The MathML is kept.
    for (const copy of aside.querySelectorAll(".katex-html")) copy.remove();
  }

  private takeAbove(blocks: readonly HTMLElement[], least: number): boolean {
    const before = this.scale;
    this.body.append(...blocks);
    while (this.overflows() && this.scale - STEP > least - STEP / 2) this.resize(this.scale - STEP);
    if (!this.overflows()) return true;
    for (const block of blocks) block.remove();
    this.resize(before);
    return false;
  }

  private overflows(): boolean {
    const { scrollHeight, clientHeight, scrollWidth, clientWidth } = this.body;
    return scrollHeight > clientHeight || scrollWidth > clientWidth;
  }

  private resize(scale: number): void {
    this.scale = scale;
    this.body.style.setProperty("--scale", scale.toFixed(2));
  }
}
