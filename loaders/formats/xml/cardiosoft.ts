import { elements, type XmlElement } from "../../text/xml.js";
import { fail, warn } from "../context.js";
import { ageBetween, compactDate, sexOf } from "../demographics.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory } from "../units.js";
import { cutoffAt, integersIn, numberAt, word } from "./fields.js";

function ageOf(root: XmlElement): number | undefined {
  const stated = numberAt(root, "PatientInfo/Age");
  if (stated && /^years?$/i.test(word(root, "PatientInfo/Age@units") ?? "")) return stated;
  const [birth, visit] = ["PatientInfo/BirthDateTime", "ObservationDateTime"].map((path) => {
    const [year, month, day] = ["Year", "Month", "Day"].map(
      (part) => numberAt(root, `${path}/${part}`) ?? NaN,
    );
    return compactDate(year, month, day);
  });
  return ageBetween(birth, visit);
}

function blockOf(context: ReadContext, root: XmlElement): XmlElement {
  const [strip, median] = ["StripData", "RestingECGMeasurements/MedianSamples"].map((path) =>
    elements(root, path).find((block) => elements(block, "WaveformData").length > 0),
  );
  if (!strip && median) warn(context, { cause: "there is no rhythm strip, so the median beat is read" });
  return (
    strip ??
    median ??
    fail(context, {
      cause: "the CardioSoft file holds no resting ECG, and the strips of an exercise test are not read",
      mend: "Export a resting ECG with its strip data.",
    })
  );
}

/** GE CardioSoft XML, as in UK Biobank: the rhythm strip, or the median beat if there is no other. */
export function readCardioSoft(context: ReadContext, root: XmlElement): StoredRecording {
  const block = blockOf(context, root);
  const leads = elements(block, "WaveformData");
  const announced = numberAt(block, "NumberOfLeads") ?? leads.length;
  if (announced !== leads.length)
    warn(context, { cause: `it declares ${announced} leads but holds ${leads.length}` });
  const stated = numberAt(block, "ChannelSampleCountTotal");
  // A median beat is stored at a fixed length, with filling outside these samples.
  const from = Math.max(0, Math.floor(numberAt(block, "FirstValid") || 0));
  const to = (numberAt(block, "LastValid") || Infinity) + 1;
  const common = {
    unit: word(block, "Resolution@units")?.replace(/\s*(?:per|\/)\s*lsb$/i, ""),
    gain: 1 / (numberAt(block, "Resolution") ?? NaN),
    rateHz: numberAt(block, "SampleRate") || undefined,
    highPassHz: cutoffAt(root, "FilterSetting/HighPass"),
  };

  const samples: Int32Array[] = [];
  const channels = leads.map((lead): Channel => {
    const label = word(lead, "@lead")?.slice(0, 80) ?? "";
    const place = `lead ${label}`;
    const values = integersIn(context, lead, place);
    if (stated !== undefined && !(values.length >= stated)) {
      const cause = `it declares ${stated} samples but holds ${values.length}`;
      fail(context, { place, cause, mend: "Export it again." });
    }
    if (stated !== undefined && values.length > stated)
      warn(context, { place, cause: "it holds more samples than it declares; all are read" });
    const valid = values.subarray(from, Math.max(from, to));
    samples.push(valid);
    return { ...common, label, sampleCount: valid.length };
  });
  return {
    format: "GE CardioSoft XML",
    channels,
    start: { samples: from },
    age: ageOf(root),
    sex: sexOf(word(root, "PatientInfo/Gender")),
    read: readFromMemory(channels, (lead, sample) =>
      samples[lead][sample] === -32768 ? NaN : samples[lead][sample],
    ),
  };
}
