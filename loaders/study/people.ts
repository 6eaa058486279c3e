/** Whose recording each row of the subject table is. */
import { describeFault } from "../../src/core/errors.js";
import { plural } from "../../src/core/text.js";
import { nameKey } from "../text/cells.js";
import type { Row, SubjectCells } from "./cells.js";
import type { StudyKeys } from "./schema.js";

export interface PersonEntry {
  /** P1, P2 and so on. The table's own value may be a hospital number, and so is not published. */
  person?: string;
  /** By `subjects.per_person`: of one person's rows, that with the least is preferred. */
  rank?: number;
}

type Keys = StudyKeys["subjects"];

const personNames =
  /^((patient|subject|person|participant|volunteer|individual)(id|no|nr|num|number|code)?|(pat|pt|subj|usubj|rand|p|e)id|mrn)$/;

/** Some exports write a whole number as 15709.0. */
const personOf = (cells: SubjectCells, row: Row, column: number): string | undefined =>
  cells
    .text(row, column)
    ?.normalize("NFC")
    .replace(/^(\d+)\.0+$/, "$1");

/** The first column that seems to name people, and names one of them twice. */
function repeatWarnings(cells: SubjectCells, rows: Row[]): string[] {
  for (const [column, name] of cells.table.columns.entries()) {
    if (!personNames.test(nameKey(name))) continue;
    const values = rows.flatMap((row) => personOf(cells, row, column) ?? []);
    const people = new Set(values).size;
    // A column "patient" may hold yes and no.
    const isYesOrNo = people <= 2 && !/(id|no|nr|num|number|code|mrn)$/.test(nameKey(name));
    if (people === values.length || isYesOrNo) continue;
    const cause = `the column "${name}" has ${plural(people, "value")} in ${values.length} rows, so some people seem to have several recordings. They count as different people and serve as their own controls, which makes p-values too small`;
    const mend = `Set subjects: {person: "${name}"} in the study file.`;
    return [describeFault({ file: cells.file, cause, mend })];
  }
  return [];
}

function rankReader(cells: SubjectCells, rule: Keys["per_person"]): (row: Row) => number | undefined {
  if (typeof rule !== "object") return ({ line }) => (rule === "last" ? -line : undefined);
  const [name, sign] = "lowest" in rule ? [rule.lowest, 1] : [rule.highest, -1];
  const column = cells.require(String(name), "subjects.per_person");
  return (row) => {
    const text = cells.text(row, column);
    if (text === undefined) return undefined;
    const date = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d[\d:.]*)(Z|[+-]\d\d:\d\d)?)?$/.exec(text);
    const value = date
      ? Date.parse(`${date[1]}T${date[2] ?? "00:00"}${date[3] ?? "Z"}`)
      : cells.table.number(text, `row ${row.line}`);
    if (value !== undefined && !Number.isNaN(value)) return sign * value;
    const mend = "subjects.per_person needs numbers, or dates written as 2024-01-31 or 2024-01-31 14:05.";
    return cells.fail(row, `${name} is "${text}", which cannot be put in order`, mend);
  };
}

export function describeRule(rule: Keys["per_person"] = "first"): string {
  if (typeof rule === "object")
    return `the one with the ${"lowest" in rule ? `lowest ${rule.lowest}` : `highest ${rule.highest}`}`;
  return rule === "best" ? "the one with the best quality score" : `the ${rule} in the subject table`;
}

export function readPeople(
  cells: SubjectCells,
  rows: Row[],
  keys: Keys,
): { entries: PersonEntry[]; warnings: string[] } {
  if (keys.person === undefined) return { entries: [], warnings: repeatWarnings(cells, rows) };
  const column = cells.require(String(keys.person), "subjects.person");
  const rankOf = rankReader(cells, keys.per_person);
  const labels = new Map<string | Row, string>();
  const unnamed: Row[] = [];
  const entries = rows.map((row) => {
    const name = personOf(cells, row, column);
    if (name === undefined) unnamed.push(row);
    if (!labels.has(name ?? row)) labels.set(name ?? row, `P${labels.size + 1}`);
    return { person: labels.get(name ?? row), rank: rankOf(row) };
  });
  const warnings = unnamed.slice(0, 1).map(({ line }) =>
    describeFault({
      file: cells.file,
      place: `row ${line}`,
      cause: `${keys.person} is empty in ${plural(unnamed.length, "row")}, and each counts as a different person`,
      mend: "Fill it in if any of them has another recording.",
    }),
  );
  return { entries, warnings };
}
