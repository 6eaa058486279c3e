import { movingAverage, resampleLeads, smoothLeads, spatialVelocity } from "./filters.js";
import { removeHum } from "./hum.js";
import type { Doubt } from "./quality.js";
import type { Marks } from "./recording.js";
import { type Result, type Unavailable, unavailable } from "../result.js";
import { indexOfMax, indexOfMin, rankedValue } from "./series.js";

export interface Waves {
  pOnsetMs?: number;
  qrsOnsetMs: number;
  qrsOffsetMs: number;
  t: { ok: true; offsetMs: number } | (Unavailable & { searchedToMs: number });
  restAfterMs?: number;
  doubts: Doubt[];
}

export interface Setting {
  centreMs: number;
  intervalMs?: number;
  nextMs?: number;
  known: Partial<Marks>;
}

export function delineate(beat: Float64Array[], rateHz: number, setting: Setting): Result<Waves> {
  const { centreMs, intervalMs, known } = setting;
  removeHum(beat, 1000 / rateHz, (centreMs * rateHz) / 1000);
  const leads = resampleLeads(beat, (2 * rateHz) / 1000);
  const centre = Math.round(centreMs / 2);
  const fast = spatialVelocity(smoothLeads(leads, 1), 1);
  const peak = indexOfMax(fast, centre - 30, centre + 30);
  const floor = rankedValue(fast, 0.25);
  let [on, off] = [peak, peak];
  while (on > 0 && fast[indexOfMax(fast, on - 5, on)] > 0.025 * fast[peak] + floor * 1.5) on--;
  while (off < fast.length - 1 && fast[indexOfMax(fast, off, off + 5)] > 0.04 * fast[peak] + floor * 1.5)
    off++;
  const slow = spatialVelocity(smoothLeads(leads, 5), 2);
  const last = Math.min(slow.length - 1, on + Math.round(Math.min(0.72 * (intervalMs ?? 900), 650) / 2));
  let end = indexOfMax(slow, off + 60, last - 10);
  const top = slow[end];
  for (let i = end; i < last && i < end + 70; i++) if (slow[i] > 0.6 * top && slow[i] > slow[i - 1]) end = i;
  while (end < last && slow[end] > 0.25 * top) end++;
  if (off - on < 12 && known.qrsOnsetMs === undefined) return unavailable("no QRS complex was found");
  const calm = movingAverage(slow, 16);
  return {
    ok: true,
    qrsOnsetMs: (known.qrsOnsetMs ?? on * 2) - centreMs,
    qrsOffsetMs: (known.qrsOffsetMs ?? off * 2) - centreMs,
    t: { ok: true, offsetMs: (known.tOffsetMs ?? end * 2) - centreMs },
    pOnsetMs: on > 110 ? on * 2 - 200 - centreMs : undefined,
    restAfterMs: 2 * indexOfMin(calm, end + 15, end + 200) - centreMs,
    doubts: [],
  };
}
