import { kernels } from "../kernel/kernel.js";
import { inWorkspace, roomFor, scratch, scratchCopy, scratchRows } from "../kernel/workspace.js";
import { holdsTime, mapsAt } from "../maps/integrals.js";
import type { MapValues, Projection } from "../maps/map-types.js";
import { leadsRead } from "../maps/weights.js";
import { unavailable, type Result } from "../result.js";
import { sampleOfTime, type Recording } from "../signal/recording.js";
import { extremesOf } from "../signal/series.js";
import { acmOutline, acmSize, acmType, outlineArea, outlineLength, type AcmType } from "./acm-cells.js";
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

/** A map's values lie in a column: row after row holds one point at all 21 times. */
interface Correlations {
  cells: Float64Array;
  values: Float64Array;
  spatialSdMv: Float64Array;
}

/** Gives the map of any interval of one beat. Each call overwrites what the last one gave. */
export type Correlator = (fromMs: number, toMs: number) => Result<Correlations>;

const timeOfMap = (fromMs: number, toMs: number, step: number): number =>
  fromMs + ((toMs - fromMs) * step) / (acmSize - 1);

function whyUncorrelated(spatialSdMv: Float64Array, largestMv: Float64Array): string | undefined {
  const { high: overallMv, isWhole } = extremesOf(largestMv);
  if (!isWhole) return "samples are missing within the interval";
  for (let step = 0; step < acmSize; step++) {
    // What varies by no more than rounding error has no pattern to correlate.
    if (spatialSdMv[step] <= 1e-11 * largestMv[step] + 1e-14 * overallMv)
      return `map ${step + 1} of ${acmSize} is the same at every point, so it has no correlation`;
  }
}

/** Runs `use` with a correlator whose arrays last only as long. */
export function withCorrelator<T>(
  beat: Recording,
  projection: Projection | undefined,
  use: (correlate: Correlator) => T,
): T {
  return inWorkspace(() => {
    const leads = leadsRead(beat, projection);
    const count = Math.max(0, ...leads.map(({ samplesMv }) => samplesMv.length));
    const samples = scratch(leads.length * roomFor(count));
    leads.forEach(({ samplesMv }, row) => {
      const [from, { length }] = [row * roomFor(count), samplesMv];
      samples.set(samplesMv, from);
      // A lead that is shorter than the others holds its last value.
      if (length < count) samples.fill(samplesMv[length - 1], from + length, from + count);
    });
    const points = projection?.pointSet.names.length ?? leads.length;
    const weights = scratchCopy(projection?.weights ?? []);
    const sampled = scratch(leads.length * acmSize);
    const values = projection ? scratch(points * acmSize) : sampled;
    const [units, cells] = [scratch(points * acmSize), scratch(acmSize * acmSize)];
    const [positions, spatialSdMv, largestMv] = scratchRows(3, acmSize);
    return use((fromMs, toMs) => {
      if (!(fromMs < toMs)) return unavailable("the interval does not end after it starts");
      if (!holdsTime(beat, fromMs) || !holdsTime(beat, toMs))
        return unavailable("the interval reaches outside the beat");
      if (points < 3) return unavailable("a correlation between maps needs at least three points");
      for (let step = 0; step < acmSize; step++)
        positions[step] = sampleOfTime(beat, timeOfMap(fromMs, toMs, step));
      kernels.sampleAt([samples, positions, sampled], count, leads.length, acmSize);
      if (projection)
        kernels.multiply([weights, sampled, values], points, leads.length, acmSize, leads.length, 1);
      kernels.standardise([values, units, spatialSdMv, largestMv], points, acmSize);
      const fault = whyUncorrelated(spatialSdMv, largestMv);
      if (fault) return unavailable(fault);
      kernels.multiply([units, units, cells], acmSize, points, acmSize, 1, acmSize);
      kernels.boundCorrelations([cells], acmSize);
      return { ok: true, cells, values, spatialSdMv };
    });
  });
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
  return withCorrelator(beat, projection, (correlate) => {
    const acm = correlate(fromMs, toMs);
    if (!acm.ok) return acm;
    const timesMs = Array.from({ length: acmSize }, (_, step) => timeOfMap(fromMs, toMs, step));
    const maps = mapsAt(beat, timesMs, projection);
    return { ok: true, cells: acm.cells.slice(), timesMs, maps, spatialSdMv: acm.spatialSdMv.slice() };
  });
}

/** The outline of the map of an interval, if it has one. */
export function outlineOf(correlate: Correlator, fromMs: number, toMs: number): number[] | undefined {
  const acm = correlate(fromMs, toMs);
  return acm.ok ? acmOutline(acm.cells) : undefined;
}

/** The outlines of the maps that some marks give under each of `markShifts`. */
export function shiftedOutlines(
  { qrsOffsetMs, tOffsetMs }: SttMarks,
  outlineWith: (moved: SttMarks) => number[] | undefined,
): Float32Array {
  const outlines = new Float32Array(markShifts.length * outlineLength).fill(NaN);
  markShifts.forEach((shift, index) => {
    const outline = outlineWith({
      qrsOffsetMs: qrsOffsetMs + shift.qrsOffsetMs,
      tOffsetMs: tOffsetMs + shift.tOffsetMs,
    });
    if (outline) outlines.set(outline, index * outlineLength);
  });
  return outlines;
}

/** Measures and types the autocorrelation map from QRS offset to T offset, and again with those marks moved. */
export function measureAcm(
  beat: Recording,
  { qrsOffsetMs, tOffsetMs }: SttMarks,
  projection?: Projection,
): Result<AcmMeasures> {
  return withCorrelator(beat, projection, (correlate) => {
    // First, since they overwrite the map.
    const shifted = shiftedOutlines({ qrsOffsetMs, tOffsetMs }, (moved) =>
      outlineOf(correlate, moved.qrsOffsetMs, moved.tOffsetMs),
    );
    const acm = correlate(qrsOffsetMs, tOffsetMs);
    if (!acm.ok) return acm;
    const outline = acmOutline(acm.cells);
    const [meanR, minR] = outline;
    const pctR90 = outlineArea(outline, 0.9);
    const { low, high } = extremesOf(acm.values);
    return {
      ok: true,
      type: acmType(minR, pctR90),
      meanR,
      minR,
      pctR90,
      pctR80: outlineArea(outline, 0.8),
      tMaxMv: high,
      tMinMv: low,
      cells: new Float32Array(acm.cells),
      spatialSdMv: new Float32Array(acm.spatialSdMv),
      shifted,
    };
  });
}
