/** The figures of the paper's Results, for this cohort. */
import type { AcmType } from "../../cohort/subject.js";
import { acmSize, acmTypes } from "../../indices/acm-cells.js";
import type { Result } from "../../result.js";
import { adjustP, chiSquare, fisherExact, mannWhitney, summarise, tTest } from "../../stats/index.js";
import type { StatisticalResult, Summary } from "../../stats/index.js";
import { bySex, maskedCells, type AcmSubject, type MeasureKey } from "./subjects.js";

export interface Measure {
  key: MeasureKey;
  label: string;
  unit?: string;
  /** Places after the point. */
  decimals: number;
}

export const tableOneMeasures: Measure[] = [
  { key: "stt_ms", label: "ST-T duration", unit: "ms", decimals: 0 },
  { key: "t_max_mv", label: "T maximum", unit: "mV", decimals: 2 },
  { key: "t_min_mv", label: "T minimum", unit: "mV", decimals: 2 },
  { key: "acm_mean_r", label: "mean r", decimals: 3 },
  { key: "acm_pct_r90", label: "area with r ≥ 0.9", unit: "%", decimals: 1 },
  { key: "acm_mean_r90", label: "mean of r ≥ 0.9", decimals: 3 },
  { key: "acm_pct_r80", label: "area with r ≥ 0.8", unit: "%", decimals: 1 },
  { key: "acm_mean_r80", label: "mean of r ≥ 0.8", decimals: 3 },
];

const otherMeasures: Measure[] = [
  { key: "acm_pct_r50", label: "area with r ≥ 0.5", unit: "%", decimals: 1 },
  { key: "acm_mean_r50", label: "mean of r ≥ 0.5", decimals: 3 },
  { key: "acm_mean_negative", label: "mean of r < 0", decimals: 3 },
];

export const valuesOf = (subjects: AcmSubject[], key: MeasureKey): (number | undefined)[] =>
  subjects.map(({ values }) => values[key]);

export interface Description extends Measure {
  all: Result<Summary>;
  men: Result<Summary>;
  women: Result<Summary>;
}

export function describeMeasures(subjects: AcmSubject[]): Record<MeasureKey, Description> {
  const groups = [subjects, ...bySex(subjects)];
  const entries = [...tableOneMeasures, ...otherMeasures].map((measure) => {
    const [all, men, women] = groups.map((group) => summarise(valuesOf(group, measure.key)));
    return [measure.key, { ...measure, all, men, women }];
  });
  return Object.fromEntries(entries) as Record<MeasureKey, Description>;
}

/** Men against women. */
export interface Comparison extends Measure {
  /** The paper's unpaired t-test. */
  test: StatisticalResult;
  /** Its p, adjusted by Holm's method for the rows of the table. */
  holmP?: number;
  /** The same question without assuming equal spread. */
  welchTest: StatisticalResult;
  /** The same question without assuming normality. */
  rankTest: StatisticalResult;
}

export function compareSexes(subjects: AcmSubject[]): Comparison[] {
  const groups = bySex(subjects);
  const rows = tableOneMeasures.map((measure) => {
    const [men, women] = groups.map((group) => valuesOf(group, measure.key));
    return {
      ...measure,
      test: tTest(men, women, { equalVariance: true }),
      welchTest: tTest(men, women, { equalVariance: false }),
      rankTest: mannWhitney(men, women),
    };
  });
  const adjusted = adjustP(
    rows.map(({ test }) => (test.ok ? test.p : undefined)),
    "holm",
  );
  return rows.map((row, index) => ({ ...row, holmP: adjusted[index] }));
}

/** In the order of `acmTypes`. */
export function countTypes(subjects: { type: AcmType }[]): number[] {
  const counts = acmTypes.map(() => 0);
  for (const { type } of subjects) counts[acmTypes.indexOf(type)]++;
  return counts;
}

export interface TypeTable {
  /** Counts in the order I, II, III, IV, unclassified. `all` includes subjects of unknown sex. */
  all: number[];
  men: number[];
  women: number[];
  chiSquare: ReturnType<typeof chiSquare>;
  exact: StatisticalResult;
}

export function typeTable(subjects: AcmSubject[], seed: number): TypeTable {
  const [men, women] = bySex(subjects).map(countTypes);
  const table = [men, women];
  return {
    all: countTypes(subjects),
    men,
    women,
    chiSquare: chiSquare(table),
    exact: fisherExact(table, { seed }),
  };
}

/** This many maps at either end of the sequence make an autocorrelation map's border. */
export const borderMaps = 3;

/** The share of all negative cells that lie on the border. */
export function negativeBorderShare(subjects: AcmSubject[], floor: number): number | undefined {
  const isAtEnd = (map: number): boolean => map < borderMaps || map >= acmSize - borderMaps;
  let [negative, border] = [0, 0];
  for (const { acm, minR } of subjects) {
    if (minR >= 0) continue;
    maskedCells(acm, floor).forEach((r, index) => {
      if (!(r < 0)) return;
      negative++;
      if (isAtEnd(Math.floor(index / acmSize)) || isAtEnd(index % acmSize)) border++;
    });
  }
  return negative > 0 ? border / negative : undefined;
}

export function meanOf(arrays: ArrayLike<number>[]): Float64Array {
  const mean = new Float64Array(arrays[0].length);
  for (const values of arrays) {
    for (let index = 0; index < mean.length; index++) mean[index] += values[index] / arrays.length;
  }
  return mean;
}
