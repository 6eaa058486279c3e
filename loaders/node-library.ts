/** The library `repolar/node`: what needs files. */
import { resolve } from "node:path";
import { fileURLToPath } from "node:url";
import { resultColumns } from "../src/core/cohort/result-columns.js";
import type { StudyInfo } from "../src/core/cohort/study-info.js";
import type { Cohort, Covariates, ResultRow } from "../src/core/cohort/subject.js";
import { RepolarError } from "../src/core/errors.js";
import { sampleOfTime, type Recording } from "../src/core/signal/recording.js";
import type { Estimate, TestFailure } from "../src/core/stats/index.js";
import { analyseStudy as analyse } from "./analysis/analyse.js";
import { defaultCacheRoot, openCache } from "./cache/cache.js";
import { systemErrorCode } from "./files.js";
import { openRecording } from "./formats/index.js";
import type { ReadOptions, RecordingFile } from "./formats/recording-file.js";
import { findingsOf, writeResultFiles } from "./results/result-files.js";
import { readStudy } from "./study/study.js";

export interface RecordingOptions extends ReadOptions {
  /** The part to read, on the recording's clock, up to but not including `toMs`. Default: all of it. */
  fromMs?: number;
  toMs?: number;
}

/** A recording in mV, with what its file says about it. */
export type StoredEcg = Recording & Omit<RecordingFile, "read" | "sampleCount" | "leadNames">;

export interface StudyOptions {
  /** The cache's folder, or false to neither read nor write it. Default: that of the command. */
  cache?: string | false;
  /** Default: one for each core. */
  threads?: number;
  /** A folder for the result files. Default: none are written. */
  out?: string;
  onProgress?(done: number, total: number): void;
}

export interface StudyResults {
  /** The title, settings, measures and warnings. */
  info: StudyInfo;
  /** The rows of results.csv. Each has every column, and an empty cell is undefined. */
  subjects: (ResultRow & Covariates)[];
  /** The entries of findings.json. */
  findings: ({ id: string; page: string; question: string } & ((Estimate & { p?: number }) | TestFailure))[];
  /** The maps and measures of the included subjects on the main point set, one for each person. Absent if none is included. */
  cohort?: Cohort;
}

const pathOf = (path: string | URL): string => (typeof path === "string" ? path : fileURLToPath(path));

/** Reads a recording in any supported format. The path of a WFDB record may lack ".hea". */
export async function readRecording(
  path: string | URL,
  { fromMs = -Infinity, toMs = Infinity, ...options }: RecordingOptions = {},
): Promise<StoredEcg> {
  const file = openRecording(resolve(pathOf(path)), options);
  const { rateHz, startMs, sampleCount } = file;
  const [from, to] = [fromMs, toMs].map((timeMs) =>
    Math.max(
      0,
      Math.min(sampleCount, Math.ceil(sampleOfTime({ rateHz, startMs, leads: [] }, timeMs) - 1e-6)),
    ),
  );
  if (!(from < to)) {
    throw new RepolarError({
      file: options.displayName ?? pathOf(path),
      cause: `it has no sample from ${fromMs} to ${toMs} ms`,
      mend: `Ask for a part between ${startMs} and ${startMs + (1000 * sampleCount) / rateHz} ms.`,
    });
  }
  const recording = file.read(from, to);
  const { format, warnings, files, age, sex, beatTimesMs, marks, badLeads, reference } = file;
  const { highPassHz, isHighPassUneven } = file;
  return {
    ...recording,
    format,
    warnings,
    files,
    age,
    sex,
    beatTimesMs,
    marks,
    badLeads,
    reference,
    highPassHz,
    isHighPassUneven,
  };
}

function cacheAt(root: StudyOptions["cache"]): string | undefined {
  try {
    return root === false ? undefined : openCache(root ?? defaultCacheRoot());
  } catch (error) {
    // The results do not depend on the usual cache, which may lie on a read-only disk.
    if (root || !systemErrorCode(error)) throw error;
  }
}

/** Analyses a study file or folder as `repolar analyze` does, the study's own measures included. */
export async function analyseStudy(
  path: string | URL,
  { cache, threads, out, onProgress }: StudyOptions = {},
): Promise<StudyResults> {
  const study = await readStudy(pathOf(path));
  const analysis = await analyse(study, { cache: cacheAt(cache), threads, onProgress });
  if (out !== undefined) writeResultFiles(analysis, out);
  const { info, rows, cohort } = analysis;
  const columns = resultColumns(info);
  // Arquero and Plot take a table's columns from its first row.
  const subjects = rows.map((row) => Object.fromEntries(columns.map((column) => [column, row[column]])));
  return { info, subjects: subjects as typeof rows, findings: findingsOf(analysis), cohort };
}
