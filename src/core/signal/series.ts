import { kernels } from "../kernel/kernel.js";
import { answers, roomFor, rowsOf, scratch } from "../kernel/workspace.js";

/** Small tools for one sampled curve. Positions are sample indices, and ranges include both ends. */

export function clamp(value: number, low: number, high: number): number {
  return value < low ? low : value > high ? high : value;
}

/** The value at a fractional index by linear interpolation; the end values hold beyond the ends. */
export function valueAt(values: ArrayLike<number>, index: number): number {
  const position = clamp(index, 0, values.length - 1);
  const before = Math.floor(position);
  const share = position - before;
  return share === 0 ? values[before] : values[before] + share * (values[before + 1] - values[before]);
}

/** The value nearest to the given share of the way through the sorted values; NaN when there are none. */
export function rankedValue(values: ArrayLike<number>, share: number): number {
  const { length } = values;
  return length === 0 ? NaN : kernels.rank([values], length, Math.round(share * (length - 1)));
}

/** The median, or the upper of the middle two. */
export function middleValue(values: ArrayLike<number>): number {
  return rankedValue(values, 0.5);
}

export function indexOfMax(values: Float64Array, from = 0, to = values.length - 1): number {
  let best = clamp(from, 0, values.length - 1);
  const last = Math.min(to, values.length - 1);
  for (let i = best + 1, most = values[best]; i <= last; i++) if (values[i] > most) most = values[(best = i)];
  return best;
}

export function indexOfMin(values: Float64Array, from = 0, to = values.length - 1): number {
  let best = clamp(from, 0, values.length - 1);
  for (let i = best + 1; i <= to && i < values.length; i++) if (values[i] < values[best]) best = i;
  return best;
}

/** Where the parabola through three equally spaced values peaks, from -0.5 to 0.5 about the middle one. */
export function peakOffset(before: number, middle: number, after: number): number {
  const curvature = before - 2 * middle + after;
  return curvature < 0 ? clamp((before - after) / (2 * curvature), -0.5, 0.5) : 0;
}

/** Zeroed rows that share one buffer, since each typed array of its own costs more than a pass over it. */
export function createRows(count: number, length: number): Float64Array[] {
  return rowsOf(new Float64Array(count * roomFor(length)), count, length);
}

/** The extremes apart from missing values, the sum, and whether every value is finite. */
export function extremesOf(values: Float64Array): {
  low: number;
  high: number;
  sum: number;
  isWhole: boolean;
} {
  const found = answers();
  kernels.summarise([values, found], values.length);
  return { low: found[0], high: found[1], sum: found[2], isWhole: Number.isFinite(found[2]) };
}

export function rangeOf(samples: Float64Array): number {
  const { low, high } = extremesOf(samples);
  return high - low;
}

/** The lower quartile of a curve, judged on a couple of hundred of its samples: its level between waves. */
export function floorOf(curve: Float64Array): number {
  const stride = Math.ceil(curve.length / 200);
  const some = scratch(Math.ceil(curve.length / stride));
  for (let i = 0; i < some.length; i++) some[i] = curve[i * stride];
  return rankedValue(some, 0.25);
}
