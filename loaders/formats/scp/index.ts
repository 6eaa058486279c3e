/** SCP-ECG (EN 1064). Section 3 defines the leads, 5 holds a reference beat, 4 its places, and 6 the rhythm. */
import { readWhole } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import { fail, warn } from "../context.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory } from "../units.js";
import { decodeHuffman, parseTables, type HuffmanTable } from "./huffman.js";
import { failDamaged, headerOf, sectionsOf } from "./sections.js";

interface Signals {
  /** Nanovolts for each stored unit. */
  stepNv: number;
  intervalUs: number;
  leads: Int32Array[];
}

interface Lead {
  label: string;
  /** Counted from 1. */
  first: number;
  count: number;
}

const numbered = (from: number, names: string): [number, string][] =>
  names.split(" ").map((name, i) => [from + i, name]);
const leadNames = new Map([
  ...numbered(1, "I II V1 V2 V3 V4 V5 V6 V7 V2R V3R V4R V5R V6R V7R VX VY VZ CC5 CM5 LA RA LL"),
  ...numbered(61, "III aVR aVL aVF -aVR V8 V9 V8R V9R"),
]);
const exportMend = "Export it without that compression, or as DICOM or aECG.";

function leadsOf(context: ReadContext, section: Buffer): Lead[] {
  const [leadCount = 0] = section;
  if (!leadCount || section.length < 2 + 9 * leadCount) failDamaged(context, 3);
  const leads = Array.from({ length: leadCount }, (_, lead): Lead => {
    const at = 2 + 9 * lead;
    const [first, last, code] = [section.readUInt32LE(at), section.readUInt32LE(at + 4), section[at + 8]];
    if (last < first) failDamaged(context, 3);
    return { label: leadNames.get(code) ?? (code ? `code ${code}` : ""), first, count: last - first + 1 };
  });
  if (leads.some(({ first }) => first !== leads[0].first)) {
    fail(context, {
      cause: "the leads were recorded one group after another, and maps need simultaneous leads",
    });
  }
  return leads;
}

/** Decodes section 5 or 6, whose leads have the numbers of samples that `countsAt` gives for its interval. */
function signalsOf(
  context: ReadContext,
  sections: Map<number, Buffer>,
  id: 5 | 6,
  countsAt: (intervalUs: number) => number[],
): Signals {
  const section = sections.get(id) ?? failDamaged(context, id);
  const coding = sections.get(2);
  const tables: HuffmanTable[] | undefined = coding && (parseTables(coding) ?? failDamaged(context, 2));
  if (section.length < 6) failDamaged(context, id);
  const [stepNv, intervalUs, order] = [section.readUInt16LE(0), section.readUInt16LE(2), section[4]];
  if (id === 6 && section[5]) {
    const cause = "this SCP-ECG file uses bimodal compression, which keeps only a part of the ST-T samples,";
    fail(context, { cause: `${cause} or a coding of version 3; neither is read`, mend: exportMend });
  }
  const counts = countsAt(intervalUs);
  let at = 6 + 2 * counts.length;
  if (!intervalUs || order > 2 || section.length < at) failDamaged(context, id);
  const leads = counts.map((count, lead) => {
    const bytes = section.subarray(at, (at += section.readUInt16LE(6 + 2 * lead)));
    const values = tables
      ? decodeHuffman(bytes, tables, count)
      : Int32Array.from({ length: Math.min(count, bytes.length >> 1) }, (_, i) => bytes.readInt16LE(2 * i));
    if (values.length < count) failDamaged(context, id);
    // Differences are taken in 16 bits, and may wrap round.
    for (let i = order; order && i < count; i++)
      values[i] =
        ((values[i] + (order === 1 ? values[i - 1] : 2 * values[i - 1] - values[i - 2])) << 16) >> 16;
    return values;
  });
  return { stepNv, intervalUs, leads };
}

function referenceBeat(context: ReadContext, sections: Map<number, Buffer>, leads: Lead[]): Signals {
  const places = sections.get(4);
  if (!places || places.length < 6) failDamaged(context, 4);
  const lengthMs = places.readUInt16LE(0);
  return signalsOf(context, sections, 5, (intervalUs) =>
    leads.map(() => Math.floor((1000 * lengthMs) / intervalUs)),
  );
}

/** For each sample of the rhythm, the sample of the reference beat that was taken from it, or -1. */
function subtractedSamples(
  context: ReadContext,
  places: Buffer,
  beatLength: number,
  leads: Lead[],
): Int32Array {
  const [beatFiducial, count] = [places.readUInt16LE(2), places.readUInt16LE(4)];
  if (places.length < 6 + 14 * count) failDamaged(context, 4);
  const [{ first }] = leads;
  const samples = new Int32Array(Math.max(...leads.map(({ count }) => count))).fill(-1);
  for (let at = 6; at < 6 + 14 * count; at += 14) {
    const [start, fiducial, end] = [2, 6, 10].map((field) => places.readUInt32LE(at + field));
    // Only beats of type 0 are subtracted.
    if (places.readUInt16LE(at) !== 0 || end === 0) continue;
    const shift = beatFiducial - fiducial - 1;
    const last = Math.min(end, first + samples.length - 1, beatLength - 1 - shift);
    for (let sample = Math.max(start, first); sample <= last; sample++) {
      if (sample + shift < 0 || samples[sample - first] >= 0) failDamaged(context, 4);
      samples[sample - first] = sample + shift;
    }
  }
  return samples;
}

/** The rhythm, or the reference beat if there is no other. */
export function openScp(context: ReadContext): StoredRecording {
  const sections = sectionsOf(context, readWhole(context.file, limits.textBytes));
  const definition = sections.get(3) ?? failDamaged(context, 3);
  const leads = leadsOf(context, definition);
  const hasRhythm = sections.has(6) || !sections.has(5);
  if (!hasRhythm) warn(context, { cause: "there is no rhythm strip, so the reference beat is read" });
  const signals = hasRhythm
    ? signalsOf(context, sections, 6, () => leads.map(({ count }) => count))
    : referenceBeat(context, sections, leads);
  let valueAt = (lead: number, sample: number): number =>
    signals.leads[lead][sample] === -32768 ? NaN : signals.leads[lead][sample];

  if (hasRhythm && definition[1] & 1) {
    const beat = referenceBeat(context, sections, leads);
    if (beat.intervalUs !== signals.intervalUs)
      fail(context, {
        cause: "the subtracted beat has another sampling rate than the rhythm",
        mend: exportMend,
      });
    const inBeat = subtractedSamples(context, sections.get(4) as Buffer, beat.leads[0].length, leads);
    const remainderAt = valueAt;
    valueAt = (lead, sample) =>
      remainderAt(lead, sample) + ((beat.leads[lead][inBeat[sample]] ?? 0) * beat.stepNv) / signals.stepNv;
  }

  const { highPassHz, age, sex } = headerOf(sections.get(1));
  const channels = leads.map(({ label }, lead): Channel => ({
    label,
    unit: "uV",
    gain: 1000 / signals.stepNv,
    rateHz: 1e6 / signals.intervalUs,
    sampleCount: signals.leads[lead].length,
    highPassHz,
  }));
  return { format: "SCP-ECG", channels, age, sex, read: readFromMemory(channels, valueAt) };
}
