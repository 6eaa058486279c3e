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

/** The ways in which a table might name each recording. A name that fits several fits none. */
function namesOf(recordings: FoundRecording[]): Map<string, FoundRecording | undefined> {
  const names = new Map<string, FoundRecording | undefined>();
  for (const recording of recordings) {
    const file = recording.file.toLowerCase();
    const forms = [file, posix.basename(file)].flatMap((name) => [name, withoutExtension(name)]);
    for (const name of new Set([...forms, posix.basename(posix.dirname(file))])) {
      names.set(name, names.has(name) ? undefined : recording);
    }
  }
  return names;
}

/** Ages and codes can equal file names by chance, so only a column that says it names something is believed. */
const namingColumn = /(^|[^a-z])(id|no|nr|code)$|file|path|record|subject|patient|name/i;

export function matchTable(tables: Table[], recordings: FoundRecording[]): TableMatch | undefined {
  const names = namesOf(recordings);
  let best: (TableMatch & { count: number }) | undefined;
  for (const table of tables) {
    table.columns.forEach((name, column) => {
      if (!namingColumn.test(name)) return;
      const found = table.rows.map(({ cells }) => {
        const written = cells[column].replaceAll("\\", "/").toLowerCase();
        return (
          names.get(posix.join(posix.dirname(table.name.toLowerCase()), written)) ??
          names.get(written) ??
          names.get(posix.basename(written))
        );
      });
      const matched = found.filter((recording) => recording !== undefined);
      const count = new Set(matched).size;
      // A table of results has many rows to a subject.
      if (count < matched.length / 2 || count === 0) return;
      if (!best || count > best.count || (count === best.count && /record|file|path/i.test(name))) {
        best = { table, column, recordings: found, count };
      }
    });
  }
  return best;
}
