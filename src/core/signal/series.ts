import { kernels } from "../kernel/kernel.js";
import { inWorkspace, scratch } from "../kernel/workspace.js";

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

let ranked = new Float64Array(256);

/** The value nearest to the given share of the way through the sorted values; NaN when there are none. */
export function rankedValue(values: ArrayLike<number>, share: number): number {
  const { length } = values;
  if (length === 0) return NaN;
  if (ranked.length < length) ranked = new Float64Array(length);
  const copy = ranked;
  for (let i = 0; i < length; i++) copy[i] = values[i];
  // Hoare's selection. A library's, which takes arrays of any kind, is several times slower.
  const rank = Math.round(share * (length - 1));
  for (let from = 0, to = length - 1; from < to;) {
    const pivot = copy[rank];
    let low = from;
    let high = to;
    while (low <= high) {
      while (copy[low] < pivot) low++;
      while (copy[high] > pivot) high--;
      if (low > high) break;
      const moved = copy[low];
      copy[low++] = copy[high];
      copy[high--] = moved;
    }
    if (high < rank) from = low;
    if (rank < low) to = high;
  }
  return copy[rank];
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
  const all = new Float64Array(count * length);
  const rows: Float64Array[] = [];
  for (let row = 0; row < count; row++) rows.push(all.subarray(row * length, (row + 1) * length));
  return rows;
}

/** The extremes apart from missing values, the sum, and whether every value is finite. */
export function extremesOf(values: Float64Array): {
  low: number;
  high: number;
  sum: number;
  isWhole: boolean;
} {
  return inWorkspace(() => {
    const result = scratch(3);
    kernels.summarise([values, result], values.length);
    return { low: result[0], high: result[1], sum: result[2], isWhole: Number.isFinite(result[2]) };
  });
}

export function rangeOf(samples: Float64Array): number {
  const { low, high } = extremesOf(samples);
  return high - low;
}

/** The lower quartile of a curve, judged on a couple of hundred of its samples: its level between waves. */
export function floorOf(curve: Float64Array): number {
  const stride = Math.ceil(curve.length / 200);
  const some: number[] = [];
  for (let i = 0; i < curve.length; i += stride) some.push(curve[i]);
  return rankedValue(some, 0.25);
}
