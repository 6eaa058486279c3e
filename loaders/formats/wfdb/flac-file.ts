import { readBytes, type InputFile } from "../../text/input-file.js";
import { fail } from "../context.js";
import type { FlacStream } from "../decoders/flac.js";
import { decode } from "../decoders/index.js";
import type { ReadContext } from "../types.js";
import type { SignalLine } from "./header.js";

export interface FlacFile {
  frameCount: number;
  /** The samples of whole frames, in the order of an uncompressed signal file. */
  unpack(from: number, to: number): Int32Array;
}

const headerBytes = 42;
const mostBlocks = 1000;
/** A block of 65,535 equal samples takes over 8 bytes. */
const mostSamplesPerByte = 2 ** 13;

/** Where the blocks of metadata end. */
function startOfSamples(file: InputFile): number | undefined {
  for (let at = 4, blocks = 0; at + 4 <= file.size && blocks < mostBlocks; blocks++) {
    const block = readBytes(file, at, 4);
    at += 4 + block.readUIntBE(1, 3);
    if (block[0] & 0x80) return at <= file.size ? at : undefined;
  }
}

/** A signal file of format 508, 516 or 524: a FLAC stream with a channel for each signal. */
export function openFlac(context: ReadContext, file: InputFile, signals: SignalLine[]): FlacFile {
  const refuse = (cause: string): never =>
    fail(context, { file: file.name, cause, mend: "Check the header, or copy the record again." });
  // In these formats the header's offset counts samples.
  const [{ format, samplesPerFrame, byteOffset: skipped }] = signals;
  const header = Buffer.from(readBytes(file, 0, headerBytes));
  const isFlac = header.length === headerBytes && header.toString("latin1", 0, 4) === "fLaC";
  const start =
    (isFlac && (header.readUInt32BE(4) & 0x7fffffff) === headerBytes - 8 && startOfSamples(file)) ||
    refuse(`the header says format ${format} (FLAC), but this is not a valid FLAC file`);
  header[4] |= 0x80;
  const stream: FlacStream = {
    header: Uint8Array.from(header),
    start,
    channelCount: ((header[20] >> 1) & 7) + 1,
    bits: ((header.readUInt16BE(20) >> 4) & 31) + 1,
  };
  const { channelCount, bits } = stream;
  if (channelCount !== signals.length || bits % 8 || bits > format - 500)
    refuse(`it has ${channelCount} signals of ${bits} bits, not ${signals.length} of ${format - 500}`);
  if (signals.some((signal) => signal.samplesPerFrame !== samplesPerFrame))
    refuse("the signals of a FLAC file must have one sampling rate");
  const sampleCount = header.readUIntBE(21, 5) % 2 ** 36;
  if (!sampleCount || sampleCount > mostSamplesPerByte * file.size)
    refuse("the FLAC file states no length, or more than it can hold");

  return {
    frameCount: Math.floor(Math.max(0, sampleCount - skipped) / samplesPerFrame),
    unpack(first, end) {
      const [from, to] = [first, end].map((frame) => skipped + frame * samplesPerFrame);
      const values = decode("readFlac", file, { stream, from, to });
      if (samplesPerFrame === 1) return values;
      return values.map((_, at) => {
        const inFrame = at % (samplesPerFrame * channelCount);
        const [signal, sample] = [Math.floor(inFrame / samplesPerFrame), inFrame % samplesPerFrame];
        return values[at - inFrame + sample * channelCount + signal];
      });
    },
  };
}
