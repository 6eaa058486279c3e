import { Matrix, SingularValueDecomposition } from "ml-matrix";
import { median } from "simple-statistics";
import { unavailable, type Result } from "../result.js";
import { columnToward, gridColumns, gridRows, landmarkRows, twelveLeadPlaces } from "./grid.js";
import type { GridElectrode, Layout, SpatialElectrode } from "./map-types.js";

export interface Placement {
  electrodes: GridElectrode[];
  /** Electrodes that lie away from the torso, such as on a wrist or an ankle. */
  offTorso: string[];
}

interface Ellipse {
  xMm: number;
  yMm: number;
  halfWidthMm: number;
  halfDepthMm: number;
}

/** Levels that a layout may name, as electrodes or as bare landmarks, to fix the rows anatomically. */
const namedRows = new Map([
  ["sternal_notch", landmarkRows.sternalNotch],
  ["waist", landmarkRows.waist],
  ...twelveLeadPlaces.slice(0, 6).map(({ lead, row }) => [lead.toLowerCase(), row] as const),
]);

export const isLandmark = (name: string): boolean => namedRows.has(name.toLowerCase());

/** A landmark that is never a lead. */
export const isBareLandmark = (name: string): boolean => isLandmark(name) && !/^v\d$/i.test(name);

const spread = (values: number[]): number => Math.max(...values) - Math.min(...values);

/** The least-squares ellipse round the electrodes as seen from above, with its axes along x and y. */
function fitEllipse(electrodes: SpatialElectrode[]): Ellipse | undefined {
  if (electrodes.length < 6) return undefined;
  const [xs, ys] = [electrodes.map(({ xMm }) => xMm), electrodes.map(({ yMm }) => yMm)];
  const [x0, y0] = [xs, ys].map((values) => Math.min(...values) + spread(values) / 2);
  const scale = Math.max(spread(xs), spread(ys)) / 2;
  if (!(scale > 0)) return undefined;
  const terms = electrodes.map(({ xMm, yMm }) => {
    const [x, y] = [(xMm - x0) / scale, (yMm - y0) / scale];
    return [x * x, y * y, x, y];
  });
  const decomposition = new SingularValueDecomposition(terms);
  if (!(decomposition.condition < 1e6)) return undefined;
  const [a, b, c, d] = decomposition.solve(Matrix.ones(terms.length, 1)).getColumn(0);
  if (!(a > 0 && b > 0)) return undefined;
  const level = 1 + (c * c) / (4 * a) + (d * d) / (4 * b);
  return {
    xMm: x0 - (scale * c) / (2 * a),
    yMm: y0 - (scale * d) / (2 * b),
    halfWidthMm: scale * Math.sqrt(level / a),
    halfDepthMm: scale * Math.sqrt(level / b),
  };
}

function direction({ xMm, yMm }: SpatialElectrode, ellipse: Ellipse): [number, number] {
  return [(xMm - ellipse.xMm) / ellipse.halfWidthMm, (yMm - ellipse.yMm) / ellipse.halfDepthMm];
}

/** Drops electrodes that are cut off from the rest, along any axis, by a gap as wide as most of a torso. */
function onTorso(layout: SpatialElectrode[]): SpatialElectrode[] {
  const axes = (["xMm", "yMm", "zMm"] as const).map((axis) => {
    const sorted = layout.map((electrode) => electrode[axis]).sort((a, b) => a - b);
    const trimmed = Math.ceil(sorted.length / 10);
    return { axis, low: sorted[trimmed], high: sorted[sorted.length - 1 - trimmed] };
  });
  const reachMm = 0.6 * Math.max(...axes.map(({ low, high }) => high - low));
  return layout.filter((electrode) =>
    axes.every(
      ({ axis, low, high }) => electrode[axis] >= low - reachMm && electrode[axis] <= high + reachMm,
    ),
  );
}

/**
 * Named levels fix the rows. Without them the highest and lowest electrodes are taken for rows 1 and 10, which
 * is refused where that would stretch a belt of electrodes over the whole torso.
 */
function rowScale(electrodes: SpatialElectrode[], ellipse: Ellipse): Result<{ rowAt(zMm: number): number }> {
  const heights = electrodes.map(({ zMm }) => zMm);
  const heightMm = spread(heights);
  const widthMm = ellipse.halfWidthMm + ellipse.halfDepthMm;
  const named = electrodes.flatMap(({ lead, zMm }) => {
    const row = namedRows.get(lead.toLowerCase());
    return row === undefined ? [] : [{ row, zMm }];
  });
  named.sort((first, second) => first.row - second.row);
  const [top, bottom] = [named[0], named[named.length - 1]];
  let rowMm = heightMm / (gridRows - 1);
  if (top && bottom.row - top.row >= 3) {
    rowMm = (top.zMm - bottom.zMm) / (bottom.row - top.row);
    if (!(rowMm > 0)) return unavailable("the layout's landmarks are upside down; +z must point up");
  } else if (heightMm < 0.75 * widthMm) {
    return unavailable(
      `the electrodes span only ${Math.round(heightMm)} mm in height, which is too little of the torso for a full map`,
    );
  }
  const firstRowMm = top
    ? median(named.map(({ row, zMm }) => zMm + (row - 1) * rowMm))
    : Math.max(...heights);
  return { ok: true, rowAt: (zMm) => 1 + (firstRowMm - zMm) / rowMm };
}

function placeSpatial(layout: SpatialElectrode[]): Result<Placement> {
  const broken = layout.find(({ xMm, yMm, zMm }) => !Number.isFinite(xMm + yMm + zMm));
  if (broken) return unavailable(`electrode ${broken.lead} has no position`);
  const kept = onTorso(layout);
  // A bare landmark may give its level alone.
  const onSkin = kept.filter(({ lead }) => !isBareLandmark(lead));
  const ellipse = fitEllipse(onSkin);
  const notRound = "the electrodes do not surround a torso whose axes are +x left, +y back and +z up";
  if (!ellipse) return unavailable(notRound);
  const shape = ellipse.halfDepthMm / ellipse.halfWidthMm;
  const inside = onSkin.filter((electrode) => Math.hypot(...direction(electrode, ellipse)) < 0.6);
  if (shape < 0.45 || shape > 1.1 || inside.length > 0.1 * onSkin.length) return unavailable(notRound);
  const rows = rowScale(kept, ellipse);
  if (!rows.ok) return rows;
  return {
    ok: true,
    electrodes: kept.map((electrode) => ({
      lead: electrode.lead,
      row: rows.rowAt(electrode.zMm),
      column: columnToward(...direction(electrode, ellipse)),
    })),
    offTorso: layout.filter((electrode) => !kept.includes(electrode)).map(({ lead }) => lead),
  };
}

/**
 * Puts a layout on the grid. Positions in space are measured against the torso that they outline, so neither the
 * origin nor the subject's size matters.
 */
export function placeOnGrid(layout: Layout): Result<Placement> {
  if (layout.length === 0) return unavailable("the layout has no electrodes");
  const names = layout.map(({ lead }) => lead);
  const repeated = names.find((name, index) => names.indexOf(name) < index);
  if (repeated !== undefined) return unavailable(`the layout names electrode ${repeated} twice`);
  if (!("row" in layout[0])) return placeSpatial(layout as SpatialElectrode[]);
  const electrodes = layout as GridElectrode[];
  // A little room above and below lets a layout hold electrodes on the neck or the hips.
  const outside = electrodes.find(
    ({ row, column }) => !(row >= -1 && row <= gridRows + 2 && column >= 0.5 && column <= gridColumns + 0.5),
  );
  if (!outside) return { ok: true, electrodes, offTorso: [] };
  return unavailable(
    `electrode ${outside.lead} at row ${outside.row}, column ${outside.column} is off the grid of ${gridRows} rows and ${gridColumns} columns`,
  );
}
