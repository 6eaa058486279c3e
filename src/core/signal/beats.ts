import { inWorkspace } from "../kernel/workspace.js";
import { planBaseline } from "./baseline.js";
import type { BeatAnalysis, BeatOptions } from "./beat-types.js";
import { undoExchanges } from "./exchanges.js";
import { type FoundBeats, findBeats } from "./find-beats.js";
import { raiseFlags } from "./flags.js";
import type { InspectedLead } from "./lead-faults.js";
import { keysOf, manualFault, orderFault, shiftMarks } from "./manual-marks.js";
import { recordingWarnings } from "./plausibility.js";
import { gradeQuality } from "./quality.js";
import { type Marks, type Recording, sampleCountOf, timeOfSample } from "./recording.js";
import { describeBeat, representativeBeat } from "./representative.js";
import { type Result, unavailable } from "../result.js";
import { findFlatLeads, markingLeads, screenLeads, settleDamage } from "./screening.js";
import { selectBeats } from "./selection.js";
import { rangeOf } from "./series.js";
import { markAverageBeat } from "./template.js";

const lowestRateHz = 80;
/** How far a beat is taken to reach from its QRS complex while its waves are not known. */
const nominalBeatMs = { from: -240, to: 460 };

function nothingSound(leads: InspectedLead[]): string | undefined {
  if (leads.some(({ fault }) => !fault)) return;
  return `every lead is ${[...new Set(leads.map(({ fault }) => fault))].join(" or ")}`;
}

/** Rejects the beats that a gap or a clipped stretch falls on, or else gives up the lead. */
function rejectDamaged(
  leads: InspectedLead[],
  { complexes }: FoundBeats,
  known: Partial<Marks>,
  perMs: number,
): void {
  const lone = complexes.length === 1 && keysOf(known).length === 3;
  // A lone beat with all its marks may be a drawn one, whose level stretches are no fault.
  if (lone) for (const lead of leads) lead.damage = lead.damage.filter(({ fault }) => fault === "missing");
  const from = (lone ? (known.qrsOnsetMs ?? 0) : nominalBeatMs.from) * perMs;
  const to = (known.tOffsetMs ?? nominalBeatMs.to) * perMs;
  const normal = complexes.filter((complex) => complex.normal);
  const spoilt = settleDamage(
    leads,
    normal.map(({ at }) => ({ from: at + from, to: at + to })),
  );
  for (const [i, complex] of normal.entries()) if (spoilt[i]) complex.rejection = "noisy";
}

function analyseLeads(
  recording: Recording,
  leads: InspectedLead[],
  options: BeatOptions,
): Result<BeatAnalysis> {
  const { baseline = "tp", beat: choice = "average", manualMarks = {} } = options;
  const { rateHz } = recording;
  const perMs = rateHz / 1000;
  const manual = keysOf(manualMarks);

  const found = findBeats(recording, leads, options);
  if (!found.ok) return found;
  const { complexes, marked } = found;
  const known =
    marked === undefined ? {} : shiftMarks(manualMarks, -timeOfSample(recording, complexes[marked].at));
  rejectDamaged(leads, found, known, perMs);
  const damageFault = nothingSound(leads);
  if (damageFault) return unavailable(damageFault);

  const marking = markingLeads(leads);
  const waves = markAverageBeat(
    marking.map(({ samplesMv }) => samplesMv),
    rateHz,
    found,
    known,
  );
  if (!waves.ok) return waves;
  const plan = planBaseline(found, waves, sampleCountOf(recording), rateHz);
  const selection = selectBeats(leads, rateHz, found, plan.cuts, waves, choice);
  // A lead that has only now proved faulty has had a say in all of the above.
  if (marking.some(({ fault }) => fault)) return analyseLeads(recording, leads, options);
  if (!selection.ok) return selection;

  const anchor = complexes[selection.anchor].at;
  const { qrsOnsetMs, qrsOffsetMs, t } = waves;
  const relative = { qrsOnsetMs, qrsOffsetMs, tOffsetMs: t.ok ? t.offsetMs : undefined };
  const marks = shiftMarks(relative, timeOfSample(recording, anchor));
  for (const key of manual) marks[key] = manualMarks[key] as number;
  const misordered = orderFault(marks, manual);
  if (misordered) return unavailable(misordered);

  const cuts = plan.cuts.map((cut) => (baseline === "none" ? { at: cut.at, knots: [] } : cut));
  const representative = representativeBeat(
    recording,
    leads,
    selection.used.map((i) => cuts[i]),
    anchor,
    waves,
  );
  // Averaging takes away the noise that hid a dead lead.
  if (selection.used.length > 1)
    findFlatLeads(leads, (lead) => rangeOf(representative.leads[leads.indexOf(lead)].samplesMv));

  const { raised, exchanges } = raiseFlags(marking, rateHz, found, waves);
  const used = new Set(selection.used);
  const analysis = {
    beats: complexes.map((complex, i) =>
      describeBeat(
        recording,
        complex,
        cuts[i],
        shiftMarks(marks, (complex.at - anchor) / perMs),
        used.has(i),
      ),
    ),
    representative,
    marks,
    ...(t.ok ? {} : { tOffsetReason: t.reason }),
    manual,
    baseline: baseline === "none" ? baseline : plan.segment,
    ...(found.meanInterval ? { rrMs: found.meanInterval / perMs } : {}),
    leadFaults: leads.flatMap(({ name, fault }) => (fault ? { lead: name, fault } : [])),
    exchanges,
    undone: options.undo ?? [],
    warnings: recordingWarnings(leads, representative.leads),
  };
  return {
    ok: true,
    ...analysis,
    quality: gradeQuality(analysis, { found, waves, selection, raised }),
  };
}

/**
 * Finds the beats of a multi-lead recording, rejects the unfit ones, and gives the representative beat with one set
 * of marks for all leads. A single beat is a valid recording.
 */
export function analyseBeats(recorded: Recording, options: BeatOptions = {}): Result<BeatAnalysis> {
  const { manualMarks = {}, badLeads, undo = [] } = options;
  const recording = undoExchanges(recorded, undo);
  if (!recording.ok) return recording;
  if (sampleCountOf(recording) < 2) return unavailable("the recording has no signal");
  if (keysOf(manualMarks).length < 3 && !(recording.rateHz >= lowestRateHz)) {
    return unavailable(`a sampling rate of ${recording.rateHz} Hz is too low to mark a QRS complex`);
  }
  return inWorkspace(() => {
    const leads = screenLeads(recording, badLeads);
    const fault = manualFault(recording, manualMarks) ?? nothingSound(leads);
    return fault ? unavailable(fault) : analyseLeads(recording, leads, options);
  });
}
