import { percent } from "../text.js";
import type { BeatAnalysis, Flag, Quality } from "./beat-types.js";
import type { Waves } from "./delineation.js";
import { electrodesOf } from "./exchanges.js";
import type { FoundBeats } from "./find-beats.js";
import type { Flagging } from "./flags.js";
import { roughness } from "./lead-faults.js";
import type { Selection } from "./selection.js";

/** Doubts that weigh this much in all make the grade fair, and poor. */
const fair = 1;
const poor = 3;
/** The median size of the second difference of white noise, in standard deviations. */
const roughnessPerSd = 0.6745 * Math.sqrt(6);

/** Something that lowers trust in a result. */
type Doubt = [weight: number, reason: string];
type Ungraded = Omit<BeatAnalysis, "quality">;

interface Evidence {
  found: FoundBeats;
  waves: Waves;
  selection: Selection;
  raised: Flagging["raised"];
}

/** Wrong wiring spoils every map, however clean the signal is. */
const weightOf = (flag: Flag): number => (flag === "swapped-electrodes" || flag === "inverted" ? poor : fair);

/** The load is the weight of all doubts, plus less than the lightest one for noise. */
function gradeOf(load: number): Pick<Quality, "grade" | "score"> {
  // A load that is worked back from a score may fall a hair short.
  const reaches = (bound: number): boolean => load > bound - 1e-9;
  return { grade: reaches(poor) ? "poor" : reaches(fair) ? "fair" : "good", score: 1 / (1 + load / 2) };
}

/** A grade lowered by a flag that the beats alone do not show. Ready-made maps have no grade to start from. */
export function withFlag(quality: Quality | undefined, flag: Flag, note: string): Quality {
  const { score = 1, reasons = [], flags = [] } = quality ?? {};
  return {
    ...gradeOf(2 / score - 2 + weightOf(flag)),
    reasons: weightOf(flag) === poor ? [note, ...reasons] : [...reasons, note],
    flags: [...new Set([...flags, flag])],
  };
}

function* flagDoubts({ undone }: Ungraded, { raised }: Evidence): Iterable<Doubt> {
  for (const { flag, note } of raised) yield [weightOf(flag), note];
  for (const exchange of undone) {
    const what =
      exchange === "inverted" ? "every lead was inverted" : `${electrodesOf(exchange)} were exchanged`;
    yield [0, `${what} on request`];
  }
}

function* markDoubts({ marks, rrMs, tOffsetReason }: Ungraded, { waves, found }: Evidence): Iterable<Doubt> {
  if (found.marksMissBeats) yield [poor, "the manual marks do not fit any detected beat"];
  if (waves.indistinct.includes("QRS")) yield [fair, "the edges of the QRS complex are indistinct"];
  if (marks.tOffsetMs === undefined) return yield [poor, `the T offset is not measurable: ${tOffsetReason}`];
  if (waves.indistinct.includes("T")) yield [fair, "the end of the T wave is indistinct"];
  const tShare = waves.tHeightMv / waves.qrsHeightMv;
  if (tShare < 0.06) yield [fair, `the T wave is low (${percent(tShare)} of the QRS height)`];
  const qtMs = marks.tOffsetMs - marks.qrsOnsetMs;
  const correctedMs = qtMs / Math.cbrt(Math.min(rrMs ?? 1000, 1300) / 1000);
  if (correctedMs < (rrMs ? 330 : 270) || correctedMs > 510) {
    yield [fair, `the QT interval is unusual (${Math.round(qtMs)} ms)`];
  }
}

function* beatDoubts({ beats, baseline, rrMs }: Ungraded, { found, raised }: Evidence): Iterable<Doubt> {
  const whole = beats.filter(({ rejection }) => rejection !== "cut off");
  const fit = whole.filter(({ rejection }) => !rejection).length;
  const ectopic = whole.filter(({ rejection }) => rejection === "ectopic").length;
  if (fit < 0.6 * whole.length) {
    yield [
      fit < 3 && whole.length >= 6 ? poor : fair,
      `only ${fit} of ${whole.length} beats can be measured`,
    ];
  }
  if (ectopic > 0.2 * whole.length) yield [fair, `${ectopic} of ${whole.length} beats are ectopic`];
  const unfit = beats.find(({ used, rejection }) => used && rejection);
  if (unfit) yield [poor, `the measured beat is ${unfit.rejection}`];
  const isExplained = raised.some(({ flag }) => flag === "fibrillation-or-flutter");
  if (found.irregular && !isExplained) yield [fair, "the rhythm is irregular"];
  if (!rrMs && whole.length > 2)
    yield [fair, "no two normal beats are consecutive, so there is no RR interval"];
  if (baseline === "pq")
    yield [fair, "no TP segment was found before the beat, so the PQ segment is the baseline"];
  if (baseline !== "none" && beats.some(({ used, baselineKnots }) => used && baselineKnots?.length === 1)) {
    yield [fair / 2, "there is a flat segment on only one side of the beat, so drift is not removed"];
  }
}

function* leadDoubts(
  { leadFaults, representative, warnings }: Ungraded,
  { selection }: Evidence,
): Iterable<Doubt> {
  const share = leadFaults.length / representative.leads.length;
  const list = leadFaults.slice(0, 5).map(({ lead, fault }) => `lead ${lead} is ${fault}`);
  if (leadFaults.length > 5) list.push(`and ${leadFaults.length - 5} more are faulty`);
  if (share > 0) yield [share > 0.2 ? poor : share > 0.05 ? fair : fair / 2, list.join(", ")];
  if (selection.restlessLead) yield [fair, `lead ${selection.restlessLead} changes from beat to beat`];
  if (warnings.some((warning) => warning.includes("recordings.gain"))) {
    yield [poor, "the leads seem wrongly scaled or labelled"];
  }
}

/** What is left in the representative beat of fast noise and of differences between beats, beside its T wave. */
function noiseShares({ representative, leadFaults, beats }: Ungraded, { waves, selection }: Evidence) {
  const sound = representative.leads.filter(({ name }) => !leadFaults.some(({ lead }) => lead === name));
  const some = sound.filter((_, i) => i % Math.ceil(sound.length / 16) === 0);
  const power = some.reduce((sum, lead) => sum + roughness(lead.samplesMv, representative.rateHz, 4) ** 2, 0);
  const distances = selection.scatter?.distancesMv ?? [0];
  const spreadMv = Math.sqrt(distances.reduce((sum, distance) => sum + distance ** 2, 0) / distances.length);
  const scaleMv = Math.max(waves.tHeightMv, 0.06 * waves.qrsHeightMv);
  return {
    hiss: Math.sqrt(power / some.length) / roughnessPerSd / scaleMv || 0,
    wander: spreadMv / Math.sqrt(beats.filter(({ used }) => used).length) / scaleMv || 0,
  };
}

/** Grades a result, so that an analyst knows which few to review. The grade never changes a number. */
export function gradeQuality(analysis: Ungraded, evidence: Evidence): Quality {
  const doubts = [
    ...flagDoubts(analysis, evidence),
    ...markDoubts(analysis, evidence),
    ...beatDoubts(analysis, evidence),
    ...leadDoubts(analysis, evidence),
  ];
  const { hiss, wander } = noiseShares(analysis, evidence);
  if (hiss > 0.1)
    doubts.push([hiss > 0.3 ? poor : fair, `noise or hum is ${percent(hiss)} of the T wave's height`]);
  if (wander > 0.2) {
    const reason = `differences between beats leave an error of ${percent(wander)} of the T wave's height`;
    doubts.push([wander > 0.5 ? poor : fair, reason]);
  }
  const weight = doubts.reduce((sum, [own]) => sum + own, 0);
  return {
    // Noise orders the subjects that share their doubts, and never lifts one over a grade.
    ...gradeOf(weight + Math.min(0.49, hiss + wander)),
    reasons: doubts.sort(([a], [b]) => b - a).map(([, reason]) => reason),
    flags: evidence.raised.map(({ flag }) => flag),
  };
}
