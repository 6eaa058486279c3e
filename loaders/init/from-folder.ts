import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, relative, resolve, sep } from "node:path";
import { csvFormatRows } from "d3-dsv";
import { parse } from "yaml";
import { RepolarError, type Fault } from "../../src/core/errors.js";
import { isFolder } from "../files.js";
import { studyPath } from "../study/paths.js";
import { parseStudyFile } from "../study/study-file.js";
import { readStudy, readStudyFile } from "../study/study.js";
import type { StudyKeys } from "../study/schema.js";
import { decodeText } from "../text/decode.js";
import type { TableOptions } from "../text/table.js";
import type { Download } from "./archives/archive.js";
import { draftArchive, type RecognisedArchive } from "./archives/index.js";
import { tableFromHeaders, tableFromMatch, type Rebase } from "./draft-table.js";
import { matchTable } from "./match-table.js";
import { assertAbsent, studyFiles, writeNewFiles, type KeyValues } from "./new-study.js";
import { filesUnder, isMendable, noRecordingError, surveyFolder, type Survey } from "./survey.js";
import { choiceOfCopies, whatIsLeft, whatIsUnknown } from "./what-is-left.js";

export interface DraftedStudy {
  recordingCount: number;
  /** The name of the subject table that was written. */
  written: string;
  /** The table that it was made from; without one it comes from the headers. */
  table?: string;
  /** The public archive that the folder was found to be. */
  archive?: string;
  /** What was chosen for the user, a sentence each. */
  choices: string[];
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
      person: subjects.person,
      per_person: subjects.person === undefined ? undefined : subjects.per_person,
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

/** A study before it is written. */
interface Draft extends Omit<DraftedStudy, "recordingCount" | "written"> {
  rows: string[][];
  keys: KeyValues;
}

/** The most subjects for which a site has been built and measured. */
const largestTriedStudy = 20_000;

function draftFromArchive(archive: RecognisedArchive, rebase: Rebase, written: string): Draft {
  const { name, subjects, table, absentCount, keys } = archive;
  const header = Object.keys(subjects[0]);
  const cellsOf = (subject: (typeof subjects)[number]): string[] =>
    header.map((column) => (column === "recording" ? rebase(subject.recording) : subject[column]));
  const rows = [header, ...subjects.map(cellsOf)];
  const choices = [...archive.choices];
  const todo = [...whatIsUnknown(rows, written, keys), ...(archive.todo ?? [])];
  if (absentCount)
    choices.push(`Rows of ${table} whose recording is not in the folder were left out: ${absentCount}.`);
  if (subjects.length > largestTriedStudy)
    choices.push("This is a very large study. To start with a part of it, set subjects.where.");
  return { rows, keys, table, archive: name, choices, todo };
}

/** The refusal that says most about what a folder without recordings holds. */
function tellingFault({ recordings, strangers, unreadable }: Survey): Fault | undefined {
  const others = [...strangers.values(), ...unreadable.map(({ fault }) => fault)];
  const named = others.find(({ cause }) => /^this is (?:an?|in) /.test(cause));
  return recordings[0]?.fault ?? named ?? others.find(({ mend }) => mend);
}

function draftFromSurvey(download: Download, flags: TableFlags, rebase: Rebase, written: string): Draft {
  const { folder: source, files } = download;
  const known = files.includes("study.yaml") ? readStudyFile(source).keys : parseStudyFile("", "");
  const { recordings: reading, subjects } = known;
  reading.encoding ??= flags.encoding;
  const survey = surveyFolder(source, files, {
    recordings: {
      ...reading,
      rateHz: reading.rate_hz,
      leadsIn: reading.leads_in,
      leadNames: reading.lead_names?.map(String),
    },
    subjects: { encoding: subjects.encoding, decimal: subjects.decimal, sheet: subjects.sheet, ...flags },
  });
  if (survey.recordings.every(({ fault }) => fault && !isMendable(fault)))
    throw noRecordingError(tellingFault(survey));
  const match = matchTable(survey.tables, survey.recordings);
  // A study drafted without the ages and sexes of a table that one option would open has to be thrown away.
  const ambiguous = survey.unreadable.find((error) => withFlagAsMend(error) !== error);
  if (!match && ambiguous) throw ambiguous;
  const table = match
    ? tableFromMatch(match, rebase, subjects.columns)
    : tableFromHeaders(survey.recordings, rebase);

  const person = table.rows[0].find((name) => name === subjects.person) ?? table.person;
  const keys = keysToCarry({ ...known, subjects: { ...subjects, person } }, source, rebase);
  const todo = whatIsLeft(survey, match, { ...table, written }, keys);
  return { rows: table.rows, keys, table: match?.table.name, choices: choiceOfCopies(survey, match), todo };
}

async function draft(folder: string, source: string, flags: TableFlags): Promise<DraftedStudy> {
  const rebase: Rebase = (file) => relative(folder, studyPath(source, file).path).replaceAll(sep, "/");
  const download = { folder: source, files: filesUnder(source) };
  // A study that is started among its data leaves the table that is there as it is.
  const isTaken = folder === source && existsSync(join(folder, "subjects.csv"));
  const written = isTaken ? "study-subjects.csv" : "subjects.csv";
  // What a user has already set up counts for more than what is known of an archive.
  const isStudy = download.files.some((file) => /^(?:study\.yaml|subjects\.(?:csv|tsv|xlsx))$/.test(file));
  const archive = isStudy ? undefined : draftArchive(download);
  const { rows, keys, todo, ...drafted } = archive
    ? draftFromArchive(archive, rebase, written)
    : draftFromSurvey(download, flags, rebase, written);

  const subjectKeys = (keys.subjects ??= {}) as KeyValues;
  if (isTaken) subjectKeys.file = written;
  if (subjectKeys.person)
    drafted.choices.push(`The column ${subjectKeys.person} says which person each recording belongs to.`);
  // The table is the study's input, so its cells are kept to the letter.
  writeNewFiles(folder, { [written]: `${csvFormatRows(rows)}\n`, ...studyFiles(keys) });

  const complaints = await readStudy(folder).then(
    ({ warnings }) => warnings,
    (error: unknown) => {
      if (error instanceof RepolarError) return [error.message];
      throw error;
    },
  );
  if (folder !== source && existsSync(join(source, "review.json")) && !keys.review)
    todo.push("Copy review.json from the --from folder if its edits should apply to this study.");
  return { ...drafted, recordingCount: rows.length - 1, written, todo: [...complaints, ...todo] };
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
