import type { Fault } from "../../src/core/errors.js";
import { isStandardLead, isTwelveLead } from "../../src/core/maps/twelve-lead.js";
import { rememberByNames } from "../../src/core/remember.js";
import { listSome } from "../../src/core/text.js";
import { limits } from "../text/limits.js";
import { calibrate, isUnused, settleUnitConflict } from "./calibrate.js";
import { fail, warn } from "./context.js";
import {
  findOtherSignals,
  isCatheter,
  isEcgName,
  isKnownLead,
  isNumberedByV,
  isOneOfTwelve,
  nameLeads,
  type LeadName,
} from "./lead-names.js";
import type { ReadContext, Selection, StoredRecording } from "./types.js";
import { isOtherQuantity, unitsPerMv } from "./units.js";

export interface ChosenLead extends Selection, LeadName {
  /** It keeps its place, but cannot be brought to mV. */
  isMissing?: boolean;
  /** The study's layout or transfer matrix lists it. */
  isListed?: boolean;
  /** `recordings.reference` names it. */
  isReference?: boolean;
  /** It is read for the reference alone. */
  isHidden?: boolean;
}

interface NamedChannel extends LeadName {
  index: number;
  label: string;
  isListed: boolean;
}

/** Beats are marked on the standard leads only in a recording of up to this many. */
const mostStandardLeads = 18;

export function requireChannelCount(context: ReadContext, count: number): void {
  if (count <= limits.channels) return;
  fail(context, { cause: `there are ${count} channels, over the limit of ${limits.channels}` });
}

const fold = (name: string): string => String(name).trim().toLowerCase();
const namesOf = (channels: LeadName[]): string =>
  listSome(
    channels.map(({ name }) => name),
    8,
  );

/** Whether `recordings.reference` is a word of its own, alone or as a list of one. */
export function referenceIs(
  { options: { reference = [] } }: ReadContext,
  word: "average" | "as-recorded",
): boolean {
  return fold(String(reference)) === word;
}

/** The leads that `recordings.reference` names, if it names any. */
export function referenceLeads(context: ReadContext): string[] {
  const isWord = referenceIs(context, "average") || referenceIs(context, "as-recorded");
  return isWord ? [] : [context.options.reference ?? []].flat();
}

/** Tells whether the study names a channel anywhere, which makes it an ECG lead whatever it is called. */
export function namedByStudy(context: ReadContext): (label: string) => boolean {
  const { leads = [], study } = context.options;
  const names = new Set([...leads, ...referenceLeads(context), ...(study?.electrodes ?? [])].map(fold));
  return (label) => names.has(fold(label));
}

function labelsOf(context: ReadContext, { channels }: StoredRecording): string[] {
  const labels = channels.map(({ label }) => label.trim().slice(0, 80));
  const { leadNames } = context.options;
  // One name for every channel, such as "ECG", names none of them.
  const isUnnamed = !labels.some(Boolean);
  const isAlike = labels.length > 1 && new Set(labels).size === 1;
  if (leadNames?.length === labels.length && (isUnnamed || isAlike)) return leadNames;
  if (!leadNames || !isUnnamed) return labels.map((label, index) => label || String(index + 1));
  return fail(context, {
    cause: `it has ${labels.length} unnamed channels, but recordings.lead_names lists ${leadNames.length}`,
    mend: "List one name for each, in the file's order.",
  });
}

function nameChannels(context: ReadContext, stored: StoredRecording): NamedChannel[] {
  const labels = labelsOf(context, stored);
  const listed = new Map(context.options.study?.electrodes.map((name) => [fold(name), name]));
  return nameLeads(labels).map((standard, index) => {
    const label = labels[index];
    const keepsLabel = listed.has(fold(label)) && listed.get(fold(label)) !== standard.name;
    const { name, isInverted }: LeadName = keepsLabel ? { name: label } : standard;
    return { name, isInverted, index, label, isListed: listed.has(fold(name)) };
  });
}

/** The channels that a key names, by repolar's name for them or by the file's. */
function find(context: ReadContext, channels: NamedChannel[], names: string[], key: string): NamedChannel[] {
  const found = names.map((wanted) => {
    const matches = [
      channels.filter(({ name }) => name === wanted),
      channels.filter(({ name, label }) => fold(name) === fold(wanted) || fold(label) === fold(wanted)),
      channels.filter(({ name, index }) => `${name} (channel ${index + 1})` === wanted),
    ].find(({ length }) => length);
    if (matches) return matches[0];
    return fail(context, {
      cause: `there is no channel "${wanted}", which recordings.${key} names`,
      mend: `Choose among its ${channels.length} channels (${namesOf(channels)}).`,
    });
  });
  return [...new Set(found)];
}

/** The channels that may be ECG leads, by their names, units and rates. */
function likelyLeads(
  context: ReadContext,
  stored: StoredRecording,
  channels: NamedChannel[],
): NamedChannel[] {
  const isOther = findOtherSignals(channels.map(({ name }) => name));
  const likely = channels.filter(({ name, index, isListed }) => {
    const { unit, rateHz = Infinity } = stored.channels[index];
    if (isListed || isKnownLead(name)) return true;
    return !isOtherQuantity(unit) && (isEcgName(name) || !(isOther[index] || rateHz < limits.lowestRateHz));
  });
  const hasOwnVoltage = likely.some(({ index }) => unitsPerMv(stored.channels[index].unit));
  return likely.filter(({ name, index, isListed }) => {
    const { unit } = stored.channels[index];
    const isDoubtful = !unitsPerMv(unit) && hasOwnVoltage && !isEcgName(name) && !isListed;
    return !isDoubtful || (!unit && context.options.unit !== undefined);
  });
}

/** Leaves out the channels that a study's maps have no use for, and that would have a say in its marks. */
function leadsToMeasure(context: ReadContext, channels: NamedChannel[]): NamedChannel[] {
  const { study } = context.options;
  const names = channels.map(({ name }) => name);
  if (!study) return channels;
  if (study.electrodes.length > 0) {
    if (!channels.some(({ isListed }) => isListed)) return channels;
    // An amplifier that needs a reference also records the inputs that are not connected.
    const isRaw = referenceLeads(context).length > 0 || referenceIs(context, "average");
    return channels.filter(
      ({ name, isListed }) => isListed || isKnownLead(name) || !(isRaw || isCatheter(name)),
    );
  }
  if (!isTwelveLead(names.filter(isStandardLead)) || isNumberedByV(names))
    return names.some(isKnownLead) ? channels.filter(({ name }) => !isCatheter(name)) : channels;
  const once = channels.filter(({ name }, at) => names.indexOf(name) === at);
  const known = once.filter(({ name }) => isKnownLead(name) || isStandardLead(name));
  return known.length <= mostStandardLeads ? known : known.filter(({ name }) => isStandardLead(name));
}

/**
 * A few channels that cannot be brought to mV do not cost the recording. Many show a fault of the whole file, which
 * a key of the study can mend.
 */
function withScales(
  context: ReadContext,
  stored: StoredRecording,
  channels: NamedChannel[],
  isNeeded: (channel: NamedChannel) => boolean,
): ChosenLead[] {
  const indices = channels.map(({ index }) => index);
  const scales = calibrate(context, stored, indices);
  const sound = channels.filter((_, at) => !("cause" in scales[at]));
  const odd = channels.filter((_, at) => "cause" in scales[at]);
  const faultOf = (channel: NamedChannel): Fault => ({
    place: `lead ${channel.name}`,
    ...(scales[channels.indexOf(channel)] as Fault),
  });
  if (odd.length && !sound.length) fail(context, faultOf(odd[0]));
  const live = odd.filter(({ index }) => !isUnused(stored, index));
  const lost = live.filter((channel) => isNeeded(channel) || isOneOfTwelve(channel.name));
  if (lost.length > channels.length / 4 || live.length > sound.length)
    fail(context, faultOf(lost[0] ?? live[0]));

  return channels.flatMap((channel, at): ChosenLead[] => {
    const scale = scales[at];
    if (!("cause" in scale)) return [Object.assign({}, channel, scale)];
    const isStandard = isOneOfTwelve(channel.name) && !sound.some(({ name }) => name === channel.name);
    const keepsPlace = isStandard || isNeeded(channel);
    const outcome = keepsPlace ? "its samples count as missing" : "the channel is not used";
    const mend = live.includes(channel) ? scale.mend : undefined;
    warn(context, { ...faultOf(channel), cause: `${scale.cause}; ${outcome}`, mend });
    return keepsPlace ? [{ ...channel, unitsPerMv: 1, isMissing: true }] : [];
  });
}

function makeNamesUnique(context: ReadContext, leads: ChosenLead[]): void {
  const taken = new Set<string>();
  for (const lead of leads) {
    const original = lead.name;
    if (taken.has(original)) {
      lead.name = `${original} (channel ${lead.index + 1})`;
      warn(context, {
        cause: `several channels are named ${original}; the later ones have their number added`,
      });
    }
    taken.add(lead.name);
  }
}

const isLimb = (name: string): boolean => /^(?:I{1,3}|aV[RLF])$/.test(name);

const selfReferred = rememberByNames((names): boolean[] => {
  const hasWilson = names.filter(isLimb).length > 1 && !isNumberedByV(names);
  return names.map(
    (name) =>
      isLimb(name) ||
      /^(?:V[XYZ]|ML(?:I{1,3}|\d)|MCL\d?)$/.test(name) ||
      (hasWilson && (isKnownLead(name) || isStandardLead(name))),
  );
});

/** The leads that have no reference of their own. A limb lead has one, and so has a chest lead beside limb leads. */
export function electrodesAmong<Lead extends LeadName & { isListed?: boolean }>(leads: Lead[]): Lead[] {
  const hasOwnReference = selfReferred(leads.map(({ name }) => name));
  return leads.filter(({ isListed }, at) => isListed || !hasOwnReference[at]);
}

/** Picks the ECG leads among a file's channels, names them and settles how each is brought to mV. */
export function chooseLeads(context: ReadContext, stored: StoredRecording): ChosenLead[] {
  const { unit, gain, leads: wanted } = context.options;
  requireChannelCount(context, stored.channels.length);
  const channels = nameChannels(context, stored);
  const likely = wanted ? find(context, channels, wanted, "leads") : likelyLeads(context, stored, channels);
  if (!likely.length) {
    fail(context, {
      cause: `there is no ECG lead${channels.length ? ` among its channels (${namesOf(channels)})` : ""}`,
      mend: channels.length
        ? "If some are ECG leads, list them in the layout or in recordings.leads (for inspect: --leads)."
        : undefined,
    });
  }
  const shown = wanted ? likely : leadsToMeasure(context, likely);
  const references =
    electrodesAmong(shown).length === 0 ? [] : find(context, channels, referenceLeads(context), "reference");
  const read = [...new Set([...shown, ...references])];
  const isNeeded = (channel: NamedChannel): boolean =>
    !!wanted || channel.isListed || references.includes(channel);
  const leads = withScales(context, stored, read, isNeeded);

  const others = wanted ? [] : channels.filter((each) => !likely.includes(each) && !read.includes(each));
  const spare = likely.filter((each) => !read.includes(each));
  if (others.length)
    warn(context, { cause: `channels that are not ECG leads are not used (${namesOf(others)})` });
  if (spare.length) {
    const kind = context.options.study?.electrodes.length
      ? "that have no place in the maps"
      : "outside the standard ECG";
    warn(context, {
      cause: `channels ${kind} are not used (${namesOf(spare)})`,
      mend: "To measure them too, list all leads in recordings.leads.",
    });
  }
  for (const lead of leads) {
    const channel = channels[lead.index];
    lead.isReference = references.includes(channel);
    // Against itself a lead is zero, which a study would take for a fault.
    const isZero = lead.isReference && references.length === 1;
    lead.isHidden = !shown.includes(channel) || (isZero && !!context.options.study && !lead.isListed);
    if (lead.isInverted)
      warn(context, {
        cause: `the channel ${channel.label} is read as ${lead.name}, with its sign reversed`,
      });
  }
  const scaled = leads.filter(({ isMissing }) => !isMissing);
  if (gain !== undefined && scaled.some((lead) => lead.gain === undefined)) {
    warn(context, {
      cause: "the setting recordings.gain is not used, because the values are already in a unit of voltage",
    });
  }
  const studyUnit = unitsPerMv(unit);
  if (studyUnit) settleUnitConflict(context, stored, scaled, studyUnit);
  makeNamesUnique(context, leads);
  return leads;
}
