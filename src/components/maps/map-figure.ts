import { html } from "htl";
import { contourLevels, largestMagnitude, type Levels } from "../../core/contours/levels.js";
import type { GridElectrode, MapValues, PointSet } from "../../core/maps/map-types.js";
import { bandColour, ramp, rampHeight } from "./colours.js";
import { draw, formatLevel, formatSigned, image, label, pointerIn } from "./drawing.js";
import { gridMap } from "./grid-map.js";
import type { MapView } from "./map-view.js";
import { barMap, fitsTorso, torsoMap } from "./point-maps.js";

export interface MapOptions {
  title?: string;
  /** Default "mV·ms". */
  unit?: string;
  /** The magnitude that the colours reach. Maps with one limit share a scale. Default: the map's own largest. */
  limit?: number;
  /** In pixels. Default 288. */
  width?: number;
  /** A thumbnail, with its extremes but no landmarks or legend. Default false. */
  compact?: boolean;
  /** Sites to show as dots on a grid map. */
  electrodes?: GridElectrode[];
  /** Those of the electrodes to show as rings, because their values are estimated. */
  rebuiltLeads?: string[];
  /** The names of points to single out, such as those where two groups differ. */
  marked?: string[];
}

const margin = 1;

/**
 * One map as SVG with its legend: contours on the unrolled torso for the grid, the nine measured points on a
 * torso outline for a 12-lead ECG, and a bar for each lead otherwise.
 */
export function mapFigure(
  map: ArrayLike<number>,
  { kind, names }: PointSet,
  {
    title = "",
    unit = "mV·ms",
    limit,
    width = 288,
    compact = false,
    electrodes,
    rebuiltLeads,
    marked: markedNames = [],
  }: MapOptions = {},
): SVGSVGElement {
  const values: MapValues = Float64Array.from(map);
  const name = title || "Map";
  if (values.length !== names.length || !values.every(Number.isFinite)) {
    const text = `${name}: not every point has a value`;
    return image(width, 20, text, label(0, 14, text));
  }
  const largest = largestMagnitude(values);
  const levels = contourLevels(limit ?? largest);
  const maximum = values.indexOf(Math.max(...values));
  const minimum = values.indexOf(Math.min(...values));
  const marked = [...names.keys()].filter((point) => markedNames.includes(names[point]));
  const view: MapView = {
    values,
    names,
    levels,
    width: width - 2 * margin,
    compact,
    maximum,
    minimum,
    marked,
  };
  const body =
    kind === "grid"
      ? gridMap(view, electrodes, rebuiltLeads)
      : (kind === "twelve-lead" && fitsTorso(names) ? torsoMap : barMap)(view);

  const at = (point: number): string => `${kind === "grid" ? "point " : ""}${names[point]}`;
  const [high, low] = [maximum, minimum].map((point) => formatSigned(values[point]));
  const step = `step ${formatLevel(levels.step)} ${unit}`;
  const description = `${name}: maximum ${high} ${unit} at ${at(maximum)}, minimum ${low} at ${at(minimum)}; ${step}${marked.length > 0 ? `; ${marked.length} of ${names.length} points marked` : ""}`;
  const top = compact ? 14 : title ? 18 : 2;
  const plot = draw("g", { transform: `translate(${margin},${top})` }, body.content);
  const heading = label(margin, top - (compact ? 4 : 6), title, {
    class: compact ? "map-small" : "map-title",
  });
  const bottom = top + body.height;
  if (compact) {
    const extremes = label(width / 2, bottom + 11, `${high} / ${low}`, {
      class: "map-muted map-small",
      "text-anchor": "middle",
    });
    return image(width, bottom + 14, description, heading, plot, extremes);
  }

  const summary = `max ${high}, min ${low}, ${step}`;
  const readout = label(width / 2, bottom + rampHeight + 17, summary, {
    class: "map-muted",
    "text-anchor": "middle",
  });
  const legend = ramp(
    levels,
    (band) => bandColour(band, levels),
    view.width,
    largest > levels.step * levels.count,
  );
  legend.setAttribute("transform", `translate(${margin},${bottom + 5})`);
  const figure = image(width, bottom + rampHeight + 21, description, heading, plot, legend, readout);
  plot.onpointermove = (event) => {
    const { x, y } = pointerIn(plot, event);
    const point = body.pointAt?.(x, y);
    readout.textContent =
      point === undefined ? summary : `${at(point)}: ${formatSigned(values[point])} ${unit}`;
  };
  plot.onpointerleave = () => (readout.textContent = summary);
  return figure;
}

export interface MapRowOptions extends Omit<MapOptions, "title"> {
  /** Whether the maps share one scale. Default true. */
  shared?: boolean;
}

/** Maps side by side, wrapping on a narrow page. */
export function mapRow(
  maps: { title: string; values: ArrayLike<number> }[],
  pointSet: PointSet,
  { shared = true, ...options }: MapRowOptions = {},
): HTMLElement {
  const limit = options.limit ?? (shared ? largestMagnitude(...maps.map(({ values }) => values)) : undefined);
  const figures = maps.map(({ title, values }) => mapFigure(values, pointSet, { ...options, title, limit }));
  return html`<div class="map-row">${figures}</div>`;
}

/** A sentence for a caption, on how to read the maps of a point set. */
export function mapKey({ kind }: PointSet): string {
  return {
    grid: "The left half of a map is the front of the chest and the right half the back. The heavy contour is zero; + and − mark the extremes.",
    "twelve-lead": "A map shows the nine measured points, at schematic sites on a torso seen from the front.",
    leads: "The leads have no known places, so a map is a bar for each.",
  }[kind];
}

/** The colours of a shared scale, for thumbnails, which carry no legend. `isCut` says that values may exceed it. */
export function mapLegend(
  name: string,
  levels: Levels,
  { unit = "mV·ms", width = 200, isCut = false } = {},
): SVGSVGElement {
  const text = `${name}, step ${formatLevel(levels.step)} ${unit}`;
  const note = label(width / 2, rampHeight + 12, text, { class: "map-muted", "text-anchor": "middle" });
  const colours = ramp(levels, (band) => bandColour(band, levels), width, isCut);
  return image(width, rampHeight + 16, `${text}: red above zero and blue below`, colours, note);
}
