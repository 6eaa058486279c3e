/** The rows of a new subjects.csv, header first. Its first columns are id, recording, age and sex. */
import { posix } from "node:path";
import { looksNumeric, nameKey } from "../text/cells.js";
import { otherSpellings } from "../study/cells.js";
import type { ColumnRole, StudyKeys } from "../study/schema.js";
import { splitRecord } from "../text/input-file.js";
import { isMissing } from "../text/table.js";
import { withoutExtension, type TableMatch } from "./match-table.js";
import type { FoundRecording } from "./survey.js";

/** Turns a path relative to the source folder into one relative to the new study. */
export type Rebase = (file: string) => string;

export interface DraftTable {
  rows: string[][];
  /** Where the ids come from, unless it is a column of ids. */
  idSource?: string;
  /** The column that tells whose recording a row is, if some person has several. */
  person?: string;
}

const ownColumns = ["id", "recording", "age", "sex"];
const idColumns = [
  "ecg_id",
  "subject_id",
  "subject",
  "patient_id",
  "patient",
  "participant_id",
  "participant",
];
/** In a table of ECGs these are the patient's, though a study's own table would need them named. */
const patientColumns: Partial<Record<ColumnRole, string[]>> = {
  age: ["patient_age", "subject_age"],
  sex: ["patient_sex", "patient_gender", "subject_sex"],
};
const personColumn =
  /^(?:(?:pa[tc]ient|subject|participant|person|proband)(?:id|no|nr|number|code)?|eid|pid|mrn)$/;
const isUnique = (values: string[]): boolean => new Set(values).size === values.length;

/** The column that tells people apart, if some person has several rows. Of two such columns, the finer counts. */
function personColumnOf(columns: string[], cellsOf: (column: number) => string[]): number | undefined {
  const candidates = columns.flatMap((name, column) => {
    if (!personColumn.test(nameKey(name))) return [];
    const people = cellsOf(column).filter((cell) => !isMissing(cell));
    // A column "patient" may instead say who is one.
    const isFlag =
      !/id$/i.test(name) &&
      people.every((cell) => /^(?:[01yn]|yes|no|true|false|patient|control|case)$/i.test(cell));
    return isFlag ? [] : [{ column, count: new Set(people).size, repeats: !isUnique(people) }];
  });
  const [finest] = candidates.sort((a, b) => b.count - a.count);
  return finest?.repeats ? finest.column : undefined;
}

/** The shortest names that tell the files apart. */
export function idsOfFiles(files: string[]): string[] {
  const stems = files.map((file) => splitRecord(file).record ?? withoutExtension(posix.basename(file)));
  return [stems, files.map(posix.dirname), files.map(withoutExtension)].find(isUnique) ?? files;
}

export function tableFromHeaders(recordings: FoundRecording[], rebase: Rebase): DraftTable {
  const ids = idsOfFiles(recordings.map(({ file }) => file));
  const rows = recordings.map(({ file, age, sex }, row) => [
    ids[row],
    rebase(file),
    String(age ?? ""),
    sex ?? "",
  ]);
  return { rows: [ownColumns, ...rows], idSource: "the files' names" };
}

export function tableFromMatch(
  { table, column, recordings }: TableMatch,
  rebase: Rebase,
  named: StudyKeys["subjects"]["columns"] = {},
): DraftTable {
  const matched = table.rows.flatMap((row, index) =>
    recordings[index] ? { ...row, ...recordings[index] } : [],
  );
  const cellsOf = (index: number): string[] => matched.map(({ cells }) => cells[index]);
  function find(role: ColumnRole): number {
    const index = table.indexOf(String(named[role] ?? role));
    const spelt = table.columns.findIndex((name) => otherSpellings[role]?.test(nameKey(name)));
    return [index, spelt].find((column) => column >= 0) ?? table.indexOf(...(patientColumns[role] ?? []));
  }
  /** The new table has decimal points, whatever the old one had. Codes such as 410.10 keep their spelling. */
  function plainCellsOf(index: number): string[] {
    const isAmount = index === age || cellsOf(index).every((cell) => isMissing(cell) || looksNumeric(cell));
    return matched.map(({ cells: { [index]: cell }, line }) => {
      const value = isAmount ? table.number(cell, line) : undefined;
      return value === undefined || value === Number(cell) ? cell : String(value);
    });
  }

  const [age, sex, layout] = [find("age"), find("sex"), find("layout")];
  const holdsPaths = cellsOf(column).some((cell) => /[\\/]|\.[a-z]{3}$/i.test(cell));
  const id = [find("id"), ...idColumns.map((name) => table.indexOf(name)), holdsPaths ? -1 : column].find(
    (index) => index >= 0 && isUnique(cellsOf(index)) && !cellsOf(index).includes(""),
  );
  const person = personColumnOf(table.columns, cellsOf);
  const taken = [id, column === person ? -1 : column, age, sex, find("recording")];
  const others = [...table.columns.keys()].filter((index) => !taken.includes(index));
  const columns = [
    id === undefined ? idsOfFiles(matched.map(({ file }) => file)) : cellsOf(id),
    matched.map(({ file }) => rebase(file)),
    age >= 0 ? plainCellsOf(age) : matched.map((found) => String(found.age ?? "")),
    sex >= 0 ? cellsOf(sex) : matched.map((found) => found.sex ?? ""),
    ...others.map((index) =>
      index === layout
        ? cellsOf(index).map((cell) => (isMissing(cell) ? "" : rebase(cell)))
        : index === person
          ? cellsOf(index)
          : plainCellsOf(index),
    ),
  ];
  const header = others
    .map((index) => table.columns[index])
    .map((name) => (ownColumns.includes(nameKey(name)) ? `table_${name}` : name));
  const idName = id === undefined ? undefined : table.columns[id];
  return {
    rows: [[...ownColumns, ...header], ...matched.map((_, row) => columns.map((cells) => cells[row]))],
    person: person === undefined ? undefined : table.columns[person],
    idSource:
      idName === undefined ? "the files' names" : /id$/i.test(idName) ? undefined : `the column "${idName}"`,
  };
}
