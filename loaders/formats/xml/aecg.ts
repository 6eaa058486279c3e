import { elements, textAt, type XmlElement } from "../../text/xml.js";
import { msPerUnit } from "../delimited/time-axis.js";
import { fail } from "../context.js";
import { ageBetween, sexOf } from "../demographics.js";
import { cutoffText } from "../filter-text.js";
import { joinGroups } from "../lead-groups.js";
import type { Channel, ReadContext, StoredRecording } from "../types.js";
import { readFromMemory, unitsPerMv } from "../units.js";

const personPath =
  "componentOf/timepointEvent/componentOf/subjectAssignment/subject/trialSubject/subjectDemographicPerson";

function codeOf(element: XmlElement): string {
  return textAt(element, "code@code") ?? "";
}

function digitsOf(context: ReadContext, sequence: XmlElement, place: string): Float64Array {
  const text = textAt(sequence, "value/digits") ?? "";
  const values: number[] = [];
  for (const [digit] of text.matchAll(/[^\s,]+/g)) {
    if (!/^[+-]?\d+(?:\.\d+)?$/.test(digit))
      fail(context, { place, cause: `sample ${values.length + 1} is not a number` });
    values.push(Number(digit));
  }
  return Float64Array.from(values);
}

function numberAt(parent: XmlElement | undefined, path: string): number {
  return Number(textAt(parent, path)?.replace(",", "."));
}

function durationMs(time: XmlElement | undefined, path: string): number {
  return numberAt(time, `${path}@value`) * (msPerUnit(textAt(time, `${path}@unit`) ?? "") ?? NaN);
}

function rateOf(time: XmlElement | undefined): number | undefined {
  const stepMs = durationMs(time, "value/increment");
  return stepMs > 0 ? Number((1000 / stepMs).toPrecision(12)) : undefined;
}

/** A time such as 20021122091000.250. */
function instantMs(stamp = ""): number {
  const [year, month, day, hour, minute, second] =
    /^(\d{4})(\d\d)(\d\d)(\d\d)(\d\d)(\d\d(?:\.\d+)?)/.exec(stamp)?.slice(1).map(Number) ?? [];
  return Date.UTC(year, month - 1, day, hour, minute) + 1000 * second;
}

/** When a sequence set starts. A relative time counts from the start of its series. */
function startMsOf(time: XmlElement | undefined, series: XmlElement): number | undefined {
  const startMs =
    time && codeOf(time) === "TIME_ABSOLUTE"
      ? instantMs(textAt(time, "value/head@value"))
      : (instantMs(textAt(series, "effectiveTime/low@value")) || 0) +
        (numberAt(time, "value/head@value") && durationMs(time, "value/head"));
  return Number.isFinite(startMs) ? startMs : undefined;
}

/** The cut-off is a part of the filter's control variable, or else that variable's own value. */
function highPassOf(series: XmlElement | undefined): number | undefined {
  const filter = elements(series, "controlVariable/controlVariable").find((each) =>
    codeOf(each).endsWith("_FILTER_HIGH_PASS"),
  );
  const cutoff =
    elements(filter, "component/controlVariable").find((each) => codeOf(each).endsWith("_CUTOFF_FREQ")) ??
    filter;
  const perHz = { hz: 1, "1/s": 1, "/s": 1, mhz: 1000 }[
    cutoffText(textAt(cutoff, "value@unit")).trim().toLowerCase()
  ];
  return perHz && parseFloat(cutoffText(textAt(cutoff, "value@value"))) / perHz;
}

function channelOf(sequence: XmlElement): Channel {
  const label = codeOf(sequence)
    .replace(/^MDC_ECG_LEAD_/, "")
    .slice(0, 80);
  const unit = textAt(sequence, "value/scale@unit");
  const step = numberAt(sequence, "value/scale@value");
  const originUnit = textAt(sequence, "value/origin@unit") ?? unit;
  const ratio = originUnit === unit ? 1 : (unitsPerMv(unit) ?? NaN) / (unitsPerMv(originUnit) ?? NaN);
  const origin = Number(textAt(sequence, "value/origin@value")?.replace(",", ".") ?? 0);
  // An origin that is not a voltage leaves the lead without a calibration.
  const gain = origin === 0 || Number.isFinite(origin * ratio) ? 1 / step : NaN;
  let sampleCount = 0;
  for (const digit = /[^\s,]+/g, text = textAt(sequence, "value/digits") ?? ""; digit.test(text);)
    sampleCount++;
  return { label, unit, gain, zero: (-origin * ratio) / step || 0, sampleCount };
}

function setsOf(series: XmlElement) {
  const highPassHz = highPassOf(series);
  return elements(series, "component/sequenceSet").map((set) => {
    const all = elements(set, "component/sequence");
    const isTime = (sequence: XmlElement): boolean => codeOf(sequence).startsWith("TIME_");
    const time = all.find(isTime);
    const rateHz = rateOf(time);
    const sequences = all.filter((sequence) => !isTime(sequence));
    const channels = sequences.map((sequence) => ({ ...channelOf(sequence), rateHz, highPassHz }));
    return { sequences, channels, startMs: startMsOf(time, series) };
  });
}

/** HL7 annotated ECG. Each sequence set holds simultaneous leads, and the recording is in those of the rhythm. */
export function readAecg(context: ReadContext, root: XmlElement): StoredRecording {
  const series = elements(root, "component/series");
  const rhythms = series.filter((each) => codeOf(each) === "RHYTHM");
  const sets = (rhythms.length ? rhythms : series).flatMap(setsOf);
  if (!sets.length) fail(context, { cause: "the aECG file holds no waveform" });
  const joined = joinGroups(context, sets);
  const channels = joined.map(({ channel }) => channel);
  const samples = joined.map(({ group, index, channel }) =>
    digitsOf(context, group.sequences[index], `lead ${channel.label}`),
  );
  const [person] = elements(root, personPath);
  const visit = ["/center@value", "/low@value", "@value"]
    .map((end) => textAt(root, `effectiveTime${end}`))
    .find(Boolean);
  return {
    format: "HL7 aECG",
    channels,
    sex: sexOf(textAt(person, "administrativeGenderCode@code")),
    age: ageBetween(textAt(person, "birthTime@value"), visit),
    read: readFromMemory(channels, (channel, sample) => samples[channel][sample], context),
  };
}
