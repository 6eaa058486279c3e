/** How a WFDB format packs samples: `samples` of them in every `bytes`. */
export interface SampleFormat {
  samples: number;
  bytes: number;
  /** The bytes that the first 0, 1, ... samples of a last, partial block need. */
  partialBytes: number[];
  /** The value that marks a missing sample. */
  missing: number;
  /** Unpacks `count` samples. The bytes start on a block and are aligned. */
  unpack(bytes: Buffer, count: number): Int16Array | Int32Array;
}

function signed(value: number, bits: number): number {
  return (value << (32 - bits)) >> (32 - bits);
}

function format(
  [samples, bytes, ...partialBytes]: number[],
  bits: number,
  sampleAt: (bytes: Buffer, block: number, position: number) => number,
): SampleFormat {
  return {
    samples,
    bytes,
    partialBytes: [0, ...partialBytes],
    missing: -(2 ** (bits - 1)),
    unpack(packed, count) {
      const values = new Int32Array(count);
      for (let i = 0, block = 0; i < count; block += bytes) {
        for (let position = 0; position < samples && i < count; position++) {
          values[i++] = signed(sampleAt(packed, block, position), bits);
        }
      }
      return values;
    },
  };
}

const word = (bytes: Buffer, at: number): number => bytes[at] | (bytes[at + 1] << 8);
const doubleWord = (bytes: Buffer, at: number): number => word(bytes, at) | (word(bytes, at + 2) << 16);

/** The formats of WFDB's signal(5) manual page. Format 8 holds differences, which the caller adds up. */
export const sampleFormats = new Map<number, SampleFormat>([
  [8, { ...format([1, 1], 8, (bytes, at) => bytes[at]), missing: -(2 ** 31) }],
  [
    16,
    {
      ...format([1, 2], 16, word),
      unpack: (bytes, count) => new Int16Array(bytes.buffer, bytes.byteOffset, count),
    },
  ],
  [24, format([1, 3], 24, (bytes, at) => word(bytes, at) | (bytes[at + 2] << 16))],
  [32, format([1, 4], 32, doubleWord)],
  [61, format([1, 2], 16, (bytes, at) => (bytes[at] << 8) | bytes[at + 1])],
  [80, format([1, 1], 8, (bytes, at) => bytes[at] - 128)],
  [160, format([1, 2], 16, (bytes, at) => word(bytes, at) - 32768)],
  [
    212,
    format([2, 3, 2], 12, (bytes, at, position) =>
      position ? ((bytes[at + 1] >> 4) << 8) | bytes[at + 2] : word(bytes, at),
    ),
  ],
  [
    310,
    format([3, 4, 2, 4], 10, (bytes, at, position) =>
      position < 2 ? word(bytes, at + 2 * position) >> 1 : (bytes[at + 1] >> 3) | ((bytes[at + 3] >> 3) << 5),
    ),
  ],
  [311, format([3, 4, 2, 3], 10, (bytes, at, position) => doubleWord(bytes, at) >> (10 * position))],
]);

/** The FLAC formats, each with the uncompressed format whose range and missing value it has. */
export const flacFormats = new Map([
  [508, 80],
  [516, 16],
  [524, 24],
]);

export function bytesForSamples({ samples, bytes, partialBytes }: SampleFormat, count: number): number {
  return Math.floor(count / samples) * bytes + partialBytes[count % samples];
}

export function samplesInBytes({ samples, bytes, partialBytes }: SampleFormat, size: number): number {
  return Math.floor(size / bytes) * samples + partialBytes.findLastIndex((needed) => needed <= size % bytes);
}
