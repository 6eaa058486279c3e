import { bandOf } from "../../core/contours/levels.js";
import { clamp } from "../../core/signal/series.js";
import { bandColour, ink } from "./colours.js";
import { draw, formatValue, label, pointMark } from "./drawing.js";
import type { MapBody, MapView } from "./map-view.js";

const torsoSize = [220, 128];
const torsoOutline =
  "M96,1Q96,10 88,12L40,20Q25,23 19,37L5,72L23,79L37,52Q38,92 47,127H173Q182,92 183,52L197,79L215,72L201,37Q195,23 180,20L132,12Q124,10 124,1Z";
const collarBonesAndSternum = "M62,26Q88,27 106,24M158,26Q132,27 114,24M110,26V76";

type Side = "above" | "left" | "right";

/** Schematic sites, seen from the front, and the side on which each value is printed. */
const sites: Record<string, [x: number, y: number, valueSide: Side]> = {
  V1: [97, 54, "left"],
  V2: [123, 54, "right"],
  V3: [131, 73, "left"],
  V4: [142, 90, "left"],
  V5: [161, 90, "above"],
  V6: [180, 90, "right"],
  VR: [29, 40, "right"],
  VL: [191, 40, "left"],
  VF: [122, 116, "left"],
};

function valuePlace(side: Side, radius: number): [dx: number, dy: number, anchor: string] {
  if (side === "above") return [0, -radius - 3, "middle"];
  return side === "left" ? [-radius - 2, 3.5, "end"] : [radius + 2, 3.5, "start"];
}

/** The nine measured points of a 12-lead ECG on a torso. Nothing is drawn between them, as nothing was measured. */
export function torsoMap({ values, names, levels, width, compact, marked }: MapView): MapBody {
  const scale = width / torsoSize[0];
  const radius = (compact ? 11 : 9) * scale;
  const outline = draw(
    "g",
    {
      transform: `scale(${scale})`,
      stroke: "currentColor",
      "stroke-opacity": 0.4,
      "stroke-width": 1 / scale,
    },
    draw("path", { d: torsoOutline, fill: "currentColor", "fill-opacity": 0.05 }),
    !compact && draw("path", { d: collarBonesAndSternum, fill: "none", "stroke-opacity": 0.18 }),
  );
  const dots = names.map((name, point) => {
    const [x, y] = [sites[name][0] * scale, sites[name][1] * scale];
    const band = bandOf(values[point], levels);
    const isDark = Math.abs(band + 0.5) > 0.62 * levels.count;
    const [dx, dy, anchor] = valuePlace(sites[name][2], radius);
    return draw(
      "g",
      {},
      draw("circle", {
        cx: x,
        cy: y,
        r: radius,
        fill: bandColour(band, levels),
        stroke: ink,
        "stroke-width": 0.5,
      }),
      !compact && [
        label(x, y + 3.2, name, { fill: isDark ? "#fff" : ink, "text-anchor": "middle", "font-size": 9 }),
        label(x + dx, y + dy, formatValue(values[point]), { "text-anchor": anchor, "font-size": 10 }),
      ],
    );
  });
  const marks = marked.map((point) => {
    const [x, y] = sites[names[point]];
    // The dot lies on the side where no other point is near.
    const [dx, dy] = y >= sites.V4[1] ? [0, 1.05] : [0.75, -0.75];
    return pointMark(x * scale + dx * radius, y * scale + dy * radius, 3.4);
  });
  return { content: [outline, ...dots, ...marks], height: Math.round(torsoSize[1] * scale) };
}

export const fitsTorso = (names: string[]): boolean => names.every((name) => Object.hasOwn(sites, name));

/** Leads with no known place, as a bar each. */
export function barMap({ values, names, levels, width, compact, marked }: MapView): MapBody {
  const height = Math.round(width / 2);
  const slot = width / values.length;
  const limit = levels.step * levels.count;
  const bars = names.map((_, point) => {
    const length = (clamp(values[point], -limit, limit) / limit) * (height / 2);
    const box = {
      x: (point + 0.1) * slot,
      width: 0.8 * slot,
      y: height / 2 - Math.max(0, length),
      height: Math.abs(length),
    };
    return draw("rect", { ...box, fill: bandColour(bandOf(values[point], levels), levels) });
  });
  const longestName = Math.min(8, Math.max(...names.map((name) => name.length)));
  const every = Math.ceil((6.5 * longestName + 4) / slot);
  const ticks = names.map((name, point) =>
    !compact && point % every === 0 && (every === 1 || point + every <= names.length)
      ? label((point + (every === 1 ? 0.5 : 0)) * slot, height + 12, name.slice(0, 8), {
          "text-anchor": every === 1 ? "middle" : "start",
        })
      : undefined,
  );
  const content = [
    draw("rect", { width, height, fill: "currentColor", "fill-opacity": 0.05 }),
    draw("g", { stroke: "currentColor", "stroke-width": 0.3 }, bars),
    draw("path", { d: `M0,${height / 2}h${width}`, stroke: "currentColor" }),
    draw("g", { class: "map-muted" }, ticks),
    ...marked.map((point) => pointMark((point + 0.5) * slot, height / 2, clamp(slot / 3, 1.5, 3.4))),
  ];
  const pointAt = (x: number): number => clamp(Math.floor(x / slot), 0, values.length - 1);
  return { content, height: height + (compact ? 0 : 15), pointAt };
}
