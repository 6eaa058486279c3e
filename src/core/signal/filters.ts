import { kernels } from "../kernel/kernel.js";
import { scratch, scratchRows } from "../kernel/workspace.js";
import { valueAt } from "./series.js";

/** Filters serve detection only: what is measured is never filtered. None of them shifts a wave in time. */

/** The mean over `reach` samples either side. The end values hold beyond the ends. */
export function movingAverage(
  values: Float64Array,
  reach: number,
  result: Float64Array = scratch(values.length),
): Float64Array {
  kernels.movingAverage([values, result], values.length, reach);
  return result;
}

/** Each lead under a triangular window: two moving averages of `reach` samples either side. */
export function smoothLeads(leads: Float64Array[], reach: number): Float64Array[] {
  const [once, ...smoothed] = scratchRows(leads.length + 1, leads[0].length);
  return leads.map((lead, row) => movingAverage(movingAverage(lead, reach, once), reach, smoothed[row]));
}

/** The RMS over the leads of the change per sample, taken across `reach` samples either side. */
export function spatialVelocity(leads: Float64Array[], reach: number): Float64Array {
  const velocity = scratch(leads[0].length);
  for (const lead of leads) kernels.addChanges([lead, velocity], lead.length, reach);
  kernels.takeRoots([velocity], velocity.length, leads.length, 2 * reach);
  return velocity;
}

/** The leads at every `step` samples, a whole number or not, averaged over the step so that noise does not alias. */
export function resampleLeads(leads: Float64Array[], step: number): Float64Array[] {
  if (step === 1) return leads;
  const rows = scratchRows(leads.length, Math.floor((leads[0].length - 1) / step) + 1);
  const taps = Math.ceil(step);
  leads.forEach((lead, row) => {
    const values = rows[row];
    for (let i = 0; i < values.length; i++) {
      let sum = 0;
      for (let tap = 0; tap < taps; tap++) sum += valueAt(lead, (i + (tap + 0.5) / taps - 0.5) * step);
      values[i] = sum / taps;
    }
  });
  return rows;
}

/** The RMS over the leads of the second difference, taken across `reach` samples either side. */
export function spatialCurvature(leads: Float64Array[], reach: number): Float64Array {
  const curvature = scratch(leads[0].length);
  for (const lead of leads) kernels.addBends([lead, curvature], lead.length, reach, 0, lead.length);
  kernels.takeRoots([curvature], curvature.length, leads.length, 1);
  return curvature;
}
