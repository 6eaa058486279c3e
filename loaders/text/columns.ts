import { RepolarError } from "../../src/core/errors.js";
import { isMissing } from "./cells.js";
import type { Row, Table } from "./table.js";

/** The index of a column that a table must have, under the first of its names or another. */
export function requireColumn(table: Table, names: string[], mend: string): number {
  const index = table.indexOf(...names);
  if (index >= 0) return index;
  throw new RepolarError({
    file: table.name,
    place: "header",
    cause: `there is no column "${names[0]}"`,
    mend,
  });
}

export function failAt(table: Table, row: Row, cause: string, mend?: string): never {
  throw new RepolarError({ file: table.name, place: `line ${row.line}`, cause, mend });
}

export function requireNumber(table: Table, row: Row, column: number): number {
  const cell = row.cells[column];
  const value = table.number(cell, row.line);
  if (value !== undefined) return value;
  const fault = isMissing(cell) ? "is missing" : `is "${cell.slice(0, 20)}", which is not a number`;
  return failAt(table, row, `${table.columns[column]} ${fault}`, "Fill in the number.");
}
