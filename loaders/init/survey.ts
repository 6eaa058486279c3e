/** Sorts the files of a folder into recordings and tables. */
import { extname, join } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { listFiles } from "../files.js";
import { openRecording, type ReadOptions, type RecordingFile } from "../formats/index.js";
import { readTable, type Table, type TableOptions } from "../text/table.js";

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
  /** Why tables could not be read. */
  unreadable: RepolarError[];
}

const signalExtensions = [".hea", ".edf", ".bdf", ".mat", ".dcm", ".xml", ".ecg"];
const tableExtensions = [".csv", ".tsv", ".txt", ".xlsx", ".xls"];
/** A file like this counts only if it opens. DICOM files often have no extension, or the end of a number. */
const doubtfulExtension = /^(\.(\d+|dicom|ima|rec|asc))?$/;
const subjectColumns = [
  "id",
  "subject",
  "subject_id",
  "patient",
  "patient_id",
  "ecg_id",
  "record",
  "recording",
  "participant",
  "file",
  "filename",
  "age",
  "sex",
  "gender",
  "vek",
  "věk",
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
  const files = listFiles(folder, (name) => /^(\.|~\$|node_modules$)/.test(name));
  files.sort(new Intl.Collator("en", { numeric: true }).compare);
  const headers = new Set(files.filter((file) => /\.hea$/i.test(file)).map((file) => file.slice(0, -4)));

  for (const file of files) {
    const extension = extname(file).toLowerCase();
    const path = join(folder, file);
    const mayBeTable = tableExtensions.includes(extension);
    const isDoubtful = doubtfulExtension.test(extension);
    if (!mayBeTable && !isDoubtful && !signalExtensions.includes(extension)) continue;
    if (extension !== ".hea" && headers.has(file.slice(0, file.length - extension.length))) continue;
    let tableFault: RepolarError | undefined;
    if (mayBeTable) {
      try {
        const table = await readTable(path, {
          ...options.subjects,
          displayName: file,
          expectedColumns: subjectColumns,
        });
        // Results of an earlier analysis list the same ids.
        if (table.indexOf("vi_min_control", "value_mv_ms", "rejection") >= 0) continue;
        const isLayout = table.indexOf("lead") >= 0 && table.indexOf("x_mm", "row") >= 0;
        if (isLayout) survey.layouts.push(file);
        else if (table.indexOf(...subjectColumns) >= 0) survey.tables.push(table);
        if (isLayout || survey.tables.at(-1) === table) continue;
      } catch (error) {
        tableFault = ownError(error);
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
      if (isDoubtful) continue;
      if (!mayBeTable || /recordings\.(unit|rate_hz|leads_in)/.test(message))
        survey.recordings.push({ file, fault });
      else if (tableFault && extension !== ".txt") survey.unreadable.push(tableFault);
    }
  }
  survey.recordings = survey.recordings.filter(({ file }) => !parts.has(join(folder, file)));
  return survey;
}
