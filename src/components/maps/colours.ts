import { interpolateBlues, interpolateRdBu, interpolateYlOrRd } from "d3";
import type { Levels } from "../../core/contours/levels.js";
import { draw, formatLevel, label } from "./drawing.js";

/** Maps keep their colours in the dark theme, so what is drawn on them does too. */
export const ink = "#1b1e23";

/** Red above zero and blue below: ColorBrewer's RdBu, which is safe for colour-blind readers. */
export function bandColour(band: number, { count }: Levels): string {
  const distance = (Math.abs(band + 0.5) - 0.5) / Math.max(1, count - 1);
  return interpolateRdBu(0.5 - Math.sign(band + 0.5) * (0.05 + 0.38 * distance));
}

/**
 * Red from 0.9 up, as in the ACM paper, with the widest changes among the high bands, where most cells lie. A
 * single negative cell decides the type, so blue starts strong.
 */
export function correlationColour(band: number): string {
  return band < 0 ? interpolateBlues(0.5 - band / 20) : interpolateYlOrRd(0.9 * ((band + 1) / 10) ** 2.2);
}

export const rampHeight = 24;

/** A row of the colours of the bands from `-count` to `count - 1`, with the values at its ends and middle. */
export function ramp(
  levels: Levels,
  colourOf: (band: number) => string,
  width: number,
  isCut = false,
): SVGGElement {
  const { step, count } = levels;
  const bandWidth = width / (2 * count);
  const swatches = Array.from({ length: 2 * count }, (_, index) =>
    draw("rect", { x: index * bandWidth, width: bandWidth, height: 8, fill: colourOf(index - count) }),
  );
  const end = formatLevel(step * count);
  return draw(
    "g",
    { class: "map-muted" },
    draw("g", { "shape-rendering": "crispEdges" }, swatches),
    draw("path", {
      d: `M0,0H${width}V8H0ZM${width / 2},0V11`,
      fill: "none",
      stroke: "currentColor",
      "stroke-width": 0.5,
    }),
    label(0, 21, `−${end}${isCut ? " or less" : ""}`),
    label(width / 2, 21, "0", { "text-anchor": "middle" }),
    label(width, 21, `+${end}${isCut ? " or more" : ""}`, { "text-anchor": "end" }),
  );
}
