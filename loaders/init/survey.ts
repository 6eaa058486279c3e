/** Sorts the files of a folder into recordings and tables. */
import { extname, join } from "node:path";
import { RepolarError, describeFault, type Fault } from "../../src/core/errors.js";
import { listFiles } from "../files.js";
import { openRecording, recordsIn, type ReadOptions, type RecordingFile } from "../formats/index.js";
import { recognise } from "../formats/recognise.js";
import type { Table, TableOptions } from "../text/table.js";
import { withoutExtension } from "./match-table.js";
import { readPackedTable } from "./packed-table.js";

export interface FoundRecording extends Pick<RecordingFile, "age" | "sex"> {
  /** Relative to the folder, with forward slashes. */
  file: string;
  rateHz?: number;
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
  /** Why the first file of each ending that is neither recording nor table was refused. */
  strangers: Map<string, Fault>;
}

const signalExtensions = [
  ".hea",
  ".edf",
  ".bdf",
  ".mat",
  ".dcm",
  ".xml",
  ".ecg",
  ".scp",
  ".h5",
  ".hdf5",
  ".npy",
];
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
  "exam_id",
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

const extensionOf = (file: string): string => extname(file.replace(/\.gz$/i, "")).toLowerCase();
export const hasSignalExtension = (file: string): boolean => signalExtensions.includes(extensionOf(file));

function ownError(error: unknown): RepolarError {
  if (error instanceof RepolarError) return error;
  throw error;
}

/** The files of a folder that may be data, in the order in which people count. */
export function filesUnder(folder: string): string[] {
  const files = listFiles(folder, (name) => /^(\.|~\$|node_modules$|__MACOSX$)/.test(name));
  return files.sort(new Intl.Collator("en", { numeric: true }).compare);
}

/** Whether a key of the study file would make the recording readable. */
export const isMendable = ({ mend = "" }: Fault): boolean => /recordings\.\w/.test(mend);

export function noRecordingError(fault: Fault | undefined): RepolarError {
  return new RepolarError({
    cause: `No ${fault ? "readable " : ""}recording was found in the --from folder or under it`,
    mend: fault ? describeFault(fault) : "Try one file with repolar inspect, to see why.",
  });
}

/** Any file might be read as lines of numbers, so one with an unusual ending counts only if it has a signature. */
function requireSignature(path: string, displayName: string): void {
  const { kind, context } = recognise(path, { displayName });
  if (kind !== "delimited" && kind !== "wfdb") return;
  const isZip = /\.zip$/i.test(context.file.path);
  throw new RepolarError({
    file: displayName,
    cause: isZip ? "this is a zip archive" : "this is not a recording in a known format",
    mend: isZip ? "Unpack it." : undefined,
  });
}

export function surveyFolder(
  folder: string,
  files: string[],
  options: { recordings: ReadOptions; subjects: TableOptions },
): Survey {
  const survey: Survey = { recordings: [], tables: [], layouts: [], unreadable: [], strangers: new Map() };
  const parts = new Set<string>();
  const headers = new Set(files.filter((file) => /\.hea(\.gz)?$/i.test(file)).map(withoutExtension));

  for (const file of files) {
    const extension = extensionOf(file);
    const path = join(folder, file);
    const mayBeTable = tableExtensions.includes(extension);
    const isDoubtful = !mayBeTable && !hasSignalExtension(file);
    if (extension !== ".hea" && headers.has(withoutExtension(file))) continue;
    let tableFault: RepolarError | undefined;
    if (mayBeTable) {
      try {
        const table = readPackedTable(path, {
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
    // The first record of a file that holds many stands for them all.
    let names = [file];
    try {
      if (isDoubtful && !doubtfulExtension.test(extension)) requireSignature(path, file);
      const records = mayBeTable || extension === ".hea" ? [] : recordsIn(path, { displayName: file });
      if (records.length > 0) names = records.map((record) => `${file}#${record}`);
      const recording = openRecording(join(folder, names[0]), {
        ...options.recordings,
        displayName: names[0],
        allowedFolders: [folder],
      });
      // The segments of a WFDB record have headers of their own.
      for (const part of recording.files.slice(1)) parts.add(part);
      const { age, sex, leadNames, rateHz } = recording;
      for (const name of names) survey.recordings.push({ file: name, age, sex, leadNames, rateHz });
    } catch (error) {
      const { fault, message } = ownError(error);
      if (!isDoubtful && (!mayBeTable || /recordings\.(unit|rate_hz|leads_in)/.test(message)))
        for (const name of names) survey.recordings.push({ file: name, fault });
      else if (tableFault && extension !== ".txt") survey.unreadable.push(tableFault);
      else if (!survey.strangers.has(extension)) survey.strangers.set(extension, fault);
    }
  }
  survey.recordings = survey.recordings.filter(({ file }) => !parts.has(join(folder, file)));
  return survey;
}
