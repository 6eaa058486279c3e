import { crc32 } from "node:zlib";
import { elements, textAt, type XmlElement } from "../../text/xml.js";
import { fail, warn } from "../context.js";
import { sexOf } from "../demographics.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory } from "../units.js";
import { numberAt, word } from "./fields.js";

function samplesOf(context: ReadContext, lead: XmlElement, place: string): Buffer {
  const bytes = Buffer.from(textAt(lead, "WaveFormData") ?? "", "base64");
  const stated = numberAt(lead, "LeadSampleCountTotal") ?? bytes.length >> 1;
  if ((numberAt(lead, "LeadSampleSize") ?? 2) !== 2)
    fail(context, { place, cause: "its samples are not of 2 bytes" });
  if (!(2 * stated <= bytes.length)) {
    fail(context, {
      place,
      cause: `it announces ${stated} samples but holds ${bytes.length >> 1}`,
      mend: "Export it again.",
    });
  }
  if (2 * stated < bytes.length)
    warn(context, { place, cause: "it holds more samples than it announces; all are read" });
  const checksum = numberAt(lead, "LeadDataCRC32");
  if (checksum && checksum >>> 0 !== crc32(bytes)) {
    warn(context, {
      place,
      cause: "the samples do not match their checksum, so the file may be damaged or edited",
    });
  }
  return bytes;
}

/** GE MUSE RestingECG XML: the rhythm strip, or the median beat if there is no other. */
export function readMuse(context: ReadContext, root: XmlElement): StoredRecording {
  const waveforms = elements(root, "Waveform");
  const rhythm = waveforms.find((each) => /^rhythm$/i.test(word(each, "WaveformType") ?? ""));
  const waveform = rhythm ?? waveforms[0] ?? fail(context, { cause: "the MUSE file holds no waveform" });
  if (!rhythm) warn(context, { cause: "there is no rhythm strip, so the median beat is read" });
  const rateHz =
    (numberAt(waveform, "SampleBase") ?? NaN) * 10 ** (numberAt(waveform, "SampleExponent") ?? 0);
  const leads = elements(waveform, "LeadData");
  if (new Set(leads.map((lead) => numberAt(lead, "LeadTimeOffset") ?? 0)).size > 1) {
    fail(context, {
      cause: "the leads were recorded one group after another, and maps need simultaneous leads",
    });
  }
  const announced = numberAt(waveform, "NumberofLeads") ?? leads.length;
  if (announced !== leads.length)
    warn(context, { cause: `it announces ${announced} leads but holds ${leads.length}` });

  // It is stated in hundredths of a hertz. A fraction can only be in hertz.
  const filter = numberAt(waveform, "HighPassFilter");
  const highPassHz = filter && Number.isInteger(filter) ? filter / 100 : filter;

  const samples: Buffer[] = [];
  const channels = leads.map((lead): Channel => {
    const label = word(lead, "LeadID")?.slice(0, 80) ?? "";
    const bytes = samplesOf(context, lead, `lead ${label}`);
    samples.push(bytes);
    return {
      label,
      unit: word(lead, "LeadAmplitudeUnits"),
      gain: 1 / (numberAt(lead, "LeadAmplitudeUnitsPerBit") ?? NaN),
      rateHz: rateHz || undefined,
      sampleCount: bytes.length >> 1,
      highPassHz,
      bad: word(lead, "LeadOff") === "TRUE",
    };
  });
  const isInYears = /^years$/i.test(word(root, "PatientDemographics/AgeUnits") ?? "");
  return {
    format: "GE MUSE XML",
    channels,
    age: isInYears ? numberAt(root, "PatientDemographics/PatientAge") : undefined,
    sex: sexOf(word(root, "PatientDemographics/Gender")),
    read: readFromMemory(channels, (channel, sample) => {
      const value = samples[channel].readInt16LE(2 * sample);
      return value === -32768 ? NaN : value;
    }),
  };
}
