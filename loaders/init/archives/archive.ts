/** What the drafts of all public archives share. */
import { join, posix } from "node:path";
import { RepolarError } from "../../../src/core/errors.js";
import type { KeyValues } from "../new-study.js";
import { readPackedTable } from "../packed-table.js";

/** The --from folder. */
export interface Download {
  folder: string;
  /** Relative to it, with forward slashes. */
  files: string[];
}

export type Row = Record<string, string>;

/** A row of subjects.csv. Its `recording` is relative to the --from folder. */
export interface ArchiveSubject extends Row {
  id: string;
  recording: string;
  age: string;
  sex: string;
}

export interface ArchiveDraft {
  subjects: ArchiveSubject[];
  /** The table that they come from; without one, they come from the headers. */
  table?: string;
  /** How many of its rows have no recording in the folder. */
  absentCount?: number;
  keys: KeyValues;
  /** What was chosen for the user, a sentence each. */
  choices: string[];
  /** What only the user can settle, a sentence each. */
  todo?: string[];
}

export interface Archive {
  name: string;
  /** The files by which it is known, one for each copy of it in the folder. */
  find(download: Download): string[];
  /** Nothing, if the file that was found proves not to be this archive's. */
  draft(download: Download, found: string): ArchiveDraft | undefined;
}

export const standardLeads = ["I", "II", "III", "aVR", "aVL", "aVF", "V1", "V2", "V3", "V4", "V5", "V6"];

export const filesNamed =
  (pattern: RegExp) =>
  ({ files }: Download): string[] =>
    files.filter((file) => pattern.test(posix.basename(file)));

/** The rows of one of the archive's tables, if it has these columns. */
export function rowsOf({ folder }: Download, file: string, required: string[]): Row[] | undefined {
  try {
    const { columns, rows } = readPackedTable(join(folder, file), {
      displayName: file,
      expectedColumns: required,
    });
    if (!required.every((name) => columns.includes(name))) return undefined;
    return rows.map(({ cells }) => Object.fromEntries(columns.map((name, index) => [name, cells[index]])));
  } catch (error) {
    // The general route reports it, and takes the options that may mend it.
    if (error instanceof RepolarError) return undefined;
    throw error;
  }
}

/** Finds files of one ending by their names alone, since archives are unpacked into folders of any name. */
export function byStem(files: string[], ending: RegExp): Map<string, string> {
  const found = new Map<string, string>();
  for (const file of files) {
    const name = posix.basename(file);
    const stem = name.replace(ending, "");
    if (stem !== name && !found.has(stem)) found.set(stem, file);
  }
  return found;
}

/** The subjects whose recordings were downloaded, and the count of the others. */
export function present(
  subjects: (Partial<Row> & Pick<ArchiveSubject, "id" | "age" | "sex">)[],
): Pick<ArchiveDraft, "subjects" | "absentCount"> {
  const found = subjects.filter(({ recording }) => recording !== undefined) as ArchiveSubject[];
  return { subjects: found, absentCount: subjects.length - found.length };
}
