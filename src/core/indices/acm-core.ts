import { kernels } from "../kernel/kernel.js";
import { scratch, scratchRows } from "../kernel/workspace.js";
import { holdsTime } from "../maps/integrals.js";
import type { Projection } from "../maps/map-types.js";
import { leadsRead } from "../maps/weights.js";
import { unavailable, type Result } from "../result.js";
import { sampleCountOf, sampleOfTime, timeOfSample, type Recording } from "../signal/recording.js";
import { extremesOf } from "../signal/series.js";
import { acmOutline, acmType, outlineArea, type AcmType } from "./acm-cells.js";
import { outlineOf, shiftedOutlines, withCorrelator } from "./acm.js";
import { findTPeak, peakWindow, qrsRemnantMs, type SttMarks } from "./t-peak.js";

/** The measures of the autocorrelation map of the T wave's core. It is repolar's own, not a paper's. */
export interface CoreAcm {
  type: AcmType;
  meanR: number;
  minR: number;
  /** The area with r of at least 0.9, in per cent. */
  pctR90: number;
  /** The stretch that the 21 maps span, on the beat's clock. */
  fromMs: number;
  toMs: number;
  /** As in `AcmMeasures`. */
  shifted: Float32Array;
}

/** Of the spatial SD at the T peak. Flatter maps are left out. */
const leastShare = 0.25;

/** Beyond the marks, far enough for them to be moved. */
const marginMs = 12;

/** The spatial SD at each sample of the ST-T interval and its margins; NaN elsewhere. */
function spatialSdCurve(beat: Recording, marks: SttMarks, projection?: Projection): Float64Array {
  const curve = scratch(sampleCountOf(beat)).fill(NaN);
  const from = Math.max(0, Math.floor(sampleOfTime(beat, marks.qrsOffsetMs - marginMs)));
  const to = Math.min(curve.length, Math.ceil(sampleOfTime(beat, marks.tOffsetMs + marginMs)) + 1);
  if (!(from + 1 < to)) return curve;
  const [leads, length] = [leadsRead(beat, projection), to - from];
  const points = projection?.pointSet.names.length ?? leads.length;
  const sampled = scratch(leads.length * length);
  leads.forEach(({ samplesMv }, lead) => sampled.set(samplesMv.subarray(from, to), lead * length));
  const values = projection ? scratch(points * length) : sampled;
  if (projection)
    kernels.multiply([projection.weights, sampled, values], points, leads.length, length, leads.length, 1);
  const [spreads, largest] = scratchRows(2, length);
  kernels.standardise([values, scratch(values.length), spreads, largest], points, length);
  curve.set(spreads, from);
  return curve;
}

function coreStretch(
  curve: Float64Array,
  beat: Recording,
  marks: SttMarks,
): Result<{ ms: [number, number] }> {
  if (!holdsTime(beat, marks.qrsOffsetMs) || !holdsTime(beat, marks.tOffsetMs))
    return unavailable("the ST-T interval reaches outside the beat");
  const [first, last] = peakWindow(beat, marks);
  if (last - first < 2) return unavailable("the ST-T interval is too short");
  const window = curve.subarray(first, last + 1);
  if (!extremesOf(window).isWhole) return unavailable("samples are missing within the ST-T interval");
  // A T wave that only rises or only falls between the marks is largest at one end.
  const peak = findTPeak(curve, beat, marks) ?? first + window.indexOf(Math.max(...window));
  const least = leastShare * curve[peak];
  function crossingMs(step: number): number {
    let at = peak;
    while (at >= first && at <= last && curve[at + step] >= least) at += step;
    const isCrossed = curve[at + step] < least;
    const share = isCrossed ? (curve[at] - least) / (curve[at] - curve[at + step]) : 0;
    return timeOfSample(beat, at + step * share);
  }
  return {
    ok: true,
    ms: [
      Math.max(crossingMs(-1), marks.qrsOffsetMs + qrsRemnantMs),
      Math.min(crossingMs(1), marks.tOffsetMs),
    ],
  };
}

/**
 * The autocorrelation map of the stretch round the T peak where a map's spatial SD is at least 25% of the peak's,
 * starting no sooner than 30 ms after the QRS offset. It holds no map at the noise floor, so its type hardly
 * depends on the marks.
 */
export function measureCoreAcm(beat: Recording, marks: SttMarks, projection?: Projection): Result<CoreAcm> {
  return withCorrelator(beat, projection, (correlate) => {
    const curve = spatialSdCurve(beat, marks, projection);
    const stretch = coreStretch(curve, beat, marks);
    if (!stretch.ok) return stretch;
    const [fromMs, toMs] = stretch.ms;
    const acm = correlate(fromMs, toMs);
    if (!acm.ok) return unavailable(`around the T peak, ${acm.reason}`);
    const outline = acmOutline(acm.cells);
    const [meanR, minR] = outline;
    const pctR90 = outlineArea(outline, 0.9);
    // Most movements of the marks leave the stretch where it was.
    const known: { ms: number[]; outline?: number[] }[] = [{ ms: stretch.ms, outline }];
    const shifted = shiftedOutlines(marks, (moved) => {
      const other = coreStretch(curve, beat, moved);
      if (!other.ok) return undefined;
      let same = known.find(({ ms }) => ms[0] === other.ms[0] && ms[1] === other.ms[1]);
      if (!same) known.push((same = { ms: other.ms, outline: outlineOf(correlate, ...other.ms) }));
      return same.outline;
    });
    return { ok: true, type: acmType(minR, pctR90), meanR, minR, pctR90, fromMs, toMs, shifted };
  });
}
