import { toSvg, type Figure } from "consensus-lab";

/** The figure with its slider at this step. */
export function atStep(figure: Figure, step: number): Figure {
  const spec = structuredClone(figure.spec) as any;
  spec.params[0].value = step;
  return { ...figure, spec };
}

/** Every piece of text that is really drawn. */
export async function drawnText(figure: Figure) {
  const svg = await toSvg(figure);
  return [...svg.matchAll(/<(?:text|tspan)\b[^>]*>([^<]+)/g)].map(([, text]) => text);
}

/** The shapes of one type of mark, such as "rule" or "text", each with its style. */
export function shapes(figure: Figure, type: string): any[] {
  return (figure.spec as any).layer
    .filter(({ mark }) => mark.type === type)
    .flatMap(({ mark, data }) => data.values.map((row) => ({ ...mark, ...row })));
}

/** The pairs of texts that overlap, taking a character to be half as wide as it is high. */
export function collisions(figure: Figure): string[][] {
  const boxes = shapes(figure, "text")
    .filter(({ align }) => align === "center")
    .map(({ text, x, y, fontSize }) => ({
      text,
      x,
      y,
      width: (text.length * fontSize) / 2,
      height: fontSize,
    }));
  return boxes.flatMap((a, index) =>
    boxes
      .slice(index + 1)
      .filter((b) => Math.abs(a.x - b.x) < (a.width + b.width) / 2)
      .filter((b) => Math.abs(a.y - b.y) < (a.height + b.height) / 2)
      .map((b) => [a.text, b.text]),
  );
}

/** Every text that shows on hover. */
export function tips(figure: Figure): string[] {
  return (figure.spec as any).layer.flatMap(
    (layer) => layer.data?.values.flatMap((row) => row.tip ?? []) ?? [],
  );
}
