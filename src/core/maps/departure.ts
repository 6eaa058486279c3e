import { unavailable, type Result } from "../result.js";
import type { MapValues } from "./map-types.js";
import type { MapSummary } from "./summary.js";

export interface Departure {
  /** The subject's map less the controls' mean, in their standard deviations. */
  map: MapValues;
  /** The mean of its absolute values. */
  index: number;
  /** How many controls it rests on. */
  controls: number;
}

const fewestControls = 3;

/** The departure of a map from the controls'. If the person is one of them, `own` is taken out of their mean and SD. */
export function departureMap(
  values: MapValues,
  { n, mean, sd }: MapSummary,
  own?: MapValues,
): Result<Departure> {
  const controls = own ? n - 1 : n;
  if (controls < fewestControls)
    return unavailable(`there are fewer than ${fewestControls} controls other than the subject`);
  const map = new Float64Array(values.length);
  let sum = 0;
  for (let point = 0; point < map.length; point++) {
    const ownDeviation = own ? own[point] - mean[point] : 0;
    const fromOthers = values[point] - mean[point] + ownDeviation / controls;
    const allSquares = (n - 1) * sd[point] ** 2;
    const squares = allSquares - (ownDeviation ** 2 * n) / controls;
    // What remains of equal values is rounding error.
    if (!(squares > 1e-12 * allSquares + 1e-24 * mean[point] ** 2))
      return unavailable("the controls all have the same value at a point of the map");
    map[point] = fromOthers / Math.sqrt(squares / (controls - 1));
    sum += Math.abs(map[point]);
  }
  return { ok: true, map, index: sum / map.length, controls };
}
