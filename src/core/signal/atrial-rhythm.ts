/** Signs of atrial fibrillation and flutter, read from the slopes that detection has made. */
import { scratchRows } from "../kernel/workspace.js";
import type { Waves } from "./delineation.js";
import type { Activity } from "./detection.js";
import type { Complex } from "./rhythm.js";
import { middleValue, rankedValue, valueAt } from "./series.js";

// Calibrated on the tuning records.
/** In fibrillation, a quarter of successive intervals differ by more than this share. */
const irregularShare = 0.09;
/** The stretches before the QRS complexes correlate at least this well when they hold a conducted P wave. */
const leastPCorrelation = 0.55;
/** Flutter waves repeat at least this well from one to the next. */
const leastFlutterCorrelation = 0.72;
/** From about 180 to 375 a minute. */
const flutterCycleMs = { least: 160, most: 330 };
const fewestBeats = 5;
/** More than this adds time, and little evidence. */
const mostBeats = 24;
const longestFlutterLookMs = 10_000;
const flutterStride = 4;

/** How well the stretch before each QRS onset correlates with the same stretch of the other beats, in the usual lead. */
function pCorrelation({ slopes, frameMs }: Activity, onsetsMs: number[], reachMs: number): number {
  const length = Math.round((reachMs - 24) / frameMs);
  const [total, ...stretches] = scratchRows(onsetsMs.length + 1, length);
  const correlations = slopes.map((slope) => {
    total.fill(0);
    stretches.forEach((stretch, beat) => {
      const from = (onsetsMs[beat] - reachMs) / frameMs;
      let mean = 0;
      for (let i = 0; i < length; i++) mean += (stretch[i] = valueAt(slope, from + i)) / length;
      for (let i = 0; i < length; i++) total[i] += stretch[i] -= mean;
    });
    const own = stretches.map((stretch) => {
      let product = 0;
      let squares = 0;
      let otherSquares = 0;
      for (let i = 0; i < length; i++) {
        const others = total[i] - stretch[i];
        product += stretch[i] * others;
        squares += stretch[i] * stretch[i];
        otherSquares += others * others;
      }
      return product / Math.sqrt(squares * otherSquares) || 0;
    });
    return middleValue(own);
  });
  return middleValue(correlations);
}

/** How well the signal between QRS complexes repeats after `lag` frames, in the quarter of the leads that do so best. */
function repetition(slopes: Float64Array[], isClear: Uint8Array, lag: number, fewestFrames: number): number {
  const frames: number[] = [];
  for (let i = lag; i < isClear.length; i += flutterStride)
    if (isClear[i] && isClear[i - lag]) frames.push(i);
  if (frames.length * flutterStride < fewestFrames) return 0;
  const correlations = slopes.map((slope) => {
    let sum = 0;
    let earlierSum = 0;
    let product = 0;
    let squares = 0;
    let earlierSquares = 0;
    for (let k = 0; k < frames.length; k++) {
      const now = slope[frames[k]];
      const earlier = slope[frames[k] - lag];
      sum += now;
      earlierSum += earlier;
      product += now * earlier;
      squares += now * now;
      earlierSquares += earlier * earlier;
    }
    const spread = (squares - sum ** 2 / frames.length) * (earlierSquares - earlierSum ** 2 / frames.length);
    return (product - (sum * earlierSum) / frames.length) / Math.sqrt(spread) || 0;
  });
  const best = correlations.sort((a, b) => b - a).slice(0, Math.max(2, slopes.length >> 2));
  return best.reduce((sum, correlation) => sum + correlation) / best.length;
}

/** `steadyMs` is the RR interval of a regular rhythm, which then holds a whole number of flutter waves. */
function hasFlutterWaves(activity: Activity, onsetsMs: number[], qrsMs: number, steadyMs?: number): boolean {
  const { slopes, frameMs } = activity;
  const frameOf = (timeMs: number) => Math.max(0, Math.round(timeMs / frameMs));
  const isClear = new Uint8Array(Math.min(slopes[0].length, frameOf(longestFlutterLookMs))).fill(1, 4, -4);
  for (const onsetMs of onsetsMs) isClear.fill(0, frameOf(onsetMs - 20), frameOf(onsetMs + qrsMs + 24) + 1);
  const { least, most } = flutterCycleMs;
  const cyclesMs = steadyMs
    ? [2, 3, 4].map((waves) => steadyMs / waves)
    : Array.from({ length: 1 + (most - least) / 10 }, (_, i) => least + 10 * i);
  return cyclesMs.some(
    (cycleMs) =>
      cycleMs >= least &&
      cycleMs <= most &&
      repetition(slopes, isClear, frameOf(cycleMs), frameOf(1000)) > leastFlutterCorrelation,
  );
}

/**
 * Fibrillation is an irregular rhythm with no P wave that keeps its place before the QRS complex: sinus arrhythmia
 * and premature beats are irregular too, but keep theirs. Flutter is a wave that repeats faster than the beats.
 */
export function findAtrialArrhythmia(
  activity: Activity,
  complexes: Complex[],
  { qrsOnsetMs, qrsOffsetMs, endMs }: Waves,
): "fibrillation" | "flutter" | undefined {
  if (complexes.length < fewestBeats) return;
  const onsetsMs = complexes.map(({ at }) => (at / activity.samplesPerFrame) * activity.frameMs + qrsOnsetMs);
  const intervalsMs = onsetsMs.slice(1).map((onsetMs, i) => onsetMs - onsetsMs[i]);
  const usualMs = middleValue(intervalsMs);
  const changesMs = intervalsMs.slice(1).map((intervalMs, i) => Math.abs(intervalMs - intervalsMs[i]));
  const isIrregular = rankedValue(changesMs, 0.75) > irregularShare * usualMs;
  if (isIrregular) {
    // The stretch keeps clear of the T wave before it, where there is room.
    const reachMs = Math.max(120, Math.min(260, usualMs - (endMs - qrsOnsetMs) + 30));
    const normal = onsetsMs.filter((onsetMs, i) => complexes[i].normal && onsetMs > reachMs);
    const some = normal.filter((_, i) => i % Math.ceil(normal.length / mostBeats) === 0);
    if (some.length >= 3 && pCorrelation(activity, some, reachMs) < leastPCorrelation) return "fibrillation";
  }
  const steadyMs = isIrregular ? undefined : usualMs;
  return hasFlutterWaves(activity, onsetsMs, qrsOffsetMs - qrsOnsetMs, steadyMs) ? "flutter" : undefined;
}
