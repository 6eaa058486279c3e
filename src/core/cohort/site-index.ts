import { SinglePrecision } from "../pack.js";
import type { StudyInfo } from "./study-info.js";
import type { SubjectRow } from "./subject.js";
import type { SubsetChoices } from "./subset.js";

/** A column of the subject rows. Text that repeats is stored once, with a code from 1 for each row. */
export type PackedColumn =
  | { name: string; numbers: Float64Array | SinglePrecision }
  | { name: string; levels: (string | number)[]; codes: Uint8Array | Uint16Array | Uint32Array };

export interface RowFacts {
  /** The number of files in which a subject can be looked up. */
  buckets: number;
  /** Present if the rows are too many for a view to open with. */
  large?: { rowCount: number; megabytes: number; lacksCohort?: boolean };
}

/** The content of data/study.json: what a page knows before it loads any table. */
export interface SiteFacts extends RowFacts {
  info: StudyInfo;
  /** Changes with the results, so that a browser never mixes files of two builds. */
  revision: string;
  subsets: SubsetChoices;
  /** The columns of the subject tables that hold text, even where it looks like a number. */
  textColumns: string[];
  /** Why the study cannot fill a page, by the page's name. */
  unfilled: Record<string, string>;
}

export interface PackedRows {
  rowCount: number;
  columns: PackedColumn[];
}

export interface RowEntry {
  row: SubjectRow;
  /** In results.csv, from 0. */
  position: number;
  hasDetail: boolean;
  /** The ids of its neighbours and of its person's recordings. */
  related: string[];
}

export type RowBucket = RowEntry[];

/** The file that holds a subject's entry, by the FNV-1a hash of its id. An id is the user's text, and never a path. */
export function bucketFile(id: string, buckets: number): string {
  let hash = 0x811c9dc5;
  for (let at = 0; at < id.length; at++) hash = Math.imul(hash ^ id.charCodeAt(at), 0x01000193);
  return `rows/${(hash >>> 8) % buckets}`;
}

type Row = Record<string, string | number | undefined>;

/** Beyond this, pages get seven significant digits, which halves what they load. The result files have all. */
const mostRowsInFull = 5000;

/** Stores rows by column, which keeps a large cohort's first load small. */
export function packColumns(rows: Row[], names: string[]): PackedColumn[] {
  return names.flatMap((name): PackedColumn[] => {
    const values = rows.map((row) => row[name]);
    const levels = [...new Set(values)].filter((value) => value !== undefined);
    if (levels.length === 0) return [];
    if (levels.length > rows.length / 2 && levels.every((value) => typeof value === "number")) {
      const numbers = Float64Array.from(values, (value) => (value as number) ?? NaN);
      const narrows = rows.length > mostRowsInFull && !levels.every(Number.isInteger);
      return [{ name, numbers: narrows ? new SinglePrecision(numbers) : numbers }];
    }
    const codeOf = new Map<unknown, number>(levels.map((value, index) => [value, index + 1]));
    const Codes = levels.length < 2 ** 8 ? Uint8Array : levels.length < 2 ** 16 ? Uint16Array : Uint32Array;
    return [{ name, levels, codes: new Codes(values.map((value) => codeOf.get(value) ?? 0)) }];
  });
}

export function unpackRows({ columns, rowCount }: PackedRows): SubjectRow[] {
  return Array.from({ length: rowCount }, (_, index) => {
    const row: Row = {};
    for (const column of columns) {
      const value =
        "numbers" in column
          ? (column.numbers as Float64Array)[index]
          : column.levels[column.codes[index] - 1];
      if (value !== undefined && !Number.isNaN(value)) row[column.name] = value;
    }
    return row as SubjectRow;
  });
}
