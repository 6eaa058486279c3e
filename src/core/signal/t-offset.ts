import { type Result, unavailable } from "../result.js";
import { indexOfMax, indexOfMin } from "./series.js";
import type { SlowView } from "./slow-view.js";
import { heightAboveChord, noiseBetween, steps } from "./wave-tools.js";

// A limb is a peak of the spatial velocity. The shares and times below are calibrated on the tuning records.
/** The T wave ends at the mean of where its last limb slows to these shares. */
const endShares = [0.12, 0.17, 0.22];
/** Under this share, a limb that speeds up again has given way to another. */
const troughShare = 0.6;
/** A limb that ends above this share has not come to rest. */
const restShare = 0.3;
const limbFadeMs = 140;
/** A T wave goes on while the leads keep this share of their greatest distance from rest. */
const ongoingShare = 0.8;
/** The upstroke of a U wave comes later than this after the T wave's steepest limb. */
const soonestUMs = 80;
/** The last phase of a biphasic T wave follows its steepest limb within this time, and is brief. */
const latestPhaseMs = 120;
const longestPhaseMs = 100;
/** A T wave is at least this share of the QRS height. */
const leastHeight = 0.015;

export interface TWave {
  offset: number;
  /** Whether the last limb comes to rest promptly, near the baseline, with no rival after it. */
  distinct: boolean;
}

/** Where the limb that is steepest at index `limb` has slowed to a share of that, or gives way to another wave. */
function limbEnd(velocity: Float64Array, limb: number, share: number): number {
  const limit = Math.min(limb + steps(limbFadeMs), velocity.length - 1);
  const threshold = share * velocity[limb];
  for (let i = limb; i < limit; i++) {
    if (velocity[i + 1] <= threshold) return i + (velocity[i] - threshold) / (velocity[i] - velocity[i + 1]);
    if (velocity[i] < troughShare * velocity[limb] && velocity[i + 1] > velocity[i]) return i;
  }
  return indexOfMin(velocity, limb, limit);
}

/** The greatest distance from rest between two indices, apart from what is left of the QRS complex. */
function highest(magnitude: Float64Array, from: number, to: number): number {
  return magnitude[indexOfMax(magnitude, Math.min(Math.max(from, steps(30)), to), to)];
}

function isReturning({ magnitude }: SlowView, limb: number): boolean {
  return magnitude[limb + steps(10)] < magnitude[limb - steps(10)];
}

/** Whether the leads move in opposite directions on two limbs. */
function reverses({ smoothed }: SlowView, one: number, other: number): boolean {
  const slopeAt = (lead: Float64Array, limb: number) => lead[limb + 1] - lead[limb - 1];
  return smoothed.reduce((sum, lead) => sum + slopeAt(lead, one) * slopeAt(lead, other), 0) < 0;
}

/**
 * The limb that brings the leads back when they are still far from rest after limb `last`, which was then an upstroke
 * or the descent to a notch. A U or P wave starts from near rest, and is smaller than the T wave.
 */
function laterDescent(view: SlowView, limbs: number[], last: number, speed: number): number | undefined {
  const { velocity, magnitude, usualEnd } = view;
  const later = limbs.filter((limb) => limb > last && limb + steps(30) < velocity.length);
  if (later.length === 0) return;
  const trough = indexOfMin(velocity, last, later[0]);
  const height = highest(magnitude, 0, trough);
  const left = magnitude[trough] / height;
  return later.find((limb) => {
    const isUsual = limb <= usualEnd;
    if (!isReturning(view, limb) || velocity[limb] < (isUsual ? 0.4 : 0.5) * speed) return false;
    const isTwin = left > 0.4 && highest(magnitude, trough, limb) > 0.9 * height;
    // A low T wave that rises from a depressed ST segment may stay nearer to rest than that segment was.
    const isDownstroke =
      left > 0.5 &&
      limb - last < steps(latestPhaseMs) &&
      velocity[limb] > 0.5 * speed &&
      reverses(view, last, limb);
    return left > ongoingShare || (isUsual && (isTwin || isDownstroke));
  });
}

/** Whether limb `next` is the end of a biphasic T wave: a brief return to rest, where a U wave would lead away. */
function isLastPhase(view: SlowView, last: number, next: number, speed: number): boolean {
  const { velocity, magnitude, usualEnd } = view;
  if (next > usualEnd || next + steps(30) >= velocity.length) return false;
  const trough = indexOfMin(velocity, last, next);
  const end = Math.round(limbEnd(velocity, next, 0.4));
  if (end - trough >= steps(longestPhaseMs)) return false;
  const after = magnitude[indexOfMin(magnitude, next, end)];
  const fall = (magnitude[trough] - after) / highest(magnitude, 0, trough);
  if (next - last < steps(soonestUMs) && velocity[next] > 0.3 * speed && fall > 0.08) return true;
  const undoesOvershoot = reverses(view, last, next) && fall > 0.15 && after < 0.7 * magnitude[trough];
  return next - last < steps(latestPhaseMs) && velocity[next] > 0.2 * speed && undoesOvershoot;
}

/** The T wave's last limb, the speed of its main one, and whether a later wave could be taken for part of it. */
function findLastLimb(view: SlowView): { limb: number; speed: number; hasRival: boolean } | undefined {
  const { velocity, magnitude, usualEnd, latestEnd } = view;
  const limbs: number[] = [];
  for (let i = steps(50); i <= latestEnd; i++) {
    if (velocity[i] > velocity[i - 1] && velocity[i] >= velocity[i + 1]) limbs.push(i);
  }
  if (limbs.length === 0) return;
  // The main limb is steep, and comes down from a height, unlike that of a small, quick atrial wave.
  const strength = (i: number) => velocity[i] * Math.sqrt(highest(magnitude, i - steps(60), i));
  const usual = limbs.filter((i) => i <= usualEnd);
  let limb = usual.reduce((best, i) => (strength(i) > strength(best) ? i : best), limbs[0]);
  const speed = velocity[limb];
  for (let later; (later = laterDescent(view, limbs, limb, speed));) limb = later;
  const next = limbs.find((i) => i > limb);
  if (next && isLastPhase(view, limb, next, speed)) limb = next;
  const hasRival = usual.some((i) => i > limb && velocity[i] > 0.5 * speed && isReturning(view, i));
  return { limb, speed, hasRival };
}

/** The T wave ends where the spatial velocity of its last limb dies away. Polarity plays no part. */
export function markTOffset(view: SlowView, qrsHeight: number): Result<TWave> {
  const { start, raw, smoothed, velocity, magnitude, usualEnd } = view;
  const lastIndex = velocity.length - 1;
  const cutOff = unavailable("the recording ends before the T wave does");
  const absent = unavailable("no T wave stands out from the baseline");
  const found = findLastLimb(view);
  if (!found) return usualEnd >= lastIndex - 1 ? cutOff : absent;
  const { limb, speed, hasRival } = found;
  // A weak last limb is not followed so far down, where it would merge with the U wave.
  const weakness = Math.sqrt(Math.max(1, speed / velocity[limb]));
  const ends = endShares.map((share) => limbEnd(velocity, limb, share * weakness));
  const offset = ends.reduce((sum, end) => sum + end, 0) / ends.length;
  const end = Math.round(offset);

  const left = magnitude[end] / highest(magnitude, 0, end);
  if (lastIndex - end < steps(60) && left > (lastIndex - end < steps(10) ? 0.25 : 0.6)) return cutOff;
  const from = Math.min(steps(20), end);
  const height = heightAboveChord(smoothed, from, end);
  if (height < leastHeight * qrsHeight || height < noiseBetween(raw, smoothed, from, end)) return absent;
  const slowest = velocity[end] / Math.max(speed, velocity[limb]);
  if (slowest > troughShare)
    return unavailable("the T wave merges with the next wave, with no flat segment between them");
  const dawdles = ends[0] - limbEnd(velocity, limb, restShare) > steps(60);
  const distinct = slowest <= restShare && left < 0.6 && !dawdles && !hasRival;
  return { ok: true, offset: start + offset, distinct };
}
