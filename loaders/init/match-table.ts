/** Finds which of a folder's tables describes its recordings, and through which column. */
import { posix } from "node:path";
import type { Table } from "../text/table.js";
import type { FoundRecording } from "./survey.js";

export interface TableMatch {
  table: Table;
  /** The column whose cells name the recordings. */
  column: number;
  /** For each row of the table. */
  recordings: (FoundRecording | undefined)[];
}

export const withoutExtension = (file: string): string =>
  file.slice(0, file.length - posix.extname(file).length);

/** macOS stores accents apart from their letters, and Windows ignores letter case. */
const folded = (path: string): string => path.replaceAll("\\", "/").normalize().toLowerCase();
/** Spreadsheets drop the zeros of 007. */
const unpadded = (name: string): string => name.replace(/^0+(?=\d+$)/, "");
const fileForms = (file: string): string[] => [file, withoutExtension(file)];

/** A way in which a table might name recordings. One column uses one way, or ids would match by chance. */
interface Naming {
  ofFile(file: string): string[];
  ofCell(cell: string, tableFolder: string): string;
}

/** The most exact come first, and win a tie. */
const namings: Naming[] = [
  { ofFile: fileForms, ofCell: (cell, tableFolder) => posix.join(tableFolder, cell) },
  { ofFile: fileForms, ofCell: (cell) => posix.normalize(cell) },
  // The table may have been written on another machine, so the ends of its paths are tried.
  ...[-3, -2, -1].map((from): Naming => {
    const end = (path: string): string => path.split("/").slice(from).join("/");
    return { ofFile: (file) => fileForms(end(file)), ofCell: end };
  }),
  { ofFile: (file) => [unpadded(withoutExtension(posix.basename(file)))], ofCell: unpadded },
  ...[-2, -3].map((at): Naming => ({
    ofFile: (file) => [unpadded(file.split("/").at(at) ?? "")],
    ofCell: unpadded,
  })),
];

/** Each key's value. A key that has several has none. */
function unambiguous<T>(pairs: [string, T][]): Map<string, T | undefined> {
  const values = new Map<string, T | undefined>();
  for (const [key, value] of pairs)
    values.set(key, !values.has(key) || values.get(key) === value ? value : undefined);
  return values;
}

/** Ages and codes can equal file names by chance, so only a column that says it names something is believed. */
const namingColumn =
  /(^|[^a-z])(id|no|nr|code|number|ecg|číslo|kód)\.?$|file|path|folder|record|subject|pa[tc]ient|participant|proband|name/i;

export function matchTable(tables: Table[], recordings: FoundRecording[]): TableMatch | undefined {
  const byName = namings.map(({ ofFile }) =>
    unambiguous(
      recordings.flatMap((found) =>
        ofFile(folded(found.file)).map((name): [string, FoundRecording] => [name, found]),
      ),
    ),
  );
  let best: (TableMatch & { score: number }) | undefined;
  for (const table of tables) {
    const tableFolder = posix.dirname(folded(table.name));
    for (const [column, heading] of table.columns.entries()) {
      if (!namingColumn.test(heading) && !/[a-z]ID$/.test(heading)) continue;
      const written = table.rows.map(({ cells }) => folded(cells[column]));
      for (const [index, { ofCell }] of namings.entries()) {
        const names = written.map((cell) => cell && ofCell(cell, tableFolder));
        // p1/ecg.edf must not be given the file of p2/ecg.edf.
        const cellNamed = unambiguous(names.map((name, row) => [name, written[row]]));
        const found = names.map((name) => (cellNamed.get(name) ? byName[index].get(name) : undefined));
        const matched = found.filter((recording) => recording !== undefined);
        const count = new Set(matched).size;
        // A table of results has many rows to a subject.
        if (count < matched.length / 2 || count === 0) continue;
        const score = count + (/record|file|path/i.test(heading) ? 0.5 : 0);
        if (!best || score > best.score) best = { table, column, recordings: found, score };
      }
    }
  }
  return best;
}
