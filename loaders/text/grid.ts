import { describeFault, RepolarError } from "../../src/core/errors.js";
import { numberReader, type NumberReader } from "./cells.js";
import { chooseSheet } from "./choose-sheet.js";
import { decodeText } from "./decode.js";
import { parseDelimited, type Row } from "./delimited.js";
import { readWorkbook } from "./xlsx.js";

export interface TableOptions {
  /** How messages name the file. Default: its base name. */
  displayName?: string;
  /** The section of the study file whose keys messages name. Default "subjects". */
  section?: string;
  /** Names that the header may hold, in any case. They find it under a title, and pick the sheet. */
  expectedColumns?: string[];
  /** The code page of text that is not Unicode. */
  encoding?: string;
  /** A character, or "tab" or "space". Default: found from the text. */
  delimiter?: string;
  /** "." or ",". Needed only if numbers such as 1,234 are all that the file shows. */
  decimal?: string;
  /** A workbook's sheet, by name or by number from 1. */
  sheet?: string | number;
}

/** The cells of a text file or a sheet, before any row is taken for a header. */
export interface Grid {
  rows: Iterable<Row>;
  /** Absent for a workbook. */
  delimiter?: string;
  number: NumberReader;
  warnings: string[];
}

export function parseGrid(
  bytes: Buffer,
  file: string,
  options: TableOptions & { mostCells?: number; isSignal?: boolean },
): Grid {
  const { section = "subjects", encoding, decimal } = options;
  const warnings: string[] = [];
  const magic = bytes.toString("latin1", 0, 4);
  if (magic === "\xd0\xcf\x11\xe0") {
    throw new RepolarError({
      file,
      cause: "this is an Excel 97-2003 workbook (xls), or one with a password",
      mend: "Save it as xlsx without a password, or as CSV.",
    });
  }
  const warn = (cause: string): void => void warnings.push(describeFault({ file, cause }));
  const cells: { rows: Iterable<Row>; delimiter?: string } =
    magic === "PK\x03\x04"
      ? { rows: chooseSheet(readWorkbook(bytes, file, options.isSignal), { ...options, file, section }) }
      : parseDelimited(decodeText(bytes, { displayName: file, encoding, section, warn }), {
          ...options,
          file,
        });
  return { ...cells, number: numberReader({ ...cells, file, section, decimal }), warnings };
}
