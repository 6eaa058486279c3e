import { RepolarError } from "../../src/core/errors.js";
import { gridColumns, gridRows } from "../../src/core/maps/grid.js";
import type { TransferMatrix } from "../../src/core/maps/map-types.js";
import { failAt, requireColumn, requireNumber } from "../text/columns.js";
import { readTable, type TableOptions } from "../text/table.js";
import { listedNames } from "./lead-names.js";

const pointCount = gridRows * gridColumns;
const form = `A transfer matrix has a column "point" with 1 to ${pointCount}, and a column for each lead.`;

/** Reads the weights that turn leads into grid points. The rows may come in any order. */
export async function readTransferMatrix(path: string, options: TableOptions = {}): Promise<TransferMatrix> {
  const table = await readTable(path, { section: "recordings", ...options, expectedColumns: ["point"] });
  const pointColumn = requireColumn(table, ["point"], form);
  const columns = [...table.columns.keys()].filter((column) => column !== pointColumn);
  const leadNames = listedNames(columns.map((column) => table.columns[column]));
  if (!columns.length || new Set(leadNames).size < leadNames.length) {
    const cause = columns.length ? "two columns name the same lead" : "no column names a lead";
    throw new RepolarError({ file: table.name, place: "header", cause, mend: form });
  }
  const weights = new Float64Array(pointCount * columns.length);
  const lines = new Array<number>(pointCount).fill(0);
  for (const row of table.rows) {
    const point = requireNumber(table, row, pointColumn);
    if (!Number.isInteger(point) || point < 1 || point > pointCount)
      failAt(table, row, `the point is ${point}`, form);
    if (lines[point - 1])
      failAt(table, row, `point ${point} is on line ${lines[point - 1]} too`, "Remove one.");
    lines[point - 1] = row.line;
    const values = columns.map((column) => requireNumber(table, row, column));
    weights.set(values, (point - 1) * columns.length);
  }
  const absent = lines.indexOf(0) + 1;
  if (absent)
    throw new RepolarError({ file: table.name, cause: `there is no row for point ${absent}`, mend: form });
  return { leadNames, weights };
}
