import { quantile } from "simple-statistics";
import type { Random } from "../../random.js";
import { type Result, unavailable } from "../../result.js";
import { average, type TWave, variance } from "./arrays.js";
import { type FittedFactors, fitLeadFactors, type FitOptions } from "./lead-factors.js";

export interface VIndexOptions extends FitOptions {
  /** Whether the aligned estimator subtracts the noise's share of the variances. Default true. */
  correctNoise?: boolean;
  /** Default 30. */
  minBeats?: number;
}

export interface LeadVIndex {
  /** Absent where noise makes up too much of the variance. */
  vIndexMs?: number;
  /** The larger of the noise's shares in the variances of w1 and w2, from 0 to 1. */
  noiseShare?: number;
}

export interface VIndexEstimate {
  /** The mean over the leads that have a value. */
  vIndexMs: number;
  leads: LeadVIndex[];
  noiseCorrected: boolean;
  factors: FittedFactors;
}

export const minLeads = 3;
const minRateHz = 200;
/** Beyond this the corrected variance is a small difference of two uncertain numbers. */
const maxNoiseShare = 0.8;

function noiseToSubtract({ noise, w1 }: FittedFactors, noiseCorrected: boolean) {
  const none = new Float64Array(w1.length);
  return noise && noiseCorrected ? noise : { ofW1: none, ofW2: none };
}

function faultOf(waves: TWave[], rateHz: number, minBeats: number): string | undefined {
  if (waves.length < minBeats) return `it needs ${minBeats} beats, but there are only ${waves.length}`;
  if (waves[0].length < minLeads) return `it needs ${minLeads} independent leads`;
  if (!(rateHz >= minRateHz)) return `it needs a sampling rate of at least ${minRateHz} Hz`;
  const [leadCount, sampleCount] = [waves[0].length, waves[0][0].length];
  for (const wave of waves) {
    if (wave.length !== leadCount || wave.some((lead) => lead.length !== sampleCount)) {
      return "the T waves differ in their number of leads or samples";
    }
    if (wave.some((lead) => !Number.isFinite(average(lead)))) return "a T wave has missing samples";
  }
  return undefined;
}

/**
 * The V-index of Sassi and Mainardi, std(w2) / std(w1) averaged over leads, from baseline-corrected T waves:
 * for each beat, an array of samples for each independent lead. The first and last 20 ms of each only serve
 * to shift it.
 */
export function estimateVIndex(
  waves: TWave[],
  rateHz: number,
  { correctNoise = true, minBeats = 30, ...fitOptions }: VIndexOptions = {},
): Result<VIndexEstimate> {
  const fewestBeats = Math.max(3, minBeats);
  const fault = faultOf(waves, rateHz, fewestBeats);
  if (fault) return unavailable(fault);
  const factors = fitLeadFactors(waves, rateHz, fitOptions);
  if (!factors.ok) return factors;
  if (factors.beats.length < fewestBeats) {
    return unavailable(`the fit converged for only ${factors.beats.length} of ${waves.length} beats`);
  }
  return indexOfFactors(factors, correctNoise);
}

/** The index of the odd and of the even beats, which share nothing of their fit. */
export function estimateHalves(
  waves: TWave[],
  rateHz: number,
  options: VIndexOptions,
  { factors }: VIndexEstimate,
): { oddMs: number; evenMs: number } | undefined {
  const [odd, even] = [0, 1].map((parity) => {
    const isInHalf = (_: unknown, index: number): boolean => index % 2 === parity;
    if (options.estimator !== "per-beat") {
      return estimateVIndex(waves.filter(isInHalf), rateHz, { ...options, minBeats: 0 });
    }
    const [w1, w2] = [factors.w1, factors.w2].map((leads) => leads.map((values) => values.filter(isInHalf)));
    return indexOfFactors({ ...factors, w1, w2 }, false);
  });
  return odd.ok && even.ok ? { oddMs: odd.vIndexMs, evenMs: even.vIndexMs } : undefined;
}

function indexOfFactors(factors: FittedFactors, correctNoise: boolean): Result<VIndexEstimate> {
  const noiseCorrected = correctNoise && factors.noise !== undefined;
  const { ofW1, ofW2 } = noiseToSubtract(factors, noiseCorrected);
  const leads = factors.w1.map((w1, lead): LeadVIndex => {
    const [variance1, variance2] = [variance(w1), variance(factors.w2[lead])];
    // Identical beats leave only rounding error.
    if (!(variance1 > 1e-16 * average(w1) ** 2)) return {};
    const { noise } = factors;
    const noiseShare =
      noise && Math.min(1, Math.max(noise.ofW1[lead] / variance1, noise.ofW2[lead] / variance2));
    if (noiseCorrected && (noiseShare ?? 0) > maxNoiseShare) return { noiseShare };
    return { noiseShare, vIndexMs: Math.sqrt((variance2 - ofW2[lead]) / (variance1 - ofW1[lead])) };
  });
  const values = leads.flatMap(({ vIndexMs }) => vIndexMs ?? []);
  if (values.length < Math.max(minLeads, leads.length / 2)) {
    return unavailable(
      `the T waves vary by more than the noise in only ${values.length} of ${leads.length} leads`,
    );
  }
  return { ok: true, vIndexMs: average(values), leads, noiseCorrected, factors };
}

function weightedVariance(values: Float64Array, counts: Float64Array): number {
  let sum = 0;
  let squares = 0;
  for (let i = 0; i < values.length; i++) {
    const offset = values[i] - values[0];
    sum += counts[i] * offset;
    squares += counts[i] * offset * offset;
  }
  return (squares - (sum * sum) / values.length) / (values.length - 1);
}

/** The index in resamples of the beats. The dominant T wave, the noise and the choice of leads are held fixed. */
export function resampleVIndex(estimate: VIndexEstimate, resamples: number, random: Random): Float64Array {
  const { w1, w2, beats } = estimate.factors;
  const { ofW1, ofW2 } = noiseToSubtract(estimate.factors, estimate.noiseCorrected);
  const leads = estimate.leads.flatMap(({ vIndexMs }, lead) => (vIndexMs === undefined ? [] : [lead]));
  const counts = new Float64Array(beats.length);
  const values = new Float64Array(resamples).map(() => {
    counts.fill(0);
    for (let draw = 0; draw < counts.length; draw++) counts[random.integer(counts.length)]++;
    let sumMs = 0;
    let leadCount = 0;
    for (const lead of leads) {
      const variance1 = weightedVariance(w1[lead], counts) - ofW1[lead];
      const variance2 = weightedVariance(w2[lead], counts) - ofW2[lead];
      if (!(variance1 > 0)) continue;
      sumMs += Math.sqrt(Math.max(0, variance2) / variance1);
      leadCount++;
    }
    return sumMs / leadCount;
  });
  return values.filter(Number.isFinite);
}

/** The middle 95% of the resampled values. */
export function percentileInterval(resamplesMs: ArrayLike<number>): { lowMs: number; highMs: number } {
  const [lowMs, highMs] = quantile(Array.from(resamplesMs), [0.025, 0.975]);
  return { lowMs, highMs };
}
