import { findAtrialArrhythmia } from "./atrial-rhythm.js";
import { outlineOf } from "./beat-outline.js";
import type { Flag } from "./beat-types.js";
import type { Waves } from "./delineation.js";
import { type Exchange, electrodesOf } from "./exchanges.js";
import type { FoundBeats } from "./find-beats.js";
import { findExchanges } from "./find-exchanges.js";
import { isPaced } from "./pacing.js";
import type { Lead } from "./recording.js";

/** The usual bound of bundle branch block in adults. */
const wideQrsMs = 120;
const lowRateHz = 250;
const atrialNotes = {
  fibrillation: "the rhythm is irregular and has no steady P wave, as in atrial fibrillation or flutter",
  flutter: "regular waves continue between the beats, as in atrial flutter",
};

export interface Flagging {
  raised: { flag: Flag; note: string }[];
  exchanges: Exchange[];
}

/** Looks for what makes a recording unlike those that the indices were made for. `marking` are the leads of `waves`. */
export function raiseFlags(marking: Lead[], rateHz: number, found: FoundBeats, waves: Waves): Flagging {
  const { activity, complexes } = found;
  const qrsMs = Math.round(waves.qrsOffsetMs - waves.qrsOnsetMs);
  const names = marking.map(({ name }) => name);
  const outline = outlineOf(waves, names);
  const exchanges = outline ? findExchanges(outline, qrsMs >= wideQrsMs) : [];
  const raised: Flagging["raised"] = [];
  const raise = (flag: Flag, note: string) => raised.push({ flag, note });

  const pairs = exchanges.filter((exchange) => exchange !== "inverted");
  if (pairs.length > 0)
    raise("swapped-electrodes", `${pairs.map(electrodesOf).join(", and ")} seem to be exchanged`);
  if (exchanges.includes("inverted")) raise("inverted", "every lead seems to be upside down");
  const atrial = activity && findAtrialArrhythmia(activity, complexes, waves);
  if (atrial) raise("fibrillation-or-flutter", atrialNotes[atrial]);
  const samples = marking.map(({ samplesMv }) => samplesMv);
  if (isPaced(samples, rateHz, complexes, waves.qrsOnsetMs))
    raise("paced", "beats follow sharp spikes, as from a pacemaker");
  if (qrsMs >= wideQrsMs) raise("wide-qrs", `the QRS complex is wide (${qrsMs} ms)`);
  // A rate worked out from a column of rounded times may fall a hair short.
  if (Math.round(rateHz) < lowRateHz) {
    raise(
      "low-rate",
      `the sampling rate is only ${Math.round(rateHz)} Hz, so the marks and the QRS maps are coarse`,
    );
  }
  return { raised, exchanges };
}
