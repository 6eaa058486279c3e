import { crc32 } from "node:zlib";
import { elements, textAt, type XmlElement } from "../../text/xml.js";
import { fail, warn } from "../context.js";
import { sexOf } from "../demographics.js";
import { cutoffText } from "../filter-text.js";
import { joinGroups, refuseSequential } from "../lead-groups.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory } from "../units.js";
import { numberAt, word } from "./fields.js";

function samplesOf(context: ReadContext, lead: XmlElement, place: string): Buffer {
  const bytes = Buffer.from(textAt(lead, "WaveFormData") ?? "", "base64");
  const stated = numberAt(lead, "LeadSampleCountTotal") ?? bytes.length >> 1;
  if ((numberAt(lead, "LeadSampleSize") ?? 2) !== 2)
    fail(context, { place, cause: "its samples are not 2 bytes long" });
  if (!(2 * stated <= bytes.length)) {
    fail(context, {
      place,
      cause: `it declares ${stated} samples but holds ${bytes.length >> 1}`,
      mend: "Export it again.",
    });
  }
  const surplus = bytes.subarray(2 * stated);
  const isPadded = stated > 0 && surplus.every((byte, at) => byte === surplus[at % 2]);
  if (surplus.length)
    warn(context, {
      place,
      cause: `it holds more samples than it declares; ${isPadded ? "they are padding" : "all are read"}`,
    });
  const checksum = numberAt(lead, "LeadDataCRC32");
  if (checksum && checksum >>> 0 !== crc32(bytes)) {
    warn(context, {
      place,
      cause: "the samples do not match their checksum, so the file may be damaged or edited",
    });
  }
  return isPadded ? bytes.subarray(0, 2 * stated) : bytes;
}

function groupOf(waveform: XmlElement) {
  const rateHz =
    (numberAt(waveform, "SampleBase") ?? NaN) * 10 ** (numberAt(waveform, "SampleExponent") ?? 0);
  // It is stated in hundredths of a hertz. A fraction, or a number with its unit, can only be in hertz.
  const filter = cutoffText(word(waveform, "HighPassFilter"));
  const highPassHz = parseFloat(filter) / (Number.isInteger(Number(filter)) ? 100 : 1);
  const leads = elements(waveform, "LeadData");
  const channels = leads.map((lead): Channel => ({
    label: word(lead, "LeadID")?.slice(0, 80) ?? "",
    unit: word(lead, "LeadAmplitudeUnits"),
    gain: 1 / (numberAt(lead, "LeadAmplitudeUnitsPerBit") ?? NaN),
    rateHz: rateHz || undefined,
    sampleCount: Buffer.byteLength(textAt(lead, "WaveFormData")?.replace(/\s/g, "") ?? "", "base64") >> 1,
    highPassHz,
    bad: /^true$/i.test(word(lead, "LeadOff") ?? ""),
  }));
  return { waveform, leads, channels, startMs: numberAt(waveform, "WaveformStartTime") };
}

/** GE MUSE RestingECG XML: the rhythm strip, or the median beat if there is no other. */
export function readMuse(context: ReadContext, root: XmlElement): StoredRecording {
  const waveforms = elements(root, "Waveform").filter((each) => elements(each, "LeadData").length);
  const rhythms = waveforms.filter((each) => /^rhythm$/i.test(word(each, "WaveformType") ?? ""));
  if (!waveforms.length) fail(context, { cause: "the MUSE file holds no waveform" });
  if (!rhythms.length) warn(context, { cause: "there is no rhythm strip, so the median beat is read" });
  const joined = joinGroups(context, (rhythms.length ? rhythms : waveforms).map(groupOf));
  const leads = joined.map(({ group, index }) => group.leads[index]);
  for (const offset of ["LeadTimeOffset", "LeadOffsetFirstSample"]) {
    if (new Set(leads.map((lead) => numberAt(lead, offset) ?? 0)).size > 1) refuseSequential(context);
  }
  for (const { waveform, leads } of new Set(joined.map(({ group }) => group))) {
    const announced = numberAt(waveform, "NumberofLeads") ?? leads.length;
    if (announced !== leads.length)
      warn(context, { cause: `it declares ${announced} leads but holds ${leads.length}` });
  }
  const samples = joined.map(({ channel }, at) =>
    channel.sampleCount ? samplesOf(context, leads[at], `lead ${channel.label}`) : Buffer.alloc(0),
  );
  const channels = joined.map(({ channel }, at) => ({ ...channel, sampleCount: samples[at].length >> 1 }));
  const isInYears = /^years$/i.test(word(root, "PatientDemographics/AgeUnits") ?? "");
  return {
    format: "GE MUSE XML",
    channels,
    age: (isInYears && numberAt(root, "PatientDemographics/PatientAge")) || undefined,
    sex: sexOf(word(root, "PatientDemographics/Gender")),
    read: readFromMemory(
      channels,
      (channel, sample) => {
        const value = samples[channel].readInt16LE(2 * sample);
        return value === -32768 ? NaN : value;
      },
      context,
    ),
  };
}
