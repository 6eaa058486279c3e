/** Sorts the files of a folder into recordings and tables. */
import { extname, join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { listFiles } from "../files.js";
import { openRecording, type ReadOptions, type RecordingFile } from "../formats/index.js";
import { readTable, type Table } from "../text/table.js";
import type { TableOptions } from "../text/table.js";

export interface FoundRecording extends Pick<RecordingFile, "age" | "sex"> {
  /** Relative to the folder, with forward slashes. */
  file: string;
  leadNames?: string[];
  /** Why it cannot be read as things stand. */
  fault?: RepolarError["fault"];
}

export interface Survey {
  recordings: FoundRecording[];
  tables: Table[];
  layouts: string[];
  /** Messages about tables that could not be read. */
  unreadable: string[];
}

const signalExtensions = [".hea", ".edf", ".bdf", ".mat", ".dcm", ".xml", ".ecg"];
const tableExtensions = [".csv", ".tsv", ".txt", ".xlsx"];
const subjectColumns = [
  "id",
  "subject",
  "subject_id",
  "patient",
  "patient_id",
  "ecg_id",
  "record",
  "recording",
  "age",
  "sex",
];

function ownError(error: unknown): RepolarError {
  if (error instanceof RepolarError) return error;
  throw error;
}

export async function surveyFolder(
  folder: string,
  options: { recordings: ReadOptions; subjects: TableOptions },
): Promise<Survey> {
  const survey: Survey = { recordings: [], tables: [], layouts: [], unreadable: [] };
  const parts = new Set<string>();
  const files = listFiles(folder, (name) => name.startsWith(".") || name === "node_modules");
  files.sort(new Intl.Collator("en", { numeric: true }).compare);
  const headers = new Set(files.filter((file) => /\.hea$/i.test(file)).map((file) => file.slice(0, -4)));

  for (const file of files) {
    const extension = extname(file).toLowerCase();
    const path = join(folder, file);
    const mayBeTable = tableExtensions.includes(extension);
    if (!mayBeTable && !signalExtensions.includes(extension)) continue;
    if (extension !== ".hea" && headers.has(file.slice(0, -extension.length))) continue;
    let tableFault: string | undefined;
    if (mayBeTable) {
      try {
        const table = await readTable(path, {
          ...options.subjects,
          displayName: file,
          expectedColumns: subjectColumns,
        });
        const isLayout = table.indexOf("lead") >= 0 && table.indexOf("x_mm", "row") >= 0;
        if (isLayout) survey.layouts.push(file);
        else if (table.indexOf(...subjectColumns) >= 0) survey.tables.push(table);
        if (isLayout || survey.tables.at(-1) === table) continue;
      } catch (error) {
        tableFault = ownError(error).message;
      }
    }
    try {
      const recording = openRecording(path, {
        ...options.recordings,
        displayName: file,
        allowedFolders: [folder],
      });
      // The segments of a WFDB record have headers of their own.
      for (const part of recording.files.slice(1)) parts.add(part);
      survey.recordings.push({
        file,
        age: recording.age,
        sex: recording.sex,
        leadNames: recording.leadNames,
      });
    } catch (error) {
      const { fault, message } = ownError(error);
      if (!mayBeTable || /recordings\.(unit|rate_hz|leads_in)/.test(message))
        survey.recordings.push({ file, fault });
      else if (tableFault && extension !== ".txt") survey.unreadable.push(tableFault);
    }
  }
  survey.recordings = survey.recordings.filter(({ file }) => !parts.has(join(folder, file)));
  return survey;
}
