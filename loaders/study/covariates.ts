import { personColumns } from "../../src/core/cohort/people.js";
import { isFixedColumn } from "../../src/core/cohort/result-columns.js";
import type { Covariates } from "../../src/core/cohort/subject.js";
import { looksNumeric } from "../text/cells.js";
import { columnKey, type Row, type SubjectCells } from "./cells.js";
import type { StudyKeys } from "./schema.js";

export interface PublishedCovariates {
  names: string[];
  /** The name under which the `group_by` column is published. */
  groupBy?: string;
  of(row: Row): Covariates;
  warnings: string[];
}

/** What makes a column of text look like a slip: one word among numbers, or a group spelt in two ways. */
function doubtAbout(cells: SubjectCells, rows: Row[], column: number): string | undefined {
  const texts = [...new Set(rows.flatMap((row) => cells.text(row, column) ?? []))];
  const words = texts.filter((text) => !looksNumeric(text));
  const name = `${cells.file}: the column "${cells.table.columns[column]}"`;
  const filled = rows.filter((row) => cells.text(row, column) !== undefined);
  const strays = filled.filter((row) => !looksNumeric(cells.text(row, column) ?? ""));
  const isMostlyNumbers = strays.length <= filled.length / 2 || words.length <= texts.length / 5;
  const stray = isMostlyNumbers ? strays[0] : strays.find((row) => /^#[A-Z/0]+[!?]$/.test(row.cells[column]));
  if (stray) {
    const others = strays.length > 1 && isMostlyNumbers ? ` (the first of ${strays.length} such rows)` : "";
    return `${name} is read as text, not numbers, because it holds "${cells.text(stray, column)}" in row ${stray.line}${others}. Its values then count as groups. Write a plain number, or leave the cell empty.`;
  }
  const spellings = new Map<string, string>();
  for (const word of words) {
    const other = spellings.get(columnKey(word));
    if (other) return `${name} holds both "${other}" and "${word}", which count as different values.`;
    spellings.set(columnKey(word), word);
  }
}

/**
 * The columns that leave the subject table: those that the study lists, and the one that groups subjects.
 * Any other may hold a name or a date of birth.
 */
export function publishedCovariates(cells: SubjectCells, rows: Row[], keys: StudyKeys): PublishedCovariates {
  const { group_by: groupName } = keys.analysis;
  const group = groupName === undefined ? cells.find("group") : cells.require(groupName, "analysis.group_by");
  const listed = keys.publish.covariates.map((name) => cells.require(name, "publish.covariates"));
  const roleOf = (column: number): string | undefined =>
    Object.entries(cells.roles).find(([, index]) => index === column)?.[0];

  const columns = [...new Set(group === undefined ? listed : [group, ...listed])]
    .filter((column) => roleOf(column) === undefined)
    .map((column) => {
      const header = cells.table.columns[column];
      const name = columnKey(header) === "group" ? "group" : header;
      // Codes with leading zeros are labels, not amounts.
      const isNumeric = rows.every((row) => {
        const text = cells.text(row, column);
        return text === undefined || (!/^0\d/.test(text) && looksNumeric(text));
      });
      const isOfPerson = keys.subjects.person !== undefined && personColumns.includes(name);
      const isTaken = isFixedColumn(name) || isOfPerson || name in Object.prototype;
      return { column, isNumeric, name: isTaken ? `table_${name}` : name };
    });

  const groupBy = group === undefined ? undefined : (roleOf(group) ?? columns[0].name);
  return {
    names: columns.map(({ name }) => name),
    warnings: columns.flatMap(({ column }) => doubtAbout(cells, rows, column) ?? []),
    groupBy: groupName === undefined ? undefined : groupBy,
    of: (row) =>
      Object.fromEntries(
        columns.map(({ column, isNumeric, name }) => [
          name,
          isNumeric ? cells.number(row, column) : cells.text(row, column),
        ]),
      ),
  };
}
