import { scratch } from "../../../src/core/kernel/workspace.js";
import { withOpenFile } from "../../text/input-file.js";
import { fail, warn } from "../context.js";
import type { ReadContext, Selection, StoredRecording } from "../types.js";
import { storedPerMv } from "../units.js";
import { readEdfHeader, type EdfHeader, type EdfSignal } from "./header.js";

/** Data records that follow one another without a gap. */
interface Run {
  firstRecord: number;
  recordCount: number;
  /** From the start of the first run, in records; fractional after a gap. */
  start: number;
}

const pieceBytes = 2 ** 22;
const longestGapsSeconds = 7 * 86_400;

/** In EDF+D each data record starts its annotations with its own time, as "+12.5". */
function findRuns(context: ReadContext, header: EdfHeader): Run[] {
  const { recordCount, recordBytes, recordSeconds, headerBytes, signals, sampleBytes } = header;
  if (!header.isDiscontinuous) return [{ firstRecord: 0, recordCount, start: 0 }];
  const clock = signals.find((signal) => signal.isAnnotations);
  if (!clock)
    fail(context, {
      cause: "the file is discontinuous (EDF+D) but has no annotations that give the times of its parts",
    });
  const halfSample =
    0.5 / Math.max(...signals.map((signal) => (signal.isAnnotations ? 1 : signal.samplesPerRecord)));
  const stamp = Buffer.alloc(Math.min(40, clock.samplesPerRecord * sampleBytes));
  const runs: Run[] = [];
  withOpenFile(context.file, (fill) => {
    let firstSeconds: number | undefined;
    for (let record = 0; record < recordCount; record++) {
      fill(stamp, headerBytes + record * recordBytes + clock.offset);
      const seconds = Number(/^[+-]\d+(?:\.\d*)?/.exec(stamp.toString("latin1"))?.[0]);
      const start = (seconds - (firstSeconds ??= seconds)) / recordSeconds;
      const run = runs.at(-1);
      const gap = start - (run ? run.start + run.recordCount : 0);
      if (!(gap > -halfSample && (start - record) * recordSeconds <= longestGapsSeconds)) {
        fail(context, {
          place: `data record ${record + 1}`,
          cause:
            "the file is discontinuous (EDF+D), and this record's time is missing, too early or over a week late",
        });
      }
      if (run && gap < halfSample) run.recordCount++;
      else runs.push({ firstRecord: record, recordCount: 1, start });
    }
  });
  if (runs.length > 1) {
    warn(context, {
      cause: `the file is discontinuous (EDF+D); the gaps between its ${runs.length} parts are missing samples`,
    });
  }
  return runs;
}

function convert(
  bytes: Buffer,
  at: number,
  sampleBytes: number,
  zero: number,
  gain: number,
  target: Float64Array,
): void {
  for (let i = 0; i < target.length; i++, at += sampleBytes) {
    const low = bytes[at] | (bytes[at + 1] << 8);
    const value = sampleBytes === 2 ? (low << 16) >> 16 : ((low | (bytes[at + 2] << 16)) << 8) >> 8;
    target[i] = (value - zero) / gain;
  }
}

/** EDF, EDF+, BDF and BDF+. */
export function openEdf(context: ReadContext): StoredRecording {
  const header = readEdfHeader(context);
  const { headerBytes, recordBytes, recordSeconds, sampleBytes } = header;
  const signals = header.signals.filter((signal) => !signal.isAnnotations);
  const runs = findRuns(context, header);
  const startOf = (run: Run, { samplesPerRecord }: EdfSignal): number =>
    Math.round(run.start * samplesPerRecord);
  const endOf = (run: Run | undefined, signal: EdfSignal): number =>
    run ? startOf(run, signal) + run.recordCount * signal.samplesPerRecord : 0;

  /** Reads samples `from` to `to` of the file, as if it had no gaps, into the start of each target. */
  function readStored(selections: Selection[], from: number, to: number, targets: Float64Array[]): void {
    const { samplesPerRecord } = signals[selections[0].index];
    // Small records are read many at a time. A large one, which may be the whole file, is read lead by lead.
    const recordsAtOnce = Math.floor(pieceBytes / recordBytes);
    const [firstRecord, endRecord] = [Math.floor(from / samplesPerRecord), Math.ceil(to / samplesPerRecord)];
    withOpenFile(context.file, (fill) => {
      const piece = Buffer.allocUnsafe(Math.min(recordsAtOnce, endRecord - firstRecord) * recordBytes);
      for (let record = firstRecord; record < endRecord; record++) {
        const position = headerBytes + record * recordBytes;
        const inPiece = recordsAtOnce ? (record - firstRecord) % recordsAtOnce : 0;
        if (recordsAtOnce && !inPiece) fill(piece.subarray(0, (endRecord - record) * recordBytes), position);
        const first = Math.max(from, record * samplesPerRecord);
        const end = Math.min(to, (record + 1) * samplesPerRecord);
        selections.forEach((selection, lead) => {
          const signal = signals[selection.index];
          const offset = signal.offset + (first - record * samplesPerRecord) * sampleBytes;
          const bytes = recordsAtOnce ? piece : Buffer.allocUnsafe((end - first) * sampleBytes);
          if (!recordsAtOnce) fill(bytes, position + offset);
          const at = recordsAtOnce ? inPiece * recordBytes + offset : 0;
          const target = targets[lead].subarray(first - from, end - from);
          convert(bytes, at, sampleBytes, signal.zero, storedPerMv(signal, selection), target);
        });
      }
    });
  }

  return {
    format: header.format,
    age: header.age,
    sex: header.sex,
    channels: signals.map((signal) => ({
      ...signal,
      // 100 samples in 0.2 s must be 500 Hz exactly.
      rateHz: Number((signal.samplesPerRecord / recordSeconds).toPrecision(12)),
      sampleCount: endOf(runs.at(-1), signal),
    })),
    read(selections, from, to) {
      const signal = signals[selections[0].index];
      const leads = selections.map(() => scratch(to - from).fill(NaN));
      for (const run of runs) {
        const [first, end] = [Math.max(from, startOf(run, signal)), Math.min(to, endOf(run, signal))];
        if (first >= end) continue;
        const shift = run.firstRecord * signal.samplesPerRecord - startOf(run, signal);
        const targets = leads.map((samples) => samples.subarray(first - from));
        readStored(selections, first + shift, end + shift, targets);
      }
      return leads;
    },
  };
}
