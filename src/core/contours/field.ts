import { gridColumns, gridRows, landmarkColumns } from "../maps/grid.js";
import type { MapValues } from "../maps/map-types.js";

/** A grid map on a finer mesh, by rows from the top left. Its first and last columns are both the seam. */
export interface Field {
  width: number;
  height: number;
  values: Float64Array;
}

/** The seam lies midway between the last column and the first. */
const seamColumn = landmarkColumns.rightMidAxillary;

/** Where a grid position, counted from 1, lies on the unrolled torso: from 0 to 1, rightward and downward. */
export function unrolledPosition(row: number, column: number): [x: number, y: number] {
  const turns = (column - seamColumn) / gridColumns;
  return [turns - Math.floor(turns), (row - 1) / (gridRows - 1)];
}

/** Catmull-Rom interpolation of the values at whole positions. */
function interpolate(valueAt: (index: number) => number, position: number): number {
  const index = Math.floor(position);
  const t = position - index;
  const b = valueAt(index);
  if (t === 0) return b;
  const a = valueAt(index - 1);
  const c = valueAt(index + 1);
  const d = valueAt(index + 2);
  return b + 0.5 * t * (c - a + t * (2 * a - 5 * b + 4 * c - d + t * (3 * (b - c) + d - a)));
}

/**
 * Interpolates a grid map for drawing, round the torso and so across the seam. The field passes through every
 * grid value and never leaves their range, so no contour lies beyond the stated extremes.
 */
export function upsample(map: MapValues, cellsPerStep: number): Field {
  const width = gridColumns * cellsPerStep + 1;
  const height = (gridRows - 1) * cellsPerStep + 1;
  const rows = Array.from({ length: gridRows }, (_, row) => {
    const valueAt = (column: number): number =>
      map[row * gridColumns + ((column + gridColumns) % gridColumns)];
    return Array.from({ length: width }, (_, x) => interpolate(valueAt, x / cellsPerStep + seamColumn - 1));
  });
  // Rows beyond the top and the bottom continue the slope, which keeps contours from bending there.
  const beyond = (edge: number[], inner: number[]): number[] => edge.map((value, x) => 2 * value - inner[x]);
  const padded = [beyond(rows[0], rows[1]), ...rows, beyond(rows[gridRows - 1], rows[gridRows - 2])];

  const least = Math.min(...map);
  const greatest = Math.max(...map);
  const values = new Float64Array(width * height);
  for (let x = 0; x < width; x++) {
    const valueAt = (row: number): number => padded[row + 1][x];
    for (let y = 0; y < height; y++) {
      values[y * width + x] = Math.min(greatest, Math.max(least, interpolate(valueAt, y / cellsPerStep)));
    }
  }
  return { width, height, values };
}
