/** What is asked of libflac.js, the reference FLAC decoder compiled to JavaScript. */
import { createRequire } from "node:module";
import { RepolarError } from "../../../src/core/errors.js";
import { withOpenFile, type InputFile } from "../../text/input-file.js";

type Library = typeof import("libflacjs/dist/index.js");

export interface FlacStream {
  /** The signature and the block that describes the stream, marked as the last block. */
  header: Uint8Array<ArrayBuffer>;
  /** The byte at which the samples start. */
  start: number;
  channelCount: number;
  bits: number;
}

interface Block {
  firstSample: number;
  count: number;
  /** For each channel, little-endian samples of 2 bytes, or of 4 if they have 24 bits. */
  channels: Uint8Array[];
}

const endOfStream = 4;
/** A search stops this close to its goal, since decoding on is then as quick. */
const nearBytes = 2 ** 15;

async function loadLibrary(): Promise<Library> {
  const library = (createRequire(import.meta.url)("libflacjs") as () => Library)();
  if (!library.isReady()) await new Promise((resolve) => library.on("ready", resolve));
  return library;
}

/** Decodes the sound blocks from a byte on, for as long as `take` asks for more. */
function decodeFrom(
  library: Library,
  file: InputFile,
  stream: FlacStream,
  at: number,
  take: (block: Block) => boolean,
): void {
  const decoder = library.create_libflac_decoder(false);
  let [hasHeader, isFaulty, isWanted] = [false, false, true];
  withOpenFile(file, (fill) => {
    function read(most: number): { buffer: Uint8Array<ArrayBuffer>; readDataLength: number } {
      const buffer = hasHeader ? new Uint8Array(Math.min(most, file.size - at)) : stream.header;
      if (hasHeader) fill(buffer, (at += buffer.length) - buffer.length);
      hasHeader = true;
      return { buffer, readDataLength: buffer.length };
    }
    library.init_decoder_stream(
      decoder,
      read,
      (channels, { number, blocksize, bitsPerSample }) => {
        const fits = channels.length === stream.channelCount && bitsPerSample === stream.bits;
        // The library hands on a block that fails its checksum as silence.
        if (fits && !isFaulty) isWanted = take({ firstSample: number >>> 0, count: blocksize, channels });
        isFaulty = false;
      },
      (code) => void (isFaulty ||= code === 2),
      () => {},
    );
    while (isWanted && library.FLAC__stream_decoder_get_state(decoder) < endOfStream) {
      if (!library.FLAC__stream_decoder_process_single(decoder)) break;
    }
  });
  library.FLAC__stream_decoder_delete(decoder);
}

/** A byte shortly before the block that holds a sample. The decoder finds the next block from any byte. */
function seek(library: Library, file: InputFile, stream: FlacStream, sample: number): number {
  let [before, after] = [stream.start, file.size];
  while (sample > 0 && after - before > nearBytes) {
    const middle = Math.floor((before + after) / 2);
    let found = Infinity;
    decodeFrom(library, file, stream, middle, ({ firstSample }) => ((found = firstSample), false));
    if (found <= sample) before = middle;
    else after = middle;
  }
  return before;
}

/** The samples from `from` up to `to`, with the channels interleaved. */
export async function readFlac(
  file: InputFile,
  { stream, from, to }: { stream: FlacStream; from: number; to: number },
): Promise<Int32Array> {
  const library = await loadLibrary();
  const { channelCount, bits } = stream;
  const values = new Int32Array((to - from) * channelCount);
  let next = from;
  function take({ firstSample, count, channels }: Block): boolean {
    if (firstSample > next) return false;
    const end = Math.min(firstSample + count, to);
    channels.forEach(({ buffer }, channel) => {
      const samples = bits > 16 ? new Int32Array(buffer) : new Int16Array(buffer);
      for (let i = next; i < end; i++) values[(i - from) * channelCount + channel] = samples[i - firstSample];
    });
    next = Math.max(next, end);
    return next < to;
  }
  let isCrash = false;
  try {
    decodeFrom(library, file, stream, seek(library, file, stream, from), take);
  } catch (error) {
    if (error instanceof RepolarError) throw error;
    isCrash = true;
  }
  if (next >= to && !isCrash) return values;
  const error = new RepolarError({
    place: `sample ${next}`,
    cause: "the FLAC stream is damaged or cut short",
    mend: "Copy or download it again.",
  });
  throw Object.assign(error, { isCrash });
}
