import { clamp, createRows, valueAt } from "./series.js";

/** Filters serve detection only: what is measured is never filtered. None of them shifts a wave in time. */

/** The mean over `reach` samples either side. The end values hold beyond the ends. */
export function movingAverage(
  values: Float64Array,
  reach: number,
  result: Float64Array = new Float64Array(values.length),
): Float64Array {
  const last = values.length - 1;
  const weight = 1 / (2 * reach + 1);
  let sum = 0;
  for (let i = -reach; i <= reach; i++) sum += values[clamp(i, 0, last)];
  for (let i = 0; i <= last; i++) {
    result[i] = sum * weight;
    sum += values[i + reach < last ? i + reach + 1 : last] - values[i > reach ? i - reach : 0];
  }
  return result;
}

/** Each lead under a triangular window: two moving averages of `reach` samples either side. */
export function smoothLeads(leads: Float64Array[], reach: number): Float64Array[] {
  const [scratch, ...smoothed] = createRows(leads.length + 1, leads[0].length);
  return leads.map((lead, row) => movingAverage(movingAverage(lead, reach, scratch), reach, smoothed[row]));
}

/** The RMS over the leads of the change per sample, taken across `reach` samples either side. */
export function spatialVelocity(leads: Float64Array[], reach: number): Float64Array {
  const velocity = new Float64Array(leads[0].length);
  const last = velocity.length - 1;
  for (const lead of leads) {
    for (let i = 0; i <= last; i++) {
      const change = lead[i + reach < last ? i + reach : last] - lead[i > reach ? i - reach : 0];
      velocity[i] += change * change;
    }
  }
  for (let i = 0; i <= last; i++) velocity[i] = Math.sqrt(velocity[i] / leads.length) / (2 * reach);
  return velocity;
}

/** The leads at every `step` samples, a whole number or not, averaged over the step so that noise does not alias. */
export function resampleLeads(leads: Float64Array[], step: number): Float64Array[] {
  if (step === 1) return leads;
  const rows = createRows(leads.length, Math.floor((leads[0].length - 1) / step) + 1);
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
  const curvature = new Float64Array(leads[0].length);
  const last = curvature.length - 1;
  for (const lead of leads) {
    for (let i = 0; i <= last; i++) {
      const bend = lead[i + reach < last ? i + reach : last] - 2 * lead[i] + lead[i > reach ? i - reach : 0];
      curvature[i] += bend * bend;
    }
  }
  for (let i = 0; i <= last; i++) curvature[i] = Math.sqrt(curvature[i] / leads.length);
  return curvature;
}
