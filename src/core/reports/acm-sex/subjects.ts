import type { AcmType, Cohort, Sex } from "../../cohort/subject.js";
import {
  acmBand,
  acmOutline,
  acmSize,
  acmType,
  cellsAboveFloor,
  outlineThresholds,
} from "../../indices/acm-cells.js";
import type { AcmRule } from "../../indices/acm-cells.js";
import type { AcmMeasures } from "../../indices/acm.js";

/** One reading of a subject's autocorrelation map. */
export interface Reading {
  type: AcmType;
  meanR: number;
  minR: number;
  /** The area at or above the rule's threshold. */
  highPct: number;
}

export type MeasureKey =
  | "stt_ms"
  | "t_max_mv"
  | "t_min_mv"
  | "acm_mean_r"
  | "acm_pct_r90"
  | "acm_mean_r90"
  | "acm_pct_r80"
  | "acm_mean_r80"
  | "acm_pct_r50"
  | "acm_mean_r50"
  | "acm_mean_negative";

export interface AcmSubject extends Reading {
  id: string;
  sex?: Sex;
  age?: number;
  acm: AcmMeasures;
  sttMap: Float64Array;
  values: Partial<Record<MeasureKey, number>>;
}

export const sexes: Sex[] = ["male", "female"];

export const bySex = <T extends { sex?: Sex }>(items: T[]): T[][] =>
  sexes.map((wanted) => items.filter(({ sex }) => sex === wanted));

/** Absent when the outline is that of no map. */
export function readOutline(outline: ArrayLike<number>, rule: AcmRule): Reading | undefined {
  const [meanR, minR] = [outline[0], outline[1]];
  const highPct = outline[2 + outlineThresholds.indexOf(rule.highR)];
  return Number.isNaN(meanR) ? undefined : { meanR, minR, highPct, type: acmType(minR, highPct, rule) };
}

/** Reads a map under a rule. With no floor it gives the figures of results.csv, and not their rounded cells'. */
export function readAcm(acm: AcmMeasures, rule: AcmRule, floor: number): Reading | undefined {
  if (floor > 0) {
    const cells = cellsAboveFloor(acm, floor);
    return cells && readOutline(acmOutline(cells), rule);
  }
  const { meanR, minR, pctR90 } = acm;
  const highPct = rule.highR === 0.9 ? pctR90 : acmBand(acm.cells, rule.highR).pct;
  return { meanR, minR, highPct, type: acmType(minR, highPct, rule) };
}

/** The subjects who have an autocorrelation map, with every measure that the paper reports. */
export function acmSubjects({ subjects }: Cohort, rule: AcmRule, floor: number): AcmSubject[] {
  return subjects.flatMap(({ id, sex, age, acm, sttMs, integrals }) => {
    if (!acm?.ok) return [];
    const reading = readAcm(acm, rule, floor);
    const cells = floor > 0 ? cellsAboveFloor(acm, floor) : acm.cells;
    if (!cells || !reading) return [];
    const [r90, r80, r50] = [0.9, 0.8, 0.5].map((leastR) => acmBand(cells, leastR));
    const values = {
      stt_ms: sttMs,
      t_max_mv: acm.tMaxMv,
      t_min_mv: acm.tMinMv,
      acm_mean_r: reading.meanR,
      acm_pct_r90: floor > 0 ? r90.pct : acm.pctR90,
      acm_mean_r90: r90.meanR,
      acm_pct_r80: floor > 0 ? r80.pct : acm.pctR80,
      acm_mean_r80: r80.meanR,
      acm_pct_r50: r50.pct,
      acm_mean_r50: r50.meanR,
      acm_mean_negative: acmBand(cells, -Infinity, 0).meanR,
    };
    return { id, sex, age, acm, sttMap: integrals.stt, values, ...reading };
  });
}

/** All 441 cells, with NaN in the rows and columns of maps under the floor. */
export function maskedCells({ cells, spatialSdMv }: AcmMeasures, floor: number): Float32Array {
  if (floor <= 0) return cells;
  const leastMv = floor * Math.max(...spatialSdMv);
  return cells.map((r, index) =>
    Math.min(spatialSdMv[Math.floor(index / acmSize)], spatialSdMv[index % acmSize]) >= leastMv ? r : NaN,
  );
}
