/** `recordings.reference`: the potential that is subtracted from every electrode's. */
import { leadsAfter } from "../../src/core/signal/exchanges.js";
import { inspectLead, type InspectedLead } from "../../src/core/signal/lead-faults.js";
import type { Lead, Recording } from "../../src/core/signal/recording.js";
import { findFlatLeads, screenLeads } from "../../src/core/signal/screening.js";
import { middleValue } from "../../src/core/signal/series.js";
import { list, listSome, plural } from "../../src/core/text.js";
import { electrodesAmong, referenceIs, referenceLeads, type ChosenLead } from "./choose-leads.js";
import { fail, warn } from "./context.js";
import type { ReadContext, RecordingFile } from "./types.js";

interface Plan {
  /** The leads from which the reference is subtracted, and those that form it. */
  electrodes: string[];
  members: string[];
  bad: string[];
}

export const biosemiReference = "the recorder's common-mode electrode";

const averageOf = (count: number): string => `the average of ${count} electrodes`;

/** Leads that add up to nothing are against their own average, though their file does not say so. */
export function evidentReference(leads: Lead[]): string | undefined {
  if (leads.length < 8) return undefined;
  let [common, total] = [0, 0];
  for (let i = 0; i < leads[0].samplesMv.length; i++) {
    let sum = 0;
    for (const { samplesMv } of leads) {
      sum += samplesMv[i];
      total += samplesMv[i] ** 2;
    }
    common += sum ** 2 / leads.length;
  }
  return Math.sqrt(common / total) < 0.005 ? averageOf(leads.length) : undefined;
}

/** Faults cannot be told in a shorter stretch. */
const shortestJudgedS = 10;
/** A very noisy lead spreads through the first average, and can hide a less noisy one. */
const mostRounds = 3;

const namesOf = (leads: { name: string }[]): string[] => leads.map(({ name }) => name);
const damagedCount = ({ damage }: InspectedLead): number =>
  damage.reduce((count, { from, to }) => count + to - from + 1, 0);

function subtractMean(members: Lead[], targets: Lead[]): void {
  const sum = new Float64Array(members[0].samplesMv.length);
  for (const { samplesMv } of members) for (let i = 0; i < sum.length; i++) sum[i] += samplesMv[i];
  for (let i = 0; i < sum.length; i++) sum[i] /= members.length;
  for (const { samplesMv } of targets) for (let i = 0; i < sum.length; i++) samplesMv[i] -= sum[i];
}

/**
 * Once a reference is subtracted, a dead or clipped lead looks alive. So a dead one is left as it is, and the
 * stuck and clipped stretches of the others become missing samples.
 */
function inspect(electrodes: Lead[], rateHz: number): InspectedLead[] {
  const inspected = electrodes.map((lead) => inspectLead(lead, rateHz));
  for (const lead of inspected) if (lead.rangeMv === 0) lead.fault ??= "flat";
  findFlatLeads(inspected, ({ rangeMv }) => rangeMv);
  for (const { fault, damage, samplesMv } of inspected) {
    if (fault === "missing") samplesMv.fill(NaN);
    else if (!fault) for (const { from, to } of damage) samplesMv.fill(NaN, from, to + 1);
  }
  return inspected;
}

function subtractAverage(context: ReadContext, leads: InspectedLead[], rateHz: number, plan: Plan): void {
  const alive = leads.filter(({ fault }) => !fault);
  const candidates = alive.filter(({ name }) => plan.members.includes(name) && !plan.bad.includes(name));
  // A gap in most leads at once says nothing against any one of them.
  const usualLoss = middleValue(candidates.map(damagedCount));
  let members = candidates.filter((lead) => damagedCount(lead) <= usualLoss);
  if (members.length < 2) {
    // The electrodes may be off in only this part of a long recording.
    for (const { samplesMv } of alive) samplesMv.fill(NaN);
    return warn(context, {
      cause: "where fewer than two electrodes are sound, there is no average to subtract",
    });
  }
  subtractMean(members, alive);
  for (let round = 0; round < mostRounds; round++) {
    const screened = screenLeads({ rateHz, startMs: 0, leads: members });
    const quiet = members.filter((_, at) => screened[at].fault !== "noisy");
    if (quiet.length === members.length || quiet.length < 2) break;
    subtractMean((members = quiet), alive);
  }
  const left = plan.members.filter((name) => !members.some((member) => member.name === name));
  if (left.length)
    warn(context, { cause: `the average reference leaves out faulty leads (${listSome(left)})` });
}

function subtractNamed(context: ReadContext, leads: InspectedLead[], isWhole: boolean, plan: Plan): void {
  const members = leads.filter(({ name }) => plan.members.includes(name));
  const alive = leads.filter(({ fault }) => !fault);
  const mend = "Name sound leads in recordings.reference, or set it to average.";
  for (const { name, fault } of alive.length ? members : []) {
    const say = (report: typeof warn, state: string): void =>
      report(context, { place: `lead ${name}`, cause: `it is part of the reference, but is ${state}`, mend });
    if (plan.bad.includes(name)) say(fail, "marked bad");
    else if (fault === "missing") say(isWhole ? fail : warn, isWhole ? "missing" : "missing for a time");
    else if (fault) say(warn, "flat, which is right only if the file was recorded against it");
  }
  subtractMean(members, [...new Set([...alive, ...members])]);
}

/** The reference that every label ends in, as in "E12-WCT". */
function statedReference(names: string[]): string | undefined {
  const endings = new Set(
    names.map((name) => /\w ?- ?(WCT|CMS|AVG|AVE?|CAR|RA|LA|LL|RL)$/i.exec(name)?.[1].toUpperCase()),
  );
  const [ending] = endings;
  return ending && endings.size === 1 ? `${ending}, as the leads' names state` : undefined;
}

function asRecorded(context: ReadContext, file: RecordingFile, electrodes: string[]): RecordingFile {
  const stated = statedReference(electrodes);
  if (stated) return { ...file, reference: stated };
  if (!file.format.startsWith("BDF") || context.options.reference !== undefined) return file;
  warn(context, {
    cause:
      "no reference is stated, and a raw BioSemi file is recorded against one electrode, which changes every map",
    mend: "Set recordings.reference to the limb electrodes, to average, or to as-recorded (for inspect: --reference).",
  });
  return { ...file, reference: biosemiReference };
}

/** The recording against the reference that the options ask for, without the leads that only serve it. */
export function withReference(context: ReadContext, file: RecordingFile, leads: ChosenLead[]): RecordingFile {
  const { study } = context.options;
  const isAverage = referenceIs(context, "average");
  const electrodes = electrodesAmong(leads);
  if (!isAverage && !referenceLeads(context).length)
    return electrodes.length ? asRecorded(context, file, namesOf(electrodes)) : file;
  if (!electrodes.length) {
    warn(context, {
      cause:
        "the setting recordings.reference is not applied, because standard leads have their own references",
    });
    return file;
  }
  const named = leads.filter(({ isReference }) => isReference);
  const bipolar = named.find((lead) => !electrodes.includes(lead));
  if (bipolar) {
    fail(context, {
      cause: `recordings.reference names ${bipolar.name}, which is a standard lead and not an electrode`,
      mend: "Name the channels of single electrodes, or set it to average.",
    });
  }
  const listed = electrodes.filter(({ isListed }) => isListed);
  const members = namesOf(isAverage ? (listed.length ? listed : electrodes) : named);
  const leadNames = namesOf(leads.filter(({ isHidden }) => !isHidden));
  if (isAverage ? members.length < 2 : electrodes.length < 2)
    fail(context, {
      cause: "one electrode cannot be its own reference",
      mend: "Remove recordings.reference.",
    });
  // The analyst names leads as they are once exchanged electrodes are put back.
  const stored = (names: string[]): string[] =>
    leadsAfter(file.leadNames, names, study?.undo.toReversed() ?? []);
  const plan: Plan = {
    electrodes: namesOf(electrodes),
    members: stored(members),
    bad: [...(file.badLeads ?? []), ...stored(study?.badLeads ?? [])],
  };

  function read(wantedFrom: number, wantedTo: number): Recording {
    const { rateHz, sampleCount } = file;
    const from = Math.min(Math.max(0, Math.floor(wantedFrom)), sampleCount);
    const to = Math.min(Math.max(from, Math.floor(wantedTo)), sampleCount);
    const length = Math.min(sampleCount, Math.max(to - from, Math.round(shortestJudgedS * rateHz)));
    const first = Math.min(from, sampleCount - length);
    const all = file.read(first, first + length).leads;
    const own = all.filter(({ name }) => plan.electrodes.includes(name));
    const inspected = inspect(own, rateHz);
    if (isAverage) subtractAverage(context, inspected, rateHz, plan);
    else subtractNamed(context, inspected, length === sampleCount, plan);
    // A lead with short gaps served as a bridged copy, so that they did not spread to the others. Its own stay.
    own.forEach(({ samplesMv }, at) => {
      const referred = inspected[at].samplesMv;
      if (referred !== samplesMv)
        samplesMv.forEach((value, i) => (samplesMv[i] = Number.isNaN(value) ? NaN : referred[i]));
    });
    return {
      rateHz,
      startMs: file.startMs + (from * 1000) / rateHz,
      leads: all
        .filter(({ name }) => leadNames.includes(name))
        .map(({ name, samplesMv }) => ({ name, samplesMv: samplesMv.subarray(from - first, to - first) })),
    };
  }

  const mean =
    members.length > 1
      ? `the mean of ${members.length > 8 ? plural(members.length, "named lead") : list(members)}`
      : `lead ${members[0]}`;
  return {
    ...file,
    leadNames,
    read,
    reference: isAverage ? averageOf(members.length) : mean,
  };
}
