import { RepolarError } from "../../src/core/errors.js";

const missingPattern = /^(?:|n\/?a|n\.a\.?|<na>|#n\/a|#nv|[+-]?nan|null|\\n|missing|[-–—.?]|--|\?\?)$/i;

/** Whether a cell is empty or a usual spelling of "no value". "None" is not: it is often a category. */
export function isMissing(cell: string): boolean {
  return missingPattern.test(cell.trim());
}

/** A column name without the case, spaces and punctuation in which people's spellings differ. */
export function nameKey(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/[^\p{L}\p{N}]/gu, "");
}

const pointNumber = /^[+-]?(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?$/i;
const commaNumber = /^[+-]?(?:\d+(?:,\d*)?|,\d+)(?:e[+-]?\d+)?$/i;
const groupedPointNumber = /^[+-]?[1-9]\d{0,2}(?:[,'’\s]\d{3})+(?:\.\d+)?$/;
const groupedCommaNumber = /^[+-]?[1-9]\d{0,2}(?:[.'’\s]\d{3})+(?:,\d+)?$/;

function readWithPoint(cell: string): number | undefined {
  if (pointNumber.test(cell)) return Number(cell);
  return groupedPointNumber.test(cell) ? Number(cell.replace(/[,'’\s]/g, "")) : undefined;
}

function readWithComma(cell: string): number | undefined {
  if (commaNumber.test(cell)) return Number(cell.replace(",", "."));
  return groupedCommaNumber.test(cell) ? Number(cell.replace(/[.'’\s]/g, "").replace(",", ".")) : undefined;
}

/** Word processors type a longer minus, and East Asian keyboards wider digits. */
function inAscii(cell: string): string {
  if (!(cell.charCodeAt(0) > 127)) return cell;
  return cell.replace(/^[−–]/, "-").replace(/[＋-９]/g, (wide) => wide.normalize("NFKC"));
}

/** Whether a cell is a number with either decimal mark. */
export function looksNumeric(cell: string): boolean {
  const text = inAscii(cell);
  return (readWithPoint(text) ?? readWithComma(text)) !== undefined;
}

export interface NumberStyle {
  file: string;
  section: string;
  /** The declared decimal mark. */
  decimal?: string;
  /** Absent for a workbook, whose numbers always have a point. */
  delimiter?: string;
  /** All rows of the file. They are consulted only if a number such as 1,234 can be read in two ways. */
  rows: Iterable<{ cells: string[] }>;
}

/** A cell's finite number, or undefined if it holds none. Throws if it can be read in two ways. */
export type NumberReader = (cell: string, place?: string | number) => number | undefined;

/** The decimal mark that the unambiguous numbers of a file agree on. */
function evidentMark(rows: NumberStyle["rows"]): "." | "," | "mixed" | "none" {
  let point = false;
  let comma = false;
  for (const { cells } of rows) {
    for (const cell of cells) {
      const text = inAscii(cell);
      const [byPoint, byComma] = [readWithPoint(text) !== undefined, readWithComma(text) !== undefined];
      point ||= byPoint && !byComma;
      comma ||= byComma && !byPoint;
    }
    if (point && comma) return "mixed";
  }
  return point ? "." : comma ? "," : "none";
}

export function numberReader({ file, section, decimal, delimiter, rows }: NumberStyle): NumberReader {
  let evidence: ReturnType<typeof evidentMark> | undefined;

  function markOf(cell: string): string | undefined {
    const hasPoint = cell.includes(".");
    if (hasPoint && delimiter === undefined) return ".";
    if (decimal) return decimal;
    if (hasPoint && delimiter === ",") return ".";
    evidence ??= evidentMark(rows);
    if (evidence === "none") return hasPoint && delimiter !== ";" ? "." : undefined;
    // Semicolons are the sign of a decimal comma, so points elsewhere do not make 1,234 a thousand.
    if (evidence === "mixed" || (evidence === "." && !hasPoint && delimiter === ";")) return undefined;
    return evidence;
  }

  return (cell, place) => {
    const text = inAscii(cell.trim());
    let value = readWithPoint(text);
    if (value === undefined) value = readWithComma(text);
    else if (text.length <= 8 && /^[+-]?[1-9]\d{0,2}[.,]\d{3}$/.test(text)) {
      const mark = markOf(text);
      if (!mark) {
        throw new RepolarError({
          file,
          place: typeof place === "number" ? `line ${place}` : place,
          cause: `"${text}" is ${value} if the decimal mark is a point, but ${readWithComma(text)} if it is a comma`,
          mend: `Say which in the study file, e.g. ${section}.decimal: ","`,
        });
      }
      if (mark === ",") value = readWithComma(text);
    }
    return Number.isFinite(value) ? value : undefined;
  };
}
