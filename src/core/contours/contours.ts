import { contours } from "d3";
import type { MapValues } from "../maps/map-types.js";
import { upsample } from "./field.js";
import { bandOf, type Levels } from "./levels.js";

/** A closed outline on the unrolled torso: from 0 to 1, rightward and downward. */
export type Ring = [x: number, y: number][];

/** The part of a map at or above `band` steps. */
export interface Contour {
  band: number;
  /** The outlines of the part and of its holes. */
  rings: Ring[];
}

/** Whether the points all lie on one side of the map's frame. */
export function alongFrame(...points: Ring): boolean {
  return [0, 1].some(
    (axis) => points[0][axis] % 1 === 0 && points.every((point) => point[axis] === points[0][axis]),
  );
}

/** Where an outline follows the frame, it needs only the ends. */
function shortened(ring: Ring): Ring {
  const kept: Ring = [];
  for (const point of ring) {
    if (kept.length >= 2 && alongFrame(point, kept[kept.length - 1], kept[kept.length - 2])) kept.pop();
    kept.push(point);
  }
  return kept;
}

/** The filled contours of a grid map, lowest first. The lowest covers the whole map. */
export function contoursOf(map: MapValues, levels: Levels, cellsPerStep = 6): Contour[] {
  const { width, height, values } = upsample(map, cellsPerStep);
  const tracer = contours().size([width, height]);
  // D3 puts samples at the centres of cells and rounds off the half cell beyond them, which is cut away here.
  const share = (position: number, size: number): number =>
    Math.min(1, Math.max(0, (position - 0.5) / (size - 1)));
  const lowest = bandOf(Math.min(...map), levels);
  const highest = bandOf(Math.max(...map), levels);
  // prettier-ignore
  const traced: Contour[] = [{ band: lowest, rings: [[[0, 0], [1, 0], [1, 1], [0, 1], [0, 0]]] }];
  for (let band = lowest + 1; band <= highest; band++) {
    const { coordinates } = tracer.contour(values as unknown as number[], band * levels.step);
    const rings = coordinates
      .flat()
      .map((ring) => shortened(ring.map(([x, y]) => [share(x, width), share(y, height)])));
    traced.push({ band, rings });
  }
  return traced;
}
