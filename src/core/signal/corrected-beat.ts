import { averageBeats } from "./averaging.js";
import type { BeatAnalysis } from "./beat-types.js";
import { type Recording, sampleCountOf, sampleOfTime, timeOfSample } from "./recording.js";
import { type Result, unavailable } from "../result.js";

/**
 * One beat of an analysed recording, unfiltered and less its baseline, from its QRS onset to its T offset with
 * `marginMs` either side where the recording has it. `index` counts `analysis.beats` from 0.
 */
export function correctedBeat(
  recording: Recording,
  analysis: BeatAnalysis,
  index: number,
  marginMs = 60,
): Result<Recording> {
  const beat = analysis.beats[index];
  if (!beat) return unavailable(`there is no beat ${index + 1}`);
  const { qrsOnsetMs, tOffsetMs, baselineKnots = [] } = beat;
  if (qrsOnsetMs === undefined || tOffsetMs === undefined) {
    return unavailable(
      `beat ${index + 1} ${beat.rejection ? `is ${beat.rejection}` : "has no measurable T wave"}`,
    );
  }
  const sampleAt = (timeMs: number) => Math.round(sampleOfTime(recording, timeMs));
  const from = Math.max(0, sampleAt(qrsOnsetMs - marginMs) - 1);
  const to = Math.min(sampleCountOf(recording) - 1, sampleAt(tOffsetMs + marginMs) + 1);
  const knots = baselineKnots.map(({ centreMs, reachMs }) => ({
    centre: sampleAt(centreMs),
    reach: Math.round((reachMs * recording.rateHz) / 1000),
  }));
  const rows = averageBeats(
    recording.leads.map(({ samplesMv }) => samplesMv),
    [{ at: 0, knots }],
    { from, to },
  );
  const leads = recording.leads.map(({ name }, i) => ({ name, samplesMv: rows[i] }));
  return { ok: true, rateHz: recording.rateHz, startMs: timeOfSample(recording, from), leads };
}
