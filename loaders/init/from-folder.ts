import { existsSync, readFileSync } from "node:fs";
import { join, posix, relative, resolve, sep } from "node:path";
import { csvFormatRows } from "d3-dsv";
import { parse } from "yaml";
import { RepolarError, describeFault } from "../../src/core/errors.js";
import { isFolder } from "../files.js";
import { readStudy, readStudyFile } from "../study/study.js";
import { studyPath } from "../study/paths.js";
import { isMissing } from "../text/table.js";
import { matchTable, withoutExtension, type TableMatch } from "./match-table.js";
import { assertAbsent, studyFiles, writeNewFiles, type KeyValues } from "./new-study.js";
import { surveyFolder, type FoundRecording, type Survey } from "./survey.js";

export interface DraftedStudy {
  recordingCount: number;
  /** The table that subjects.csv was made from; without one it comes from the headers. */
  table?: string;
  /** What the user has still to do, a sentence each. */
  todo: string[];
}

/** Turns a path relative to the source folder into one relative to the new study. */
type Rebase = (file: string) => string;

function rowsFromHeaders(recordings: FoundRecording[], rebase: Rebase): string[][] {
  const stems = recordings.map(({ file }) => withoutExtension(posix.basename(file)));
  const ids = new Set(stems).size === stems.length ? stems : recordings.map(({ file }) => file);
  const rows = recordings.map(({ file, age, sex }, index) => [
    ids[index],
    rebase(file),
    String(age ?? ""),
    sex ?? "",
  ]);
  return [["id", "recording", "age", "sex"], ...rows];
}

function rowsFromTable(
  { table, column, recordings }: TableMatch,
  rebase: Rebase,
  named: Record<string, string> = {},
): string[][] {
  const find = (role: string, ...others: string[]): number => table.indexOf(named[role] ?? role, ...others);
  const isUnique = (index: number): boolean =>
    new Set(table.rows.map(({ cells }) => cells[index])).size === table.rows.length;
  const id =
    [find("id"), find("ecg_id", "subject_id", "subject", "patient_id", "patient")].find(
      (index) => index >= 0 && isUnique(index),
    ) ?? column;
  const [age, sex, layout] = [find("age", "age_years"), find("sex", "gender"), find("layout")];
  const taken = [id, column, age, sex, find("recording"), table.indexOf("id")];
  const others = [...table.columns.keys()].filter((index) => !taken.includes(index));
  // The new table has decimal points, whatever the old one had.
  const plain = (cell: string, line: number): string =>
    /[,.]\d/.test(cell) ? String(table.number(cell, line) ?? cell) : cell;

  const rows = table.rows.flatMap(({ cells, line }, row) => {
    const recording = recordings[row];
    if (!recording) return [];
    const rest = others.map((index) =>
      index === layout && cells[index] ? rebase(cells[index]) : plain(cells[index], line),
    );
    const ageCell = age >= 0 ? plain(cells[age], line) : String(recording.age ?? "");
    return [[cells[id], rebase(recording.file), ageCell, cells[sex] ?? recording.sex ?? "", ...rest]];
  });
  return [["id", "recording", "age", "sex", ...others.map((index) => table.columns[index])], ...rows];
}

/** What a study file in the source folder already knows about its data. */
function knownKeys(source: string, rebase: Rebase): { keys: KeyValues; columns?: Record<string, string> } {
  if (!existsSync(join(source, "study.yaml"))) return { keys: {} };
  const { title, description, credit, synthetic, subjects, recordings, controls } =
    readStudyFile(source).keys;
  const { analysis, publish } = (parse(readFileSync(join(source, "study.yaml"), "utf8")) ?? {}) as KeyValues;
  const [layout, transfer] = [recordings.layout, recordings.transfer].map((file) => file && rebase(file));
  return {
    keys: {
      ...{ title, description, credit, controls, synthetic: synthetic || undefined },
      ...{ analysis: analysis ?? undefined, publish: publish ?? undefined },
      subjects: { sex: subjects.sex, where: subjects.where },
      recordings: { ...recordings, layout, transfer },
    },
    columns: subjects.columns as Record<string, string> | undefined,
  };
}

function whatIsLeft(
  survey: Survey,
  match: TableMatch | undefined,
  [header, ...rows]: string[][],
  keys: KeyValues,
): string[] {
  const todo = [...survey.unreadable];
  if (!keys.title) todo.push("Give the study a title in study.yaml.");
  for (const [column, name] of [
    [2, "age"],
    [3, "sex"],
  ] as const) {
    const missing = rows.filter((row) => isMissing(row[column])).length;
    if (missing > 0)
      todo.push(`Fill in the ${name} in subjects.csv: ${missing} of ${rows.length} subjects have none.`);
  }
  const faults = survey.recordings.flatMap(({ fault }) => fault ?? []);
  for (const [mend, fault] of [...new Map(faults.map((fault) => [fault.mend, fault]))].slice(0, 5)) {
    const alike = faults.filter((other) => other.mend === mend).length;
    todo.push(`${describeFault(fault)}${alike > 1 ? ` (${alike} recordings)` : ""}`);
  }
  const hasLayout =
    header.includes("layout") || (keys.recordings as KeyValues | undefined)?.layout !== undefined;
  if (!hasLayout && survey.recordings.some(({ leadNames = [] }) => leadNames.length > 15)) {
    todo.push(
      `For torso maps, name the electrode layout as recordings.layout${survey.layouts.length > 0 ? `; ${survey.layouts[0]} may be it` : ""}.`,
    );
  }
  if (match) {
    const [unmatched, unlisted] = [
      match.recordings.length - rows.length,
      survey.recordings.length - new Set(match.recordings.filter(Boolean)).size,
    ];
    if (unmatched > 0)
      todo.push(
        `${unmatched} rows of ${match.table.name} have no recording and were left out; add any that you need.`,
      );
    if (unlisted > 0)
      todo.push(
        `${unlisted} recordings are in no row of ${match.table.name} and were left out; add any that you need.`,
      );
  } else
    todo.push("The ids are the files' names and will be published. Replace any that identifies a person.");
  return todo;
}

/** Starts a study in `folder` for the recordings under `source`, which stay where they are. */
export async function initFromFolder(
  folder: string,
  source: string,
  { encoding }: { encoding?: string } = {},
): Promise<DraftedStudy> {
  if (!isFolder(source))
    throw new RepolarError({
      file: source,
      cause: "there is no such folder",
      mend: "Give --from the folder that holds the recordings.",
    });
  assertAbsent(folder, ["study.yaml", "subjects.csv"]);
  const rebase: Rebase = (file) =>
    relative(resolve(folder), studyPath(resolve(source), file).path).replaceAll(sep, "/");
  const { keys, columns } = knownKeys(source, rebase);
  const {
    unit,
    gain,
    rate_hz: rateHz,
  } = (keys.recordings ?? {}) as { unit?: string; gain?: number; rate_hz?: number };
  const survey = await surveyFolder(resolve(source), {
    recordings: { unit, gain, rateHz, encoding },
    subjects: { encoding },
  });
  if (survey.recordings.length === 0) {
    throw new RepolarError({
      file: source,
      cause: "no recording was found in this folder or under it",
      mend: "Try one file with repolar inspect, to see why.",
    });
  }
  const match = matchTable(survey.tables, survey.recordings);
  const rows = match ? rowsFromTable(match, rebase, columns) : rowsFromHeaders(survey.recordings, rebase);
  // The table is the study's input, so its cells are kept to the letter.
  writeNewFiles(folder, { "subjects.csv": `${csvFormatRows(rows)}\n`, ...studyFiles(keys) });

  const todo = whatIsLeft(survey, match, rows, keys);
  await readStudy(folder).catch((error: unknown) => {
    if (!(error instanceof RepolarError)) throw error;
    todo.unshift(error.message);
  });
  return { recordingCount: rows.length - 1, table: match?.table.name, todo };
}
