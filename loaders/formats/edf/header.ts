import { decodeLoosely } from "../../text/decode.js";
import { readBytes } from "../../text/input-file.js";
import { requireChannelCount } from "../choose-leads.js";
import { fail, requireLength, warn } from "../context.js";
import { ageBetween, compactDate, sexOf } from "../demographics.js";
import { highPassIn } from "../filter-text.js";
import type { Demographics, ReadContext } from "../types.js";
import { isCalibrated } from "../units.js";

export interface EdfSignal {
  label: string;
  unit?: string;
  gain: number;
  zero: number;
  samplesPerRecord: number;
  /** In bytes from the start of a data record. */
  offset: number;
  isAnnotations: boolean;
  highPassHz?: number;
}

export interface EdfHeader extends Demographics {
  format: string;
  isDiscontinuous: boolean;
  sampleBytes: number;
  headerBytes: number;
  recordBytes: number;
  recordCount: number;
  recordSeconds: number;
  signals: EdfSignal[];
}

const months = "JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ");

function field(bytes: Buffer, start: number, length: number): string {
  const content = bytes.subarray(start, start + length);
  const end = content.indexOf(0);
  return decodeLoosely(end < 0 ? content : content.subarray(0, end)).trim();
}

/** Recorders in some countries write a decimal comma. */
function numberIn(text: string): number {
  return text ? Number(text.replace(",", ".")) : NaN;
}

/** EDF+ writes "code sex birthdate name" and "Startdate date ...", with dates such as 02-MAY-1951. */
function demographicsOf(patient: string, recording: string): Demographics {
  const dateOf = (text = ""): string | undefined => {
    const [day, month = "", year] = text.toUpperCase().split("-");
    return months.includes(month)
      ? compactDate(Number(year), months.indexOf(month) + 1, Number(day))
      : undefined;
  };
  const [, sex, birth] = patient.split(/ +/);
  return { sex: sexOf(sex), age: ageBetween(dateOf(birth), dateOf(recording.split(/ +/)[1])) };
}

function readSignals(context: ReadContext, count: number, sampleBytes: number): EdfSignal[] {
  const bytes = readBytes(context.file, 256, 256 * count);
  let offset = 0;
  return Array.from({ length: count }, (_, index) => {
    // Each field is stored for all signals before the next field.
    const text = (start: number, length = 8): string => field(bytes, start * count + index * length, length);
    const [physicalMin, physicalMax, digitalMin, digitalMax, samplesPerRecord] = [
      104, 112, 120, 128, 216,
    ].map((start) => numberIn(text(start)));
    if (!(Number.isInteger(samplesPerRecord) && samplesPerRecord >= 0)) {
      fail(context, {
        place: `signal ${index + 1}`,
        cause: "the number of samples in a data record is not zero or a positive whole number",
      });
    }
    const label = text(0, 16);
    const gain = (digitalMax - digitalMin) / (physicalMax - physicalMin);

    offset += samplesPerRecord * sampleBytes;
    return {
      label,
      unit: text(96) || undefined,
      gain,
      zero: isCalibrated({ gain }) ? digitalMin - physicalMin * gain : 0,
      samplesPerRecord,
      offset: offset - samplesPerRecord * sampleBytes,
      highPassHz: highPassIn(text(136, 80)),
      isAnnotations: /^[EB]DF Annotations/i.test(label),
    };
  });
}

export function readEdfHeader(context: ReadContext): EdfHeader {
  const { file } = context;
  requireLength(file, 256);
  const bytes = readBytes(file, 0, 256);
  const [statedBytes, statedCount, recordSeconds] = [184, 236, 244].map((start) =>
    numberIn(field(bytes, start, 8)),
  );
  const signalCount = numberIn(field(bytes, 252, 4));
  if (!(Number.isInteger(signalCount) && signalCount > 0)) {
    fail(context, { place: "header", cause: "the number of signals is not a positive whole number" });
  }
  requireChannelCount(context, signalCount);
  const headerBytes = 256 * (signalCount + 1);
  requireLength(file, headerBytes);
  const sampleBytes = bytes[0] === 0xff ? 3 : 2;
  const signals = readSignals(context, signalCount, sampleBytes);
  const recordBytes = signals.reduce((sum, signal) => sum + signal.samplesPerRecord * sampleBytes, 0);
  if (!recordBytes || !(recordSeconds > 0)) {
    fail(context, {
      place: "header",
      cause: "the data records have no duration or no samples, so there is no signal",
    });
  }

  const held = Math.floor((file.size - headerBytes) / recordBytes);
  const isCounted = Number.isInteger(statedCount) && statedCount > 0;
  // A recorder that is stopped early ends on a whole record, as a broken download does not.
  const isStopped =
    held < statedCount && held >= statedCount / 2 && headerBytes + held * recordBytes === file.size;
  const recordCount = isCounted && !isStopped ? statedCount : held;
  requireLength(file, headerBytes + recordCount * recordBytes);
  const surplus = file.size - headerBytes - recordCount * recordBytes;
  if (statedBytes !== headerBytes) {
    const cause = `the header's stated size is not the ${headerBytes} bytes that ${signalCount} signals take`;
    // With a surplus too, the samples may start elsewhere.
    (surplus ? fail : warn)(context, { place: "header", cause });
  }
  if (!isCounted)
    warn(context, { cause: `the number of data records is not stated; the file holds ${held}` });
  if (isStopped)
    warn(context, { cause: `the header gives ${statedCount} data records, but the file ends after ${held}` });
  if (surplus)
    warn(context, { cause: `${surplus} bytes after the last of ${recordCount} data records are ignored` });

  const variant = /^[EB]DF\+([CD])/.exec(field(bytes, 192, 44))?.[1];
  return {
    format: (sampleBytes === 3 ? "BDF" : "EDF") + (variant ? "+" : ""),
    isDiscontinuous: variant === "D",
    sampleBytes,
    headerBytes,
    recordBytes,
    recordCount,
    recordSeconds,
    signals,
    ...(variant && demographicsOf(field(bytes, 8, 80), field(bytes, 88, 80))),
  };
}
