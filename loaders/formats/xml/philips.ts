import { limits } from "../../text/limits.js";
import { elements, type XmlElement } from "../../text/xml.js";
import { requireChannelCount } from "../choose-leads.js";
import { fail } from "../context.js";
import { ageBetween, sexOf } from "../demographics.js";
import { cutoffText } from "../filter-text.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory } from "../units.js";
import { cutoffAt, integersIn, numberAt, word } from "./fields.js";
import { expandXli, restoreLimbLeads } from "./philips-xli.js";

type Samples = Int16Array | Int32Array;

const limbLeads = "I II III aVR aVL aVF";
const acquired = "dataacquisition/signalcharacteristics";
const mend = "Export it again.";

/** Version 1.03 names no leads, but states a set whose order is fixed. */
function labelsOf(context: ReadContext, root: XmlElement, waveform: XmlElement): string[] {
  const stated = word(waveform, "@leadlabels")?.split(/\s+/);
  const count =
    numberAt(waveform, "@numberofleads") ??
    stated?.length ??
    numberAt(root, `${acquired}/numberchannelsvalid`);
  if (!count || !Number.isInteger(count) || count < 0 || (stated && stated.length !== count))
    fail(context, { cause: "the number of leads is not stated, or is not that of their names", mend });
  requireChannelCount(context, count);
  const leadSet = word(root, `${acquired}/leadset`) ?? word(root, `${acquired}/acquisitiontype`) ?? "";
  const isStandard = /^(?:STD-12|10-WIRE)$/i.test(leadSet) && count >= 12;
  const usual = isStandard ? `${limbLeads} V1 V2 V3 V4 V5 V6`.split(" ") : [];
  return stated ?? Array.from({ length: count }, (_, lead) => usual[lead] ?? "");
}

function samplesOf(context: ReadContext, waveform: XmlElement, labels: string[], count: number): Samples[] {
  const encoding = word(waveform, "@dataencoding")?.toLowerCase();
  const method = word(waveform, "@compression") ?? word(waveform, "@compressmethod") ?? "none";
  const isPlain =
    /^false$/i.test(word(waveform, "@compressflag") ?? "") || /^(?:none|uncompressed)$/i.test(method);
  const split = (all: Samples): Samples[] =>
    all.length === labels.length * count
      ? labels.map((_, lead) => all.subarray(lead * count, (lead + 1) * count))
      : [];
  if (isPlain && encoding === "plain") return split(integersIn(context, waveform));
  const bits = numberAt(waveform, "@bitspersample") ?? numberAt(waveform, "@nbitspersample") ?? 16;
  const isUnsigned = /^false$/i.test(word(waveform, "@signalsigned") ?? "");
  if (encoding !== "base64" || bits !== 16 || isUnsigned || !(isPlain || /^xli$/i.test(method))) {
    fail(context, {
      cause:
        "the samples of this Philips file are neither plain numbers nor signed 16-bit Base64, with or without XLI",
      mend: "Export the ECG as aECG or DICOM.",
    });
  }
  const bytes = Buffer.from(word(waveform, "") ?? "", "base64");
  if (isPlain)
    return split(Int16Array.from({ length: bytes.length >> 1 }, (_, i) => bytes.readInt16LE(2 * i)));
  // Without the limb leads in their places, there is no telling which are stored as remainders.
  const hasLimbLeads = labels.slice(0, 6).join(" ") === limbLeads;
  if (!hasLimbLeads && labels.some((label) => /^$|^(?:III|-?aV[RLF])/.test(label))) {
    fail(context, {
      cause:
        "its compressed leads do not start with I, II, III, aVR, aVL and aVF, so they cannot be restored",
      mend: "Export the ECG without compression, or as aECG or DICOM.",
    });
  }
  const leads = expandXli(bytes, labels.length, count);
  if (hasLimbLeads && leads.length >= 6) restoreLimbLeads(leads);
  return leads;
}

/** The recorder fills the strip to its full length with zeros and a calibration pulse of 1 mV, alike in all leads. */
function recordedLength(leads: Samples[], zero: number, resolutionUv: number): number {
  const [first] = leads;
  const isFilling = (sample: number): boolean =>
    (first[sample] === zero || Math.abs((first[sample] - zero) * resolutionUv - 1000) < resolutionUv) &&
    leads.every((lead) => lead[sample] === first[sample]);
  let length = first.length;
  while (length > 0 && isFilling(length - 1)) length--;
  // A few zeros can be chance.
  return first.length - length >= 10 ? length : first.length;
}

/** From version 1.04 the waveform states its own bandwidth, and the report's filter is for display only. */
function highPassOf(root: XmlElement, waveform: XmlElement): number | undefined {
  const own = cutoffAt(waveform, "@hipass");
  if (own !== undefined) return own;
  const isFiltered = /^true$/i.test(word(waveform, "@filterflag") ?? "");
  const cutoffs = [
    cutoffAt(root, `${acquired}/hipass`),
    parseFloat(cutoffText(word(root, `${acquired}/signalbandwidth`))),
    isFiltered ? cutoffAt(root, "reportinfo/reportbandwidth/highpassfiltersetting") : undefined,
  ].filter((hz): hz is number => Number.isFinite(hz));
  return cutoffs.length > 0 ? Math.max(...cutoffs) : undefined;
}

/** The attribute `defaultage` is what the recorder assumes of an unknown patient, and is not read. */
function ageOf(root: XmlElement): number | undefined {
  const [age] = elements(root, "patient/generalpatientdata/age");
  const [birth, visit] = [word(age, "dateofbirth"), word(root, "dataacquisition@date")];
  return numberAt(age, "years") ?? ageBetween(birth?.replaceAll("-", ""), visit?.replaceAll("-", ""));
}

/** Philips' Sierra ECG XML, versions 1.03 to 1.04.02. */
export function readPhilips(context: ReadContext, root: XmlElement): StoredRecording {
  const waveform =
    elements(root, "waveforms/parsedwaveforms")[0] ??
    fail(context, {
      cause: "the Philips file holds no parsedwaveforms",
      mend: "Export it with its waveforms.",
    });
  const stated = (attribute: string, element: string): number | undefined =>
    numberAt(waveform, `@${attribute}`) ?? numberAt(root, `${acquired}/${element}`);
  const rateHz = stated("samplespersecond", "samplingrate") ?? NaN;
  const resolutionUv = stated("resolution", "signalresolution") ?? stated("resolution", "resolution") ?? NaN;
  const zero = stated("signaloffset", "signaloffset") ?? 0;
  const labels = labelsOf(context, root, waveform);
  const count = Math.round(((numberAt(waveform, "@durationperchannel") ?? NaN) * rateHz) / 1000);
  if (!(count > 0 && rateHz > 0))
    fail(context, { cause: "the duration or the sampling rate is not stated", mend });
  if (count * labels.length > limits.valuesPerRead)
    fail(context, { cause: `it declares more than the limit of ${limits.valuesPerRead} samples` });
  const leads = samplesOf(context, waveform, labels, count);
  if (leads.length < labels.length || leads.some(({ length }) => length !== count))
    fail(context, {
      cause: `it declares ${labels.length} leads of ${count} samples, but does not hold them`,
      mend,
    });

  const sampleCount = recordedLength(leads, zero, resolutionUv);
  const highPassHz = highPassOf(root, waveform);
  const channels = labels.map((label): Channel => ({
    label,
    unit: "uV",
    gain: 1 / resolutionUv,
    zero,
    rateHz,
    sampleCount,
    highPassHz,
  }));
  return {
    format: "Philips XML",
    channels,
    age: ageOf(root),
    sex: sexOf(word(root, "patient/generalpatientdata/sex")),
    read: readFromMemory(channels, (lead, sample) =>
      leads[lead][sample] === -32768 ? NaN : leads[lead][sample],
    ),
  };
}
