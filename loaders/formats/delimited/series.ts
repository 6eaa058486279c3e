import { isMissing, looksNumeric } from "../../text/cells.js";
import type { Row } from "../../text/delimited.js";
import { requireChannelCount } from "../choose-leads.js";
import { fail } from "../context.js";
import { orientationOf } from "../orientation.js";
import type { ReadContext } from "../types.js";
import { isOtherQuantity, splitUnit, unitsPerMv } from "../units.js";
import { isText, unquote, type NumberBlock } from "./number-block.js";
import { msPerUnit, parseTimeHeading } from "./time-axis.js";

/** One column or row of a signal file: a lead, the times, or something else. */
export interface Series {
  heading: string;
  /** From a row of units under the names. */
  unit?: string;
  values: Float64Array;
  /** Whether its cells are empty, as after a delimiter that ends each line. "NaN" is not empty. */
  isBlank?: boolean;
  hasClockTimes?: boolean;
  /** Its first cell that is neither a number nor missing. */
  text?: { line: number; cell: string; amongNumbers: boolean };
}

export interface SeriesSet {
  series: Series[];
  placeOf(sample: number): string;
  /** An empty line among samples that lie in columns. */
  gapLine?: number;
}

function headings({ cells }: Row): string[] {
  const names = cells.map(unquote);
  names[0] = names[0].replace(/^[#%]\s*(?=.)/, "");
  // Split on spaces, "# I II" has a cell too many and "I (mV)" is two.
  if (/^[#%]$/.test(names[0]) && names.length > 1 && parseTimeHeading(names[1])) names.shift();
  return names.reduce<string[]>((joined, name) => {
    joined.push(
      /^[([].*[)\]]$/.test(name) && /^[^([]+$/.test(joined.at(-1) ?? "") ? `${joined.pop()} ${name}` : name,
    );
    return joined;
  }, []);
}

function unitsIn(row: Row | undefined): string[] | undefined {
  const units = row?.cells.map((cell) => unquote(cell).replace(/^[([](.*)[)\]]$/, "$1"));
  const voltages = units?.filter(unitsPerMv).length ?? 0;
  const others = units
    ?.slice(1)
    .filter((unit) => !isMissing(unit) && !unitsPerMv(unit) && !isOtherQuantity(unit) && !msPerUnit(unit));
  // Beside names that carry their units, the row may give the time's unit alone.
  const isTimeOnly = !others?.length && units?.some(msPerUnit);
  return voltages > (others?.length ?? 0) || isTimeOnly
    ? units?.map((unit) => (isMissing(unit) ? "" : unit))
    : undefined;
}

/** Whether a first row such as 1,2,3 or 16,17,39 numbers the electrodes rather than holding their first sample. */
function startsWithLeadNumbers({ firstRow, values, width }: NumberBlock): boolean {
  const cells = firstRow.cells.filter((cell, index) => cell || (index > 0 && index < width - 1));
  if (cells.length < 2 || !cells.every((cell) => /^\d+$/.test(cell)) || new Set(cells).size < cells.length)
    return false;
  const numbers = cells.map(Number);
  const rises = numbers.every((number, i) => !i || number > numbers[i - 1]);
  const counts = rises && numbers[0] <= 1 && numbers[numbers.length - 1] === numbers[0] + numbers.length - 1;
  const fractionsFollow = numbers.every((_, i) => values[2 * width - numbers.length + i] % 1);
  return (counts && numbers.length >= 3) || (rises && numbers.length >= 8) || fractionsFollow;
}

/** A row of samples with one spoilt cell must not pass for the names of the leads. */
function refuseSpoiltSamples(context: ReadContext, { line, cells }: Row): void {
  const numbers = cells.filter(looksNumeric);
  const couldNumberLeads =
    new Set(numbers).size === numbers.length && numbers.every((cell) => /^\d+$/.test(cell));
  if (numbers.length <= cells.filter(Boolean).length / 2 || couldNumberLeads || /^[#%]\s/.test(cells[0]))
    return;
  fail(context, {
    place: `line ${line}`,
    cause: "a cell is not a number",
    mend: "Correct it, or remove the line.",
  });
}

function findHeader(
  context: ReadContext,
  block: NumberBlock,
): { names?: string[]; units?: string[]; skip: number } {
  const { above, firstRow, width } = block;
  const units = above.length > 1 ? unitsIn(above.at(-1)) : undefined;
  const filledWidth = firstRow.cells.findLastIndex(Boolean) + 1;
  const rows = (units ? above.slice(0, -1) : above).toReversed();
  const filled = (names: string[]): number => names.filter(Boolean).length;
  const isNames = (row?: Row): boolean => row?.cells.filter(isText).length === filledWidth;
  // Under a full row of names, a row that holds numbers is a spoilt first sample and not the header.
  if (isNames(rows[1]) && rows[0].cells.length >= filledWidth && rows[0].cells.some(looksNumeric)) {
    fail(context, {
      place: `line ${rows[0].line}`,
      cause: "a cell is not a number",
      mend: "Correct it, or remove the line.",
    });
  }
  for (const row of rows) {
    let names = headings(row);
    if (/^[#%]$/.test(names[0]) && names.length === width + 1) names = names.slice(1);
    const fits = names.length >= filledWidth && names.findLastIndex(Boolean) < width;
    if (fits && filled(names) >= filledWidth / 2 && (filled(names) > 1 || width === 1 || !names[0])) {
      if (!isText(firstRow.cells[0])) refuseSpoiltSamples(context, row);
      return { names, units, skip: 0 };
    }
    if (/^[#%]/.test(row.cells[0]) || isText(firstRow.cells[0])) continue;
    // A single lead with decimal commas looks like a title over two columns.
    const isSplitDecimal = width <= 2 && names.length === 1 && /^-?\d+,\d+$/.test(firstRow.cells.join(","));
    if (filled(names) > 1 || isSplitDecimal) {
      fail(context, {
        place: `line ${firstRow.line}`,
        cause: `there are ${width} cells, but line ${row.line} names ${names.length} columns`,
        mend: "Name every column, or set recordings.delimiter if the commas are decimal marks.",
      });
    }
  }
  if (isText(firstRow.cells[0])) refuseSpoiltSamples(context, firstRow);
  const isHeader = isText(firstRow.cells[0]) || startsWithLeadNumbers(block);
  return isHeader ? { names: firstRow.cells, skip: 1 } : { skip: 0 };
}

function inColumns(
  context: ReadContext,
  block: NumberBlock,
  header: ReturnType<typeof findHeader>,
): SeriesSet {
  const { width, values, lines, firstRow, texts, gapLine } = block;
  const { names = [], units = [], skip } = header;
  requireChannelCount(context, width - 1);
  const series = Array.from({ length: width }, (_, column): Series => {
    const samples = new Float64Array(lines.length - skip);
    for (let i = 0; i < samples.length; i++) samples[i] = values[(i + skip) * width + column];
    const cell = firstRow.cells[column];
    const text =
      !skip && isText(cell) ? { line: firstRow.line, cell, amongNumbers: true } : texts.get(column);
    return {
      heading: names[column] ?? "",
      unit: units[column] || undefined,
      values: samples,
      text,
      isBlank: !block.written.has(column) && samples.every(Number.isNaN),
      hasClockTimes: column === block.clockColumn,
    };
  });
  return { series, placeOf: (sample) => `line ${lines[sample + skip]}`, gapLine };
}

function inRows(context: ReadContext, block: NumberBlock, named: boolean): SeriesSet {
  const { width, values, lines, firstCells, firstRow, texts } = block;
  requireChannelCount(context, lines.length + (named ? 0 : block.blankRows.length) - 1);
  const skip = named ? 1 : 0;
  const firstText = firstRow.cells.slice(skip).find(isText);
  const text = firstText
    ? { line: firstRow.line, cell: firstText, amongNumbers: true }
    : [...texts].find(([column]) => column >= skip)?.[1];
  // A delimiter at the end of every line is not a sample.
  const end = lines.every((_, row) => Number.isNaN(values[(row + 1) * width - 1])) ? width - 1 : width;
  const series = lines.map((line, row): Series => ({
    heading: named ? firstCells[row] || (row ? "" : "index") : "",
    values: values.subarray(row * width + skip, row * width + end),
    text: text?.line === line ? text : undefined,
  }));
  for (const row of named ? [] : block.blankRows.toReversed())
    series.splice(row, 0, { heading: "", values: new Float64Array(end).fill(NaN), isBlank: true });
  return { series, placeOf: (sample) => `column ${sample + skip + 1}` };
}

/** Cuts a block of numbers into named series, whichever way the leads lie. */
export function seriesOf(context: ReadContext, block: NumberBlock): SeriesSet {
  const { firstCells, lines, width, ragged, firstRow } = block;
  const { leadsIn } = context.options;
  if (ragged) {
    fail(context, {
      place: `line ${ragged.line}`,
      cause: `there are ${ragged.cells.length} cells, but line ${firstRow.line} has ${width}`,
      mend: "Complete or remove the line. If the commas are decimal marks, use another delimiter.",
    });
  }
  const names = firstCells.filter((cell) => isText(cell) && !/^\[?\d+[-/.:]\d/.test(cell));
  const hasNames = names.length > Math.min(1, lines.length - 1) && names.length >= lines.length / 2;
  const hasHeader = block.above.some(({ cells }) => cells.filter(isText).length > width / 2);
  if (hasNames && !hasHeader && leadsIn !== "columns") return inRows(context, block, true);

  const corner = isText(firstCells[0]);
  const isWide = width >= 4 * lines.length;
  if (!hasHeader && corner && (leadsIn === "rows" || (!leadsIn && isWide)))
    return inRows(context, block, true);
  const header = findHeader(context, block);
  const isNamed = header.names?.some((name) => !looksNumeric(splitUnit(name).label) && name);
  if (isNamed || (header.names && !isWide && leadsIn !== "rows")) return inColumns(context, block, header);
  const valueAt = (row: number, column: number): number => block.values[row * width + column];
  if (orientationOf(context, lines.length, width, valueAt) === "columns")
    return inColumns(context, block, header);
  // Lead numbers 1, 2, 3 down the first column are names.
  const numbered = lines.length >= 3 && firstCells.every((cell, row) => cell === String(row + 1));
  return inRows(context, block, numbered);
}
