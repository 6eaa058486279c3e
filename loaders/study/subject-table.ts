import type { Subject } from "../../src/core/cohort/subject.js";
import { RepolarError } from "../../src/core/errors.js";
import type { Marks } from "../../src/core/signal/recording.js";
import { readTable } from "../text/table.js";
import { SubjectCells, type Row } from "./cells.js";
import { publishedCovariates } from "./covariates.js";
import { studyPath, type StudyPath } from "./paths.js";
import { readPeople, type PersonEntry } from "./people.js";
import type { ColumnRole, StudyKeys } from "./schema.js";
import { compileWhere } from "./where.js";

/** A selected row of the subject table. */
export interface SubjectEntry extends Subject, PersonEntry {
  /** Its row in the file, counted from 1. */
  line: number;
  recording?: StudyPath;
  layout?: StudyPath;
  rrMs?: number;
  /** The cut-off of its recorder, by `recordings.high_pass_hz`. */
  highPassHz?: number;
  manualMarks: Partial<Marks>;
  notes: readonly string[];
}

export interface SubjectTable {
  subjects: SubjectEntry[];
  /** All rows, selected or not. */
  rowCount: number;
  namesRecordings: boolean;
  covariates: string[];
  groupBy?: string;
  warnings: string[];
}

const markColumns: [keyof Marks, ColumnRole][] = [
  ["qrsOnsetMs", "qrs_onset_ms"],
  ["qrsOffsetMs", "qrs_offset_ms"],
  ["tOffsetMs", "t_offset_ms"],
];

export function missingColumn(file: string, role: ColumnRole, found = ""): RepolarError {
  const mend = `Add one, or name the table's own in study.yaml, e.g. subjects: {columns: {${role}: my_column}}`;
  return new RepolarError({ file, place: "header", cause: `there is no column "${role}"${found}`, mend });
}

function recordingNamer(cells: SubjectCells, pattern: string | undefined): (row: Row) => string | undefined {
  if (pattern === undefined) return (row) => cells.text(row, cells.roles.recording);
  // Splitting on a capture puts the column names at the odd places.
  const parts = pattern
    .split(/\{([^{}]+)\}/)
    .map((part, index) => (index % 2 ? cells.require(part, "subjects.recording") : part));
  return (row) => {
    const filled = parts.map((part) =>
      typeof part === "number" ? row.cells[part]?.trim() || undefined : part,
    );
    return filled.includes(undefined) ? undefined : filled.join("");
  };
}

function uniqueIds(cells: SubjectCells, rows: Row[], column: number): string[] {
  const lineOf = new Map<string, number>();
  return rows.map((row) => {
    // An id is never read as missing: "NA" may be someone's initials.
    const id = (row.cells[column] ?? "").trim().normalize("NFC");
    if (!id) cells.fail(row, "the id is empty", "Give every subject an id, or remove the row.");
    if (lineOf.has(id))
      cells.fail(row, `the id "${id}" is a duplicate of row ${lineOf.get(id)}`, "Give each row its own id.");
    lineOf.set(id, row.line);
    return id;
  });
}

function rrOf(cells: SubjectCells, row: Row): number | undefined {
  const rrMs = cells.number(row, cells.roles.rr_ms);
  if (rrMs === undefined || (rrMs >= 50 && rrMs <= 10_000)) return rrMs;
  return cells.fail(
    row,
    `rr_ms is ${rrMs}`,
    "Give the RR interval in milliseconds, or leave the cell empty.",
  );
}

function highPassReader(
  cells: SubjectCells,
  key: number | string | undefined,
): (row: Row) => number | undefined {
  if (typeof key !== "string") return () => key;
  if (/^\d*\.?\d+ *(hz)?$/i.test(key)) return () => parseFloat(key);
  const column = cells.require(key, "recordings.high_pass_hz");
  return (row) => {
    const cutoffHz = cells.number(row, column);
    if (cutoffHz === undefined || cutoffHz >= 0) return cutoffHz;
    return cells.fail(row, `${key} is ${cutoffHz}`, "Give the cut-off in Hz, or leave the cell empty.");
  };
}

/** Shared by the subjects, since in a large study even empty ones add up. */
const [noValues, noNotes] = [Object.freeze({}), Object.freeze([])];

export async function readSubjectTable(
  file: StudyPath,
  keys: StudyKeys,
  studyFolder: string,
): Promise<SubjectTable> {
  const { columns, encoding, delimiter, decimal, sheet, where, recording: pattern } = keys.subjects;
  const { displayName } = file;
  const expectedColumns = [String(columns?.id ?? "id")];
  const table = await readTable(file.path, {
    displayName,
    section: "subjects",
    expectedColumns,
    encoding,
    delimiter,
    decimal,
    sheet,
  });
  const cells = new SubjectCells(table, displayName, keys.subjects);
  if (cells.roles.id === undefined)
    throw missingColumn(displayName, "id", ` among ${table.columns.slice(0, 12).join(", ")}`);

  const warnings = new Set([...table.warnings, ...cells.overlookedColumns()]);
  const rows = table.rows.filter(compileWhere(where ?? {}, cells, "subjects.where", warnings));
  if (rows.length === 0) {
    const cause =
      table.rows.length > 0
        ? `none of its ${table.rows.length} rows meets subjects.where`
        : "it lists no subjects";
    const mend =
      table.rows.length > 0
        ? [...warnings, "Loosen the conditions in the study file."].join(" ")
        : "Add a row for each subject.";
    throw new RepolarError({ file: displayName, cause, mend });
  }
  const ids = uniqueIds(cells, rows, cells.roles.id);
  const isControl = compileWhere(keys.controls?.where ?? {}, cells, "controls.where", warnings);
  const recordingOf = recordingNamer(cells, pattern);
  const highPassOf = highPassReader(cells, keys.recordings.high_pass_hz);
  const covariates = publishedCovariates(cells, rows, keys);
  const people = readPeople(cells, rows, keys.subjects);
  const pathOf = (written?: string): StudyPath | undefined =>
    written ? studyPath(studyFolder, written) : undefined;

  const subjects = rows.map((row, index): SubjectEntry => {
    const { years, atLeast } = cells.age(row);
    const marks = markColumns
      .map(([mark, role]) => [mark, cells.number(row, cells.roles[role])])
      .filter(([, timeMs]) => timeMs !== undefined);
    return {
      id: ids[index],
      line: row.line,
      age: years,
      sex: cells.sex(row),
      isControl: isControl(row),
      ...people.entries[index],
      covariates: covariates.names.length > 0 ? covariates.of(row) : noValues,
      recording: pathOf(recordingOf(row)),
      layout: pathOf(cells.text(row, cells.roles.layout)),
      rrMs: rrOf(cells, row),
      highPassHz: highPassOf(row),
      manualMarks: marks.length > 0 ? Object.fromEntries(marks) : noValues,
      notes:
        atLeast === undefined
          ? noNotes
          : [`The age is known only to be at least ${atLeast}, so analyses by age leave it out.`],
    };
  });

  if (!subjects.some((subject) => subject.isControl)) {
    warnings.add("No subject meets controls.where, so there are no vulnerability indices.");
  }
  return {
    subjects,
    rowCount: table.rows.length,
    namesRecordings: pattern !== undefined || cells.roles.recording !== undefined,
    covariates: covariates.names,
    groupBy: covariates.groupBy,
    warnings: [...warnings, ...people.warnings, ...covariates.warnings],
  };
}
