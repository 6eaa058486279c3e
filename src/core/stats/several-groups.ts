import { median } from "simple-statistics";
import { chiSquareShiftInterval, chiSquareTail, fShiftInterval, fTail } from "./distributions.js";
import { formatP } from "./format.js";
import { withOptions } from "./options.js";
import { midranks } from "./ranks.js";
import { refuse, runTest, unsignedEffect, type UnsignedEffect } from "./result.js";
import type { Interval, LevelOption, Refusal, StatisticalResult, TestResult } from "./result.js";
import { largestMagnitude, momentsOf, readGroups, totalOf, type Groups, type Moments } from "./samples.js";
import { checkNormality } from "./shapiro-wilk.js";

interface FRatio {
  f: number;
  df: [number, number];
}

function withoutEmpty(groups: number[][]): { filled: number[][]; notes: string[] } {
  const filled = groups.filter((group) => group.length > 0);
  const empty = groups.length - filled.length;
  return { filled, notes: empty > 0 ? [`groups without values left out: ${empty}`] : [] };
}

const oneGroup = refuse("too-few", "it needs at least 2 groups with values");

function classicalF(groups: Moments[], whatIsConstant: string): FRatio | Refusal {
  const n = totalOf(groups, (group) => group.n);
  if (groups.length < 2) return oneGroup;
  if (n === groups.length) return refuse("too-few", "every group has a single value");
  const grandMean = totalOf(groups, (group) => group.n * group.mean) / n;
  const between = totalOf(groups, (group) => group.n * (group.mean - grandMean) ** 2);
  const within = totalOf(groups, (group) => (group.n - 1) * group.sd ** 2);
  if (within === 0) return refuse("constant", `${whatIsConstant} are constant within each group`);
  const df: FRatio["df"] = [groups.length - 1, n - groups.length];
  return { f: between / df[0] / (within / df[1]), df };
}

function welchF(groups: Moments[]): FRatio | Refusal {
  if (groups.some((group) => group.n < 2)) return refuse("too-few", "each group needs at least 2 values");
  if (groups.some((group) => group.sd === 0))
    return refuse("constant", "the values of a group are all equal");
  const k = groups.length;
  const weights = groups.map((group) => group.n / group.sd ** 2);
  const total = totalOf(weights, (weight) => weight);
  const centre = totalOf(groups, (group, index) => weights[index] * group.mean) / total;
  const between = totalOf(groups, (group, index) => weights[index] * (group.mean - centre) ** 2) / (k - 1);
  const unevenness =
    totalOf(groups, (group, index) => (1 - weights[index] / total) ** 2 / (group.n - 1)) / (k * k - 1);
  return { f: between / (1 + 2 * (k - 2) * unevenness), df: [k - 1, 1 / (3 * unevenness)] };
}

function testF({ f, df }: FRatio): Pick<TestResult, "statisticName" | "statistic" | "df" | "p"> {
  return { statisticName: "F", statistic: f, df, p: fTail(f, ...df) };
}

function etaSquared({ f, df }: FRatio, level: number, notes: string[]): UnsignedEffect {
  const value = (f * df[0]) / (f * df[0] + df[1]);
  const n = df[0] + df[1] + 1;
  // Beyond this the mixture's weights lose their digits, and both ends round to 1.
  const shifts = f * df[0] < 1e8 ? fShiftInterval(f, df, level) : undefined;
  return unsignedEffect(
    "η²",
    value,
    shifts?.map((shift) => shift / (shift + n)) as Interval | undefined,
    notes,
  );
}

export interface LeveneOptions extends LevelOption {
  /** What deviations are measured from. Default "median" (Brown and Forsythe's form). */
  centre?: "median" | "mean";
}

function leveneF(groups: number[][], centre: LeveneOptions["centre"]): FRatio | Refusal {
  const deviations = groups.map((group) => {
    const middle = centre === "mean" ? momentsOf(group).mean : median(group);
    return momentsOf(
      group.map((value) => Math.abs(value - middle)),
      largestMagnitude(group),
    );
  });
  return classicalF(deviations, "the deviations from the centre");
}

/** Levene's test of equal spread: an analysis of variance of the absolute deviations. */
export function leveneTest(groups: Groups, given?: LeveneOptions): StatisticalResult {
  return withOptions(given, ["level", "centre"], ({ centre = "median", level }) => {
    const data = readGroups(groups);
    return runTest(`Levene's test about the ${centre}`, { ...data, level }, (confidence) => {
      const { filled, notes } = withoutEmpty(data.groups);
      const ratio = leveneF(filled, centre);
      return "code" in ratio ? ratio : { ...etaSquared(ratio, confidence, notes), ...testF(ratio) };
    });
  });
}

/** A clause for `brokenAssumptions` if the groups fail Levene's test at 0.05. */
export function checkEqualSpread(groups: number[][]): string[] {
  const ratio = leveneF(groups, "median");
  const p = "code" in ratio ? 1 : testF(ratio).p;
  return p < 0.05 ? [`the variances differ (Levene ${formatP(p)})`] : [];
}

export interface AnovaOptions extends LevelOption {
  /** Default true, as R's `aov`. False gives Welch's form, as `oneway.test`. */
  equalVariance?: boolean;
}

/** One-way analysis of variance. The estimate is η², the share of the variance that lies between groups. */
export function anova(groups: Groups, given?: AnovaOptions): StatisticalResult {
  return withOptions(given, ["level", "equalVariance"], ({ equalVariance = true, level }) => {
    const data = readGroups(groups);
    return runTest(equalVariance ? "One-way ANOVA" : "Welch's ANOVA", { ...data, level }, (confidence) => {
      const { filled, notes } = withoutEmpty(data.groups);
      const moments = filled.map((group) => momentsOf(group));
      const classical = classicalF(moments, "the values");
      if ("code" in classical) return classical;
      const ratio = equalVariance ? classical : welchF(moments);
      if ("code" in ratio) return ratio;
      const residuals = filled.flatMap((group, index) =>
        group.map((value) => (value - moments[index].mean) / (equalVariance ? 1 : moments[index].sd)),
      );
      const brokenAssumptions = [
        ...checkNormality(residuals, "the residuals"),
        ...(equalVariance ? checkEqualSpread(filled) : []),
      ];
      if (!equalVariance) notes.push("the interval of η² assumes equal variances");
      return { ...etaSquared(classical, confidence, notes), ...testF(ratio), brokenAssumptions };
    });
  });
}

/** The Kruskal–Wallis test with the tie correction. The estimate is ε² = H / (n − 1). */
export function kruskalWallis(groups: Groups, given?: LevelOption): StatisticalResult {
  return withOptions(given, ["level"], (options) => {
    const data = readGroups(groups);
    return runTest("Kruskal–Wallis test", { ...data, level: options.level }, (level) => {
      const { filled, notes } = withoutEmpty(data.groups);
      if (filled.length < 2) return oneGroup;
      const { n } = data;
      const centred = midranks(filled.flat()).ranks.map((rank) => rank - (n + 1) / 2);
      const squares = totalOf(centred, (rank) => rank * rank);
      if (squares === 0) return refuse("all-tied", "all values are equal");
      let next = 0;
      const value =
        totalOf(filled, (group) => totalOf(group, () => centred[next++]) ** 2 / group.length) / squares;
      const [h, df] = [value * (n - 1), filled.length - 1];
      const interval = chiSquareShiftInterval(h, df, level).map((shift) =>
        Math.min(1, shift / (n - 1)),
      ) as Interval;
      const hasSmallGroup = filled.some((group) => group.length < 5);
      return {
        ...unsignedEffect("ε²", value, interval, notes),
        statisticName: "H",
        statistic: h,
        df,
        p: chiSquareTail(h, df),
        brokenAssumptions: hasSmallGroup ? ["a group has under 5 values, so p is only approximate"] : [],
      };
    });
  });
}
