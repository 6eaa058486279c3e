import { csvLine } from "../../src/core/csv.js";
import { gridPointSet } from "../../src/core/maps/grid.js";
import type { GridElectrode, TransferMatrix } from "../../src/core/maps/map-types.js";

export function layoutCsv(layout: GridElectrode[]): string {
  const rows = layout.map(({ lead, row, column }) => [lead, row, column]);
  return [["lead", "row", "column"], ...rows].map(csvLine).join("");
}

export function transferCsv({ leadNames, weights }: TransferMatrix): string {
  const count = leadNames.length;
  const rows = gridPointSet.names.map((point, index) => [
    point,
    ...weights.subarray(index * count, (index + 1) * count),
  ]);
  return [["point", ...leadNames], ...rows].map(csvLine).join("");
}
