/** Finds which of a folder's tables describes its recordings, and through which column. */
import { posix } from "node:path";
import { splitRecord } from "../text/input-file.js";
import type { Table } from "../text/table.js";
import type { FoundRecording } from "./survey.js";

export interface TableMatch {
  table: Table;
  /** The column whose cells name the recordings. */
  column: number;
  /** For each row of the table. */
  recordings: (FoundRecording | undefined)[];
}

interface ScoredMatch extends TableMatch {
  score: number;
}

export function withoutExtension(file: string): string {
  const unpacked = file.replace(/\.gz$/i, "");
  return unpacked.slice(0, unpacked.length - posix.extname(unpacked).length);
}

/** macOS stores accents apart from their letters, and Windows ignores letter case. */
const folded = (path: string): string => path.replaceAll("\\", "/").normalize().toLowerCase();
/** Spreadsheets drop the zeros of 007. */
const unpadded = (name: string): string => name.replace(/^0+(?=\d+$)/, "");
const fileForms = (file: string): string[] => [file, file.replace(/\.gz$/, ""), withoutExtension(file)];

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
  { ofFile: (file) => [unpadded(splitRecord(file).record ?? "")], ofCell: unpadded },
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

/** The median rate of the recordings that a match names. */
function rateOf({ recordings }: TableMatch): number {
  const rates = recordings.flatMap((found) => found?.rateHz ?? []).sort((a, b) => a - b);
  return rates[rates.length >> 1] ?? 0;
}

/** Of two matches that are as good, such as a column for each copy of the recordings, the finer copy wins. */
function isBetter(match: ScoredMatch, best: ScoredMatch | undefined): boolean {
  return !best || (match.score - best.score || rateOf(match) - rateOf(best)) > 0;
}

function matchAmong(tables: Table[], recordings: FoundRecording[]): ScoredMatch | undefined {
  const byName = namings.map(({ ofFile }) =>
    unambiguous(
      recordings.flatMap((found) =>
        ofFile(folded(found.file)).map((name): [string, FoundRecording] => [name, found]),
      ),
    ),
  );
  let best: ScoredMatch | undefined;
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
        const match = { table, column, recordings: found, score };
        if (isBetter(match, best)) best = match;
      }
    }
  }
  return best;
}

const mostCopies = 8;
const processedName = /denois|filt|clean|process|resampl|median|norm/i;

/** The first folder at which the recordings' paths part, for each recording. */
export function branchesOf(recordings: FoundRecording[]): string[] {
  const routes = recordings.map(({ file }) => file.split("/").slice(0, -1));
  let depth = 0;
  while (routes.every((route) => route.length > depth && route[depth] === routes[0][depth])) depth++;
  return routes.map((route) => route.slice(0, depth + 1).join("/") || ".");
}

/** The table and column that name most recordings. Where folders hold copies under the same names, one is taken. */
export function matchTable(tables: Table[], recordings: FoundRecording[]): TableMatch | undefined {
  let best = matchAmong(tables, recordings);
  const branches = branchesOf(recordings);
  const folders = [...new Set(branches)];
  if (folders.length < 2 || folders.length > mostCopies) return best;
  const inFolder = (folder: string): FoundRecording[] =>
    recordings.filter((_, at) => branches[at] === folder);
  const namesIn = (folder: string): string[] =>
    inFolder(folder).map(({ file }) => withoutExtension(file.slice(folder.length)));
  const counts = new Map<string, number>();
  for (const name of folders.flatMap(namesIn)) counts.set(name, (counts.get(name) ?? 0) + 1);
  // Folders that each hold one ecg.edf are people, not copies.
  const copies = folders.filter(
    (folder) => namesIn(folder).filter((name) => counts.get(name) !== 1).length > 1,
  );
  const originals = copies.filter((folder) => !processedName.test(posix.basename(folder)));
  for (const folder of originals.length > 0 ? originals : copies) {
    const match = matchAmong(tables, inFolder(folder));
    const named = match?.recordings.filter(Boolean) ?? [];
    // Two rows with one name are two people, each in another folder.
    if (match && new Set(named).size === named.length && isBetter(match, best)) best = match;
  }
  return best;
}
