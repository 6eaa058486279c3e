import { dot } from "../../dot.js";
import { type Result, unavailable } from "../../result.js";
import { alignWaves, shiftedWindow } from "./alignment.js";
import { addTo, covariance, meanWave, products, type TWave, variance, weightedSum } from "./arrays.js";
import {
  cosineBasis,
  type DominantWaveFit,
  factorFilters,
  firstComponent,
  fitDominantWave,
} from "./dominant-wave.js";
import { type NoiseVariances, noiseVariances } from "./noise.js";
import type { LeadFactors } from "./theory.js";

export type VIndexEstimator = "aligned" | "per-beat";

/** The time at either end of a T wave that serves only to shift it. */
export const tWaveMarginMs = 20;

/** Under this second singular value, as a share of the first, the leads hold only one shape. */
const minRankRatio = 0.01;
const minWindowMs = 80;

export interface FittedFactors extends LeadFactors {
  /** The beats, by index, that the factors belong to. */
  beats: number[];
  /** The mean T wave without its margins, and w1 Td + w2 Td' for it. */
  mean: TWave;
  fitted: TWave;
  /** The RMS of their difference over that of the mean T wave. */
  misfit: number;
  fit: DominantWaveFit;
  /** The mean T wave's second singular value over its first. */
  rankRatio: number;
  /** Beats left out because their own fit did not settle, or their shift exceeded the margin. */
  unconverged: number;
  /** Only the aligned estimator's noise can be predicted. */
  noise?: NoiseVariances;
  /** The τ in w2 + τ w1, by which the time origin of the delays was moved from that of `fit`. */
  originShiftMs: number;
}

export interface FitOptions {
  /** Default "aligned": one dominant T wave for all beats, after shifting them onto each other. */
  estimator?: VIndexEstimator;
  /** Whether the aligned estimator counts delays from the instant that makes the index least. Default true. */
  centreDelays?: boolean;
  /** For each knot of a subtracted baseline, the error that white noise of unit SD put into a wave through it. */
  baselineErrors?: Float64Array[];
}

function byLead(beats: Float64Array[], leadCount: number): Float64Array[] {
  return Array.from({ length: leadCount }, (_, lead) => Float64Array.from(beats, (beat) => beat[lead]));
}

function energy(wave: TWave): number {
  return wave.reduce((sum, lead) => sum + dot(lead, lead), 0);
}

function indicesOf(items: unknown[]): number[] {
  return items.flatMap((item, index) => (item ? [index] : []));
}

/**
 * An ECG does not show the mean repolarisation time: moving Td by τ turns w2 into w2 + τ w1 and fits almost as
 * well. The index is an RMS of delays, which is least about their mean, so τ is chosen to make it least.
 */
function originShift({ w1, w2 }: LeadFactors, noise: NoiseVariances): number {
  let covariances = 0;
  let variances = 0;
  w1.forEach((values, lead) => {
    const total = variance(values);
    if (!(total > noise.ofW1[lead])) return;
    covariances += (covariance(values, w2[lead]) - noise.ofBoth[lead]) / total;
    variances += 1 - noise.ofW1[lead] / total;
  });
  return variances > 0 ? -covariances / variances : 0;
}

/** The lead factors w1 and w2 of every beat. */
export function fitLeadFactors(
  waves: TWave[],
  rateHz: number,
  { estimator = "aligned", centreDelays = true, baselineErrors = [] }: FitOptions,
): Result<FittedFactors> {
  const stepMs = 1000 / rateHz;
  const margin = Math.round(tWaveMarginMs / stepMs);
  const leadCount = waves[0].length;
  const sampleCount = waves[0][0].length - 2 * margin;
  if (sampleCount * stepMs < minWindowMs) return unavailable(`the T wave lasts less than ${minWindowMs} ms`);
  const basis = cosineBasis(sampleCount, stepMs);
  const slopeOf = (samples: Float64Array): Float64Array =>
    weightedSum(basis.slopes, products(basis.cosines, samples)).map((perMs) => perMs * stepMs);

  const candidates =
    estimator === "aligned"
      ? alignWaves(waves, margin, slopeOf)
      : waves.map((wave) => shiftedWindow(wave, margin, 0));
  const windows = candidates.filter((window) => window !== undefined);
  if (windows.length < 2) return unavailable("the T waves are flat, or too unlike each other to be aligned");
  const mean = meanWave(windows);
  const { rankRatio } = firstComponent(mean.map((lead) => products(basis.cosines, lead)));
  if (!(rankRatio >= minRankRatio)) {
    return unavailable("the T wave has the same shape in every lead (rank one), so w2 cannot be identified");
  }
  const fit = fitDominantWave(mean, basis);
  const fitted = mean.map((_, lead) => weightedSum([fit.shape, fit.slope], [fit.w1[lead], fit.w2[lead]]));
  const residuals = mean.map((samples, lead) => weightedSum([samples, fitted[lead]], [1, -1]));
  const misfit = Math.sqrt(energy(residuals) / energy(mean));
  const common = { ok: true as const, mean, fitted, misfit, fit, rankRatio };

  if (estimator === "per-beat") {
    const fits = windows.map((window) => fitDominantWave(window, basis));
    const beats = indicesOf(fits.map(({ converged }) => converged));
    const [w1, w2] = (["w1", "w2"] as const).map((factor) =>
      byLead(
        beats.map((beat) => fits[beat][factor]),
        leadCount,
      ),
    );
    return { ...common, w1, w2, beats, originShiftMs: 0, unconverged: waves.length - beats.length };
  }

  if (!fit.converged) return unavailable(`the dominant T wave did not converge in ${fit.rounds} rounds`);
  const [w1, w2] = factorFilters(fit.shape, fit.slope).map((filter) =>
    mean.map((_, lead) => Float64Array.from(windows, (window) => dot(window[lead], filter))),
  );
  const noise = noiseVariances(windows, basis, fit, shiftedWindow(baselineErrors, margin, 0));
  const originShiftMs = centreDelays ? originShift({ w1, w2 }, noise) : 0;
  w2.forEach((values, lead) => addTo(values, w1[lead], originShiftMs));
  addTo(noise.ofW2, noise.ofW1, originShiftMs ** 2);
  addTo(noise.ofW2, noise.ofBoth, 2 * originShiftMs);
  addTo(noise.ofBoth, noise.ofW1, originShiftMs);
  const beats = indicesOf(candidates);
  return { ...common, w1, w2, noise, beats, originShiftMs, unconverged: waves.length - beats.length };
}
