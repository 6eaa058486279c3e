import { hedgesCorrection, tCritical, tShiftInterval, tTwoSided } from "./distributions.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { Interval, LevelOption, Refusal, StatisticalResult, Tally } from "./result.js";
import { largestMagnitude, momentsOf, readColumns, readGroups, totalOf } from "./samples.js";
import type { Moments, Sample } from "./samples.js";
import { checkEqualSpread } from "./several-groups.js";
import { checkNormality } from "./shapiro-wilk.js";

export interface TTestOptions extends LevelOption {
  /** True gives Student's test with a pooled variance. Default false: Welch's test, as in R. */
  equalVariance?: boolean;
}

export interface TTestDetails {
  standardError: number;
  /** The two groups, or for paired data the differences. */
  groups: Moments[];
}

/** A difference in means, ready for either a test of difference or a test of equivalence. */
export interface Contrast extends Tally {
  method: string;
  equalVariance: boolean;
  groups: Moments[];
  checkAssumptions?: () => string[];
}

interface Difference {
  estimand: string;
  estimate: number;
  standardError: number;
  df: number;
  /** The standard deviation that scales the effect size. */
  sd: number;
}

export function pooledSd(groups: Moments[]): number {
  return Math.sqrt(totalOf(groups, ({ n, sd }) => (n - 1) * sd ** 2) / totalOf(groups, ({ n }) => n - 1));
}

export function differenceOf({ groups, equalVariance }: Contrast): Difference | Refusal {
  const [a, b] = groups;
  if (groups.length === 1) {
    if (a.n < 2) return refuse("too-few", "it needs at least 2 pairs");
    if (a.sd === 0) return refuse("constant", "all differences are equal");
    const standardError = a.sd / Math.sqrt(a.n);
    return { estimand: "mean difference", estimate: a.mean, standardError, df: a.n - 1, sd: a.sd };
  }
  if (a.n === 0 || b.n === 0) return refuse("empty", "a group has no values");
  if (equalVariance ? a.n + b.n < 3 : a.n < 2 || b.n < 2) {
    return refuse(
      "too-few",
      equalVariance ? "it needs at least 3 values" : "each group needs at least 2 values",
    );
  }
  if (a.sd === 0 && b.sd === 0) return refuse("constant", "the values are constant within each group");
  const shared = { estimand: "difference in means", estimate: a.mean - b.mean };
  if (equalVariance) {
    const sd = pooledSd(groups);
    return { ...shared, standardError: sd * Math.sqrt(1 / a.n + 1 / b.n), df: a.n + b.n - 2, sd };
  }
  const variance = totalOf(groups, ({ n, sd }) => sd ** 2 / n);
  const df = 1 / totalOf(groups, ({ n, sd }) => (sd ** 2 / n / variance) ** 2 / (n - 1));
  return { ...shared, standardError: Math.sqrt(variance), df, sd: Math.sqrt((a.sd ** 2 + b.sd ** 2) / 2) };
}

export function twoGroupMethod(equalVariance: boolean): string {
  return equalVariance ? "Student's t-test" : "Welch's t-test";
}

export function independentContrast(a: Sample, b: Sample, equalVariance = false): Contrast {
  const { groups, ...tally } = readGroups([a, b]);
  const checkAssumptions = (): string[] => [
    ...checkNormality(groups[0], "the first group's values"),
    ...checkNormality(groups[1], "the second group's values"),
    ...(equalVariance ? checkEqualSpread(groups) : []),
  ];
  const moments = groups.map((group) => momentsOf(group));
  return {
    ...tally,
    method: twoGroupMethod(equalVariance),
    equalVariance,
    groups: moments,
    checkAssumptions,
  };
}

export function pairedContrast(a: Sample, b?: Sample): Contrast {
  const { columns, n, missing, fault } = readColumns(b ? [a, b] : [a]);
  const differences = columns[0].map((value, row) => value - (columns[1]?.[row] ?? 0));
  const groups = [momentsOf(differences, largestMagnitude(columns[0]))];
  const checkAssumptions = (): string[] => checkNormality(differences, "the differences");
  return { n, missing, fault, method: "Paired t-test", equalVariance: true, groups, checkAssumptions };
}

function testContrast(contrast: Contrast, level?: number): StatisticalResult<TTestDetails> {
  return runTest<TTestDetails>(contrast.method, { ...contrast, level }, (confidence) => {
    const difference = differenceOf(contrast);
    if ("code" in difference) return difference;
    const { estimand, estimate, standardError, df, sd } = difference;
    const t = estimate / standardError;
    const reach = tCritical(confidence, df) * standardError;
    const scale = (hedgesCorrection(df) * standardError) / sd;
    const interval = tShiftInterval(t, df, confidence).map((shift) => shift * scale) as Interval;
    const name = contrast.groups.length === 1 ? "Hedges' g of the differences" : "Hedges' g";
    return {
      estimand,
      estimate,
      interval: [estimate - reach, estimate + reach],
      statisticName: "t",
      statistic: t,
      df,
      p: tTwoSided(t, df),
      direction: directionOf(estimate),
      // Under 2 degrees of freedom the correction for bias shrinks any effect to nothing.
      ...(df >= 2 && { effectSize: { name, value: t * scale, interval } }),
      brokenAssumptions: contrast.checkAssumptions?.(),
      standardError,
      groups: contrast.groups,
    };
  });
}

/** Compares the means of two independent groups. The estimate is the mean of `a` minus that of `b`. */
export function tTest(a: Sample, b: Sample, options: TTestOptions = {}): StatisticalResult<TTestDetails> {
  return testContrast(independentContrast(a, b, options.equalVariance), options.level);
}

/** Tests the mean of the differences a − b, or of `a` alone, against zero. */
export function pairedTTest(
  a: Sample,
  b?: Sample,
  options: LevelOption = {},
): StatisticalResult<TTestDetails> {
  return testContrast(pairedContrast(a, b), options.level);
}

/** A t-test from printed figures: of two groups, or with one argument the paired test of the differences. */
export function tTestFromSummary(
  a: Moments,
  b?: Moments,
  { equalVariance = false, level }: TTestOptions = {},
): StatisticalResult<TTestDetails> {
  const groups = (b ? [a, b] : [a]).map(({ n, mean, sd }) => ({ n, mean, sd }));
  const method = `${b ? twoGroupMethod(equalVariance) : "Paired t-test"} from summary figures`;
  const isValid = groups.every(
    ({ n, mean, sd }) => Number.isInteger(n) && n >= 0 && sd >= 0 && Number.isFinite(mean + sd),
  );
  const tally = isValid
    ? { n: totalOf(groups, ({ n }) => n) }
    : { n: 0, fault: refuse("invalid", "a summary needs a whole n, a mean and an sd that is not negative") };
  return testContrast({ ...tally, missing: 0, method, equalVariance, groups }, level);
}
