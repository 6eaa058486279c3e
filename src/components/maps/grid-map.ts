import { alongFrame, contoursOf, type Ring } from "../../core/contours/contours.js";
import { unrolledPosition } from "../../core/contours/field.js";
import { gridColumns, gridRows } from "../../core/maps/grid.js";
import type { GridElectrode } from "../../core/maps/map-types.js";
import { clamp } from "../../core/signal/series.js";
import { bandColour, ink } from "./colours.js";
import { draw, formatSigned, label, pointMark } from "./drawing.js";
import type { MapBody, MapView } from "./map-view.js";

const aspect = 0.5;
const landmarksHeight = 15;

function contourPaths({ values, levels, width, compact }: MapView, height: number): SVGElement[] {
  const place = ([x, y]: Ring[number]): string =>
    `${Math.round(x * width * 10) / 10},${Math.round(y * height * 10) / 10}`;
  const area = (ring: Ring): string => `M${ring.map(place).join("L")}Z`;
  const line = (ring: Ring): string =>
    ring
      .map((point, index) => (index === 0 || alongFrame(ring[index - 1], point) ? "M" : "L") + place(point))
      .join("");

  const contours = contoursOf(values, levels, compact ? 2 : 6);
  const edge = { stroke: ink, "stroke-opacity": 0.35, "stroke-width": compact ? 0.3 : 0.5 };
  const bands = contours.map(({ band, rings }) =>
    draw("path", { d: rings.map(area).join(""), fill: bandColour(band, levels) }),
  );
  const zero = contours.slice(1).find(({ band }) => band === 0)?.rings ?? [];
  return [
    draw("g", { "fill-rule": "evenodd", ...edge }, bands),
    draw("path", {
      class: "zero-line",
      d: zero.map(line).join(""),
      fill: "none",
      stroke: ink,
      "stroke-width": compact ? 0.9 : 1.5,
    }),
  ];
}

/** On a pale ground, since extremes lie where the colours are darkest. */
function valueTag(text: string, nearX: number, y: number, mapWidth: number): SVGElement[] {
  const half = 3 * text.length + 2;
  const x = clamp(nearX, half + 1, mapWidth - half - 1);
  return [
    draw("rect", {
      x: x - half,
      y: y - 10,
      width: 2 * half,
      height: 12.5,
      rx: 3,
      fill: "#fff",
      "fill-opacity": 0.8,
    }),
    label(x, y, text, { fill: ink, "text-anchor": "middle" }),
  ];
}

function landmarks(width: number, height: number): SVGElement {
  const names =
    width < 270 ? ["R", "front", "L", "back", "R"] : ["right", "sternum", "left", "spine", "right"];
  const anchors = ["start", "middle", "middle", "middle", "end"];
  return draw(
    "g",
    { class: "map-muted" },
    names.map((name, quarter) =>
      label((quarter * width) / 4, height + 12, name, { "text-anchor": anchors[quarter] }),
    ),
  );
}

/** The unrolled torso: from the right side across the front to the left side, then across the back. */
export function gridMap(
  view: MapView,
  electrodes: GridElectrode[] = [],
  rebuiltLeads: string[] = [],
): MapBody {
  const { values, width, compact, maximum, minimum, marked } = view;
  const height = Math.round(width * aspect);
  const place = (row: number, column: number): [number, number] => {
    const [x, y] = unrolledPosition(row, column);
    return [x * width, y * height];
  };

  const placeOf = (point: number): [number, number] =>
    place(Math.floor(point / gridColumns) + 1, (point % gridColumns) + 1);

  function extreme(point: number, sign: "+" | "−"): SVGElement {
    const arm = compact ? 3 : 4.5;
    const [exactX, exactY] = placeOf(point);
    const [x, y] = [clamp(exactX, arm, width - arm), clamp(exactY, arm, height - arm)];
    const d = `M${x - arm},${y}h${2 * arm}${sign === "+" ? `M${x},${y - arm}v${2 * arm}` : ""}`;
    // The value goes on the side away from the other extreme's, where there is room.
    const isUpper = point === Math.min(maximum, minimum);
    const textY = y > height - 22 || (isUpper && y > 22) ? y - 11 : y + 18;
    return draw(
      "g",
      { class: sign === "+" ? "map-maximum" : "map-minimum" },
      draw("path", { d, stroke: "#fff", "stroke-width": compact ? 2.8 : 4, "stroke-linecap": "round" }),
      draw("path", { d, stroke: ink, "stroke-width": compact ? 1.2 : 1.8 }),
      !compact && valueTag(formatSigned(values[point]), x, textY, width),
    );
  }

  const sites = electrodes
    .filter(({ row }) => row > 0.5 && row < gridRows + 0.5)
    .map(({ lead, row, column }) => {
      const [cx, cy] = place(clamp(row, 1, gridRows), column);
      const look = rebuiltLeads.includes(lead)
        ? { r: 3.5, fill: "#fff", stroke: ink }
        : { r: 1.3, fill: ink, "fill-opacity": 0.6 };
      return draw("circle", { cx, cy, ...look }, draw("title", {}, lead));
    });

  const content = [
    ...contourPaths(view, height),
    draw("path", {
      d: `M${width / 4},0v${height}M${0.75 * width},0v${height}`,
      stroke: ink,
      "stroke-opacity": 0.35,
      "stroke-width": 0.7,
      "stroke-dasharray": "2 3",
    }),
    draw("path", { d: `M${width / 2},0v${height}`, stroke: ink, "stroke-opacity": 0.5, "stroke-width": 0.7 }),
    draw("rect", { width, height, fill: "none", stroke: "currentColor", "stroke-width": 0.7 }),
    ...sites,
    ...marked.map((point) => pointMark(...placeOf(point))),
    ...(values[maximum] > values[minimum] ? [extreme(maximum, "+"), extreme(minimum, "−")] : []),
    ...(compact ? [] : [landmarks(width, height)]),
  ];

  function pointAt(x: number, y: number): number | undefined {
    if (y < 0 || y > height) return undefined;
    const turns = x / width - unrolledPosition(1, 1)[0];
    const column = (Math.round(turns * gridColumns) + gridColumns) % gridColumns;
    return Math.round((y / height) * (gridRows - 1)) * gridColumns + column;
  }

  return { content, height: height + (compact ? 0 : landmarksHeight), pointAt };
}
