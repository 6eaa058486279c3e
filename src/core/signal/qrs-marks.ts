import { scratch } from "../kernel/workspace.js";
import { smoothLeads, spatialCurvature, spatialVelocity } from "./filters.js";
import { type Result, unavailable } from "../result.js";
import { clamp, floorOf, indexOfMax, indexOfMin } from "./series.js";
import { distanceFromChord, fadePoint, leadScales, scaleLeads, steps } from "./wave-tools.js";

/** The body of the complex is where the spatial velocity exceeds this share of its peak. */
const bodyShare = 0.15;
/** An edge lies at most this far outside the body, which keeps it out of a P wave close by. */
const edgeReachMs = 50;
const longestQrsMs = 300;
const shortestQrsMs = 30;

// Calibrated on the tuning records. The shares are of the peak of the curve named.
const onsetVelocityShare = 0.025;
const onsetCurvatureShare = 0.1;
const onsetVelocityWeight = 0.75;
const straightCurvatureShare = 0.02;
/** The leads have joined the ST segment when they are this near it, as a share of their QRS range. */
const junctionShare = 0.005;
const stLineMs = 30;
/** No ST segment loses this share of the QRS height within 20 ms. */
const lateFallShare = 0.12;
/** The plateau of a late wave lasts at most this long, and ends within the longest bundle branch block. */
const longestPlateauMs = 90;
const longestBlockMs = 200;

export interface Qrs {
  /** Fractional indices. */
  onset: number;
  offset: number;
  /** Whether both edges stand clear of the noise and of the neighbouring waves. */
  distinct: boolean;
}

/** The leads as the QRS and P marks see them: equalised over the QRS complex at index `centre`, then smoothed. */
export interface FastView {
  equalised: Float64Array[];
  smoothed: Float64Array[];
  velocity: Float64Array;
}

export function fastView(leads: Float64Array[], centre: number): FastView {
  const equalised = scaleLeads(leads, leadScales(leads, centre - steps(80), centre + steps(80), 0.1));
  const smoothed = smoothLeads(equalised, steps(6));
  return { equalised, smoothed, velocity: spatialVelocity(smoothed, 1) };
}

/** A measure of how active the leads are, with its peak in the QRS complex and its level between waves. */
interface Curve {
  values: Float64Array;
  peakAt: number;
  peak: number;
  floor: number;
}

function curveOf(values: Float64Array, centre: number): Curve {
  const peakAt = indexOfMax(values, centre - steps(60), centre + steps(60));
  return { values, peakAt, peak: values[peakAt], floor: floorOf(values) };
}

function bodyEdge({ values, peakAt, peak, floor }: Curve, direction: number): number {
  const limit = peakAt + direction * steps(longestQrsMs);
  return Math.round(fadePoint(values, peakAt, limit, bodyShare * peak + floor, steps(16)));
}

/** The curve's lowest value just outside the body; zero where the recording ends before that can be told. */
function calmBeside({ values }: Curve, body: number, direction: number): number {
  const limit = body + direction * steps(edgeReachMs);
  if (limit < 0 || limit >= values.length) return 0;
  return values[indexOfMin(values, Math.min(body, limit), Math.max(body, limit))];
}

/** Where the curve sinks to a share of its peak outside the body, or as near to that as noise and other waves allow. */
function edge(
  curve: Curve,
  body: number,
  direction: number,
  share: number,
  floors: number,
  holdMs: number,
): number {
  const least = 1.2 * calmBeside(curve, body, direction);
  // The mean over three thresholds moves gradually where a single one would jump.
  const points = [0.7, 1, 1.4].map((factor) => {
    const threshold = Math.max(factor * share * curve.peak + floors * curve.floor, least);
    return fadePoint(curve.values, body, body + direction * steps(edgeReachMs), threshold, steps(holdMs));
  });
  return (points[0] + points[1] + points[2]) / 3;
}

/**
 * In bundle branch block the leads can linger on the top of a late R' or S wave, as if the complex were over. Gives
 * the index of their quick return from there, or else `last`, where the body seemed to end.
 */
function lateReturn(smoothed: Float64Array[], first: number, last: number): number {
  const rest = Math.max(0, first - steps(10));
  const end = Math.min(last + steps(longestPlateauMs), first + steps(longestBlockMs), smoothed[0].length - 1);
  const size = scratch(Math.max(end, last) + 1);
  for (let i = first; i < size.length; i++) size[i] = distanceFromChord(smoothed, i, rest, rest);
  let [steepest, fall] = [last, lateFallShare * size[indexOfMax(size, first, last)]];
  for (let i = last + steps(20); i + steps(10) <= end; i++) {
    const own = size[i - steps(10)] - size[i + steps(10)];
    if (own > fall) [steepest, fall] = [i, own];
  }
  return steepest;
}

/**
 * The J point: going back from index `straight`, where the leads leave the lines of their ST segments by more than
 * noise. Curvature alone would mark it late, since smoothing spreads a corner.
 */
function junction(equalised: Float64Array[], straight: number): number {
  const start = Math.max(0, straight - steps(stLineMs));
  const leads = smoothLeads(
    equalised.map((lead) => lead.subarray(start, straight + steps(stLineMs) + 1)),
    1,
  );
  const from = straight - start;
  const count = leads[0].length - from;
  const middle = from + (count - 1) / 2;
  const squares = scratch(leads[0].length);
  for (const lead of leads) {
    let level = 0;
    let slope = 0;
    for (let i = from; i < lead.length; i++) {
      level += lead[i] / count;
      slope += (12 * (i - middle) * lead[i]) / (count * count * count - count);
    }
    for (let i = 0; i < lead.length; i++) {
      const distance = lead[i] - level - slope * (i - middle);
      squares[i] += distance * distance;
    }
  }
  const away = squares.map((sum) => Math.sqrt(sum / leads.length));
  const limit = junctionShare + away.subarray(from).reduce((sum, distance) => sum + distance) / count;
  const off = away.findLastIndex((distance, i) => i < from && distance > limit);
  if (off < 0) return straight;
  return start + off + clamp((away[off] - limit) / (away[off] - away[off + 1]), 0, 1);
}

/**
 * The QRS complex begins where the leads start to move, and ends where they join the ST segment. That segment
 * is found by curvature, which unlike velocity is blind to its slope.
 */
export function markQrs(leads: Float64Array[], view: FastView, centre: number): Result<Qrs> {
  const velocity = curveOf(view.velocity, centre);
  const curvature = curveOf(spatialCurvature(view.smoothed, steps(8)), centre);
  const sharpVelocity = curveOf(spatialVelocity(smoothLeads(leads, steps(2)), 1), centre);
  const first = bodyEdge(velocity, -1);
  const last = lateReturn(view.smoothed, first, bodyEdge(velocity, 1));
  const moves = edge(sharpVelocity, bodyEdge(sharpVelocity, -1), -1, onsetVelocityShare, 1, 2);
  const bends = edge(curvature, first, -1, onsetCurvatureShare, 2, 4);
  const visible = onsetVelocityWeight * moves + (1 - onsetVelocityWeight) * bends;
  // A beat that was cut at its onset shows no rest before it.
  const onset = visible < steps(4) ? 0 : visible;
  const straight = Math.round(edge(curvature, last, 1, straightCurvatureShare, 2, 6));

  const opening = sharpVelocity.values[indexOfMax(sharpVelocity.values, 0, steps(4))];
  if (onset <= steps(10) && opening > 0.25 * sharpVelocity.peak)
    return unavailable("the recording begins within the QRS complex");
  if (straight >= view.velocity.length - 1) return unavailable("the recording ends within the QRS complex");
  const offset = junction(view.equalised, straight);
  if (offset - onset > steps(longestQrsMs))
    return unavailable("the deflections are too slow to be QRS complexes");
  if (offset - onset < steps(shortestQrsMs))
    return unavailable("the deflections are too brief to be QRS complexes");
  const calm = Math.max(calmBeside(curvature, first, -1), calmBeside(curvature, last, 1));
  return {
    ok: true,
    onset,
    offset,
    distinct: curvature.floor < 0.025 * curvature.peak && calm < 0.06 * curvature.peak,
  };
}
