import { inflateRawSync } from "node:zlib";
import type { DataSet } from "dicom-parser";
import { decodeLoosely } from "../text/decode.js";
import { readWhole } from "../text/input-file.js";
import { library } from "../text/libraries.js";
import { describeBytes, limits } from "../text/limits.js";
import { namedByStudy } from "./choose-leads.js";
import { fail, warn } from "./context.js";
import { ageBetween, sexOf } from "./demographics.js";
import { cutoffText } from "./filter-text.js";
import { joinGroups } from "./lead-groups.js";
import { isKnownLead, nameLeads } from "./lead-names.js";
import type { Channel, ReadContext, StoredRecording } from "./types.js";
import { readFromMemory } from "./units.js";

const tags = {
  transferSyntax: "x00020010",
  studyDate: "x00080020",
  codeValue: "x00080100",
  codeMeaning: "x00080104",
  birthDate: "x00100030",
  sex: "x00100040",
  age: "x00101010",
  groupOffset: "x00181068",
  triggerOffset: "x00181069",
  originality: "x003a0004",
  channelCount: "x003a0005",
  sampleCount: "x003a0010",
  rate: "x003a001a",
  groupLabel: "x003a0020",
  channelDefinitions: "x003a0200",
  channelLabel: "x003a0203",
  channelStatus: "x003a0205",
  channelSource: "x003a0208",
  sensitivity: "x003a0210",
  sensitivityUnits: "x003a0211",
  correction: "x003a0212",
  baseline: "x003a0213",
  timeSkew: "x003a0214",
  sampleSkew: "x003a0215",
  channelOffset: "x003a0218",
  filterLow: "x003a0220",
  filterHigh: "x003a0221",
  waveforms: "x54000100",
  interpretation: "x54001006",
  padding: "x5400100a",
  data: "x54001010",
};

/** The lead numbers of SCP-ECG ("5.6.3-9-N"), which the MDC codes ("2:N") share. */
const leadsByNumber = new Map(
  Object.entries({
    1: "I II V1 V2 V3 V4 V5 V6 V7",
    11: "V3R V4R V5R V6R",
    16: "VX VY VZ",
    61: "III aVR aVL aVF -aVR V8 V9",
  }).flatMap(([first, names]) => names.split(" ").map((name, i) => [Number(first) + i, name] as const)),
);

const syntaxes = {
  implicit: "1.2.840.10008.1.2",
  explicit: "1.2.840.10008.1.2.1",
  bigEndian: "1.2.840.10008.1.2.2",
};

const sampleTypes = new Map<
  string,
  [bytes: number, read: (view: DataView, at: number, little: boolean) => number]
>([
  ["SB", [1, (view, at) => view.getInt8(at)]],
  ["UB", [1, (view, at) => view.getUint8(at)]],
  ["SS", [2, (view, at, little) => view.getInt16(at, little)]],
  ["US", [2, (view, at, little) => view.getUint16(at, little)]],
  ["SL", [4, (view, at, little) => view.getInt32(at, little)]],
  ["UL", [4, (view, at, little) => view.getUint32(at, little)]],
]);

function items(parent: DataSet | undefined, tag: string): DataSet[] {
  return parent?.elements[tag]?.items?.flatMap((item) => item.dataSet ?? []) ?? [];
}

/** A decimal string, which some writers give a decimal comma. NaN if it is not a number. */
function numberAt(parent: DataSet, tag: string): number | undefined {
  const text = parent.string(tag);
  return text ? Number(text.replace(",", ".")) : undefined;
}

/** The lower edge of the pass band, even if the writer has put the two edges in each other's place. */
function highPassOf(definition: DataSet): number {
  const [low, high] = [tags.filterLow, tags.filterHigh].map((tag) =>
    // The parser gives each byte as one character.
    parseFloat(cutoffText(decodeLoosely(Buffer.from(definition.string(tag) ?? "", "latin1")))),
  );
  return high > 0 && high < low ? high : low;
}

/** The coded source names a channel, unless it does not tell the channel from the others and its label does. */
function labelsOf(context: ReadContext, definitions: DataSet[]): string[] {
  const isNamed = namedByStudy(context);
  const labels = definitions.map((definition) => definition.string(tags.channelLabel) ?? "");
  const sources = definitions.map((definition, index) => {
    const [source] = items(definition, tags.channelSource);
    const leadNumber = /^(?:5\.6\.3-9-|2:)(\d+)$/.exec(source?.string(tags.codeValue) ?? "")?.[1];
    const meaning = source?.string(tags.codeMeaning) ?? "";
    const coded = leadsByNumber.get(Number(leadNumber));
    // A writer that lacks the code for -aVR uses that of aVR.
    const inverted = nameLeads([meaning])
      .concat(nameLeads([labels[index]]))
      .some(({ name, isInverted }) => isInverted && name === coded);
    if (coded) return inverted ? `-${coded}` : coded;
    return leadNumber === "0" || /unspecified|unknown/i.test(meaning) || isNamed(labels[index])
      ? ""
      : meaning;
  });
  return sources.map((source, index) => {
    // A printout's rhythm lead repeats a code rightly.
    const sharers = labels.filter((label, at) => sources[at] === source && label !== labels[index]);
    const isShared = sharers.length > (isKnownLead(source) ? 1 : 0);
    return (isShared && labels[index]) || source || labels[index];
  });
}

/** Skew and offset both say how much later than its group a channel starts (PS3.3, C.10.9.1.4.3). */
function delayMsOf(definition: DataSet, rateHz = Infinity): number {
  const skewS = numberAt(definition, tags.timeSkew) || (numberAt(definition, tags.sampleSkew) || 0) / rateHz;
  return 1000 * (skewS + (numberAt(definition, tags.channelOffset) || 0));
}

function channelOf(
  definition: DataSet,
  label: string,
  rateHz: number | undefined,
  sampleCount: number,
): Channel {
  const step = (numberAt(definition, tags.sensitivity) ?? NaN) * (numberAt(definition, tags.correction) ?? 1);
  return {
    label,
    unit: items(definition, tags.sensitivityUnits)[0]?.string(tags.codeValue)?.replace(/[[\]]/g, ""),
    gain: 1 / step,
    // The baseline is what a stored 0 stands for, in the channel's unit.
    zero: -(numberAt(definition, tags.baseline) ?? 0) / step || 0,
    rateHz,
    sampleCount,
    delayMs: delayMsOf(definition, rateHz),
    highPassHz: highPassOf(definition),
    bad: /DISCONNECTED|INVALID|TEST DATA/.test(definition.string(tags.channelStatus) ?? ""),
  };
}

/** Supplies the preamble of a file that starts with its meta information, or the syntax of one that has neither. */
function restored(bytes: Buffer): { bytes: Buffer; syntax?: string } {
  if (bytes.toString("latin1", 128, 132) === "DICM") return { bytes };
  const body = bytes.subarray(bytes.toString("latin1", 0, 4) === "DICM" ? 4 : 0);
  if (body[0] === 2) return { bytes: Buffer.concat([Buffer.alloc(128), Buffer.from("DICM"), body]) };
  return {
    bytes: body,
    syntax: /^[A-Z]{2}$/.test(body.toString("latin1", 4, 6)) ? syntaxes.explicit : syntaxes.implicit,
  };
}

/** Everything that is needed from the data set, as plain values. The library throws on any damage. */
function describeGroups(context: ReadContext, file: Buffer) {
  const { bytes, syntax } = restored(file);
  const inflater = (whole: Uint8Array, position: number): Buffer => {
    const body = inflateRawSync(whole.subarray(position), { maxOutputLength: limits.expandedDicomBytes });
    return Buffer.concat([whole.subarray(0, position), body]);
  };
  const dataSet = library("dicom-parser").parseDicom(bytes, { inflater, TransferSyntaxUID: syntax });
  const statedAge = /^(\d+)Y$/.exec(dataSet.string(tags.age) ?? "")?.[1];
  return {
    bytes: dataSet.byteArray,
    littleEndian: (syntax ?? dataSet.string(tags.transferSyntax)) !== syntaxes.bigEndian,
    sex: sexOf(dataSet.string(tags.sex)),
    age: Number(statedAge) || ageBetween(dataSet.string(tags.birthDate), dataSet.string(tags.studyDate)),
    groups: items(dataSet, tags.waveforms).map((group) => {
      const sampleCount = group.uint32(tags.sampleCount) ?? 0;
      const rateHz = numberAt(group, tags.rate) || undefined;
      const definitions = items(group, tags.channelDefinitions).slice(0, limits.channels + 1);
      const labels = labelsOf(context, definitions);
      return {
        isDerived: group.string(tags.originality) === "DERIVED",
        isBeat: /median|average|representative/i.test(group.string(tags.groupLabel) ?? ""),
        startMs: [tags.groupOffset, tags.triggerOffset]
          .map((tag) => numberAt(group, tag))
          .find(Number.isFinite),
        channelCount: group.uint16(tags.channelCount),
        sampleCount,
        channels: definitions.map((each, index) => channelOf(each, labels[index], rateHz, sampleCount)),
        sampleType: sampleTypes.get(group.string(tags.interpretation) ?? ""),
        data: group.elements[tags.data] as { dataOffset: number; length: number } | undefined,
        padding: group.elements[tags.padding] as { dataOffset: number; length: number } | undefined,
      };
    }),
  };
}

type Parsed = ReturnType<typeof describeGroups>;

/** Checks a multiplex group against the bytes that hold it, and gives its stored values. */
function valuesOf(
  context: ReadContext,
  { bytes, littleEndian }: Parsed,
  group: Parsed["groups"][number],
): (channel: number, sample: number) => number {
  const { channels, sampleCount, data = { dataOffset: 0, length: 0 }, padding } = group;
  if (group.channelCount !== channels.length) {
    fail(context, {
      cause: `the waveform declares ${group.channelCount ?? "no"} channels but describes ${channels.length}`,
    });
  }
  const [sampleBytes, sampleAt] =
    group.sampleType ?? fail(context, { cause: "the samples are not linear integers" });
  const implied = channels.length * sampleCount * sampleBytes;
  const held = Math.min(data.length, bytes.length - data.dataOffset);
  if (held < implied)
    fail(context, { cause: `the header implies ${implied} bytes of samples, but the file has ${held}` });
  if (held > implied + 1) warn(context, { cause: `data after ${sampleCount} samples per lead are ignored` });

  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const hasPadding =
    padding && padding.length >= sampleBytes && padding.dataOffset + sampleBytes <= bytes.length;
  // Some writers give 0 as the padding value, which would blank every zero crossing.
  const missing = (hasPadding && sampleAt(view, padding.dataOffset, littleEndian)) || NaN;
  return (channel, sample) => {
    const value = sampleAt(
      view,
      data.dataOffset + (sample * channels.length + channel) * sampleBytes,
      littleEndian,
    );
    return value === missing ? NaN : value;
  };
}

/** A DICOM waveform object. The recording is in its original multiplex groups, or else in the derived ones. */
export function openDicom(context: ReadContext): StoredRecording {
  const whole = readWhole(context.file, limits.binaryBytes);
  let parsed: Parsed;
  try {
    parsed = describeGroups(context, whole);
  } catch {
    fail(context, {
      cause: `the DICOM file is damaged or cut short, or expands past the limit of ${describeBytes(limits.expandedDicomBytes)}`,
      mend: "Export it again.",
    });
  }
  const filled = parsed.groups.filter(({ data }) => data);
  const rhythms = filled.filter(({ isBeat }) => !isBeat);
  const groups =
    [rhythms.filter(({ isDerived }) => !isDerived), rhythms, filled].find(({ length }) => length) ??
    fail(context, {
      cause: "the DICOM file holds no waveform",
      mend: "Export the ECG as a waveform, not a picture.",
    });
  const joined = joinGroups(context, groups);
  const values = new Map(
    [...new Set(joined.map(({ group }) => group))].map((group) => [group, valuesOf(context, parsed, group)]),
  );
  const sources = joined.map(({ group }) => values.get(group) as ReturnType<typeof valuesOf>);
  const channels = joined.map(({ channel }) => channel);
  return {
    format: "DICOM",
    channels,
    age: parsed.age,
    sex: parsed.sex,
    read: readFromMemory(
      channels,
      (channel, sample) => sources[channel](joined[channel].index, sample),
      context,
    ),
  };
}
