import { readBytes } from "../text/input-file.js";
import { fail, requireLength, warn } from "./context.js";
import { ageBetween, compactDate } from "./demographics.js";
import type { Channel, ReadContext, StoredRecording } from "./types.js";
import { storedPerMv } from "./units.js";

const fixedBytes = 522;
const pieceFrames = 2 ** 16;
const leadFault = -32768;
/** By lead code. Codes 0 and 1 are an unknown and a generic bipolar lead. */
const leadNames = ",,VX,VY,VZ,I,II,III,aVR,aVL,aVF,V1,V2,V3,V4,V5,V6,ES,AS,AI".split(",");

export function crcCcitt(bytes: Buffer): number {
  let crc = 0xffff;
  for (const byte of bytes) {
    crc ^= byte << 8;
    for (let bit = 0; bit < 8; bit++) crc = (crc & 0x8000 ? (crc << 1) ^ 0x1021 : crc << 1) & 0xffff;
  }
  return crc;
}

/** Whether the rest of the file is one value over and over, or, if `mayBeAny`, no more than fills a block. */
function isFiller({ file }: ReadContext, position: number, mayBeAny: boolean): boolean {
  const restBytes = file.size - position;
  if (mayBeAny && restBytes <= Math.min(4096, position / 20)) return true;
  return (
    restBytes <= 2 ** 24 &&
    readBytes(file, position, restBytes).every((byte, at, rest) => byte === rest[at % 2])
  );
}

/** Writers disagree on whether the size field counts the samples of one lead or of all. */
function countFrames(context: ReadContext, stated: number, dataOffset: number, leadCount: number): number {
  const held = Math.floor((context.file.size - dataOffset) / (2 * leadCount));
  if (stated === held || stated === held * leadCount) return held;
  const counted = [stated, stated / leadCount].find(
    (frames) =>
      Number.isInteger(frames) &&
      frames > 0 &&
      frames < held &&
      isFiller(context, dataOffset + 2 * leadCount * frames, frames !== stated),
  );
  if (counted) {
    warn(context, { cause: `the padding after the header's ${counted} samples per lead is ignored` });
    return counted;
  }
  requireLength(context.file, dataOffset + 2 * leadCount * stated);
  warn(context, {
    cause: `the header gives ${stated} samples per lead, but the file holds ${held}; all are read`,
  });
  return held;
}

/** The ISHNE Holter format: a header, then 16-bit samples with the leads interleaved. */
export function openIshne(context: ReadContext): StoredRecording {
  const { file } = context;
  requireLength(file, fixedBytes);
  const header = readBytes(file, 0, fixedBytes);
  const short = (at: number): number => header.readInt16LE(at);
  const date = (at: number): string => compactDate(short(at + 4), short(at + 2), short(at));
  const leadCount = short(156);
  const dataOffset = header.readUInt32LE(22);
  if (leadCount < 1 || leadCount > 12) {
    fail(context, { place: "header", cause: `it gives ${leadCount} leads, and ISHNE holds 1 to 12` });
  }
  if (dataOffset < fixedBytes)
    fail(context, { place: "header", cause: "it puts the samples inside the header" });
  requireLength(file, dataOffset);
  const sampleCount = countFrames(context, header.readUInt32LE(14), dataOffset, leadCount);
  if (dataOffset < 2 ** 20) {
    const crc = crcCcitt(readBytes(file, 10, dataOffset - 10));
    if (crc !== header.readUInt16LE(8) && crc !== header.readUInt16BE(8)) {
      warn(context, { cause: "the header does not match its checksum, as happens when it is anonymised" });
    }
  }

  const channels = Array.from({ length: leadCount }, (_, lead): Channel => {
    const stepNv = short(206 + 2 * lead);
    return {
      label: leadNames[short(158 + 2 * lead)] || `ECG ${lead + 1}`,
      unit: "mV",
      gain: stepNv > 0 ? 1e6 / stepNv : NaN,
      rateHz: short(272) > 0 ? short(272) : undefined,
      sampleCount,
    };
  });
  return {
    format: "ISHNE",
    channels,
    sex: ([undefined, "male", "female"] as const)[short(128)],
    age: ageBetween(date(132), date(138)),
    read(selections, from, to) {
      const leads = selections.map(() => new Float64Array(to - from));
      for (let first = from; first < to; first += pieceFrames) {
        const count = Math.min(pieceFrames, to - first);
        const bytes = readBytes(file, dataOffset + 2 * leadCount * first, 2 * leadCount * count);
        const values = new Int16Array(bytes.buffer, bytes.byteOffset, leadCount * count);
        selections.forEach((selection, lead) => {
          const gain = storedPerMv(channels[selection.index], selection);
          const target = leads[lead].subarray(first - from);
          for (let i = 0, at = selection.index; i < count; i++, at += leadCount) {
            target[i] = values[at] === leadFault ? NaN : values[at] / gain;
          }
        });
      }
      return leads;
    },
  };
}
