import { basename } from "node:path";
import { describeFault, RepolarError } from "../../src/core/errors.js";
import { isMissing, looksNumeric, nameKey, type NumberReader } from "./cells.js";
import { commonest, type Row } from "./delimited.js";
import { parseGrid, type Grid, type TableOptions } from "./grid.js";
import { readWhole, requireFile } from "./input-file.js";
import { limits } from "./limits.js";

export { isMissing };
export type { Row, TableOptions };

export interface Table {
  /** How messages name the file. */
  name: string;
  /** As the file spells them. A column that has cells but no name is called "column N". */
  columns: string[];
  /** One trimmed cell of text for each column. Titles, comments and empty rows are left out. */
  rows: Row[];
  warnings: string[];
  /** The index of the first of these columns that exists, whatever its case and punctuation; else -1. */
  indexOf(...names: string[]): number;
  /** Reads a cell by the file's decimal mark. The place, or a line number, is for messages. */
  number: NumberReader;
}

function filledCount({ cells }: Row): number {
  return cells.reduce((count, cell) => (cell ? count + 1 : count), 0);
}

function headerIndex(rows: Row[], expectedColumns: string[]): number {
  const top = rows.slice(0, 50);
  const expected = new Set(expectedColumns.map(nameKey));
  const hits = top.map(({ cells }) => new Set(cells.map(nameKey).filter((key) => expected.has(key))).size);
  const most = Math.max(...hits);
  if (most > 1) return hits.indexOf(most);
  const usual = commonest(top.map(filledCount)).value;
  const isWide = (row: Row): boolean => filledCount(row) > usual / 2;
  const named = top.findIndex((row, index) => hits[index] && isWide(row));
  return named >= 0 ? named : top.findIndex(isWide);
}

function isComment(row: Row, width: number): boolean {
  const [first] = row.cells;
  return /^#(?!\d)/.test(first) && width > 1 && (filledCount(row) === 1 || /^#\s+\D/.test(first));
}

const unitPattern = /(?:^|[\s_([])(m?s|[cm]?m|[mµu]v|kg|years?|yrs?|y|bpm|mmhg|hz|%)[)\]]?$/i;

/** Whether a row only repeats units. One that contradicts a column's name is left in, to be refused as a value. */
function isUnitsRow({ cells }: Row, names: string[]): boolean {
  const agrees = (cell: string, name = ""): boolean => {
    const unit = /^[([]?[^\d\s]+$/.test(cell) ? unitPattern.exec(cell)?.[1].toLowerCase() : undefined;
    const named = /^[xyz]$/i.test(name) ? "mm" : unitPattern.exec(name)?.[1].toLowerCase();
    return unit !== undefined && unit === (named ?? unit);
  };
  return isMissing(cells[0]) && cells.every((cell, index) => isMissing(cell) || agrees(cell, names[index]));
}

function isTotalRow({ cells }: Row): boolean {
  const [label = "", ...others] = cells.filter(Boolean);
  return (
    /^(?:(?:grand )?totals?|sum|mean|average|spolu|celkem|summe):?$/i.test(label) &&
    others.every(looksNumeric)
  );
}

/** Finds the header among a file's cells, and the rows under it. */
export function tableOf(grid: Grid, file: string, options: TableOptions = {}): Table {
  const { section = "subjects", expectedColumns = [] } = options;
  const { rows: everyRow, number, warnings } = grid;
  const filled: Row[] = [];
  let widest = 0;
  for (const row of everyRow) {
    if (row.cells.some(Boolean)) filled.push(row);
    widest = Math.max(widest, row.cells.length);
    if (widest > limits.tableColumns || widest * filled.length > limits.tableCells) {
      throw new RepolarError({
        file,
        place: `line ${row.line}`,
        cause: `the table is over the limit of ${limits.tableColumns} columns or ${limits.tableCells} cells`,
      });
    }
  }
  if (!filled.length) throw new RepolarError({ file, cause: "the file is empty" });

  const start = headerIndex(filled, expectedColumns);
  const header = filled[start];
  const names = header.cells.map((cell, index) => (index ? cell : cell.replace(/^#\s*(?=.)/, "")));
  const body = filled
    .slice(start + 1)
    .filter((row) => !isComment(row, names.length))
    // Files that were joined end to end repeat their header.
    .filter(({ cells }) => !header.cells.every((name, index) => name === (cells[index] ?? "")));

  if (body.length && isUnitsRow(body[0], names)) body.shift();
  while (body.length && isTotalRow(body[body.length - 1])) {
    warnings.push(
      describeFault({ file, place: `line ${body.pop()?.line}`, cause: "a row of totals is left out" }),
    );
  }

  const lastName = names.findLastIndex(Boolean);
  const long = body.find(({ cells }) => cells.findLastIndex(Boolean) >= names.length);
  if (long) {
    throw new RepolarError({
      file,
      place: `line ${long.line}`,
      cause: `there are ${long.cells.length} cells, but the header on line ${header.line} has ${names.length}`,
      mend: `Put quotes around a cell that contains the delimiter, or set ${section}.delimiter.`,
    });
  }
  const short = body.filter(({ cells }) => cells.length <= lastName);
  if (short.length) {
    const others = short.length > 1 ? ` (as on ${short.length - 1} more lines)` : "";
    const cause = `there are fewer cells than in the header${others}, so the last were taken as empty`;
    warnings.push(describeFault({ file, place: `line ${short[0].line}`, cause }));
  }

  const kept = [...names.keys()].filter((index) => names[index] || body.some(({ cells }) => cells[index]));
  const columns = kept.map((index) => names[index].replace(/\s+/g, " ") || `column ${index + 1}`);
  const seen = new Set<string>();
  for (const column of columns) {
    if (seen.has(column.toLowerCase())) {
      const cause = `two columns are named "${column}"`;
      throw new RepolarError({ file, place: `line ${header.line}`, cause, mend: "Rename or remove one." });
    }
    seen.add(column.toLowerCase());
  }

  const keys = columns.map(nameKey);
  const find = (name: string): number =>
    columns.includes(name) ? columns.indexOf(name) : keys.indexOf(nameKey(name));
  return {
    name: file,
    columns,
    rows: body.map(({ line, cells }) => ({ line, cells: kept.map((index) => cells[index] ?? "") })),
    warnings,
    indexOf: (...wanted) => wanted.map(find).find((index) => index >= 0) ?? -1,
    number,
  };
}

/** Reads a table as people save it: CSV, TSV or xlsx, in any usual encoding and regional form. */
export async function readTable(path: string, options: TableOptions = {}): Promise<Table> {
  const file = requireFile(path, options.displayName ?? basename(path));
  return tableOf(parseGrid(readWhole(file, limits.textBytes), file.name, options), file.name, options);
}
