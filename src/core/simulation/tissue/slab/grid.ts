import type { CellType } from "../cell/gates.js";
import type { TissueParameters } from "../parameters.js";

/** Square elements. Node `row * columns + column` lies at x = row * spacing, y = column * spacing. */
export interface Grid {
  rows: number;
  columns: number;
  spacingCm: number;
}

export interface Layer {
  type: CellType;
  fromRow: number;
  toRow: number;
}

export interface Diffusion {
  across: number;
  along: number;
}

type Slab = TissueParameters["slab"];

export function gridOf({ widthCm, lengthCm, spacingCm }: Slab): Grid {
  return {
    rows: Math.round(widthCm / spacingCm) + 1,
    columns: Math.round(lengthCm / spacingCm) + 1,
    spacingCm,
  };
}

/** A node on the border of two layers belongs to the outer one. */
export function layersOf(slab: Slab): Layer[] {
  const { rows } = gridOf(slab);
  const rowAt = (share: number) => (share >= 1 ? rows : Math.ceil(share * (rows - 1) - 1e-9));
  const firstMid = rowAt(slab.endoShare);
  const firstEpi = rowAt(slab.endoShare + slab.midShare);
  return [
    { type: "endo", fromRow: 0, toRow: firstMid },
    { type: "mid", fromRow: firstMid, toRow: firstEpi },
    { type: "epi", fromRow: firstEpi, toRow: rows },
  ];
}

/**
 * The weights of a node's neighbours in -K/M for bilinear elements with lumped mass, per ms. The node's own
 * weight is minus their sum.
 */
export function stencil({ across, along }: Diffusion, spacingCm: number): Diffusion & { diagonal: number } {
  const sixth = 1 / (6 * spacingCm ** 2);
  return {
    across: (4 * across - 2 * along) * sixth,
    along: (4 * along - 2 * across) * sixth,
    diagonal: (across + along) * sixth,
  };
}

/** A node's lumped mass as a share of an inner node's. */
export function areaShare({ rows, columns }: Grid, row: number, column: number): number {
  const half = (index: number, count: number) =>
    count > 1 && (index === 0 || index === count - 1) ? 0.5 : 1;
  return half(row, rows) * half(column, columns);
}

/** The share of the stretch that a node stands for which lies between two positions. */
export function coveredShare(
  index: number,
  count: number,
  spacingCm: number,
  fromCm: number,
  toCm: number,
): number {
  if (count === 1) return 1;
  const start = Math.max(0, index - 0.5);
  const end = Math.min(count - 1, index + 0.5);
  const share = (Math.min(end, toCm / spacingCm) - Math.max(start, fromCm / spacingCm)) / (end - start);
  return share < 1e-9 ? 0 : share;
}

/** The four nodes round a point of the slab, with their weights in bilinear interpolation. */
export function interpolationAt(grid: Grid, xCm: number, yCm: number): [node: number, weight: number][] {
  const { rows, columns, spacingCm } = grid;
  const row = Math.max(0, Math.min(rows - 2, Math.floor(xCm / spacingCm)));
  const column = Math.max(0, Math.min(columns - 2, Math.floor(yCm / spacingCm)));
  const u = xCm / spacingCm - row;
  const v = yCm / spacingCm - column;
  const node = row * columns + column;
  return [
    [node, (1 - u) * (1 - v)],
    [node + 1, (1 - u) * v],
    [node + columns, u * (1 - v)],
    [node + columns + 1, u * v],
  ];
}
