import { smoothLeads, spatialCurvature, spatialVelocity } from "./filters.js";
import { type Result, unavailable } from "../result.js";
import { floorOf, indexOfMax, indexOfMin } from "./series.js";
import { STEP_MS, equaliseLeads, fadePoint, steps } from "./wave-tools.js";

/** The body of the complex is where the spatial velocity exceeds this share of its peak. */
const BODY_SHARE = 0.15;
/** An edge lies at most this far outside the body, which keeps it out of a P wave close by. */
const EDGE_REACH_MS = 50;
const LONGEST_QRS_MS = 300;
const SHORTEST_QRS_MS = 50;

// Calibrated on the tuning half of LUDB: the shares of the peak curvature at which the complex begins and ends,
// and how much earlier than that its cardiologists mark the onset.
const ONSET_SHARE = 0.03;
const OFFSET_SHARE = 0.02;
const ONSET_LEAD_MS = 3;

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
  const equalised = equaliseLeads(leads, centre - steps(80), centre + steps(80));
  const smoothed = smoothLeads(equalised, steps(6));
  return { equalised, smoothed, velocity: spatialVelocity(smoothed, 1) };
}

/**
 * The QRS complex lasts while the leads bend. Curvature, unlike velocity, is blind to a sloping ST segment and to
 * wander.
 */
export function markQrs({ equalised, smoothed, velocity }: FastView, centre: number): Result<Qrs> {
  const curvature = spatialCurvature(smoothed, steps(8));
  const near = (curve: Float64Array) => indexOfMax(curve, centre - steps(60), centre + steps(60));
  const peak = near(velocity);
  const bodyLevel = BODY_SHARE * velocity[peak] + floorOf(velocity);
  const sharpest = curvature[near(curvature)];
  const floor = floorOf(curvature);
  let distinct = floor < 0.025 * sharpest;

  const edge = (direction: number, share: number) => {
    const body = Math.round(
      fadePoint(velocity, peak, peak + direction * steps(LONGEST_QRS_MS), bodyLevel, steps(16)),
    );
    const limit = body + direction * steps(EDGE_REACH_MS);
    const calmest = curvature[indexOfMin(curvature, Math.min(body, limit), Math.max(body, limit))];
    const cutShort = limit < 0 || limit >= curvature.length;
    if (calmest > 0.06 * sharpest && !cutShort) distinct = false;
    // The mean over three thresholds moves gradually where a single one would jump.
    const points = [0.7, 1, 1.4].map((factor) => {
      const threshold = Math.max(factor * share * sharpest + 2 * floor, cutShort ? 0 : 1.2 * calmest);
      return fadePoint(curvature, body, limit, threshold, steps(6));
    });
    return (points[0] + points[1] + points[2]) / 3;
  };
  const onset = Math.max(0, edge(-1, ONSET_SHARE) - ONSET_LEAD_MS / STEP_MS);
  const offset = edge(1, OFFSET_SHARE);

  const opening = spatialVelocity(
    equalised.map((lead) => lead.subarray(0, steps(8) + 1)),
    steps(4),
  )[steps(4)];
  if (onset === 0 && opening > 0.3 * velocity[peak])
    return unavailable("the recording begins within the QRS complex");
  if (offset >= velocity.length - 1) return unavailable("the recording ends within the QRS complex");
  if (offset - onset > steps(LONGEST_QRS_MS))
    return unavailable("the deflections are too slow to be QRS complexes");
  if (offset - onset < steps(SHORTEST_QRS_MS))
    return unavailable("the deflections are too brief to be QRS complexes");
  return { ok: true, onset, offset, distinct };
}
