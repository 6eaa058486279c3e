import { normalCritical, normalTail } from "./distributions.js";
import { sidedInterval, sideOf, statedHypothesis } from "./hypothesis.js";
import { ignoredNote, secondOrOptions, withOptions } from "./options.js";
import { cumulativeShares, mergeSorted, midranks, orderedPairSum, superiority, tiesIn } from "./ranks.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { EffectSize, Interval, Refusal, StatisticalResult, TestResult } from "./result.js";
import { ascending, readColumns, readGroups, totalOf, type Sample } from "./samples.js";
import { checkPaired, shiftOptions, type ShiftOptions } from "./t-tests.js";

export interface RankOptions extends ShiftOptions {
  /** Whether p is exact where there are no ties. As in R, the default is true for samples under 50. */
  exact?: boolean;
  /** Applies to the normal approximation. Default true. */
  continuityCorrection?: boolean;
}

type RankResult = StatisticalResult<{ exact: boolean }>;

const rankOptions = [...shiftOptions, "exact", "continuityCorrection"] as const;

/** The size from which a sample gets the normal approximation. */
function exactBelow({ exact }: RankOptions): number {
  return exact === undefined ? 50 : exact ? 200 : 0;
}

/** A rank statistic that counts the positive ones among `pairs` ordered quantities. */
interface RankCount {
  count: number;
  pairs: number;
  ordered: (rank: number) => number;
  /** The null distribution function, where it is known exactly. */
  exact?: number[];
  variance: number;
  /** The variance once a shift has parted the values that tie only at no shift. */
  shiftedVariance: number;
}

export function rankP({ count, pairs, exact, variance }: RankCount, options: RankOptions = {}): number {
  const side = sideOf(options);
  const correction = (options.continuityCorrection ?? true) ? 0.5 : 0;
  if (side !== 0) {
    if (exact) return exact[side > 0 ? pairs - count : count];
    return normalTail((side * (count - pairs / 2) - correction) / Math.sqrt(variance));
  }
  if (exact) return 2 * exact[Math.min(count, pairs - count)];
  return 2 * normalTail(Math.max(0, Math.abs(count - pairs / 2) - correction) / Math.sqrt(variance));
}

/** The p-value, the Hodges–Lehmann estimate and its interval, which both rank tests find in the same way. */
function inferShift(
  counted: RankCount,
  level: number,
  options: RankOptions,
): Pick<TestResult, "p" | "estimate" | "interval" | "direction" | "statistic" | "notes"> & {
  exact: boolean;
} {
  const { count, pairs, exact, shiftedVariance } = counted;
  const { mu = 0, continuityCorrection = true } = options;
  const ordered = (rank: number): number => counted.ordered(rank) + mu;
  function intervalAt(confidence: number): Interval | undefined {
    const depth = exact
      ? exact.findIndex((share) => share >= (1 - confidence) / 2 - 1e-14)
      : Math.ceil(
          pairs / 2 -
            (continuityCorrection ? 0.5 : 0) -
            normalCritical(confidence) * Math.sqrt(shiftedVariance),
        );
    return depth >= 1 ? [ordered(depth), ordered(pairs + 1 - depth)] : undefined;
  }
  const ends = sidedInterval(intervalAt, level, options);
  const notes = [
    exact
      ? "exact p"
      : `normal approximation with tie ${continuityCorrection ? "and continuity " : ""}correction`,
  ];
  if (options.exact && !exact)
    notes.push(ignoredNote("exact, which needs under 200 values a group, and no ties or zero differences"));
  if (!ends.interval && ends.bound === undefined) notes.push("too few values for an interval");
  return {
    estimate: (ordered(Math.ceil(pairs / 2)) + ordered(Math.floor(pairs / 2) + 1)) / 2,
    ...ends,
    statistic: count,
    p: rankP(counted, options),
    ...statedHypothesis(options),
    direction: directionOf(count - pairs / 2),
    exact: exact !== undefined,
    notes,
  };
}

/** The interval is taken on Fisher's z scale, so that it stays within −1 and 1. */
function rankBiserial(value: number, standardError: number, level: number): EffectSize {
  const effect = { name: "rank-biserial r", value };
  if (!(standardError > 0) || Math.abs(value) >= 1) return effect;
  const reach = (normalCritical(level) * standardError) / (1 - value * value);
  return {
    ...effect,
    interval: [Math.tanh(Math.atanh(value) - reach), Math.tanh(Math.atanh(value) + reach)],
  };
}

/** The orderings of m + n values with each U, adding one value at a time. Only sums, so the tails stay exact. */
function mannWhitneyCounts(m: number, n: number): Float64Array {
  const byFirstSize = Array.from({ length: m + 1 }, () => new Float64Array(m * n + 1).fill(1, 0, 1));
  for (let j = 1; j <= n; j++) {
    for (let i = 1; i <= m; i++) {
      for (let u = j; u <= i * j; u++) byFirstSize[i][u] += byFirstSize[i - 1][u - j];
    }
  }
  return byFirstSize[m];
}

/** Mann and Whitney's U with its null distribution. */
export function countPairs(
  first: number[],
  second: number[],
  options: RankOptions = {},
): (RankCount & { superiority: ReturnType<typeof superiority> }) | Refusal {
  if (first.length === 0 || second.length === 0) return refuse("empty", "a group has no values");
  const n = first.length + second.length;
  const [a, b] = [ascending(first), ascending(second)];
  const all = mergeSorted(a, b);
  if (all[0] === all[n - 1]) return refuse("all-tied", "all values are equal");
  const ties = tiesIn(all);
  const pairs = first.length * second.length;
  const varianceWith = (tied: number): number => (pairs / 12) * (n + 1 - tied / (n * (n - 1)));
  const isExact = ties === 0 && Math.max(first.length, second.length) < exactBelow(options);
  const negated = new Float64Array(b.length);
  for (let at = 0; at < b.length; at++) negated[at] = -b[b.length - 1 - at];
  const placed = superiority(a, b);
  return {
    count: placed.count,
    superiority: placed,
    pairs,
    ordered: (rank: number) => orderedPairSum(a, negated, rank),
    exact: isExact ? cumulativeShares(mannWhitneyCounts(first.length, second.length)) : undefined,
    variance: varianceWith(ties),
    shiftedVariance: varianceWith(tiesIn(a) + tiesIn(b)),
  };
}

/**
 * The Mann–Whitney test, as R's `wilcox.test(a, b)`. U counts the pairs in which the value of `a` is the
 * larger, and the estimate is the median of all differences a − b.
 */
export function mannWhitney(a: Sample, b: Sample, options?: RankOptions): RankResult {
  return withOptions(options, rankOptions, (read) =>
    read.paired && b ? testSignedRanks(a, b, read) : testRankSum(a, b, read),
  );
}

function testRankSum(a: Sample, b: Sample, options: RankOptions): RankResult {
  const data = readGroups([a, b]);
  return runTest<{ exact: boolean }>("Mann–Whitney test", { ...data, level: options.level }, (level) => {
    const [first, second] = [data.groups[0].map((value) => value - (options.mu ?? 0)), data.groups[1]];
    const counted = countPairs(first, second, options);
    if ("code" in counted) return counted;
    const { share, variance } = counted.superiority;
    return {
      estimand: "Hodges–Lehmann shift",
      statisticName: "U",
      ...inferShift(counted, level, options),
      effectSize: rankBiserial(2 * share - 1, 2 * Math.sqrt(variance), level),
    };
  });
}

function signedRankCounts(n: number): Float64Array {
  const counts = new Float64Array((n * (n + 1)) / 2 + 1).fill(1, 0, 1);
  for (let rank = 1; rank <= n; rank++) {
    for (let sum = counts.length - 1; sum >= rank; sum--) counts[sum] += counts[sum - rank];
  }
  return counts;
}

/**
 * Wilcoxon's signed-rank test of the differences a − b, or of `a` against zero, as R's `wilcox.test`: zero
 * differences are left out. V is the sum of the ranks of the positive differences.
 */
export function wilcoxonSignedRank(a: Sample, b?: Sample | RankOptions, options?: RankOptions): RankResult {
  const [second, given] = secondOrOptions<Sample, RankOptions>(b, options, rankOptions);
  return withOptions(given, rankOptions, (read) => {
    checkPaired(read, "mannWhitney");
    return testSignedRanks(a, second, read);
  });
}

function testSignedRanks(a: Sample, b: Sample | undefined, options: RankOptions): RankResult {
  const data = readColumns(b ? [a, b] : [a]);
  return runTest<{ exact: boolean }>(
    "Wilcoxon signed-rank test",
    { ...data, level: options.level },
    (level) => {
      const [first, second] = data.columns;
      const differences = first
        .map((value, row) => value - (second?.[row] ?? 0) - (options.mu ?? 0))
        .filter((value) => value !== 0);
      const n = differences.length;
      if (n === 0) return refuse("all-tied", "every difference is zero");
      const { ranks, ties } = midranks(differences.map(Math.abs));
      const pairs = (n * (n + 1)) / 2;
      const varianceWith = (tied: number): number => (pairs * (2 * n + 1)) / 12 - tied / 48;
      const halves = ascending(differences.map((value) => value / 2));
      const count = totalOf(ranks, (rank, index) => (differences[index] > 0 ? rank : 0));
      const counted = {
        count,
        pairs,
        ordered: (rank: number) => orderedPairSum(halves, halves, rank, true),
        exact:
          ties === 0 && n === data.n && n < exactBelow(options)
            ? cumulativeShares(signedRankCounts(n))
            : undefined,
        variance: varianceWith(ties),
        shiftedVariance: varianceWith(tiesIn(ascending(differences))),
      };
      const shift = inferShift(counted, level, options);
      if (n < data.n) shift.notes.push(`zero differences left out: ${data.n - n}`);
      const value = (2 * count) / pairs - 1;
      // The null standard error stands on the z scale.
      const standardError = ((2 * Math.sqrt(varianceWith(0))) / pairs) * (1 - value * value);
      const effectSize = rankBiserial(value, standardError, level);
      return { estimand: "pseudomedian difference", statisticName: "V", ...shift, effectSize };
    },
  );
}
