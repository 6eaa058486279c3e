import { isMissing, looksNumeric } from "../../text/cells.js";
import type { Row } from "../../text/delimited.js";
import type { Grid } from "../../text/grid.js";
import { limits } from "../../text/limits.js";
import { requireChannelCount } from "../choose-leads.js";
import { fail } from "../context.js";
import type { ReadContext } from "../types.js";
import { parseClock } from "./time-axis.js";

/** The numbers of a signal file, with the text above and beside them. */
export interface NumberBlock {
  /** Titles, names and units above the first row of numbers. */
  above: Row[];
  width: number;
  /** Row after row. NaN for a cell that is missing or is text. */
  values: Float64Array;
  lines: number[];
  /** The first cells of the first rows, which are lead names if leads lie in rows. */
  firstCells: string[];
  firstRow: Row;
  /** By column, the first cell that is text, from the second row on. */
  texts: Map<number, { line: number; cell: string; amongNumbers: boolean }>;
  /** The first row of another width than the first row's. */
  ragged?: Row;
  /** The first empty line between rows of numbers. */
  gapLine?: number;
  /** For each empty row between rows of numbers, how many of those come before it. */
  blankRows: number[];
  /** The columns with a cell that is neither empty nor a number, such as "NaN". */
  written: Set<number>;
  /** The first column that holds times such as 0:01.250. */
  clockColumn?: number;
}

export function isText(cell: string): boolean {
  return !looksNumeric(cell) && !isMissing(cell) && !/^none$/i.test(cell) && parseClock(cell) === undefined;
}

/** rdsamp puts single quotes round names and times. */
export function unquote(cell: string): string {
  return cell.charCodeAt(0) === 0x27 ? cell.replace(/^'(.*)'$/, "$1") : cell;
}

/** Whether a row starts the numbers. "Rate,500" does not, but a lead's name before its samples does. */
function startsNumbers(cells: string[]): boolean {
  const numbers = cells.filter(looksNumeric).length;
  const texts = cells.filter(isText).length;
  if (!isText(cells[0])) return !texts || (numbers >= texts && cells[0] !== "");
  return numbers >= 8 && numbers > texts;
}

export function readNumberBlock(context: ReadContext, grid: Grid): NumberBlock {
  const above: Row[] = [];
  let block: NumberBlock | undefined;
  let count = 0;
  let emptyLine: number | undefined;
  let emptyRows = 0;
  for (const row of grid.rows) {
    const { line, cells } = row;
    if (!cells.some(Boolean)) {
      if (block) emptyLine ??= line;
      if (block && cells.length >= block.width && block.width > 1) emptyRows++;
      continue;
    }
    cells[0] = unquote(cells[0]);
    // #DIV/0! or #### in place of a sample is a fault, not a comment.
    const isComment =
      /^[#%]/.test(cells[0]) && !/^#(?:[A-Z/0]+[!?]|##+)$/.test(cells[0]) && !isMissing(cells[0]);
    if (!block) {
      if (isComment || !startsNumbers(cells)) {
        if (cells.length > limits.channels) requireChannelCount(context, cells.filter(isText).length - 1);
        if (above.push(row) > 1000) break;
        continue;
      }
      const width = cells.length;
      const values = new Float64Array(width);
      block = {
        above,
        width,
        values,
        lines: [],
        firstCells: [],
        firstRow: row,
        texts: new Map(),
        blankRows: [],
        written: new Set(),
      };
    } else if (isComment) continue;

    const { width } = block;
    // A delimiter at the end of some lines is harmless, but a line that is cut short is not.
    if (
      cells.length < block.firstRow.cells.findLastIndex(Boolean) + 1 ||
      cells.findLastIndex(Boolean) >= width
    ) {
      block.ragged = row;
      break;
    }
    requireChannelCount(context, Math.min(width, block.lines.length) - 1);
    if (count + width > limits.valuesPerRead) {
      fail(context, { cause: `the file holds more than the limit of ${limits.valuesPerRead} samples` });
    }
    if (count + width > block.values.length) {
      const grown = new Float64Array(Math.min(2 * block.values.length, limits.valuesPerRead));
      grown.set(block.values);
      block.values = grown;
    }
    for (let column = 0; column < width; column++) {
      const cell = cells[column] ?? "";
      let value = grid.number(cell, line);
      if (value === undefined && cell) {
        block.written.add(column);
        if ((block.clockColumn ?? column) === column) value = parseClock(cell);
        if (value !== undefined) block.clockColumn = column;
      }
      if (
        value === undefined &&
        count >= width &&
        !block.texts.has(column) &&
        !isMissing(cell) &&
        !/^none$/i.test(cell)
      ) {
        block.texts.set(column, { line, cell, amongNumbers: cells.filter(looksNumeric).length > width / 2 });
      }
      block.values[count++] = value ?? NaN;
    }
    block.gapLine ??= emptyLine;
    // A sheet does not store its empty rows.
    if (grid.delimiter === undefined) emptyRows = line - (block.lines.at(-1) ?? line) - 1;
    for (; emptyRows > 0 && block.blankRows.length <= limits.channels; emptyRows--)
      block.blankRows.push(block.lines.length);
    if (block.lines.push(line) <= limits.channels + 2) block.firstCells.push(cells[0]);
  }
  if (!block) {
    fail(context, {
      cause:
        "there are no rows of plain numbers (without units or other text), and the content is not that of another known format",
      mend: "Give WFDB, EDF, MATLAB, DICOM, aECG, MUSE, ISHNE or delimited text; for text, check recordings.delimiter.",
    });
  }
  block.values = block.values.subarray(0, count);
  return block;
}
