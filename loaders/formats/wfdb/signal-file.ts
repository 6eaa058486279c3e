import { kernels } from "../../../src/core/kernel/kernel.js";
import { inWorkspace, scratch, workspace } from "../../../src/core/kernel/workspace.js";
import { readBytes, type InputFile } from "../../text/input-file.js";
import { fail, findCompanion, requireCompanion, requireLength, warn } from "../context.js";
import { expandIfNamedGzip } from "../gzip.js";
import type { ReadContext } from "../types.js";
import { openFlac, type FlacFile } from "./flac-file.js";
import type { SignalLine } from "./header.js";
import {
  bytesForSamples,
  flacFormats,
  sampleFormats,
  samplesInBytes,
  type SampleFormat,
} from "./sample-formats.js";

/** The most samples unpacked at once, which bounds memory however many signals are interleaved. */
const pieceSamples = 2 ** 19;

function scratchBytes(length: number): Buffer {
  const { buffer, byteOffset } = scratch(Math.ceil(length / 8));
  return Buffer.from(buffer, byteOffset, length);
}

/** The same bytes, unconverted, in the kind of array that the kernels take. Those of format 16 lie in the workspace already. */
function inKernelMemory({ buffer, byteOffset, byteLength }: Int16Array | Int32Array): Float64Array {
  const length = Math.ceil(byteLength / 8);
  if (buffer === workspace().buffer) return new Float64Array(buffer, byteOffset, length);
  const copy = scratch(length);
  new Uint8Array(copy.buffer, copy.byteOffset).set(new Uint8Array(buffer, byteOffset, byteLength));
  return copy;
}

/** A signal to be read into `samplesMv`. */
export interface SignalRequest {
  signal: SignalLine;
  storedPerMv: number;
  samplesMv: Float64Array;
}

/** One WFDB signal file, in which the samples of its signals are interleaved frame by frame. */
export class SignalFile {
  readonly file: InputFile;
  /** The frames that the file holds. */
  readonly frameCount: number;
  private readonly format: SampleFormat;
  private readonly byteOffset: number;
  private readonly offsets = new Map<SignalLine, number>();
  private readonly frameSamples: number = 0;
  /** For format 8, the running value of each signal at the frames reached so far. */
  private readonly sums?: Map<number, number[]>;
  private readonly flac?: FlacFile;

  constructor(
    private readonly context: ReadContext,
    private readonly signals: SignalLine[],
  ) {
    const [{ fileName, format, byteOffset }] = signals;
    this.format =
      sampleFormats.get(flacFormats.get(format) ?? format) ??
      fail(context, {
        cause: `WFDB format ${format} is not read`,
        mend: "Convert the record to format 16, for example with WFDB's xform.",
      });
    for (const signal of signals) {
      if (signal.format !== format)
        fail(context, { cause: "signals that share a file have different formats" });
      if (signal.samplesPerFrame > 4096) fail(context, { cause: "a signal has over 4096 samples per frame" });
      this.offsets.set(signal, this.frameSamples);
      this.frameSamples += signal.samplesPerFrame;
    }
    this.file = expandIfNamedGzip(
      findCompanion(context, fileName) ??
        findCompanion(context, `${fileName}.gz`) ??
        requireCompanion(context, fileName),
    );
    this.byteOffset = byteOffset;
    if (flacFormats.has(format)) this.flac = openFlac(context, this.file, signals);
    else requireLength(this.file, byteOffset);
    this.frameCount =
      this.flac?.frameCount ??
      Math.floor(samplesInBytes(this.format, this.file.size - byteOffset) / this.frameSamples);
    if (format === 8) this.sums = new Map([[0, signals.map(({ initialValue }) => initialValue)]]);
  }

  requireFrames(count: number): void {
    if (!this.flac)
      requireLength(this.file, this.byteOffset + bytesForSamples(this.format, count * this.frameSamples));
    else if (this.frameCount < count) {
      const cause = `the header implies ${count} frames, but the file has ${this.frameCount}`;
      fail(this.context, { file: this.file.name, cause, mend: "Copy or download the record again." });
    }
    // A packed block, or a skewed signal's tail, may run past the last frame.
    const slack = this.format.samples - 1 + Math.max(...this.signals.map(({ skew }) => skew));
    if (this.frameCount > count + slack) {
      const cause = `the file holds ${this.frameCount} frames, of which the header's ${count} are read`;
      warn(this.context, { file: this.file.name, cause });
    }
  }

  private get pieceFrames(): number {
    return Math.ceil(pieceSamples / this.frameSamples);
  }

  /** The stored values of whole frames, and the index of the first. */
  private unpack(from: number, to: number): { values: Int16Array | Int32Array; start: number } {
    if (this.flac) return { values: this.flac.unpack(from, to), start: 0 };
    const { format } = this;
    const block = Math.floor((from * this.frameSamples) / format.samples);
    const count = to * this.frameSamples - block * format.samples;
    const bytes = readBytes(
      this.file,
      this.byteOffset + block * format.bytes,
      bytesForSamples(format, count),
      scratchBytes,
    );
    return { values: format.unpack(bytes, count), start: from * this.frameSamples - block * format.samples };
  }

  /** Format 8: adds up differences from the last remembered frame before `from`. */
  private accumulate(
    sums: Map<number, number[]>,
    from: number,
    to: number,
  ): ReturnType<SignalFile["unpack"]> {
    const { pieceFrames, frameSamples } = this;
    const owners = this.signals.flatMap(({ samplesPerFrame }, index) =>
      Array<number>(samplesPerFrame).fill(index),
    );
    const addUp = (first: number, end: number): { values: Int32Array; running: number[] } => {
      const running = [...(sums.get(first) ?? [])];
      const values = this.unpack(first, end).values as Int32Array;
      for (let i = 0; i < values.length; i++) values[i] = running[owners[i % frameSamples]] += values[i];
      return { values, running };
    };
    const first = from - (from % pieceFrames);
    for (let frame = (sums.size - 1) * pieceFrames; frame < first; frame += pieceFrames) {
      sums.set(frame + pieceFrames, addUp(frame, frame + pieceFrames).running);
    }
    return { values: addUp(first, to).values, start: (from - first) * frameSamples };
  }

  /** Fills the requests from frame `from` up to `to`. They share a skew, which the caller has added. */
  read(requests: SignalRequest[], from: number, to: number, checksummedFrames?: number): void {
    const { frameSamples, pieceFrames, format } = this;
    const end = Math.max(from, Math.min(to, this.frameCount));
    const checksums = requests.map(() => 0);
    for (let first = from; first < end; first += pieceFrames) {
      const last = Math.min(first + pieceFrames, end);
      inWorkspace(() => {
        const { values, start } = this.sums
          ? this.accumulate(this.sums, first, last)
          : this.unpack(first, last);
        const stored = inKernelMemory(values);
        requests.forEach(({ signal, storedPerMv, samplesMv }, index) => {
          const { samplesPerFrame, zero } = signal;
          const target = samplesMv.subarray(
            (first - from) * samplesPerFrame,
            (last - from) * samplesPerFrame,
          );
          const offset = start + (this.offsets.get(signal) ?? 0);
          checksums[index] += kernels.convert(
            [stored, target],
            values.BYTES_PER_ELEMENT,
            offset,
            frameSamples,
            last - first,
            samplesPerFrame,
            format.missing,
            zero,
            storedPerMv,
          );
        });
      });
    }
    requests.forEach(({ signal, samplesMv }, index) => {
      samplesMv.fill(NaN, (end - from) * signal.samplesPerFrame);
      // Writers that compute no checksum put 0.
      if (
        from === 0 &&
        to === checksummedFrames &&
        signal.checksum &&
        (checksums[index] - signal.checksum) % 65536
      ) {
        const cause = "the samples do not match the header's checksum, so the file may be damaged or edited";
        warn(this.context, { file: this.file.name, cause });
      }
    });
  }
}
