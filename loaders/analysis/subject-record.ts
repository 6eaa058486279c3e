/** A subject's outcome as bytes: the form in which it is cached, and in which it passes between threads. */
import type { Measures } from "../../src/core/cohort/subject.js";
import { csvLine } from "../../src/core/csv.js";
import { RepolarError } from "../../src/core/errors.js";
import { acmSize, outlineLength } from "../../src/core/indices/acm-cells.js";
import { markShifts } from "../../src/core/indices/acm.js";
import { pack, unpack } from "../../src/core/pack.js";
import type { Beat } from "../../src/core/signal/beat-types.js";
import { joinParts, splitParts } from "../cache/parts.js";
import type { InputFile, SubjectOutcome } from "./subject-job.js";

/** What a record holds good for, beside the key under which it is cached. */
export interface Terms {
  inputs: InputFile[];
  /** Present if a measure read the RR interval, which then must not change in the table. */
  rrMs?: number | null;
  ownMeasures?: string;
}

export interface RecordParts {
  terms: Uint8Array;
  /** The packed `Summary`. */
  summary: Uint8Array;
  /** The arrays of the autocorrelation maps, laid out as `acmArrays` says. */
  arrays: Uint8Array;
  /** The subject's lines of beats.csv and maps.csv, without the id that starts each. Zeros part them. */
  beatLines: Uint8Array;
  mapLines: Uint8Array;
}

/** All of an outcome that is small. Its autocorrelation maps lack their arrays. */
export type Summary = Omit<SubjectOutcome, "beats" | "inputs"> & { beatCount: number };

const shiftedLength = markShifts.length * outlineLength;
const [cellsEnd, spreadEnd] = [acmSize * acmSize, acmSize * (acmSize + 1)];

/** Where each array begins and ends, in values of single precision. */
export const acmArrays = {
  acm: {
    cells: [0, cellsEnd],
    spatialSdMv: [cellsEnd, spreadEnd],
    shifted: [spreadEnd, spreadEnd + shiftedLength],
  },
  coreAcm: { shifted: [spreadEnd + shiftedLength, spreadEnd + 2 * shiftedLength] },
} as const;

const intervals = { QRS: "qrs", STT: "stt", QRST: "qrst" } as const;

function beatLinesOf(beats: Beat[]): string[] {
  return beats.map((beat, index) =>
    csvLine([index + 1, beat.qrsOnsetMs, beat.qrsOffsetMs, beat.tOffsetMs, beat.used, beat.rejection]),
  );
}

function mapLinesOf({ pointSet, integrals }: Measures): string[] {
  return Object.entries(intervals).flatMap(([interval, map]) =>
    pointSet.names.map((point, index) => csvLine([interval, point, integrals[map][index]])),
  );
}

function withoutArrays(measures: Measures): { rest: Measures; arrays: Float32Array } {
  const arrays = new Float32Array(
    measures.acm?.ok || measures.coreAcm?.ok ? acmArrays.coreAcm.shifted[1] : 0,
  );
  const rest: Record<string, unknown> = { ...measures };
  for (const name of ["acm", "coreAcm"] as const) {
    if (!measures[name]?.ok) continue;
    const acm: Record<string, unknown> = { ...measures[name] };
    for (const [field, [from]] of Object.entries(acmArrays[name])) {
      arrays.set(acm[field] as Float32Array, from);
      acm[field] = undefined;
    }
    rest[name] = acm;
  }
  return { rest: rest as unknown as Measures, arrays };
}

export function recordOf(
  { beats, inputs, ...outcome }: SubjectOutcome,
  terms: Omit<Terms, "inputs"> = {},
): Uint8Array {
  const { measures } = outcome;
  const { rest, arrays = new Float32Array() } = measures ? withoutArrays(measures) : {};
  const summary: Summary = { ...outcome, measures: rest, beatCount: beats.length };
  return joinParts([
    Buffer.from(JSON.stringify({ inputs, ...terms })),
    pack(summary),
    new Uint8Array(arrays.buffer),
    Buffer.from(beatLinesOf(beats).join("\0")),
    Buffer.from(measures ? mapLinesOf(measures).join("\0") : ""),
  ]);
}

export function partsOf(record: Uint8Array): RecordParts {
  const [terms, summary, arrays, beatLines, mapLines] = splitParts(record);
  return { terms, summary, arrays, beatLines, mapLines };
}

/** Its arrays share the record's bytes. A fault in the study's own measures is thrown. */
export function summaryOf(record: Uint8Array): Summary {
  const summary = unpack<Summary>(partsOf(record).summary, { sharesBytes: true });
  if (summary.fatal) throw new RepolarError(summary.fatal);
  return summary;
}

export const textOf = (bytes: Uint8Array): string =>
  Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length).toString();

export const termsOf = (record: Uint8Array): Terms => JSON.parse(textOf(splitParts(record)[0]));
