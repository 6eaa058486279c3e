import { decodeLoosely } from "../../text/decode.js";
import { readWhole } from "../../text/input-file.js";
import { limits } from "../../text/limits.js";
import { requireChannelCount } from "../choose-leads.js";
import { fail, warn } from "../context.js";
import { sexOf } from "../demographics.js";
import type { Demographics, ReadContext } from "../types.js";

export interface SignalLine {
  fileName: string;
  format: number;
  samplesPerFrame: number;
  /** In frames. */
  skew: number;
  byteOffset: number;
  /** NaN if uncalibrated. */
  gain: number;
  zero: number;
  unit: string;
  initialValue: number;
  checksum?: number;
  label: string;
}

export interface Header extends Demographics {
  frameRateHz?: number;
  frameCount?: number;
  signals: SignalLine[];
  /** Of a multi-segment record, which has no signal lines of its own. */
  segments?: { name: string; frameCount: number }[];
}

const recordPattern = /^[^\s,;]+?(?:\/(\d+))?\s+(\d+)(?:\s+(\S+))?(?:\s+(\S+))?(?:\s+(.*))?$/;
const formatPattern = /^(\d+)(?:x(\d+))?(?::(\d+))?(?:\+(\d+))?$/;
const gainPattern = /^([^(/]+)(?:\(([+-]?\d+(?:\.\d*)?)\))?(?:\/(.*))?$/;
const timePattern = /^[\d:.]+(?:\s+\d\d?\/\d\d?\/\d{1,4})?$/;

/** Whether text starts as a WFDB header does: a record line, then a signal or a segment. */
export function looksLikeHeader(text: string): boolean {
  const [first = "", second = ""] = text
    .split(/\r\n?|\n/)
    .map((line) => line.trim())
    .filter((line) => line && !line.startsWith("#"));
  const record = recordPattern.exec(first);
  if (!record) return false;
  const [name, format = ""] = second.split(/\s+/);
  return formatPattern.test(format) && (record[1] !== undefined || /\.[a-z]|^~$/i.test(name));
}

function parseSignal(context: ReadContext, text: string, place: string): SignalLine {
  const [fileName, formatField = "", gainField = "0", ...rest] = text.split(/\s+/);
  const format = formatPattern.exec(formatField);
  const gain = gainPattern.exec(gainField);
  // Some writers put a decimal comma in the gain.
  // A writer that scales an empty signal by its range ends up with "nan" or "inf", which is no calibration.
  const gainValue = Number(gain?.[1].replace(/,(?!\d{3}$)/, ".").replace(/^[+-]?(?:nan|inf)$/i, "0"));
  if (!format) fail(context, { place, cause: "the signal's format is not of the form 16 or 212x2:1+24" });
  if (!gain || Number.isNaN(gainValue)) {
    fail(context, { place, cause: "the signal's gain is not of the form 200 or 200(0)/mV" });
  }
  // Resolution, ADC zero, first value, checksum and block size. Hand-written headers may stop short of the name.
  const numbers: number[] = [];
  while (numbers.length < 5 && /^[+-]?\d+(?:\.0*)?$/.test(rest[numbers.length] ?? "")) {
    numbers.push(Number(rest[numbers.length]));
  }
  if (numbers.length < 5 && /^[+-]?\d+$/.test(rest[numbers.length + 1] ?? "") && rest.length > 5) {
    fail(context, { place, cause: `field ${numbers.length + 4} of the signal is not a whole number` });
  }
  const [, adcZero = 0, initialValue = adcZero, checksum] = numbers;
  return {
    fileName,
    format: Number(format[1]),
    samplesPerFrame: Number(format[2] ?? 1) || 1,
    skew: Number(format[3] ?? 0),
    byteOffset: Number(format[4] ?? 0),
    gain: gainValue || NaN,
    zero: gain[2] === undefined ? adcZero : Number(gain[2]),
    unit: gain[3] || "mV",
    initialValue,
    checksum,
    label: rest.slice(numbers.length).join(" "),
  };
}

function demographicsOf(comments: string): Demographics {
  const mitBih = /^#\s*(\d{1,3}) ([MF])\b/m.exec(comments);
  const age = /[#<\s]age>?: *(\d{1,3}(?:\.\d+)?)(?![\d/.-])/i.exec(comments)?.[1] ?? mitBih?.[1];
  const sex = /[#<\s](?:sex|gender)>?: *(\w+)/i.exec(comments)?.[1] ?? mitBih?.[2];
  return { age: Number(age) || undefined, sex: sexOf(sex) };
}

/** Reads the header that `context` names. `bytes` saves reading it again. */
export function readHeader(context: ReadContext, bytes?: Buffer): Header {
  const lines: { text: string; place: string }[] = [];
  let comments = "";
  decodeLoosely(bytes ?? readWhole(context.file, limits.headerBytes))
    .split(/\r\n?|\n/)
    .forEach((line, index) => {
      const text = line.trim().slice(0, 1024);
      if (text.startsWith("#")) comments += `${text}\n`;
      else if (text && text !== "\x1a") lines.push({ text, place: `line ${index + 1}` });
    });

  const place = lines[0]?.place;
  const record = recordPattern.exec(lines[0]?.text ?? "");
  if (!record) {
    fail(context, {
      place,
      cause: "a WFDB header must start with the record's name and its number of signals",
    });
  }
  const [, afterSlash, signalField, rateField, lengthField = "0", time] = record;
  // In "records/00001" the number is a name, which the signal line under it shows.
  const segmentField = /^\S+\.\w+\s+\S+\s+\S/.test(lines[1]?.text ?? "") ? undefined : afterSlash;
  const frameRateHz = Number(rateField?.split("/")[0].replace(/,(?!\d{3}$)/, ".") ?? 0);
  if (!(frameRateHz >= 0)) fail(context, { place, cause: "the sampling rate is not a number" });
  if (!/^\d+(?:\.0*)?$/.test(lengthField))
    fail(context, { place, cause: "the length is not a whole number" });
  if (time && !timePattern.test(time)) {
    warn(context, {
      place,
      cause: "the start time or date is not of the form HH:MM:SS DD/MM/YYYY, and is ignored",
    });
  }
  requireChannelCount(context, Number(signalField));
  if (Number(segmentField) > limits.segments) {
    fail(context, { place, cause: `there are more segments than the limit of ${limits.segments}` });
  }

  const kind = segmentField === undefined ? "signals" : "segments";
  const expected = Number(segmentField ?? signalField);
  const body = lines.slice(1, expected + 1);
  const surplus = lines[expected + 1];
  const surplusIsSignal = surplus && surplus.text.split(/\s/)[0] === body.at(-1)?.text.split(/\s/)[0];
  if (body.length < expected || surplusIsSignal) {
    fail(context, {
      place,
      cause: `the header declares ${expected} ${kind} but describes ${lines.length - 1}`,
    });
  }
  if (surplus)
    warn(context, { place: surplus.place, cause: `text after the last of the ${kind} is ignored` });

  const header: Header = {
    frameRateHz: frameRateHz || undefined,
    frameCount: Number(lengthField) || undefined,
    signals: [],
    ...demographicsOf(comments),
  };
  if (kind === "signals") header.signals = body.map(({ text, place }) => parseSignal(context, text, place));
  else {
    header.segments = body.map(({ text, place }) => {
      const segment =
        /^(\S+)\s+(\d+)$/.exec(text) ??
        fail(context, { place, cause: "a segment needs a name and a length" });
      return { name: segment[1], frameCount: Number(segment[2]) };
    });
  }
  return header;
}
