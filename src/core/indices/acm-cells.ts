import { kernels } from "../kernel/kernel.js";
import { answers } from "../kernel/workspace.js";

export type AcmType = "I" | "II" | "III" | "IV" | "unclassified";

/** The maps in a sequence, and so the rows and columns of an autocorrelation map. */
export const acmSize = 21;

/** What decides an autocorrelation map's type. */
export interface AcmRule {
  /** The r from which a cell counts as high. */
  highR: number;
  /** Type IV has a cell under this r. */
  negativeR: number;
  /** The least area of high cells, in per cent, for types I, II and III. */
  areasPct: [number, number, number];
}

/** The rule of Kozlíková, Trnka and Kosnáč. */
export const paperAcmRule: AcmRule = { highR: 0.9, negativeR: 0, areasPct: [75, 50, 25] };

export const acmTypes: AcmType[] = ["I", "II", "III", "IV", "unclassified"];

export function acmType(minR: number, highPct: number, rule: AcmRule = paperAcmRule): AcmType {
  if (minR < rule.negativeR) return "IV";
  return acmTypes[rule.areasPct.findIndex((least) => highPct >= least)] ?? "unclassified";
}

/** The area of the cells from `leastR` up to but not including `belowR`, and their mean where there are any. */
export function acmBand(
  cells: ArrayLike<number>,
  leastR: number,
  belowR = Infinity,
): { pct: number; meanR?: number } {
  let count = 0;
  let sum = 0;
  for (let index = 0; index < cells.length; index++) {
    const r = cells[index];
    // A branch here would be mispredicted half the time.
    const isInBand = 1 - (Number(r < leastR) | Number(r >= belowR));
    count += isInBand;
    sum += isInBand * r;
  }
  return { pct: (100 * count) / cells.length, meanR: count > 0 ? sum / count : undefined };
}

/** The thresholds at which an outline keeps the area. Its kernel takes four. */
export const outlineThresholds = [0.8, 0.85, 0.9, 0.95];

/** All that typing needs of a map: the mean r, the least r, then the area at each of `outlineThresholds`. */
export function acmOutline(cells: ArrayLike<number>): number[] {
  const [{ length }, found] = [cells, answers()];
  kernels.outline([cells, found], length, ...outlineThresholds);
  const outline = [found[2] / length, Math.min(1, found[0])];
  for (let at = 0; at < outlineThresholds.length; at++) outline.push((100 * found[3 + at]) / length);
  return outline;
}

export const outlineArea = (outline: number[], leastR: number): number =>
  outline[2 + outlineThresholds.indexOf(leastR)];

export const outlineLength = 2 + outlineThresholds.length;

const remaining = new Float64Array(acmSize * acmSize);

/**
 * The cells that remain when maps with a spatial SD under `floor` times the largest are left out. There are
 * none when fewer than three maps remain. The next call overwrites them, which spares a cohort much memory.
 */
export function cellsAboveFloor(
  { cells, spatialSdMv }: { cells: ArrayLike<number>; spatialSdMv: ArrayLike<number> },
  floor: number,
): Float64Array | undefined {
  let largestMv = 0;
  for (let map = 0; map < acmSize; map++) largestMv = Math.max(largestMv, spatialSdMv[map]);
  const kept: number[] = [];
  for (let map = 0; map < acmSize; map++) if (spatialSdMv[map] >= floor * largestMv) kept.push(map);
  if (kept.length < 3) return undefined;
  let index = 0;
  for (let row = 0; row < kept.length; row++) {
    const from = kept[row] * acmSize;
    for (let column = 0; column < kept.length; column++) remaining[index++] = cells[from + kept[column]];
  }
  return remaining.subarray(0, index);
}
