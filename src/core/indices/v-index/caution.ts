import { sum } from "simple-statistics";
import type { Flag } from "../../signal/beat-types.js";
import { indexOfMax } from "../../signal/series.js";
import { percent } from "../../text.js";
import { dot } from "../../dot.js";
import { average } from "./arrays.js";
import type { DominantWaveFit } from "./dominant-wave.js";
import type { VIndexEstimate } from "./estimate.js";
import type { FittedFactors, VIndexEstimator } from "./lead-factors.js";

/** Calibrated on PTB: between sound controls (at most 0.26) and the same after a causal 0.5 Hz high-pass (at least 0.42). */
const maxStartLevel = 0.35;
const maxMisfit = 0.1;
const startMs = 10;

/** The height of Td where the window opens, as a share of its peak. On the plateau a potential hardly falls. */
export function startLevel({ shape }: DominantWaveFit, stepMs: number): number {
  return average(shape.subarray(0, Math.round(startMs / stepMs))) / shape[indexOfMax(shape)];
}

/** The model is a series cut off after two terms, which holds only while the terms fall. */
function isSecondTermLarger({ shape, slope, w1, w2 }: DominantWaveFit): boolean {
  return dot(w2, w2) * dot(slope, slope) > dot(w1, w1) * dot(shape, shape);
}

/** The SD of Td over time. Td is one cell's fall smeared by the delays, so it is wider than their spread. */
function widthMs({ shape }: DominantWaveFit, stepMs: number): number {
  const weights = Array.from(shape, Math.abs);
  const meanOf = (value: (sample: number) => number): number =>
    sum(weights.map((weight, sample) => weight * value(sample))) / sum(weights);
  const centre = meanOf((sample) => sample);
  return stepMs * Math.sqrt(meanOf((sample) => (sample - centre) ** 2));
}

/** The first assumption of the model that the mean T wave breaks. */
export function breachInShape({ fit, misfit }: FittedFactors, stepMs: number): string | undefined {
  if (Math.abs(startLevel(fit, stepMs)) > maxStartLevel) {
    return "the model mistakes a displaced ST segment (from disease or a high-pass filter) for part of the T wave";
  }
  if (misfit > maxMisfit) return `the model misses ${percent(misfit)} of the mean T wave`;
  if (isSecondTermLarger(fit))
    return "the model's second term, which should be small, is larger than its first";
  return undefined;
}

interface Circumstances {
  stepMs: number;
  flags: Flag[];
  estimator: VIndexEstimator;
}

function breachOf(
  { vIndexMs, factors }: VIndexEstimate,
  { stepMs, flags, estimator }: Circumstances,
): string | undefined {
  if (flags.includes("fibrillation-or-flutter"))
    return "waves of fibrillation or flutter may lie on the T wave";
  const breach = breachInShape(factors, stepMs);
  if (breach) return breach;
  if (estimator === "per-beat") return "the per-beat estimator gives far too high values in ordinary noise";
  if (vIndexMs > widthMs(factors.fit, stepMs)) return "the T wave is too narrow for such a wide spread";
  return undefined;
}

const because = (breach: string): string =>
  `${breach}, so the value may not measure a spread of repolarisation`;

/** For a filter that is stated, whether or not the T wave shows it. */
export const highPassCaution = because("the recorder's high-pass filter may have displaced the ST segment");

/** Why a value is doubtful, as a clause. */
export function cautionAbout(estimate: VIndexEstimate, circumstances: Circumstances): string | undefined {
  const breach = breachOf(estimate, circumstances);
  return breach && because(breach);
}
