import { posix } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import { decodeLoosely } from "./decode.js";
import { tidyCell, type Row } from "./delimited.js";
import { library } from "./libraries.js";
import { showNumber } from "./number-formats.js";
import { describeBytes, limits } from "./limits.js";
import { elements, parseXml, textAt, type XmlElement } from "./xml.js";

// Workbook libraries return a number without its format, so an id shown as 007 would come back as 7.

export interface Sheet {
  name: string;
  hidden: boolean;
  /** With the first cell that has no true value, if there is one. That matters only if the sheet is used. */
  read(): { rows: Row[]; fault?: RepolarError };
}

function unzipParts(bytes: Uint8Array, file: string): Map<string, Uint8Array> {
  let total = 0;
  try {
    // Each part is inflated into a buffer of its declared size, so a false size cannot take more.
    const wanted = (name: string): boolean => /^xl\/.*\.(?:xml|rels)$/.test(name);
    const { unzipSync } = library("fflate");
    let count = 0;
    unzipSync(bytes, {
      filter({ name, size, originalSize }) {
        if (++count > bytes.length / 46) throw new RangeError("more entries than the archive can hold");
        if (wanted(name)) total += Math.max(size, originalSize);
        return false;
      },
    });
    if (total <= limits.textBytes) {
      return new Map(Object.entries(unzipSync(bytes, { filter: ({ name }) => wanted(name) })));
    }
  } catch {
    throw new RepolarError({ file, cause: "the workbook is damaged", mend: "Save it again as xlsx or CSV." });
  }
  throw new RepolarError({
    file,
    cause: `the workbook expands to ${describeBytes(total)}, over the limit of ${describeBytes(limits.textBytes)}`,
    mend: "Save the one sheet as CSV.",
  });
}

/** Parses the elements of one name singly, so that a large sheet is never a tree in memory. */
function* eachElement(xml: string, name: string, file: string): Generator<XmlElement> {
  const opening = new RegExp(`<((?:\\w+:)?${name})(?:\\s[^<>]*)?/?>`, "g");
  for (let match; (match = opening.exec(xml));) {
    if (!match[0].endsWith("/>")) {
      const end = xml.indexOf(`</${match[1]}>`, match.index);
      if (end < 0)
        throw new RepolarError({ file, cause: "the workbook is cut short", mend: "Save it again." });
      opening.lastIndex = end + match[1].length + 3;
    }
    yield elements(parseXml(xml.slice(match.index, opening.lastIndex), file), name)[0] ?? {};
  }
}

function richText(element: XmlElement | undefined): string {
  return [...elements(element, "t"), ...elements(element, "r/t")]
    .map((run) => textAt(run, "") ?? "")
    .join("")
    .replace(/_x([\dA-F]{4})_/g, (_, code) => String.fromCharCode(parseInt(code, 16)));
}

/** The format code of each cell style. Built-in formats of dates and times are given in short. */
function formatCodes(styles: XmlElement): string[] {
  const custom = new Map(
    elements(styles, "styleSheet/numFmts/numFmt").map((format) => [
      textAt(format, "@numFmtId"),
      textAt(format, "@formatCode"),
    ]),
  );
  return elements(styles, "styleSheet/cellXfs/xf").map((style) => {
    const id = textAt(style, "@numFmtId") ?? "";
    const builtIn = /^(?:1[4-7]|22)$/.test(id) ? "y" : /^(?:1[89]|2[01]|4[5-7])$/.test(id) ? "h:mm" : "";
    return (custom.get(id) ?? builtIn).slice(0, 255);
  });
}

function columnIndex(reference: string | undefined): number | undefined {
  const letters = /^[A-Z]+/.exec(reference ?? "")?.[0];
  return letters
    ? [...letters].reduce((sum, letter) => sum * 26 + letter.charCodeAt(0) - 64, 0) - 1
    : undefined;
}

/** The sheets of an xlsx workbook, with cells as text. In a signal, a time of day is written as on a clock. */
export function readWorkbook(bytes: Uint8Array, file: string, isSignal = false): Sheet[] {
  const parts = unzipParts(bytes, file);
  const part = (name: string): string => decodeLoosely(parts.get(name) ?? new Uint8Array());
  const workbook = parseXml(part("xl/workbook.xml"), file);
  const links = elements(parseXml(part("xl/_rels/workbook.xml.rels"), file), "Relationships/Relationship");
  const targets = new Map(links.map((link) => [textAt(link, "@Id"), textAt(link, "@Target")]));
  const strings = Array.from(eachElement(part("xl/sharedStrings.xml"), "si", file), richText);
  const formats = formatCodes(parseXml(part("xl/styles.xml"), file));
  const from1904 = /^(?:1|true)$/.test(textAt(workbook, "workbook/workbookPr@date1904") ?? "");
  const epochMs = from1904 ? Date.UTC(1904, 0, 1) : Date.UTC(1899, 11, 30);

  // A program that cannot calculate stores 0 for every formula, and asks for a calculation on opening.
  const awaitsCalculation =
    /^(?:1|true)$/.test(textAt(workbook, "workbook/calcPr@fullCalcOnLoad") ?? "") ||
    /^(?:0|false)$/.test(textAt(workbook, "workbook/calcPr@calcOnSave") ?? "");

  function faultOf(cell: XmlElement): string | undefined {
    const stored = textAt(cell, "v");
    const type = textAt(cell, "@t") ?? "n";
    if (type === "s" && strings[Number(stored)] === undefined)
      return "a cell refers to text that the workbook lacks";
    const lacksResult = type === "n" ? !stored : type !== "inlineStr" && !cell.v;
    return cell.f && lacksResult ? "a formula has no stored result" : undefined;
  }

  function cellText(cell: XmlElement): string {
    const stored = textAt(cell, "v") ?? "";
    const type = textAt(cell, "@t") ?? "n";
    if (type === "s") return strings[Number(stored)] ?? "";
    if (type === "inlineStr") return richText(elements(cell, "is")[0]);
    if (type === "b") return stored === "1" ? "TRUE" : "FALSE";
    return type === "n"
      ? showNumber(stored, formats[Number(textAt(cell, "@s") ?? 0)] ?? "", epochMs, isSignal)
      : stored;
  }

  function readRows(xml: string): ReturnType<Sheet["read"]> {
    let fault: { line: number; cause: string } | undefined;
    /** By column, the row of its first formula, for as long as every formula in it gives 0. */
    const zeroFormulas = new Map<number, number | undefined>();
    const rows: Row[] = [];
    let line = 0;
    let width = 0;
    for (const row of eachElement(xml, "row", file)) {
      line = Number(textAt(row, "@r")) || line + 1;
      const cells: string[] = [];
      let column = -1;
      for (const cell of elements(row, "c")) {
        column = columnIndex(textAt(cell, "@r")) ?? column + 1;
        const cause = faultOf(cell);
        if (cause) fault ??= { line, cause };
        if (cell.f && awaitsCalculation) {
          if (Number(textAt(cell, "v")) !== 0) zeroFormulas.set(column, undefined);
          else if (!zeroFormulas.has(column)) zeroFormulas.set(column, line);
        }
        const text = tidyCell(cellText(cell));
        if (!text) continue;
        width = Math.max(width, column + 1);
        if (width > limits.tableColumns || width * rows.length > limits.tableCells) {
          throw new RepolarError({
            file,
            place: `row ${line}`,
            cause: "the sheet is over the limit on cells",
          });
        }
        cells[column] = text;
      }
      if (cells.length) rows.push({ line, cells });
    }
    const uncalculated = [...zeroFormulas.values()].find(Boolean);
    if (uncalculated)
      fault ??= {
        line: uncalculated,
        cause: "its formulas were never calculated, and hold 0 in place of a result",
      };
    const mend = "Open the workbook and save it.";
    return {
      rows: rows.map(({ line, cells }) => ({
        line,
        cells: Array.from({ length: width }, (_, i) => cells[i] ?? ""),
      })),
      fault: fault && new RepolarError({ file, place: `row ${fault.line}`, cause: fault.cause, mend }),
    };
  }

  const sheets = elements(workbook, "workbook/sheets/sheet").map((sheet) => {
    const target = targets.get(textAt(sheet, "@id")) ?? "";
    let content: ReturnType<Sheet["read"]> | undefined;
    return {
      name: textAt(sheet, "@name") ?? "",
      hidden: /hidden/i.test(textAt(sheet, "@state") ?? ""),
      read: () =>
        (content ??= readRows(part(target.startsWith("/") ? target.slice(1) : posix.join("xl", target)))),
    };
  });
  if (sheets.length) return sheets;
  throw new RepolarError({
    file,
    cause: "this is a zip archive but not an xlsx workbook",
    mend: "Unpack it, or save it as xlsx or CSV.",
  });
}
