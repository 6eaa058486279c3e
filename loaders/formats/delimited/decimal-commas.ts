import { looksNumeric } from "../../text/cells.js";
import type { Grid } from "../../text/grid.js";
import { fail } from "../context.js";
import type { ReadContext } from "../types.js";

const rowsCompared = 400;

/** Digits after a decimal mark jump about their whole range, and a lead's samples do not. */
function looksLikeDigits(cells: string[]): boolean {
  const meanStep = (values: number[]): number =>
    values.reduce((sum, value, i) => sum + Math.abs(value - (values[i - 1] ?? value)), 0) / values.length;
  const [fractions, wholes] = [cells.map((cell) => Number(`0.${cell}`)), cells.map(Number)];
  const highest = Math.max(...wholes);
  // Read as whole numbers too, since a lead that crosses 1000 makes the fractions jump.
  return cells.length >= 50 && meanStep(fractions) > 0.2 && meanStep(wholes) > 0.2 * highest;
}

/** Refuses text in which "-35,024" was split into two cells, as a watch writes one lead in much of Europe. */
export function refuseDecimalCommas(context: ReadContext, grid: Grid): void {
  if (grid.delimiter !== "," || context.options.delimiter) return;
  const rows: string[][] = [];
  let firstLine: number | undefined;
  for (const { line, cells } of grid.rows) {
    if (rows.length >= rowsCompared || line > 1000 + rowsCompared) break;
    if (cells.length < 2 || !cells.every(looksNumeric)) continue;
    const isPairs =
      cells.length % 2 === 0 &&
      cells.every((cell, at) => (at % 2 ? /^\d+$/ : /^[+-]?(?:0|[1-9]\d*)$/).test(cell));
    if (!isPairs || cells.length !== (rows[0] ?? cells).length) return;
    firstLine ??= line;
    rows.push(cells);
  }
  // No whole number is written as 024 or as -0.
  const isSplit =
    rows.some((cells) => cells.some((cell) => /^0\d/.test(cell))) ||
    (rows[0]?.length === 2 &&
      (rows.some(([whole]) => whole === "-0") || looksLikeDigits(rows.map(([, digits]) => digits))));
  if (!isSplit) return;
  fail(context, {
    place: `line ${firstLine}`,
    cause: "the commas seem to be decimal marks, and the digits after them are not a lead",
    mend: 'For one lead, set recordings.delimiter: ";" and recordings.decimal: "," (for inspect: --delimiter and --decimal). If the commas do separate leads, set the delimiter to ",".',
  });
}
