/**
 * The outcomes of a whole study, in as little memory as can be. What many subjects have in common is held once, and
 * what is bulky stays on the shelf until it is read.
 */
import type { Measures } from "../../src/core/cohort/subject.js";
import { sha256 } from "../cache/hash.js";
import { createShelf } from "./shelf.js";
import type { InputFile, SubjectOutcome } from "./subject-job.js";
import { acmArrays, partsOf, recordOf, summaryOf, termsOf, textOf, type Summary } from "./subject-record.js";

export type KeptOutcome = Summary;

/** A record with the hash that stands for it in cache keys. */
export interface HashedRecord {
  record: Uint8Array;
  digest: string;
}

/** For an outcome that does not come from a recording. */
export function hashedRecordOf(outcome: SubjectOutcome): HashedRecord {
  const record = recordOf(outcome);
  return { record, digest: sha256(record) };
}

export interface OutcomeStore {
  /** Parallel to the study's subjects. */
  outcomes: KeptOutcome[];
  keep(row: number, record: HashedRecord): void;
  digestOf(row: number): Uint8Array;
  /** The files that were read; none if the recording could not be opened. */
  inputsOf(row: number): InputFile[];
  /** A subject's lines of beats.csv and of maps.csv, without the id that starts each. */
  beatLinesOf(row: number): string[];
  mapLinesOf(row: number): string[];
}

const digestBytes = 32;
const slabValues = 8192;
/** Hidden on an autocorrelation map whose arrays are on the shelf. */
const shelfRow = Symbol("row");

export function createOutcomeStore(rowCount: number, memoryBytes?: number): OutcomeStore {
  const outcomes = new Array<KeptOutcome>(rowCount);
  const shelf = createShelf(rowCount, memoryBytes);
  const digests = Buffer.alloc(digestBytes * rowCount);
  const arraysAt = new Uint32Array(rowCount);

  const known = new Map<string, unknown>();
  function once<T>(value: T, key = JSON.stringify(value)): T {
    if (value !== undefined && !known.has(key)) known.set(key, value);
    return (known.get(key) ?? value) as T;
  }
  const list = <T>(items: T[]): T[] => once(items, items.length === 0 ? "[]" : undefined);

  let slab = new Float64Array();
  let used = 0;
  /** A typed array with a buffer of its own takes several times the memory of a small map. */
  function onSlab(values: Float64Array): Float64Array {
    if (used + values.length > slab.length)
      [slab, used] = [new Float64Array(Math.max(slabValues, values.length)), 0];
    slab.set(values, used);
    return slab.subarray(used, (used += values.length));
  }

  function arrayOf(row: number, [from, to]: readonly [number, number]): Float32Array {
    const { buffer, byteOffset } = shelf.take(row, arraysAt[row] + 4 * from, 4 * (to - from));
    return new Float32Array(buffer, byteOffset, to - from);
  }

  /** A loop may ask for one subject's array at each of its steps. */
  function reader(range: readonly [number, number]): PropertyDescriptor {
    let last: { row: number; values: Float32Array } | undefined;
    function get(this: { [shelfRow]: number }): Float32Array {
      const row = this[shelfRow];
      if (last?.row !== row) last = { row, values: arrayOf(row, range) };
      return last.values;
    }
    return { enumerable: true, get };
  }
  const kinds = (["acm", "coreAcm"] as const).map((name) => {
    const ranges = Object.entries<readonly [number, number]>(acmArrays[name]);
    return {
      name,
      ranges,
      readers: Object.fromEntries(ranges.map(([field, range]) => [field, reader(range)])),
    };
  });

  function compact(measures: Measures, row: number, isInMemory: boolean): void {
    const { pointSet, integrals, quality, vIndex } = measures;
    measures.pointSet = once(pointSet, `${pointSet.kind} ${pointSet.key}`);
    for (const map of ["qrs", "stt", "qrst"] as const) integrals[map] = onSlab(integrals[map]);
    if (measures.whyEmpty) measures.whyEmpty = once(measures.whyEmpty);
    if (vIndex && !vIndex.ok) measures.vIndex = once(vIndex);
    if (quality) [quality.reasons, quality.flags] = [list(quality.reasons), list(quality.flags)];
    for (const { name, ranges, readers } of kinds) {
      const acm = measures[name];
      if (!acm?.ok) continue;
      if (isInMemory) for (const [field, range] of ranges) Reflect.set(acm, field, arrayOf(row, range));
      else Object.defineProperties(Object.defineProperty(acm, shelfRow, { value: row }), readers);
    }
  }

  return {
    outcomes,
    keep(row, { record, digest }) {
      const outcome = summaryOf(record);
      digests.write(digest, digestBytes * row, "hex");
      arraysAt[row] = partsOf(record).arrays.byteOffset - record.byteOffset;
      const isInMemory = shelf.put(row, record);
      [outcome.warnings, outcome.notes] = [list(outcome.warnings), list(outcome.notes)];
      if (outcome.measures) compact(outcome.measures, row, isInMemory);
      outcomes[row] = outcome;
    },
    digestOf: (row) => digests.subarray(digestBytes * row, digestBytes * (row + 1)),
    inputsOf: (row) => termsOf(shelf.take(row)).inputs,
    beatLinesOf: (row) => linesOf(partsOf(shelf.take(row)).beatLines),
    mapLinesOf: (row) => linesOf(partsOf(shelf.take(row)).mapLines),
  };
}

const linesOf = (bytes: Uint8Array): string[] => (bytes.length > 0 ? textOf(bytes).split("\0") : []);
