import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { csvFormatRows } from "d3-dsv";
import { parse } from "yaml";
import { RepolarError } from "../../src/core/errors.js";
import { isFolder } from "../files.js";
import { studyPath } from "../study/paths.js";
import { parseStudyFile } from "../study/study-file.js";
import { readStudy, readStudyFile } from "../study/study.js";
import type { StudyKeys } from "../study/schema.js";
import { decodeText } from "../text/decode.js";
import type { TableOptions } from "../text/table.js";
import { tableFromHeaders, tableFromMatch, type Rebase } from "./draft-table.js";
import { matchTable } from "./match-table.js";
import { assertAbsent, studyFiles, writeNewFiles, type KeyValues } from "./new-study.js";
import { surveyFolder } from "./survey.js";
import { whatIsLeft } from "./what-is-left.js";

export interface DraftedStudy {
  recordingCount: number;
  /** The name of the subject table that was written. */
  written: string;
  /** The table that it was made from; without one it comes from the headers. */
  table?: string;
  /** What the user has still to do, a sentence each. */
  todo: string[];
}

export type TableFlags = Pick<TableOptions, "encoding" | "decimal" | "sheet">;

/** The place of a folder that need not exist yet, with links resolved. */
function realPlace(path: string): string {
  return existsSync(path) || dirname(path) === path
    ? realpathSync(path)
    : join(realPlace(dirname(path)), basename(path));
}

/** The keys of the new study file: what one in the source folder already knows about its data. */
function keysToCarry(known: StudyKeys, source: string, rebase: Rebase): KeyValues {
  const { title, description, credit, synthetic, subjects, recordings, controls, review } = known;
  const file = join(source, "study.yaml");
  // As written, without the defaults.
  const { analysis, publish } = ((existsSync(file) && parse(decodeText(readFileSync(file)))) ||
    {}) as KeyValues;
  const [layout, transfer] = [recordings.layout, recordings.transfer].map((path) => path && rebase(path));
  const columns = Object.entries(subjects.columns ?? {}).filter(
    ([role]) => !/^(id|recording|age|sex)$/.test(role),
  );
  return {
    ...{
      title,
      description,
      credit,
      controls,
      synthetic: synthetic || undefined,
      review: review && rebase(review),
    },
    ...{ analysis: analysis ?? undefined, publish: publish ?? undefined },
    subjects: {
      columns: columns.length > 0 ? Object.fromEntries(columns) : undefined,
      sex: subjects.sex,
      where: subjects.where,
    },
    recordings: { ...recordings, layout, transfer },
  };
}

/** There is no study file yet in which to settle a table's ambiguity, so the mend becomes an option of the command. */
function withFlagAsMend(error: unknown): unknown {
  const { fault } = error instanceof RepolarError ? error : { fault: undefined };
  const [, key, rest] = /subjects\.(encoding|decimal|sheet)(.*)/.exec(fault?.mend ?? "") ?? [];
  if (!fault || !key) return error;
  const advice = {
    encoding: "--encoding and the code page, such as windows-1250",
    decimal: '--decimal "," or --decimal "."',
    sheet: `--sheet and${rest.replace(/^ to|\.$/g, "")}`,
  }[key];
  return new RepolarError({ ...fault, mend: `Run the command again with ${advice}.` });
}

async function draft(folder: string, source: string, flags: TableFlags): Promise<DraftedStudy> {
  const rebase: Rebase = (file) => relative(folder, studyPath(source, file).path).replaceAll(sep, "/");
  const known = existsSync(join(source, "study.yaml")) ? readStudyFile(source).keys : parseStudyFile("", "");
  const { recordings: reading, subjects } = known;
  reading.encoding ??= flags.encoding;
  const survey = await surveyFolder(source, {
    recordings: {
      ...reading,
      rateHz: reading.rate_hz,
      leadsIn: reading.leads_in,
      leadNames: reading.lead_names?.map(String),
    },
    subjects: { encoding: subjects.encoding, decimal: subjects.decimal, sheet: subjects.sheet, ...flags },
  });
  if (survey.recordings.length === 0) {
    throw new RepolarError({
      cause: "No recording was found in the --from folder or under it",
      mend: "Try one file with repolar inspect, to see why.",
    });
  }
  const match = matchTable(survey.tables, survey.recordings);
  // A study drafted without the ages and sexes of a table that one option would open has to be thrown away.
  const ambiguous = survey.unreadable.find((error) => withFlagAsMend(error) !== error);
  if (!match && ambiguous) throw ambiguous;
  const table = match
    ? tableFromMatch(match, rebase, subjects.columns)
    : tableFromHeaders(survey.recordings, rebase);

  const keys = keysToCarry(known, source, rebase);
  // A study that is started among its data leaves the table that is there as it is.
  const isTaken = folder === source && existsSync(join(folder, "subjects.csv"));
  const written = isTaken ? "study-subjects.csv" : "subjects.csv";
  if (isTaken) (keys.subjects as KeyValues).file = written;
  // The table is the study's input, so its cells are kept to the letter.
  writeNewFiles(folder, { [written]: `${csvFormatRows(table.rows)}\n`, ...studyFiles(keys) });

  const complaints = await readStudy(folder).then(
    ({ warnings }) => warnings,
    (error: unknown) => {
      if (error instanceof RepolarError) return [error.message];
      throw error;
    },
  );
  const todo = [...complaints, ...whatIsLeft(survey, match, { ...table, written }, keys)];
  if (folder !== source && existsSync(join(source, "review.json")) && !known.review)
    todo.push("Copy review.json from the --from folder if its edits should apply to this study.");
  return { recordingCount: table.rows.length - 1, written, table: match?.table.name, todo };
}

/** Starts a study in `folder` for the recordings under `source`, which stay where they are. */
export async function initFromFolder(
  folder: string,
  source: string,
  flags: TableFlags = {},
): Promise<DraftedStudy> {
  if (!isFolder(source))
    throw new RepolarError({
      file: source,
      cause: "there is no such folder",
      mend: "Give --from the folder that holds the recordings.",
    });
  const [place, sourcePlace] = [folder, source].map((path) => realPlace(resolve(path)));
  assertAbsent(folder, place === sourcePlace ? ["study.yaml"] : ["study.yaml", "subjects.csv"]);
  return draft(place, sourcePlace, flags).catch((error: unknown) => {
    throw withFlagAsMend(error);
  });
}
