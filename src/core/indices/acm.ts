import { holdsTime, mapsAt } from "../maps/integrals.js";
import type { MapValues, Projection } from "../maps/map-types.js";
import { unavailable, type Result } from "../result.js";
import type { Recording } from "../signal/recording.js";
import { acmBand, acmOutline, acmSize, acmType, outlineLength, type AcmType } from "./acm-cells.js";
import type { SttMarks } from "./t-peak.js";

export { acmSize };

export interface AutocorrelationMap {
  /** Pearson's r between each pair of the 21 maps, row after row. */
  cells: Float64Array;
  timesMs: number[];
  /** The isopotential maps at those times, in mV. */
  maps: MapValues[];
  /** Each map's standard deviation over its points. */
  spatialSdMv: Float64Array;
}

/** The measures of the ST-T interval's autocorrelation map. Means and areas are over all 441 cells. */
export interface AcmMeasures {
  type: AcmType;
  meanR: number;
  minR: number;
  /** The area with r of at least 0.9 and 0.8, in per cent. */
  pctR90: number;
  pctR80: number;
  /** The extremes over the 21 maps. */
  tMaxMv: number;
  tMinMv: number;
  /** In single precision, since a cohort holds them for every subject. */
  cells: Float32Array;
  spatialSdMv: Float32Array;
  /** The outline of the map for each of `markShifts` in turn; NaN where the moved marks give no map. */
  shifted: Float32Array;
}

/** Every way to move the QRS offset and the T offset by 10 ms or not at all, but for moving neither. */
export const markShifts = [-10, 0, 10]
  .flatMap((qrsOffsetMs) => [-10, 0, 10].map((tOffsetMs) => ({ qrsOffsetMs, tOffsetMs })))
  .filter(({ qrsOffsetMs, tOffsetMs }) => qrsOffsetMs !== 0 || tOffsetMs !== 0);

/** Writes a map's deviations from its mean into `unit`, scaled to unit length. */
function standardise(
  map: MapValues,
  unit: Float64Array,
): { unit: Float64Array; sdMv: number; largestMv: number } {
  let sum = 0;
  let largestMv = 0;
  for (let point = 0; point < map.length; point++) {
    sum += map[point];
    largestMv = Math.max(largestMv, Math.abs(map[point]));
  }
  let squares = 0;
  for (let point = 0; point < map.length; point++) {
    unit[point] = map[point] - sum / map.length;
    squares += unit[point] * unit[point];
  }
  const length = Math.sqrt(squares);
  for (let point = 0; point < map.length; point++) unit[point] /= length;
  return { unit, sdMv: length / Math.sqrt(map.length), largestMv };
}

/**
 * Correlates each pair of 21 maps at equal steps through an interval (Abildskov et al. 1976). Without a
 * projection each lead is a point.
 */
export function autocorrelationMap(
  beat: Recording,
  fromMs: number,
  toMs: number,
  projection?: Projection,
): Result<AutocorrelationMap> {
  if (!(fromMs < toMs)) return unavailable("the interval does not end after it starts");
  if (!holdsTime(beat, fromMs) || !holdsTime(beat, toMs))
    return unavailable("the interval reaches outside the beat");
  const timesMs: number[] = [];
  for (let step = 0; step < acmSize; step++) timesMs.push(fromMs + ((toMs - fromMs) * step) / (acmSize - 1));
  const maps = mapsAt(beat, timesMs, projection);
  if (maps[0].length < 3) return unavailable("a correlation between maps needs at least three points");

  const size = maps[0].length;
  const units = new Float64Array(acmSize * size);
  const standardised = maps.map((map, step) =>
    standardise(map, units.subarray(step * size, (step + 1) * size)),
  );
  const overallMv = Math.max(...standardised.map(({ largestMv }) => largestMv));
  if (!Number.isFinite(overallMv)) return unavailable("samples are missing within the interval");
  // What varies by no more than rounding error has no pattern to correlate.
  const flat = standardised.findIndex(({ sdMv, largestMv }) => sdMv <= 1e-11 * largestMv + 1e-14 * overallMv);
  if (flat >= 0) {
    return unavailable(`map ${flat + 1} of ${acmSize} is the same at every point, so it has no correlation`);
  }

  const cells = new Float64Array(acmSize * acmSize).fill(1);
  for (let row = 0; row < acmSize; row++) {
    for (let column = 0; column < row; column++) {
      const first = standardised[row].unit;
      const second = standardised[column].unit;
      let r = 0;
      for (let point = 0; point < first.length; point++) r += first[point] * second[point];
      cells[row * acmSize + column] = cells[column * acmSize + row] = Math.max(-1, Math.min(1, r));
    }
  }
  return {
    ok: true,
    cells,
    timesMs,
    maps,
    spatialSdMv: new Float64Array(standardised.map(({ sdMv }) => sdMv)),
  };
}

/** The outlines of the maps that some marks give under each of `markShifts`. */
export function shiftedOutlines(
  { qrsOffsetMs, tOffsetMs }: SttMarks,
  mapOf: (moved: SttMarks) => Result<{ cells: Float64Array }>,
): Float32Array {
  const outlines = new Float32Array(markShifts.length * outlineLength).fill(NaN);
  markShifts.forEach((shift, index) => {
    const acm = mapOf({
      qrsOffsetMs: qrsOffsetMs + shift.qrsOffsetMs,
      tOffsetMs: tOffsetMs + shift.tOffsetMs,
    });
    if (acm.ok) outlines.set(acmOutline(acm.cells), index * outlineLength);
  });
  return outlines;
}

/** Measures and types the autocorrelation map from QRS offset to T offset, and again with those marks moved. */
export function measureAcm(
  beat: Recording,
  { qrsOffsetMs, tOffsetMs }: SttMarks,
  projection?: Projection,
): Result<AcmMeasures> {
  const acm = autocorrelationMap(beat, qrsOffsetMs, tOffsetMs, projection);
  if (!acm.ok) return acm;
  const [meanR, minR] = acmOutline(acm.cells);
  const pctR90 = acmBand(acm.cells, 0.9).pct;
  const shifted = shiftedOutlines({ qrsOffsetMs, tOffsetMs }, (moved) =>
    autocorrelationMap(beat, moved.qrsOffsetMs, moved.tOffsetMs, projection),
  );
  return {
    ok: true,
    type: acmType(minR, pctR90),
    meanR,
    minR,
    pctR90,
    pctR80: acmBand(acm.cells, 0.8).pct,
    tMaxMv: Math.max(...acm.maps.map((map) => Math.max(...map))),
    tMinMv: Math.min(...acm.maps.map((map) => Math.min(...map))),
    cells: new Float32Array(acm.cells),
    spatialSdMv: new Float32Array(acm.spatialSdMv),
    shifted,
  };
}
