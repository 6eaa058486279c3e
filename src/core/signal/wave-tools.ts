import { kernels } from "../kernel/kernel.js";
import { scratchRows } from "../kernel/workspace.js";
import { clamp, middleValue, rangeOf } from "./series.js";

/** Waves are marked on samples this far apart, whatever the recording's rate, so that one set of filters serves. */
export const stepMs = 2;

export function steps(durationMs: number): number {
  return Math.round(durationMs / stepMs);
}

/**
 * A factor for each lead, by its range between two indices, because a wave lasts as long as it shows in any lead, large or
 * small. A lead that shows almost none of the wave is not raised to match, since that would raise only its noise:
 * no lead counts as smaller than `leastShare` of the largest.
 */
export function leadScales(leads: Float64Array[], from: number, to: number, leastShare: number): number[] {
  const ranges = leads.map((lead) => rangeOf(lead.subarray(Math.max(0, from), Math.max(from, to) + 1)));
  const least = Math.max(0.3 * middleValue(ranges), leastShare * Math.max(...ranges));
  return ranges.map((range) => (least > 0 ? 1 / Math.max(range, least) : 1));
}

export function scaleLeads(leads: Float64Array[], scales: number[]): Float64Array[] {
  const rows = scratchRows(leads.length, leads[0].length);
  leads.forEach((lead, row) => kernels.addScaled([lead, rows[row]], lead.length, scales[row]));
  return rows;
}

/** The RMS over the leads of how far sample `at` lies from the straight line between samples `from` and `to`. */
export function distanceFromChord(leads: Float64Array[], at: number, from: number, to: number): number {
  const share = to > from ? (at - from) / (to - from) : 0;
  let sum = 0;
  for (let row = 0; row < leads.length; row++) {
    const lead = leads[row];
    const distance = lead[at] - lead[from] - share * (lead[to] - lead[from]);
    sum += distance * distance;
  }
  return Math.sqrt(sum / leads.length);
}

/** The largest such distance between the chord's ends. */
export function heightAboveChord(leads: Float64Array[], from: number, to: number): number {
  let height = 0;
  for (let at = from; at <= to; at += 2) height = Math.max(height, distanceFromChord(leads, at, from, to));
  return height;
}

/** The RMS difference between the leads and their smoothed copies: the fast noise. */
export function noiseBetween(
  leads: Float64Array[],
  smoothed: Float64Array[],
  from: number,
  to: number,
): number {
  let sum = 0;
  for (let row = 0; row < leads.length; row++) {
    const [lead, smooth] = [leads[row], smoothed[row]];
    for (let i = from; i <= to; i++) sum += (lead[i] - smooth[i]) * (lead[i] - smooth[i]);
  }
  return Math.sqrt(sum / (leads.length * (to - from + 1)));
}

/**
 * Walks along a curve from index `from` toward `limit`, and gives the fractional index at which it sinks to
 * `threshold` and stays there for `hold` samples.
 */
export function fadePoint(
  curve: Float64Array,
  from: number,
  limit: number,
  threshold: number,
  hold: number,
): number {
  const end = clamp(limit, 0, curve.length - 1);
  const direction = Math.sign(end - from);
  let last = from;
  for (let i = from; i !== end && Math.abs(i - last) <= hold;) {
    i += direction;
    if (curve[i] > threshold) last = i;
  }
  if (last === end || curve[last] <= threshold) return last;
  return last + (direction * (curve[last] - threshold)) / (curve[last] - curve[last + direction]);
}
