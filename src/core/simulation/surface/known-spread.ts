import type { TWave } from "../../indices/v-index/arrays.js";
import { createRandom } from "../../random.js";
import type { Recording } from "../../signal/recording.js";
import { addWhiteNoise } from "./noise.js";
import { synthesiseEcg } from "./synthesis.js";
import { activationTimes, repolarisationDelays, sinusFoci, typicalPattern } from "./timing.js";
import { eightLeadTorso, type Torso } from "./torso.js";
import { add } from "./vector.js";
import { buildVentricles, transferMatrix, typicalHeart } from "./ventricles.js";

export interface KnownSpreadOptions {
  /** The RMS of the mean repolarisation delays. */
  sThetaMs: number;
  /** The SD of each node's independent fluctuation from beat to beat. Default 1. */
  sigmaPhiMs?: number;
  /** The SD of a shift of the whole T wave from beat to beat. Default 0. */
  jitterMs?: number;
  /** The SD of white noise at 1,000 Hz; other rates get the same density. Default 0. */
  noiseMv?: number;
  /** Default 100. */
  beats?: number;
  /** Default 500. */
  rateHz?: number;
  /** Draws the heart's position, its pattern of delays and all fluctuations. Default 1. */
  seed?: number;
}

/** A synthetic ECG with all that went into it. */
export interface KnownSpreadEcg {
  recording: Recording;
  transfer: Float64Array[];
  /** For each beat, every node's time. */
  repolarisationMs: Float64Array[];
  /** The T waves, cut out at the true times. */
  tWaves: TWave[];
}

const rrMs = 1000;
const firstBeatMs = 400;
const meanRepolarisationMs = 360;
let torso: Torso | undefined;

/** Leads I, II and V1 to V6 of a surface source at 60 beats a minute, with a chosen spread of repolarisation. */
export function simulateKnownSpread({
  sThetaMs,
  sigmaPhiMs = 1,
  jitterMs = 0,
  noiseMv = 0,
  beats = 100,
  rateHz = 500,
  seed = 1,
}: KnownSpreadOptions): KnownSpreadEcg {
  torso ??= eightLeadTorso();
  const random = createRandom(seed);
  const tilt = (): number => random.normal(0, 0.1);
  const axis = add(typicalHeart.axis, [tilt(), tilt(), tilt()]);
  const ventricles = buildVentricles({ ...typicalHeart, axis, rollRad: 2 * tilt() });
  const transfer = transferMatrix(torso, ventricles.nodes);
  const activationMs = activationTimes(ventricles, sinusFoci, 1.3);
  const pattern = repolarisationDelays(ventricles.nodes, activationMs, typicalPattern, random);
  const stretch =
    sThetaMs / Math.sqrt(pattern.reduce((sum, delay) => sum + delay * delay, 0) / pattern.length);

  const startsMs = Array.from({ length: beats }, (_, beat) => firstBeatMs + beat * rrMs);
  const sourceBeats = startsMs.map((startMs) => {
    const meanMs = startMs + meanRepolarisationMs + random.normal(0, jitterMs);
    return {
      activationMs: activationMs.map((timeMs) => startMs + timeMs),
      repolarisationMs: pattern.map((delayMs) => meanMs + stretch * delayMs + random.normal(0, sigmaPhiMs)),
    };
  });
  const recording = synthesiseEcg(
    { leadNames: torso.leadNames, transfer },
    { beats: sourceBeats },
    { rateHz, durationMs: firstBeatMs + beats * rrMs },
  );
  if (noiseMv > 0) {
    for (const { samplesMv } of recording.leads)
      addWhiteNoise(samplesMv, noiseMv * Math.sqrt(rateHz / 1000), random);
  }

  const inSamples = (timeMs: number): number => Math.round((timeMs * rateHz) / 1000);
  const [from, to] = [inSamples(100), inSamples(meanRepolarisationMs + 90 + 2 * sThetaMs)];
  const tWaves = startsMs.map((startMs) =>
    recording.leads.map(({ samplesMv }) =>
      samplesMv.subarray(inSamples(startMs) + from, inSamples(startMs) + to),
    ),
  );
  return { recording, transfer, tWaves, repolarisationMs: sourceBeats.map((beat) => beat.repolarisationMs) };
}
