import { type Cut, type Span, averageBeats } from "./averaging.js";
import { planBaseline } from "./baseline.js";
import type { Beat, BeatAnalysis, BeatOptions } from "./beat-types.js";
import { findBeats, holdsOneBeat } from "./find-beats.js";
import type { InspectedLead } from "./lead-faults.js";
import { isInside, keysOf, manualFault, orderFault, shiftMarks } from "./manual-marks.js";
import { recordingWarnings } from "./plausibility.js";
import { gradeQuality } from "./quality.js";
import { type Recording, sampleCountOf, timeOfSample } from "./recording.js";
import { type Result, unavailable } from "../result.js";
import type { Complex } from "./rhythm.js";
import { findFlatLeads, markingLeads, screenLeads, settleDamage } from "./screening.js";
import { selectBeats } from "./selection.js";
import { rangeOf } from "./series.js";
import { markAverageBeat } from "./template.js";

const LOWEST_RATE_HZ = 80;
/** The representative beat keeps this much before its P wave or QRS onset, and after its T offset. */
const LEAD_IN_MS = 80;
const LEAD_OUT_MS = 140;
/** How far a beat is taken to reach from its QRS complex while its waves are not known. */
const NOMINAL_BEAT_MS = { from: -240, to: 460 };

function nothingSound(leads: InspectedLead[]): string | undefined {
  if (leads.some(({ fault }) => !fault)) return;
  return `every lead is ${[...new Set(leads.map(({ fault }) => fault))].join(" or ")}`;
}

/** Rejects the beats that a gap or a clipped stretch falls on, or else gives up the lead. */
function rejectDamaged(leads: InspectedLead[], complexes: Complex[], spanOf: (at: number) => Span): void {
  const normal = complexes.filter((complex) => complex.normal);
  settleDamage(
    leads,
    normal.map(({ at }) => spanOf(at)),
  ).forEach((spoilt, i) => {
    if (spoilt) normal[i].rejection = "noisy";
  });
}

function describeBeat(
  recording: Recording,
  complex: Complex,
  marks: BeatAnalysis["marks"],
  cut: Cut,
): Omit<Beat, "used"> {
  const beat: Omit<Beat, "used"> = { timeMs: timeOfSample(recording, complex.at) };
  if (complex.rejection) beat.rejection = complex.rejection;
  if (!complex.normal) return beat;
  for (const key of keysOf(marks)) if (isInside(recording, marks[key] as number)) beat[key] = marks[key];
  beat.baselineKnots = cut.knots.map(({ centre, reach }) => ({
    centreMs: timeOfSample(recording, centre),
    reachMs: (reach * 1000) / recording.rateHz,
  }));
  return beat;
}

/**
 * Finds the beats of a multi-lead recording, rejects the unfit ones, and gives the representative beat with one set
 * of marks for all leads. A single beat is a valid recording.
 */
export function analyseBeats(recording: Recording, options: BeatOptions = {}): Result<BeatAnalysis> {
  const { baseline = "tp", beat: choice = "average", manualMarks = {} } = options;
  const { rateHz } = recording;
  const perMs = rateHz / 1000;
  const sampleCount = sampleCountOf(recording);
  const manual = keysOf(manualMarks);
  if (sampleCount < 2) return unavailable("the recording has no signal");
  if (manual.length < 3 && !(rateHz >= LOWEST_RATE_HZ)) {
    return unavailable(`a sampling rate of ${rateHz} Hz is too low to mark a QRS complex`);
  }
  const leads = screenLeads(recording, options.badLeads);
  const inputFault = manualFault(recording, manualMarks) ?? nothingSound(leads);
  if (inputFault) return unavailable(inputFault);

  const found = findBeats(recording, leads, options);
  if (!found.ok) return found;
  const { complexes, marked } = found;
  const known =
    marked === undefined ? {} : shiftMarks(manualMarks, -timeOfSample(recording, complexes[marked].at));
  if (manual.length === 3 && (complexes.length === 1 || holdsOneBeat(recording, manualMarks))) {
    // A manually marked beat may be a drawn one, whose level tops are no fault.
    for (const lead of leads) lead.damage = lead.damage.filter(({ fault }) => fault === "missing");
  }
  rejectDamaged(leads, complexes, (at) => ({
    from: at + (known.qrsOnsetMs ?? NOMINAL_BEAT_MS.from) * perMs,
    to: at + (known.tOffsetMs ?? NOMINAL_BEAT_MS.to) * perMs,
  }));
  const damageFault = nothingSound(leads);
  if (damageFault) return unavailable(damageFault);

  const waves = markAverageBeat(
    markingLeads(leads).map(({ samplesMv }) => samplesMv),
    rateHz,
    found,
    known,
  );
  if (!waves.ok) return waves;
  const { endMs } = waves;
  const plan = planBaseline(found, waves, sampleCount, rateHz);
  const measured = { from: Math.ceil(waves.qrsOnsetMs * perMs - 1e-6), to: Math.floor(endMs * perMs + 1e-6) };
  const selection = selectBeats(leads, rateHz, found, plan.cuts, measured, choice);
  if (!selection.ok) return selection;

  const anchor = complexes[selection.anchor].at;
  const { qrsOnsetMs, qrsOffsetMs, t } = waves;
  const marks = shiftMarks(
    { qrsOnsetMs, qrsOffsetMs, tOffsetMs: t.ok ? t.offsetMs : undefined },
    timeOfSample(recording, anchor),
  );
  for (const key of manual) marks[key] = manualMarks[key] as number;
  const misordered = orderFault(marks, manual);
  if (misordered) return unavailable(misordered);

  const cuts = plan.cuts.map((cut) => (baseline === "none" ? { at: cut.at, knots: [] } : cut));
  const usedCuts = selection.used.map((i) => cuts[i]);
  const span = {
    from: Math.max(
      Math.floor(((waves.pOnsetMs ?? qrsOnsetMs - 120) - LEAD_IN_MS) * perMs),
      -usedCuts[usedCuts.length - 1].at,
    ),
    to: Math.min(Math.ceil((endMs + LEAD_OUT_MS) * perMs), sampleCount - 1 - usedCuts[0].at),
  };
  const samples = leads.map((lead, i) => (lead.fault ? recording.leads[i] : lead).samplesMv);
  const rows = averageBeats(samples, usedCuts, span);
  const representative = {
    rateHz,
    startMs: timeOfSample(recording, anchor + span.from),
    leads: leads.map(({ name }, i) => ({ name, samplesMv: rows[i].slice() })),
  };
  if (usedCuts.length > 1) findFlatLeads(leads, (lead) => rangeOf(rows[leads.indexOf(lead)]));

  const used = new Set(selection.used);
  const analysis = {
    beats: complexes.map((complex, i) => ({
      ...describeBeat(recording, complex, shiftMarks(marks, (complex.at - anchor) / perMs), cuts[i]),
      used: used.has(i),
    })),
    representative,
    marks,
    ...(t.ok ? {} : { tOffsetReason: t.reason }),
    manual,
    baseline: baseline === "none" ? baseline : plan.segment,
    ...(found.meanInterval ? { rrMs: found.meanInterval / perMs } : {}),
    leadFaults: leads.flatMap(({ name, fault }) => (fault ? { lead: name, fault } : [])),
    warnings: recordingWarnings(leads, representative.leads),
  };
  return {
    ok: true,
    ...analysis,
    quality: gradeQuality(analysis, { found, waves, scatter: selection.scatter }),
  };
}
