import { binomialCdf, normalCritical, normalLimitInterval, tCritical } from "./distributions.js";
import { percent } from "../text.js";
import { readTable, type Labels } from "./model-data.js";
import { badOption, withOptions } from "./options.js";
import { countBelow } from "./ranks.js";
import { around, refuse, runEstimate } from "./result.js";
import type { EstimateResult, Interval, LevelOption, Tally } from "./result.js";
import { ascending, momentsOf, type Moments, type Sample } from "./samples.js";
import { checkNormality } from "./shapiro-wilk.js";

export interface NormalLimitsOptions extends LevelOption {
  /** The share of healthy people between the limits. Default 0.95; 0.96 gives the 2nd and 98th percentiles. */
  coverage?: number;
  /** True gives the mean ± z SD, for normally distributed values. Default false: percentiles. */
  parametric?: boolean;
  /** Each row's age, for limits by age band. */
  age?: Sample;
  /** The ages at which a new band starts. Default [40, 60]. */
  ageCuts?: ArrayLike<number>;
  /** Each row's sex, or any other label, for limits by it. */
  sex?: Labels;
}

export interface Limit {
  value: number;
  /** Absent where there are too few values. */
  interval?: Interval;
}

export interface Limits {
  lower: Limit;
  upper: Limit;
}

export interface NormalLimitsDetails extends Limits {
  /** Each sex in each age band, with its limits or the reason why it has none. Empty without `age` and `sex`. */
  strata: {
    label: string;
    sex?: string;
    ageFrom?: number;
    ageBelow?: number;
    result: EstimateResult<Limits>;
  }[];
}

/** The mean ± z SD, with the exact intervals that follow from the non-central t distribution. */
export function limitsOfNormal({ n, mean, sd }: Moments, z: number, level: number): Limits {
  const [near, far] = normalLimitInterval(z, n, level);
  return {
    lower: { value: mean - z * sd, interval: [mean - far * sd, mean - near * sd] },
    upper: { value: mean + z * sd, interval: [mean + near * sd, mean + far * sd] },
  };
}

/**
 * The value at the rank share · (n + 1), which is R's type 6. On average that share of new values falls below it,
 * whereas type 7 sets limits too narrow. The interval is a pair of the values, and assumes no distribution.
 */
function percentile(sorted: Float64Array, share: number, level: number): Limit {
  const n = sorted.length;
  const rank = Math.max(1, Math.min(n, share * (n + 1)));
  const [below, above] = [sorted[Math.floor(rank) - 1], sorted[Math.ceil(rank) - 1]];
  const [first, last] = [(1 - level) / 2, (1 + level) / 2].map((chance) => {
    let count = Math.max(0, Math.floor(share * n - 10 * Math.sqrt(share * (1 - share) * n) - 10));
    while (binomialCdf(count, n, share) < chance) count++;
    return count;
  });
  return {
    value: below + (rank % 1) * (above - below),
    ...(first >= 1 && last < n && { interval: [sorted[first - 1], sorted[last]] }),
  };
}

function limitsOf(
  values: number[],
  tally: Tally,
  { coverage = 0.95, parametric, level }: NormalLimitsOptions,
): EstimateResult<Limits> {
  const method = `${percent(coverage, "as set")} normal limits ${parametric ? "from the mean and SD" : "by percentiles"}`;
  return runEstimate<Limits>(method, { ...tally, level }, (confidence) => {
    const tail = (1 - coverage) / 2;
    const least = parametric ? 3 : Math.ceil(1 / tail - 1 - 1e-9);
    if (values.length < least) return refuse("too-few", `it needs at least ${least} values`);
    const moments = momentsOf(values);
    const { n, mean, sd } = moments;
    if (sd === 0) return refuse("constant", "all values are equal");
    const sorted = ascending(values);
    const { lower, upper } = parametric
      ? limitsOfNormal(moments, normalCritical(coverage), confidence)
      : { lower: percentile(sorted, tail, confidence), upper: percentile(sorted, 1 - tail, confidence) };
    const { value, ...interval } = parametric
      ? { value: mean, interval: around(mean, (tCritical(confidence, n - 1) * sd) / Math.sqrt(n)) }
      : percentile(sorted, 0.5, confidence);
    const needed = Math.ceil(Math.log((1 - confidence) / 2) / Math.log(1 - tail));
    return {
      estimand: parametric ? "mean" : "median",
      estimate: value,
      ...interval,
      related: [
        { name: "lower limit", ...lower },
        { name: "upper limit", ...upper },
      ],
      brokenAssumptions: parametric
        ? checkNormality(values, "the values")
        : lower.interval
          ? []
          : [`the limits have no interval, because that needs ${needed} values`],
      lower,
      upper,
    };
  });
}

function ageLabel(from: number | undefined, below: number | undefined): string | undefined {
  if (below === undefined) return from === undefined ? undefined : `${from} and over`;
  return from === undefined ? `under ${below}` : `${from} to under ${below}`;
}

/**
 * The limits that enclose most values of healthy people, with their intervals: for everyone, and under `strata` by
 * sex and age band. Give one value a person. The estimate is the median or mean, and there is no p.
 */
export function normalLimits(
  values: Sample,
  options?: NormalLimitsOptions,
): EstimateResult<NormalLimitsDetails> {
  return withOptions(
    options,
    ["level", "coverage", "parametric", "age", "ageCuts", "sex"],
    (read): EstimateResult<NormalLimitsDetails> => {
      const { age, sex, ageCuts = [40, 60] } = read;
      if (read.ageCuts && !age)
        throw badOption("ageCuts", ageCuts, "the option age too, with each row's age");
      const {
        columns: [all = [], ages],
        factors: [sexes],
        ...tally
      } = readTable({ "the values": values, ...(age && { age }) }, sex && { sex });
      const overall = limitsOf(all, tally, read);
      if (!overall.ok) return overall;
      if (!age && !sex) return { ...overall, strata: [] };
      const cuts = age ? Array.from(ageCuts) : [];
      const strata = (sexes?.levels ?? [undefined]).flatMap((label, code) =>
        [undefined, ...cuts].map((ageFrom, band) => {
          const ageBelow = cuts.at(band);
          const own = all.filter(
            (_, row) =>
              (!sex || sexes.codes[row] === code) && (!age || countBelow(cuts, ages[row], true) === band),
          );
          return {
            label: [label, ageLabel(ageFrom, ageBelow)].filter(Boolean).join(", "),
            ...(sex && { sex: label }),
            ...(ageFrom !== undefined && { ageFrom }),
            ...(ageBelow !== undefined && { ageBelow }),
            result: limitsOf(own, { n: own.length, missing: 0 }, read),
          };
        }),
      );
      return { ...overall, estimand: `${overall.estimand} of all strata together`, strata };
    },
  );
}
