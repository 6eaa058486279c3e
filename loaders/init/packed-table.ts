import { expandIfNamedGzip } from "../formats/gzip.js";
import { parseGrid } from "../text/grid.js";
import { readWhole, requireFile } from "../text/input-file.js";
import { limits } from "../text/limits.js";
import { tableOf, type Table, type TableOptions } from "../text/table.js";

/** Reads a table that may lie in a gzip file, as those of archives do. */
export function readPackedTable(path: string, options: TableOptions & { displayName: string }): Table {
  const file = expandIfNamedGzip(requireFile(path, options.displayName));
  return tableOf(parseGrid(readWhole(file, limits.textBytes), file.name, options), file.name, options);
}
