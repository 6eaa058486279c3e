import type { MapValues } from "../../maps/map-types.js";

/** Point by point, in the maps' unit. */
export interface MapSummary {
  mean: MapValues;
  /** The sample standard deviation. */
  sd: MapValues;
}

/** Of two or more maps on the same points. */
export function summariseMaps(maps: ArrayLike<number>[]): MapSummary {
  const mean = new Float64Array(maps[0].length);
  const squares = new Float64Array(mean.length);
  // Welford's update, under which equal maps have an SD of exactly zero.
  maps.forEach((map, index) => {
    for (let point = 0; point < mean.length; point++) {
      const deviation = map[point] - mean[point];
      mean[point] += deviation / (index + 1);
      squares[point] += deviation * (map[point] - mean[point]);
    }
  });
  return { mean, sd: squares.map((sum) => Math.sqrt(sum / (maps.length - 1))) };
}

export interface MapDifference {
  /** The first group's mean less the second's. */
  difference: MapValues;
  /** The same in pooled standard deviations. Absent when some point varies in neither group. */
  standardised?: MapValues;
}

export function differenceOfMaps(
  first: MapSummary & { n: number },
  second: MapSummary & { n: number },
): MapDifference {
  const difference = first.mean.map((mean, point) => mean - second.mean[point]);
  const standardised = difference.map((value, point) => {
    const squares = (first.n - 1) * first.sd[point] ** 2 + (second.n - 1) * second.sd[point] ** 2;
    return value / Math.sqrt(squares / (first.n + second.n - 2));
  });
  return { difference, standardised: standardised.every(Number.isFinite) ? standardised : undefined };
}
