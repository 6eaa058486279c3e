import { dot } from "../dot.js";
import { kernels } from "../kernel/kernel.js";
import { scratch } from "../kernel/workspace.js";
import type { Activity } from "./detection.js";
import { clamp, indexOfMax, middleValue, peakOffset } from "./series.js";

const templateReachMs = 88;
const searchReachMs = 48;
/** Complexes whose slopes correlate this well have the same shape. */
const sameShape = 0.9;
/** In noise the bar drops to just under the usual correlation, but never below this. */
const similarShape = 0.7;
const mostSeeds = 8;

export interface Match {
  /** The fractional frame at which the complex fits the template best. */
  frame: number;
  correlation: number;
  /** The complex's size as a multiple of the template's. */
  size: number;
}

/** The mean slopes round some frames, one lead after another. */
function templateOf({ slopes, allSlopes, frameMs }: Activity, frames: number[]): Float64Array {
  const reach = Math.round(templateReachMs / frameMs);
  const length = 2 * reach + 1;
  const template = scratch(slopes.length * length);
  const starts = frames.map((frame) => Math.round(frame) - reach);
  kernels.averageBlocks(
    [allSlopes, starts, template],
    slopes[0].length,
    slopes.length,
    length,
    starts.length,
  );
  return template;
}

function matchAll(
  { slopes, allSlopes, frameMs }: Activity,
  template: Float64Array,
  peaks: number[],
): Match[] {
  const [leads, length] = [slopes.length, template.length / slopes.length];
  const search = Math.round(searchReachMs / frameMs);
  const [lags, near] = [2 * search + 1, Math.min(2, search)];
  const starts = peaks.map((peak) => peak - search - (length >> 1));
  const sums = scratch(2 * lags * peaks.length);
  kernels.slide([allSlopes, template, starts, sums], slopes[0].length, leads, length, peaks.length, lags);
  const templateEnergy = dot(template, template);
  return peaks.map((peak, row) => {
    const middle = 2 * lags * row + search;
    // A clear fit near the detected peak stands, even if another part of a long complex fits better.
    let best = indexOfMax(sums, middle - near, middle + near);
    const isClear = sums[best] > sameShape * Math.sqrt(templateEnergy * sums[middle + lags]);
    if (!isClear || Math.abs(best - middle) === near)
      best = indexOfMax(sums, middle - search + 1, middle + search - 1);
    const between = peakOffset(sums[best - 1], sums[best], sums[best + 1]);
    const fit = sums[best] + ((sums[best + 1] - sums[best - 1]) * between) / 4;
    const ownEnergy = sums[best + lags];
    return {
      frame: clamp(peak + best - middle + between, 0, slopes[0].length - 1),
      correlation: Math.min(1, fit / Math.sqrt(templateEnergy * ownEnergy)) || 0,
      size: Math.sqrt(ownEnergy / templateEnergy) || 0,
    };
  });
}

function resembles({ correlation, size }: Match, bar: number): boolean {
  return correlation >= bar && size > 0.55 && size < 1.8;
}

/**
 * The frames of the commonest shape. Each complex counts by the square of the pause before it, up to a long usual
 * pause, so that in bigeminy the normal beats win over the premature ones.
 */
function commonestShape(activity: Activity, peaks: number[], seed?: number): number[] {
  const pauses = peaks.slice(1).map((peak, i) => peak - peaks[i]);
  const usual = (peaks[peaks.length - 1] - peaks[0]) / pauses.length || 1;
  const weights = [0.75, ...pauses.map((pause) => Math.min(1, pause / usual) ** 2)];
  const untried = new Set(peaks.keys());
  let best = { frames: [] as number[], weight: 0 };
  for (let trial = 0; trial < mostSeeds && untried.size > 0; trial++) {
    // The golden ratio spreads the seeds over the recording.
    const chosen = seed ?? [...untried][Math.floor(((0.5 + 0.618 * trial) % 1) * untried.size)];
    const group = { frames: [] as number[], weight: 0 };
    matchAll(activity, templateOf(activity, [peaks[chosen]]), peaks).forEach((match, i) => {
      if (i !== chosen && !resembles(match, 0.8)) return;
      group.frames.push(match.frame);
      group.weight += weights[i];
      untried.delete(i);
    });
    if (group.weight > best.weight) best = group;
    if (seed !== undefined || untried.size < best.weight) break;
  }
  return best.frames;
}

/**
 * Aligns every complex on the dominant shape, or on the shape of complex number `seed`, and says which have it.
 */
export function alignComplexes(
  activity: Activity,
  peaks: number[],
  seed?: number,
): (Match & { dominant: boolean })[] {
  const matches = matchAll(activity, templateOf(activity, commonestShape(activity, peaks, seed)), peaks);
  const usual = middleValue(
    matches.filter((match) => resembles(match, similarShape)).map((m) => m.correlation),
  );
  const bar = clamp(1 - 3 * (1 - usual), similarShape, sameShape);
  return matches.map((match, i) => {
    const dominant = i === seed || resembles(match, bar);
    const { frame, correlation, size } = match;
    return { frame: dominant ? frame : peaks[i], correlation, size, dominant };
  });
}
