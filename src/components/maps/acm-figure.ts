import { correlationBand } from "../../core/contours/levels.js";
import { clamp } from "../../core/signal/series.js";
import { correlationColour, ink, ramp, rampHeight } from "./colours.js";
import { draw, image, label, pointerIn } from "./drawing.js";

export interface AcmFigureOptions {
  title?: string;
  /** In pixels. Default 220. */
  width?: number;
  /** A thumbnail, with no axes or legend. Default false. */
  compact?: boolean;
  /** Makes the figure a control: called with two maps, counted from 0, as the reader points at or keys to a cell. */
  onCell?(across: number, up: number): void;
  /** The cell that the control starts on. Default: the first map against the last. */
  cell?: [across: number, up: number];
}

const correlationLevels = { step: 0.1, count: 10 };
const keySteps: Record<string, [number, number]> = {
  ArrowLeft: [-1, 0],
  ArrowRight: [1, 0],
  ArrowDown: [0, -1],
  ArrowUp: [0, 1],
};

/** One path for each band, on a square of `count` units with the first map at the bottom left. */
function bandPaths(cells: ArrayLike<number>, count: number): SVGElement[] {
  const paths = new Map<number, string>();
  for (let up = 0; up < count; up++) {
    const bandAt = (across: number): number => correlationBand(cells[up * count + across]);
    for (let from = 0, to = 1; from < count; from = to++) {
      const band = bandAt(from);
      while (to < count && bandAt(to) === band) to++;
      if (Number.isNaN(band)) continue;
      paths.set(band, `${paths.get(band) ?? ""}M${from},${count - up}v-1H${to}v1Z`);
    }
  }
  return [...paths].map(([band, d]) => draw("path", { d, fill: correlationColour(band) }));
}

function axes(count: number, size: number): SVGElement {
  const ticks = [1, 6, 11, 16, 21].filter((map) => map <= count);
  const centre = (map: number): number => ((map - 0.5) * size) / count;
  return draw(
    "g",
    { class: "map-muted" },
    ticks.map((map) => label(centre(map), size + 12, String(map), { "text-anchor": "middle" })),
    ticks.map((map) => label(-4, size - centre(map) + 4, String(map), { "text-anchor": "end" })),
  );
}

function makeControl(
  figure: SVGSVGElement,
  square: SVGGElement,
  count: number,
  start: [number, number],
  onCell: (across: number, up: number) => void,
): void {
  let [across, up] = start;
  const outline = (stroke: string, width: number): SVGElement =>
    draw("rect", { width: 1, height: 1, fill: "none", stroke, "stroke-width": width });
  const cursor = square.appendChild(draw("g", {}, outline("#fff", 0.4), outline(ink, 0.18)));
  const place = (): void => cursor.setAttribute("transform", `translate(${across},${count - 1 - up})`);
  function moveTo(...cell: [number, number]): void {
    const [x, y] = cell.map((map) => clamp(map, 0, count - 1));
    if (x === across && y === up) return;
    [across, up] = [x, y];
    place();
    onCell(across, up);
  }
  place();
  figure.setAttribute("role", "application");
  figure.setAttribute("tabindex", "0");
  figure.setAttribute("aria-label", `${figure.getAttribute("aria-label")}. Arrow keys choose a cell`);
  square.onpointermove = square.onpointerdown = (event) => {
    const { x, y } = pointerIn(square, event);
    moveTo(Math.floor(x), count - 1 - Math.floor(y));
  };
  figure.onkeydown = (event) => {
    const step = keySteps[event.key];
    if (!step || event.altKey || event.metaKey) return;
    event.preventDefault();
    moveTo(across + step[0], up + step[1]);
  };
}

/** The colours of an autocorrelation map, for thumbnails, which carry no legend of their own. */
export function acmLegend(width = 220): SVGSVGElement {
  const note = label(width / 2, rampHeight + 12, "r, in bands of 0.1", {
    class: "map-muted",
    "text-anchor": "middle",
  });
  const description = "Correlation in bands of 0.1: red from 0.9, paling toward zero, and blue when negative";
  return image(width, rampHeight + 16, description, ramp(correlationLevels, correlationColour, width), note);
}

/** An autocorrelation map as SVG, in bands of 0.1. `cells` holds its correlations row after row. */
export function acmFigure(
  cells: ArrayLike<number>,
  { title = "", width = 220, compact = false, onCell, cell }: AcmFigureOptions = {},
): SVGSVGElement {
  const count = Math.round(Math.sqrt(cells.length));
  const [left, top] = compact ? [1, 14] : [20, title ? 18 : 2];
  const size = width - left - (compact ? 1 : 4);
  const square = draw(
    "g",
    { transform: `scale(${size / count})` },
    draw("g", { "shape-rendering": "crispEdges" }, bandPaths(cells, count)),
  );
  const frame = draw("rect", {
    width: size,
    height: size,
    fill: "none",
    stroke: "currentColor",
    "stroke-width": 0.7,
  });
  const plot = draw(
    "g",
    { transform: `translate(${left},${top})` },
    square,
    frame,
    !compact && axes(count, size),
  );
  const heading = label(left, top - (compact ? 4 : 6), title, { class: compact ? "map-small" : "map-title" });

  const all = Array.from(cells);
  const high = all.filter((r) => r >= 0.9).length;
  const negative = all.filter((r) => r < 0).length;
  const description = `Autocorrelation map${title && `, ${title}`}: of ${all.length} cells, ${high} are at least 0.9 and ${negative} negative`;
  if (compact) return image(width, top + size + 1, description, heading, plot);

  const legendTop = top + size + 20;
  const legend = draw("g", { transform: `translate(${left},${legendTop})` }, [...acmLegend(size).children]);
  const figure = image(width, legendTop + rampHeight + 16, description, heading, plot, legend);
  if (onCell) makeControl(figure, square, count, cell ?? [0, count - 1], onCell);
  return figure;
}
