import { kernels } from "../kernel/kernel.js";
import { roomFor, rowsOf, scratch, scratchRows } from "../kernel/workspace.js";
import { movingAverage } from "./filters.js";
import { floorOf, indexOfMax, middleValue, rankedValue } from "./series.js";

const frameRateHz = 125;
/** More leads than this add time and no information about when beats occur. */
const mostLeads = 16;
const enoughToSpareOne = 5;
const refractoryMs = 200;
/** A peak is a beat from this share of the usual QRS strength. */
const beatShare = 0.22;
/** A peak under half as strong as a neighbour this near is that neighbour's P or T wave. */
const pReachMs = 320;
const tReachMs = 450;

/** What detection sees of a recording, in frames of about 8 ms. */
export interface Activity {
  samplesPerFrame: number;
  frameMs: number;
  /** The slope of each lead, free of offset and of mains hum. */
  slopes: Float64Array[];
  /** The array of which those are the rows. */
  allSlopes: Float64Array;
  /** The RMS over the leads in the band of the QRS complex. */
  strength: Float64Array;
  /** The strength between beats. */
  floor: number;
}

export function measureActivity(leads: Float64Array[], rateHz: number): Activity {
  const count = Math.min(leads.length, mostLeads);
  const samplesPerFrame = Math.max(1, Math.floor(rateHz / frameRateHz));
  const frameMs = (1000 * samplesPerFrame) / rateHz;
  const frames = Math.ceil(leads[0].length / samplesPerFrame);
  const [power, largest, strength] = scratchRows(3, frames);
  // The difference, across one period of 50 Hz, of means over one period of 60 Hz cancels both kinds of hum.
  const [gap, width] = [50, 60].map((mainsHz) => Math.max(1, Math.round(rateHz / mainsHz)));
  const allSlopes = scratch(count * roomFor(frames));
  const slopes = rowsOf(allSlopes, count, frames);
  slopes.forEach((slope, row) => {
    const samples = leads[Math.floor((row * leads.length) / count)];
    kernels.humFreeSlope([samples, slope], samples.length, samplesPerFrame, gap, width);
    // T waves and wander lie in the slow part of the slope.
    kernels.addFastPower([slope, power, largest], frames, Math.round(32 / frameMs));
  });
  // A heartbeat shows in many leads, and a loose electrode in one.
  if (count >= enoughToSpareOne) kernels.addScaled([largest, power], frames, -1);
  movingAverage(power, Math.round(40 / frameMs), strength);
  kernels.takeRoots([strength], frames, count, 1);
  return { samplesPerFrame, frameMs, slopes, allSlopes, strength, floor: floorOf(strength) };
}

/** The usual QRS strength near each stretch of two seconds: a running median of their maxima. */
function usualStrengths(strength: Float64Array, stretch: number): number[] {
  const count = Math.max(1, Math.floor(strength.length / stretch));
  const maxima = Array.from({ length: count }, (_, part) => {
    const to = part === count - 1 ? strength.length : (part + 1) * stretch;
    return strength[indexOfMax(strength, part * stretch, to - 1)];
  });
  // A silent stretch must not lower the threshold into the noise.
  const least = rankedValue(maxima, 0.75) / 3;
  return maxima.map((_, part) => Math.max(least, middleValue(maxima.slice(Math.max(0, part - 4), part + 5))));
}

/** The frames at which QRS complexes of any shape peak. */
export function detectComplexes({ strength, frameMs, floor }: Activity): number[] {
  const stretch = Math.round(2000 / frameMs);
  const usual = usualStrengths(strength, stretch);
  const refractory = Math.round(refractoryMs / frameMs);
  const peaks: number[] = [];
  for (let i = 0; i < strength.length; i++) {
    const level = usual[Math.min(usual.length - 1, Math.floor(i / stretch))];
    if (strength[i] <= floor + beatShare * (level - floor)) continue;
    if (strength[i - 1] >= strength[i] || strength[i + 1] > strength[i]) continue;
    if (indexOfMax(strength, i - refractory, i + refractory) === i) peaks.push(i);
  }
  const isWaveOf = (peak: number, other: number | undefined, reachMs: number) =>
    other !== undefined && Math.abs(peak - other) * frameMs < reachMs && strength[peak] < strength[other] / 2;
  return peaks.filter(
    (peak, i) => !isWaveOf(peak, peaks[i - 1], tReachMs) && !isWaveOf(peak, peaks[i + 1], pReachMs),
  );
}
