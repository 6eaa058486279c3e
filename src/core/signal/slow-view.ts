import { kernels } from "../kernel/kernel.js";
import { scratch } from "../kernel/workspace.js";
import { movingAverage, smoothLeads, spatialVelocity } from "./filters.js";
import { indexOfMax, indexOfMin } from "./series.js";
import { leadScales, scaleLeads, stepMs, steps } from "./wave-tools.js";

/** The last limb is first sought within this time of the QRS onset at 60 beats a minute, then up to the longest. */
const usualLimbMs = 550;
const longestLimbMs = 800;
/** Leads are raised less than for the QRS complex, since a lead with little T wave may well have a U or P wave. */
const leastLeadShare = 0.3;

/** The leads as the T mark sees them. Indices count from `start`, just after the QRS complex. */
export interface SlowView {
  start: number;
  raw: Float64Array[];
  smoothed: Float64Array[];
  /** Of the equalised leads. */
  velocity: Float64Array;
  /** The RMS distance of the equalised leads from their resting level. */
  magnitude: Float64Array;
  /** The latest index at which the last limb is first sought, and then at all. */
  usualEnd: number;
  latestEnd: number;
}

/** The middle of the calmest stretch between two indices, which is the latest of those that are about equally calm. */
function calmest(velocity: Float64Array, from: number, limit: number): number {
  const calm = movingAverage(velocity, steps(30));
  const to = Math.min(limit, calm.length - 1 - steps(10));
  const level = calm[indexOfMin(calm, Math.min(from, to), to)] + 0.02 * calm[indexOfMax(calm, 0, from)];
  return Math.max(
    0,
    calm.findLastIndex((value, i) => i <= to && value <= level),
  );
}

/** How much longer than a normal one a QRS complex lasts, which prolongs the QT interval by about as much. */
export function wideningOf(qrsMs: number): number {
  return Math.max(0, qrsMs - 100);
}

/** `intervalMs` is the time to the next QRS complex, if there is one. */
export function slowView(
  leads: Float64Array[],
  qrs: { onset: number; offset: number },
  intervalMs?: number,
): SlowView {
  const onset = Math.round(qrs.onset);
  const start = Math.min(Math.round(qrs.offset) + steps(10), leads[0].length - 1);
  const raw = leads.map((lead) => lead.subarray(start));
  const smoothed = smoothLeads(raw, steps(14));
  const fromOnset = (timeMs: number) => Math.min(onset + steps(timeMs) - start, raw[0].length - 2);
  const usualMs =
    usualLimbMs * Math.sqrt(Math.min(intervalMs ?? 1000, 1500) / 1000) +
    wideningOf((qrs.offset - qrs.onset) * stepMs);
  const nextPMs = intervalMs ? Math.max(intervalMs - 210, 0.68 * intervalMs) : Infinity;
  const usualEnd = fromOnset(Math.min(usualMs, nextPMs));
  const latestEnd = Math.max(usualEnd, fromOnset(Math.min(longestLimbMs, (intervalMs ?? Infinity) - 50)));
  const scales = leadScales(smoothed, steps(30), usualEnd - steps(50), leastLeadShare);
  const equalised = scaleLeads(smoothed, scales);
  const velocity = spatialVelocity(equalised, steps(4));

  // Atrial repolarisation shifts the PQ level and the U wave shifts the TP level, so rest is taken halfway.
  const beforeNext = fromOnset(Math.min((intervalMs ?? Infinity) - 30, 1000));
  const late = calmest(velocity, usualEnd - steps(60), beforeNext);
  // A lone beat may be cut off before it comes to rest.
  const hasRest = intervalMs !== undefined || usualEnd < velocity.length - 2;
  const squares = scratch(velocity.length);
  equalised.forEach((lead, row) => {
    const early = leads[row][onset] * scales[row];
    const level = hasRest ? (early + lead[late]) / 2 : early;
    kernels.addSquaresAbout([lead, squares], lead.length, level);
  });
  kernels.takeRoots([squares], squares.length, leads.length, 1);
  return { start, raw, smoothed, velocity, magnitude: squares, usualEnd, latestEnd };
}

/** The index of the calmest stretch after the T wave. */
export function findRest({ start, velocity }: SlowView, tOffset: number): number {
  const from = Math.round(tOffset) - start + steps(30);
  return start + Math.max(from, calmest(velocity, from, from + steps(400)));
}
