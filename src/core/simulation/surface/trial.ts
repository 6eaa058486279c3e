import { estimateVIndex, percentileInterval, resampleVIndex } from "../../indices/v-index/estimate.js";
import type { VIndexEstimator } from "../../indices/v-index/lead-factors.js";
import { theoreticalVIndex } from "../../indices/v-index/theory.js";
import { createRandom } from "../../random.js";
import type { Result } from "../../result.js";
import { type KnownSpreadOptions, simulateKnownSpread } from "./known-spread.js";

export interface TrialOptions extends Omit<KnownSpreadOptions, "rateHz"> {
  estimator?: VIndexEstimator;
}

interface TrialEstimate {
  vIndexMs: number;
  lowMs: number;
  highMs: number;
  perLeadMs: (number | undefined)[];
}

/** What the estimator makes of an ECG whose repolarisation times are known. */
export interface Trial {
  leadNames: string[];
  sThetaMs: number;
  theory: { vIndexMs: number; perLeadMs: number[] };
  estimate: Result<TrialEstimate>;
  /** The aligned estimator without its correction for noise. */
  uncorrected?: Result<TrialEstimate>;
}

const rateHz = 500;

export function runTrial({ estimator = "aligned", ...options }: TrialOptions): Result<Trial> {
  const { recording, transfer, repolarisationMs, tWaves } = simulateKnownSpread({ ...options, rateHz });
  const theory = theoreticalVIndex(transfer, repolarisationMs);
  if (!theory.ok) return theory;
  function estimate(correctNoise: boolean): Result<TrialEstimate> {
    const found = estimateVIndex(tWaves, rateHz, { estimator, correctNoise });
    if (!found.ok) return found;
    const interval = percentileInterval(resampleVIndex(found, 999, createRandom(1)));
    return {
      ok: true,
      vIndexMs: found.vIndexMs,
      ...interval,
      perLeadMs: found.leads.map(({ vIndexMs }) => vIndexMs),
    };
  }
  return {
    ok: true,
    leadNames: recording.leads.map(({ name }) => name),
    sThetaMs: theory.sThetaMs,
    theory: { vIndexMs: theory.vIndexMs, perLeadMs: theory.perLeadMs },
    estimate: estimate(true),
    uncorrected: estimator === "aligned" ? estimate(false) : undefined,
  };
}
