import type { Span } from "./averaging.js";
import { type InspectedLead, inspectLead, isRougherThan, roughness } from "./lead-faults.js";
import type { Recording } from "./recording.js";
import { middleValue } from "./series.js";

const chestLeads = ["V1", "V2", "V3", "V4", "V5", "V6"];
/** From this many independent leads a bad one can be rebuilt, so it pays to be stricter. */
const denseLeads = 16;
/** A lead is flat under this share of the usual lead's range. */
const flatShare = 0.02;
/** A noisy lead is this many times rougher than the usual lead, and rough beside the usual lead's range as well. */
const noisyFactor = 6;
/** The limits of roughness as shares of the usual range, and of the lead's own, which finds one that is all noise. */
const denseShares = { hiss: 0.06, ownHiss: 0.12, movement: 0.4 };
const sparseShares = { hiss: 0.15, ownHiss: 0.18, movement: 0.6 };

/**
 * The sound leads that carry independent information. Of a 12-lead ECG these are I, II and V1 to V6, in that order,
 * so that the marks do not depend on which derived leads a file stores, or where.
 */
export function markingLeads(leads: InspectedLead[]): InspectedLead[] {
  const sound = leads.filter(({ fault }) => !fault);
  const named = (names: string[]) =>
    names.map((name) => sound.find((lead) => lead.name === name)).filter((lead) => lead !== undefined);
  const standard = [...named(["I", "II", "III"]).slice(0, 2), ...named(chestLeads)];
  return standard.length >= 5 && leads.length <= 18 ? standard : sound;
}

export function isDense(leads: InspectedLead[]): boolean {
  return leads.length >= denseLeads && markingLeads(leads).length > 8;
}

/** Marks the leads whose range, in the recording or in its average beat, is next to nothing. */
export function findFlatLeads(leads: InspectedLead[], rangeOf: (lead: InspectedLead) => number): void {
  const usual = middleValue(markingLeads(leads).map(rangeOf));
  for (const lead of leads) if (!lead.fault && rangeOf(lead) <= flatShare * usual) lead.fault = "flat";
}

function findNoisyLeads(leads: InspectedLead[], rateHz: number): void {
  const reference = markingLeads(leads);
  const dense = isDense(leads);
  const rangeMv = middleValue(reference.map((lead) => lead.rangeMv));
  const shares = dense ? denseShares : sparseShares;
  const hissLimitMv = (lead: InspectedLead) => Math.min(shares.hiss * rangeMv, shares.ownHiss * lead.rangeMv);
  const checks = [
    { lagMs: 4, limitMv: hissLimitMv },
    { lagMs: 50, limitMv: () => shares.movement * rangeMv },
  ];
  for (const { lagMs, limitMv } of checks) {
    const isRough = (lead: InspectedLead, acrossMs: number) =>
      isRougherThan(lead.samplesMv, rateHz, acrossMs, limitMv(lead));
    // Hum cancels across its own period. It barely moves an integral, so it is no reason to lose one of few leads.
    const suspects = leads.filter(
      (lead) =>
        !lead.fault &&
        isRough(lead, lagMs) &&
        (dense || (isRough(lead, 1000 / 50) && isRough(lead, 1000 / 60))),
    );
    if (suspects.length === 0) continue;
    const usual = middleValue(reference.map(({ samplesMv }) => roughness(samplesMv, rateHz, lagMs)));
    for (const lead of suspects) {
      if (isRougherThan(lead.samplesMv, rateHz, lagMs, noisyFactor * usual)) lead.fault = "noisy";
    }
  }
}

/** Inspects every lead, and compares it with the others. */
export function screenLeads(recording: Recording, badLeads: string[] = []): InspectedLead[] {
  const leads = recording.leads.map((lead) => inspectLead(lead, recording.rateHz));
  const marked = new Set(badLeads.map((name) => name.toLowerCase()));
  for (const lead of leads) {
    if (marked.has(lead.name.toLowerCase())) lead.fault = "marked bad";
    else if (lead.rangeMv === 0) lead.fault ??= "flat";
  }
  findFlatLeads(leads, (lead) => lead.rangeMv);
  findNoisyLeads(leads, recording.rateHz);
  return leads;
}

/**
 * Settles what a damaged stretch costs: the lead, when it spoils over half of the beats that are left, or else
 * those beats. Returns whether each beat is spoilt.
 */
export function settleDamage(leads: InspectedLead[], beats: Span[]): boolean[] {
  const spoilt = beats.map(() => false);
  const essential = markingLeads(leads);
  for (const lead of leads) {
    if (lead.fault || lead.damage.length === 0) continue;
    const hits = beats.map((beat) => lead.damage.find(({ from, to }) => from <= beat.to && to >= beat.from));
    const left = spoilt.filter((isSpoilt) => !isSpoilt).length;
    const lost = hits.filter((hit, i) => hit && !spoilt[i]);
    // A gap in all the leads at once says nothing against any one of them.
    const isShared = lost.length < left && essential.every(({ damage }) => damage.length > 0);
    if (lost.length > left / 2 && !isShared) lead.fault = lost[0]?.fault;
    else hits.forEach((hit, i) => (spoilt[i] ||= hit !== undefined));
  }
  return spoilt;
}
