import { RepolarError } from "../../src/core/errors.js";
import { nameKey } from "./cells.js";
import { library } from "./libraries.js";
import { limits } from "./limits.js";

export interface Row {
  /** The line of the file, or the row of the sheet, on which it starts, from 1. */
  line: number;
  cells: string[];
}

interface Splitting {
  delimiter: string;
  file: string;
  /** On one line. */
  mostCells: number;
}

/** Stands for any run of spaces and tabs. */
const whitespace = " ";
/** In order of preference: a comma comes late because it may be a decimal mark. */
const candidates = ["\t", ";", "|", ","];
const delimiterNames: Record<string, string> = {
  tab: "\t",
  "\\t": "\t",
  comma: ",",
  semicolon: ";",
  space: whitespace,
};

export function tidyCell(cell: string): string {
  const text = cell.trim();
  const [first, last] = [text.charCodeAt(0), text.charCodeAt(text.length - 1)];
  if (first !== 0x3d && first < 0x200b && last < 0x200b) return text;
  // ="007" is how spreadsheets are made to keep leading zeros. Zero-width marks come with pasted text.
  return text.replace(/^="(.*)"$/, "$1").replace(/^[\u200b-\u200f]|[\u200b-\u200f]$/g, "");
}

function* plainRows(
  text: string,
  start: number,
  line: number,
  { delimiter, file, mostCells }: Splitting,
): Generator<Row> {
  for (let end; start < text.length; start = end + 1, line++) {
    end = text.indexOf("\n", start);
    if (end < 0) end = text.length;
    const content = text.slice(start, end);
    const cells =
      delimiter === whitespace
        ? content.trim().split(/[ \t]+/, mostCells + 1)
        : content.split(delimiter, mostCells + 1);
    if (cells.length > mostCells) {
      throw new RepolarError({
        file,
        place: `line ${line}`,
        cause: `there are more cells than the limit of ${mostCells}`,
      });
    }
    yield { line, cells: cells.map(tidyCell) };
    // A run of empty lines is given as one.
    for (; !content && text.charCodeAt(end + 1) === 10; end++) line++;
  }
}

function quotedRows(text: string, { delimiter, file }: Splitting): { rows: Row[]; nextLine: number } {
  const rows: Row[] = [];
  let nextLine = 1;
  const spaced = delimiter === whitespace;
  // Spaces round a quoted cell would make its quotes part of the text.
  const input = spaced
    ? text
    : text.replace(/([^ ]) +"(?!")/g, (all, before) => (before === delimiter ? `${before}"` : all));
  try {
    library("csv-parse/sync").parse(input, {
      delimiter: spaced ? [" ", "\t"] : delimiter,
      record_delimiter: "\n",
      relax_column_count: true,
      relax_quotes: true,
      on_record(record: string[], { lines }) {
        const cells = record.map((cell) => tidyCell(cell.replace(/^"([^"]*)" +$/, "$1")));
        rows.push({ line: nextLine, cells: spaced ? cells.filter(Boolean) : cells });
        nextLine = lines + 1;
        return null;
      },
    });
  } catch {
    throw new RepolarError({
      file,
      place: `line ${nextLine}`,
      cause: "a quotation mark is opened and never closed",
      mend: "Close it, or remove it.",
    });
  }
  return { rows, nextLine };
}

/**
 * The rows of delimited text, empty ones included; they can be walked more than once. Lines after the last
 * quotation mark, which in a signal file is nearly all of them, are split directly and never held together.
 */
function splitRows(text: string, splitting: Splitting): Iterable<Row> {
  const lastQuote = text.lastIndexOf('"');
  const plainStart = lastQuote < 0 ? 0 : text.indexOf("\n", lastQuote) + 1 || text.length;
  const { rows, nextLine } = plainStart
    ? quotedRows(text.slice(0, plainStart), splitting)
    : { rows: [], nextLine: 1 };
  return {
    *[Symbol.iterator]() {
      yield* rows;
      yield* plainRows(text, plainStart, nextLine, splitting);
    },
  };
}

/** The most frequent value and its count. The larger value wins a tie. */
export function commonest(values: number[]): { value: number; count: number } {
  const counts = new Map<number, number>();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  let best = { value: 0, count: 0 };
  for (const [value, count] of counts) {
    if (count > best.count || (count === best.count && value > best.value)) best = { value, count };
  }
  return best;
}

/** The delimiter that reveals the expected column names, or else splits the most lines alike. */
function detectDelimiter(text: string, expectedColumns: string[]): string {
  const lines = text
    .slice(0, 2 ** 18)
    .replace(/"[^"]*"/g, (quoted) => quoted.replace(/[\s;|,"]/g, "") || "_")
    .split("\n", 200)
    .filter((line) => line.trim());
  const expected = new Set(expectedColumns.map(nameKey));
  const score = (delimiter: string | RegExp): number => {
    const rows = lines.map((line) => (delimiter instanceof RegExp ? line.trim() : line).split(delimiter));
    const split = rows.filter((cells) => cells.length > 1);
    const hits = expected.size
      ? split.slice(0, 50).map((cells) => new Set(cells.map(nameKey).filter((key) => expected.has(key))).size)
      : [];
    const names = Math.max(0, ...hits);
    const { count } = commonest(split.map((cells) => cells.length));
    return (names > 1 ? names * 1000 : 0) + count;
  };
  const scores = candidates.map(score);
  const best = Math.max(...scores);
  const choice = candidates[scores.indexOf(best)];
  // Spaces delimit only where no other mark does, or where the commas are the decimal marks of spaced numbers.
  const spacedDecimals = choice === "," && /^\s*[+-]?\d+(?:,\d+)? +[+-]?\d+,\d/.test(lines.at(-1) ?? "");
  if (spacedDecimals || (best < lines.length / 2 && score(/[ \t]+/) >= lines.length / 2)) return whitespace;
  // One line more or less is a title, and no reason to take decimal commas for delimiters.
  const rival = scores.findIndex((value) => value >= 0.9 * best && value > 0);
  return choice === "," && best < 1000 && rival >= 0 ? candidates[rival] : best ? choice : ",";
}

export interface DelimitedOptions {
  file: string;
  delimiter?: string;
  expectedColumns?: string[];
  mostCells?: number;
}

export function parseDelimited(
  text: string,
  { file, delimiter: declared, expectedColumns = [], mostCells = limits.tableColumns }: DelimitedOptions,
): { rows: Iterable<Row>; delimiter: string } {
  const hint = /^"?sep=(.)"?(?=\n)/i.exec(text);
  const unhinted = hint ? text.slice(hint[0].length) : text;
  // Text pasted from Markdown brings its code fence along.
  const body = unhinted.includes("```") ? unhinted.replace(/^```\w*$/gm, "") : unhinted;
  const given = declared && Object.hasOwn(delimiterNames, declared) ? delimiterNames[declared] : declared;
  const delimiter = hint?.[1] ?? (given || detectDelimiter(body, expectedColumns));
  return { rows: splitRows(body, { delimiter, file, mostCells }), delimiter };
}
