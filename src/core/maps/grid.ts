import type { GridElectrode, PointSet } from "./map-types.js";

export const gridRows = 10;
export const gridColumns = 15;
export const gridSize = gridRows * gridColumns;

/**
 * Rows run from the shoulders (1) to the waist (10). Columns divide the girth equally, from the subject's right
 * side across the front to the left side and on across the back, so column 15 neighbours column 1.
 */
export interface GridPlace {
  row: number;
  column: number;
}

export const gridPointSet: PointSet = {
  kind: "grid",
  key: "grid",
  names: Array.from({ length: gridSize }, (_, index) => String(index + 1)),
};

/** The place of the map value at an index from 0. */
export function gridPlace(index: number): GridPlace {
  return { row: Math.floor(index / gridColumns) + 1, column: (index % gridColumns) + 1 };
}

export const gridPlaces: GridPlace[] = gridPointSet.names.map((_, index) => gridPlace(index));

/** The vertical lines of the torso. The right mid-axillary line is the seam, at 0.5 and at 15.5. */
export const landmarkColumns = { rightMidAxillary: 0.5, sternum: 4.25, leftMidAxillary: 8, spine: 11.75 };

/** Nominal levels on an adult, with 40 mm between rows. */
export const landmarkRows = { sternalNotch: 1.5, fourthIntercostal: 4.5, fifthIntercostal: 5.5, waist: 10 };

/** Nominal places of the nine 12-lead points, in the order of their maps. Limbs count where they join the torso. */
export const twelveLeadPlaces: GridElectrode[] = [
  { lead: "V1", row: 4.5, column: 3.85 },
  { lead: "V2", row: 4.5, column: 4.65 },
  { lead: "V3", row: 5, column: 5.25 },
  { lead: "V4", row: 5.5, column: 5.85 },
  { lead: "V5", row: 5.5, column: 6.95 },
  { lead: "V6", row: 5.5, column: 8 },
  { lead: "VR", row: 1, column: 1.5 },
  { lead: "VL", row: 1, column: 7 },
  { lead: "VF", row: 10, column: 6.5 },
];

/** The torso on which distances between grid places are measured: an elliptic cylinder of adult size. */
export const standardTorso = { halfWidthMm: 170, halfDepthMm: 115, rowSpacingMm: 40 };

const steps = 720;

/** The column at each step of the ellipse's parametric angle, from the right side across the front. */
const columnAtStep = ((): Float64Array => {
  const girth = new Float64Array(steps + 1);
  for (let step = 0; step < steps; step++) {
    const angle = (2 * Math.PI * (step + 0.5)) / steps;
    const { halfWidthMm, halfDepthMm } = standardTorso;
    girth[step + 1] = girth[step] + Math.hypot(halfWidthMm * Math.sin(angle), halfDepthMm * Math.cos(angle));
  }
  return girth.map((length) => 0.5 + (gridColumns * length) / girth[steps]);
})();

const wrap = (value: number, period: number): number => ((value % period) + period) % period;

/** The column of a direction in a torso's cross-section, given in half-widths and half-depths. */
export function columnToward(left: number, back: number): number {
  const position = wrap((Math.atan2(-back, -left) / (2 * Math.PI)) * steps, steps);
  const step = Math.floor(position);
  return columnAtStep[step] + (position - step) * (columnAtStep[step + 1] - columnAtStep[step]);
}

/** Where a grid place lies on the standard torso, in mm: +x left, +y back, +z up from row 1. */
export function standardPosition({ row, column }: GridPlace): [number, number, number] {
  const wrapped = 0.5 + wrap(column - 0.5, gridColumns);
  let step = 0;
  for (let stride = 512; stride >= 1; stride /= 2) {
    if (step + stride < steps && columnAtStep[step + stride] <= wrapped) step += stride;
  }
  const share = (wrapped - columnAtStep[step]) / (columnAtStep[step + 1] - columnAtStep[step]);
  const angle = (2 * Math.PI * (step + share)) / steps;
  return [
    -standardTorso.halfWidthMm * Math.cos(angle),
    -standardTorso.halfDepthMm * Math.sin(angle),
    -standardTorso.rowSpacingMm * (row - 1),
  ];
}

const { halfWidthMm: a, halfDepthMm: b } = standardTorso;
// Ramanujan's approximation to the perimeter of an ellipse.
const columnSpacingMm = (Math.PI * (3 * (a + b) - Math.sqrt((3 * a + b) * (a + 3 * b)))) / gridColumns;

/** The shortest way between two places along the skin of the standard torso. */
export function surfaceDistanceMm(first: GridPlace, second: GridPlace): number {
  const round = wrap(first.column - second.column, gridColumns);
  const across = columnSpacingMm * Math.min(round, gridColumns - round);
  const down = standardTorso.rowSpacingMm * (first.row - second.row);
  return Math.sqrt(across * across + down * down);
}
