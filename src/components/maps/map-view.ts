import type { Levels } from "../../core/contours/levels.js";
import type { MapValues } from "../../core/maps/map-types.js";

/** What each kind of map is drawn from. */
export interface MapView {
  values: MapValues;
  names: string[];
  levels: Levels;
  width: number;
  compact: boolean;
  /** The points of the extremes. */
  maximum: number;
  minimum: number;
  /** The points to single out. */
  marked: number[];
}

/** A map without its heading and legend. */
export interface MapBody {
  content: SVGElement[];
  height: number;
  /** The map point under the pointer, where the drawing does not print every value. */
  pointAt?(x: number, y: number): number | undefined;
}
