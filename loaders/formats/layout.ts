import { basename } from "node:path";
import { RepolarError } from "../../src/core/errors.js";
import type { Layout, SpatialElectrode } from "../../src/core/maps/map-types.js";
import { looksNumeric } from "../text/cells.js";
import { failAt, requireColumn, requireNumber } from "../text/columns.js";
import { parseGrid, type Grid } from "../text/grid.js";
import { readWhole, requireFile } from "../text/input-file.js";
import { limits } from "../text/limits.js";
import { tableOf, type Table, type TableOptions } from "../text/table.js";
import { listedNames } from "./lead-names.js";

const leadColumns = ["lead", "electrode", "name", "label", "channel"];
const mmPerUnit = { mm: 1, cm: 10, m: 1000, "": 1 };
const axes = ["x", "y", "z"];
const spatialColumns = Object.keys(mmPerUnit).flatMap((unit) => axes.map((axis) => axis + unit));
const forms = "A layout has the columns lead,x_mm,y_mm,z_mm or lead,row,column.";

/** Coordinates without a unit are taken as mm, but only if they are then the size of a torso. */
function requireTorsoSize(electrodes: SpatialElectrode[], file: string): SpatialElectrode[] {
  const extents = (["xMm", "yMm", "zMm"] as const).map((axis) => {
    const values = electrodes.map((electrode) => electrode[axis]);
    return Math.max(...values) - Math.min(...values);
  });
  const extent = Math.max(...extents);
  if (extent >= 100 && extent <= 2000) return electrodes;
  throw new RepolarError({
    file,
    cause: `the positions have no unit and span ${Number(extent.toPrecision(3))}, which is not the size of a torso in mm`,
    mend: "Give them as a table whose header states the unit: lead,x_mm,y_mm,z_mm, or with _cm or _m.",
  });
}

function requireCount(count: number, file: string): void {
  if (count > 0 && count <= limits.channels) return;
  const cause = count
    ? `there are more electrodes than the limit of ${limits.channels}`
    : "there is no electrode";
  throw new RepolarError({ file, cause });
}

/** map3d's .pts: one "x y z" line for each electrode, and perhaps a group number. Line n is lead "n". */
function fromPoints(grid: Grid, file: string): SpatialElectrode[] {
  const electrodes: SpatialElectrode[] = [];
  for (const { line, cells } of grid.rows) {
    if (!cells.some(Boolean)) continue;
    const [xMm, yMm, zMm] = cells.slice(0, 3).map((cell) => grid.number(cell, line));
    if (xMm === undefined || yMm === undefined || zMm === undefined) {
      throw new RepolarError({
        file,
        place: `line ${line}`,
        cause: "a point needs three numbers: x, y and z",
      });
    }
    requireCount(electrodes.push({ lead: String(electrodes.length + 1), xMm, yMm, zMm }), file);
  }
  return requireTorsoSize(electrodes, file);
}

function isPointList({ rows }: Grid, path: string): boolean {
  for (const { cells } of rows) {
    const filled = cells.filter(Boolean);
    // Four numbers could as well be a lead's number and its position, so only the extension admits them.
    const fits = filled.length === 3 || (filled.length === 4 && /\.pts$/i.test(path));
    if (filled.length) return fits && filled.every(looksNumeric);
  }
  return false;
}

function fromTable(table: Table): Layout {
  const { rows } = table;
  const leadColumn = requireColumn(table, leadColumns, forms);
  requireCount(rows.length, table.name);
  const leads = listedNames(rows.map(({ cells }) => cells[leadColumn]));
  leads.forEach((lead, index) => {
    const first = leads.indexOf(lead);
    if (!lead) failAt(table, rows[index], "the lead has no name", "Fill it in, or remove the line.");
    if (first < index)
      failAt(table, rows[index], `lead ${lead} is on line ${rows[first].line} too`, "Remove one.");
  });

  const spatial = Object.entries(mmPerUnit).find(([unit]) => table.indexOf(`x${unit}`) >= 0);
  if (!spatial) {
    const row = requireColumn(table, ["row"], forms);
    const column = requireColumn(table, ["column", "col"], forms);
    return rows.map((each, index) => ({
      lead: leads[index],
      row: requireNumber(table, each, row),
      column: requireNumber(table, each, column),
    }));
  }
  const [unit, scale] = spatial;
  const columns = axes.map((axis) => requireColumn(table, [unit ? `${axis}_${unit}` : axis], forms));
  const electrodes = rows.map((row, index) => {
    const [xMm, yMm, zMm] = columns.map((column) => scale * requireNumber(table, row, column));
    return { lead: leads[index], xMm, yMm, zMm };
  });
  return unit ? electrodes : requireTorsoSize(electrodes, table.name);
}

/** Reads electrode positions: a table in space or on the grid, or a .pts list taken as mm on repolar's axes. */
export async function readLayout(path: string, options: TableOptions = {}): Promise<Layout> {
  const file = requireFile(path, options.displayName ?? basename(path));
  const expectedColumns = [...leadColumns, ...spatialColumns, "row", "column"];
  const settled = { section: "recordings", ...options, expectedColumns };
  const grid = parseGrid(readWhole(file, limits.headerBytes), file.name, settled);
  return isPointList(grid, path) ? fromPoints(grid, file.name) : fromTable(tableOf(grid, file.name, settled));
}
