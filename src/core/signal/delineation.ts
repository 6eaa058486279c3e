import { resampleLeads } from "./filters.js";
import { removeHum } from "./hum.js";
import { findPOnset } from "./p-onset.js";
import { fastView, markQrs } from "./qrs-marks.js";
import type { Marks } from "./recording.js";
import { type Result, unavailable } from "../result.js";
import { clamp } from "./series.js";
import { findRest, slowView, wideningOf } from "./slow-view.js";
import { markTOffset } from "./t-offset.js";
import { stepMs, heightAboveChord } from "./wave-tools.js";

/** Without a T wave, a beat is taken to last this long from its QRS offset, or half its interval if that is less. */
const nominalSttMs = 300;
const longestTailMs = 30;
/** Limits of Fridericia's corrected QT. The most extreme that hearts reach is believed only of a distinct T wave. */
const possibleQtcMs = { distinct: [220, 750], indistinct: [280, 600] };
/** The ventricles cannot fill in less than the rest of the cycle. */
const longestQtShare = 0.85;

/** Times are counted from the sample on which beats are aligned. */
export interface Waves {
  pOnsetMs?: number;
  qrsOnsetMs: number;
  qrsOffsetMs: number;
  t: Result<{ offsetMs: number }>;
  /** The T offset, or where it would be expected. */
  endMs: number;
  /** From when the leads may be at rest: a manual T offset may leave a little of the wave outside. */
  restFromMs: number;
  /** The middle of the calmest stretch after that. */
  restAfterMs: number;
  /** The RMS heights over the leads. */
  qrsHeightMv: number;
  tHeightMv: number;
  /** The detected edges that are hard to place. */
  indistinct: ("QRS" | "T")[];
  /** The beat that was marked, without hum and at the marking step, and the time from its start to the aligned sample. */
  average: { leads: Float64Array[]; centreMs: number };
}

export interface BeatSetting {
  /** The time from the beat's first sample to the one on which beats are aligned. */
  centreMs: number;
  /** The times from the QRS complex before, and to the one after, where there is one. */
  previousMs?: number;
  nextMs?: number;
  /** The mean interval between normal beats, if there is one. */
  rrMs?: number;
  /** Manual marks, counted like the result. */
  known: Partial<Marks>;
}

function withoutDrift(leads: Float64Array[], from: number, to: number): Float64Array[] {
  return leads.map((lead) => lead.map((value, i) => value - (i * (lead[to] - lead[from])) / (to - from)));
}

function isPossibleQt(qtMs: number, qrsMs: number, rrMs: number, distinct: boolean): boolean {
  const [least, most] = possibleQtcMs[distinct ? "distinct" : "indistinct"];
  const ownMs = qtMs - wideningOf(qrsMs);
  const correctedMs = ownMs / Math.cbrt(Math.min(rrMs, 1500) / 1000);
  return correctedMs >= least && correctedMs <= most && ownMs <= longestQtShare * rrMs;
}

/** Marks the waves of one beat, which it may alter. With all three marks known it cannot fail. */
export function delineate(beat: Float64Array[], rateHz: number, setting: BeatSetting): Result<Waves> {
  const { centreMs, previousMs, nextMs, rrMs, known } = setting;
  removeHum(beat, 1000 / rateHz, (centreMs * rateHz) / 1000);
  const leads = resampleLeads(beat, (stepMs * rateHz) / 1000);
  const last = leads[0].length - 1;
  const indexOf = (timeMs: number) => clamp((centreMs + timeMs) / stepMs, 0, last);
  const timeOf = (index: number) => index * stepMs - centreMs;
  const centre = Math.round(indexOf(0));
  const indistinct: Waves["indistinct"] = [];

  const fast = fastView(leads, centre);
  let { qrsOnsetMs, qrsOffsetMs } = known;
  if (qrsOnsetMs === undefined || qrsOffsetMs === undefined) {
    const detected = markQrs(leads, fast, centre);
    if (!detected.ok) return detected;
    qrsOnsetMs ??= timeOf(detected.onset);
    qrsOffsetMs ??= timeOf(detected.offset);
    if (!detected.distinct) indistinct.push("QRS");
  }
  const qrs = { onset: indexOf(qrsOnsetMs), offset: indexOf(qrsOffsetMs) };
  const heightOf = (from: number, to: number) => heightAboveChord(leads, Math.round(from), Math.round(to));
  const qrsHeightMv = heightOf(qrs.onset, qrs.offset);

  let slow = slowView(leads, qrs, nextMs);
  if (nextMs === undefined && known.tOffsetMs === undefined) {
    // A lone beat had no neighbours by which to take out its drift, which would hide the end of its T wave.
    const rough = markTOffset(slow, qrsHeightMv);
    const rest = rough.ok ? findRest(slow, rough.offset) : Infinity;
    if (rest <= last) slow = slowView(withoutDrift(leads, Math.round(qrs.onset), rest), qrs);
  }
  let t: Waves["t"];
  if (known.tOffsetMs === undefined) {
    const detected = markTOffset(slow, qrsHeightMv);
    t = detected.ok ? { ok: true, offsetMs: timeOf(detected.offset) } : detected;
    if (detected.ok && rrMs) {
      const qtMs = timeOf(detected.offset) - qrsOnsetMs;
      if (!isPossibleQt(qtMs, qrsOffsetMs - qrsOnsetMs, rrMs, detected.distinct)) {
        t = unavailable(`the detected QT interval is impossible at an RR interval of ${Math.round(rrMs)} ms`);
      }
    }
    if (detected.ok && !detected.distinct) indistinct.push("T");
  } else {
    t = { ok: true, offsetMs: known.tOffsetMs };
  }
  const nominalEndMs = qrsOffsetMs + Math.min(nominalSttMs, (nextMs ?? Infinity) / 2);
  const endMs = t.ok ? t.offsetMs : timeOf(indexOf(nominalEndMs));

  const tail = known.tOffsetMs !== undefined && nextMs ? markTOffset(slow, qrsHeightMv) : undefined;
  const restFromMs = tail?.ok ? clamp(timeOf(tail.offset), endMs, endMs + longestTailMs) : endMs;
  const pOnset = findPOnset(fast, indexOf(restFromMs - (previousMs ?? nextMs ?? Infinity)), qrs.onset);
  return {
    ok: true,
    pOnsetMs: pOnset === undefined ? undefined : timeOf(pOnset),
    qrsOnsetMs,
    qrsOffsetMs,
    t,
    endMs,
    restFromMs,
    restAfterMs: timeOf(findRest(slow, indexOf(endMs))),
    qrsHeightMv,
    tHeightMv: heightOf(qrs.offset, indexOf(endMs)),
    indistinct,
    average: { leads, centreMs },
  };
}
