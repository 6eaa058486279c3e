import type { Marks, Recording } from "../../src/core/signal/recording.js";
import { limits } from "../text/limits.js";
import { rateFault } from "./calibrate.js";
import { chooseLeads, type ChosenLead } from "./choose-leads.js";
import { fail, warn } from "./context.js";
import { refuseSequential } from "./lead-groups.js";
import { withoutPadding } from "./padding.js";
import { withReference } from "./reference.js";
import type { ReadContext, RecordingFile, StoredRecording } from "./types.js";

/** Leads that are stored at one rate and length, and start together. */
interface LeadGroup {
  rateHz: number;
  sampleCount: number;
  /** After the earliest lead. */
  delayMs: number;
  leads: ChosenLead[];
}

function groupLeads(context: ReadContext, stored: StoredRecording, leads: ChosenLead[]): LeadGroup[] {
  const mend = "Set recordings.rate_hz (for inspect: --rate-hz).";
  const earliestMs = Math.min(...leads.map(({ index }) => stored.channels[index].delayMs ?? 0));
  const groups: LeadGroup[] = [];
  for (const lead of leads) {
    const { rateHz = context.options.rateHz, sampleCount, delayMs: ownMs = 0 } = stored.channels[lead.index];
    if (rateHz === undefined) fail(context, { cause: "no sampling rate is stated", mend });
    const fault = rateFault(rateHz);
    if (fault) fail(context, fault);
    const delayMs = ownMs - earliestMs;
    const group = groups.find(
      (each) => each.rateHz === rateHz && each.sampleCount === sampleCount && each.delayMs === delayMs,
    );
    if (group) group.leads.push(lead);
    else groups.push({ rateHz, sampleCount, delayMs, leads: [lead] });
  }
  const latestMs = Math.max(...groups.map(({ delayMs }) => delayMs));
  const shortestMs = Math.min(...groups.map(({ sampleCount, rateHz }) => (1000 * sampleCount) / rateHz));
  if (!(latestMs <= shortestMs / 2)) refuseSequential(context);
  if (latestMs > 0) {
    const cause = `some leads start up to ${Number(latestMs.toPrecision(3))} ms after the others, and are moved to their stated times`;
    warn(context, { cause });
  }
  return groups;
}

/** Reads a slower, shorter or later group on the recording's grid: linear between samples, missing outside them. */
function readAligned(
  stored: StoredRecording,
  group: LeadGroup,
  rateHz: number,
  from: number,
  to: number,
): Float64Array[] {
  const delay = Number(((group.delayMs * group.rateHz) / 1000).toFixed(6));
  const position = (sample: number): number => (sample * group.rateHz) / rateHz - delay;
  const within = (sample: number): number => Math.max(0, Math.min(sample, group.sampleCount));
  const [first, end] = [within(Math.floor(position(from))), within(Math.floor(position(to)) + 2)];
  return stored.read(group.leads, first, end).map((samples) =>
    Float64Array.from({ length: to - from }, (_, i) => {
      if (position(from + i) <= -1) return NaN;
      const at = Math.max(0, position(from + i) - first);
      const before = Math.floor(at);
      if (before >= samples.length) return NaN;
      if (at === before || before + 1 === samples.length) return samples[before];
      return samples[before] + (at - before) * (samples[before + 1] - samples[before]);
    }),
  );
}

function marksOnClock(
  context: ReadContext,
  stored: StoredRecording,
  file: RecordingFile,
): Partial<Marks> | undefined {
  const names = ["qrsOnsetMs", "qrsOffsetMs", "tOffsetMs"] as const;
  const found = names.flatMap((name) => {
    const sample = stored.marks?.[name];
    return sample === undefined ? [] : [{ name, sample }];
  });
  if (!found.length) return undefined;
  const inOrder = found.every(({ sample }, i) => (i ? sample > found[i - 1].sample : sample >= 0));
  if (inOrder && found[found.length - 1].sample <= file.sampleCount - 1) {
    return Object.fromEntries(
      found.map(({ name, sample }) => [name, file.startMs + (sample * 1000) / file.rateHz]),
    );
  }
  warn(context, { cause: "the file's marks are out of order or outside the signal, and are not used" });
  return undefined;
}

/** Turns what a format's reader found into ECG leads in mV on one clock. */
export function assemble(context: ReadContext, stored: StoredRecording): RecordingFile {
  const leads = chooseLeads(context, stored);
  const groups = groupLeads(
    context,
    stored,
    leads.filter(({ isMissing }) => !isMissing),
  );
  const rateHz = Math.max(...groups.map((group) => group.rateHz));
  const sampleCount = Math.max(
    ...groups.map(
      (group) =>
        Math.round((group.sampleCount * rateHz) / group.rateHz) +
        Math.floor((group.delayMs * rateHz) / 1000 + 1e-6),
    ),
  );
  if (sampleCount > limits.samplesPerLead) {
    fail(context, {
      cause: `there are ${sampleCount} samples per lead, which is over the limit of ${limits.samplesPerLead}`,
    });
  }
  if (groups.some((group) => group.rateHz !== rateHz)) {
    warn(context, {
      cause: `the leads have different rates; the slower ones are interpolated to ${rateHz} Hz`,
    });
  } else if (groups.some((group) => group.sampleCount !== groups[0].sampleCount)) {
    warn(context, { cause: "the leads have different lengths; the shorter ones end in missing samples" });
  }
  const studyRateHz = context.options.rateHz;
  if (studyRateHz !== undefined && Math.abs(studyRateHz / rateHz - 1) > 1e-3) {
    warn(context, {
      cause: `the file's own rate of ${rateHz} Hz is used, not recordings.rate_hz (${studyRateHz})`,
    });
  }
  const { start = { ms: 0 } } = stored;
  const startMs = "ms" in start ? start.ms : (start.samples * 1000) / rateHz;

  function read(wantedFrom: number, wantedTo: number): Recording {
    const from = Math.min(Math.max(0, Math.floor(wantedFrom)), sampleCount);
    const to = Math.min(Math.max(from, Math.floor(wantedTo)), sampleCount);
    if ((to - from) * leads.length > limits.valuesPerRead) {
      fail(context, {
        cause: `more than the limit of ${limits.valuesPerRead} samples were asked for at once`,
        mend: "Read it in parts, with fromMs and toMs, or choose fewer leads.",
      });
    }
    const samples: Float64Array[] = [];
    for (const group of groups) {
      const isAligned = group.rateHz === rateHz && group.sampleCount >= to && !group.delayMs;
      const values = isAligned
        ? stored.read(group.leads, from, to)
        : readAligned(stored, group, rateHz, from, to);
      group.leads.forEach(({ index, isInverted }, position) => {
        samples[index] = isInverted ? values[position].map((value) => 0 - value) : values[position];
      });
    }
    return {
      rateHz,
      startMs: startMs + (from * 1000) / rateHz,
      leads: leads.map(({ name, index }) => ({
        name,
        samplesMv: samples[index] ?? new Float64Array(to - from).fill(NaN),
      })),
    };
  }

  const source = { rateHz, startMs, sampleCount, leadNames: leads.map(({ name }) => name), read };
  const file: RecordingFile = {
    format: stored.format,
    ...source,
    read: withoutPadding(context, source),
    warnings: context.warnings,
    files: [context.file.path, ...(stored.files ?? [])],
  };
  const badLeads = leads.filter(({ index }) => stored.channels[index].bad).map(({ name }) => name);
  const marks = marksOnClock(context, stored, file);
  if (badLeads.length) file.badLeads = badLeads;
  if (marks) file.marks = marks;
  const cutoffs = groups
    .flatMap((group) => group.leads)
    .map(({ index }) => stored.channels[index].highPassHz ?? NaN);
  const stated = cutoffs.filter((hz) => hz >= 0 && hz < rateHz / 2);
  if (stated.length > 0) {
    file.highPassHz = Math.max(...stated);
    if (cutoffs.some((hz) => hz !== file.highPassHz)) file.isHighPassUneven = true;
  }
  if (stored.age !== undefined && stored.age >= 0 && stored.age <= 125) file.age = stored.age;
  if (stored.sex) file.sex = stored.sex;
  return withReference(context, file, leads);
}
