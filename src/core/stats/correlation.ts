import { normalCritical, tTwoSided } from "./distributions.js";
import { sidedP, sideOf, statedHypothesis, type AlternativeOption } from "./hypothesis.js";
import { ignoredNote, withOptions } from "./options.js";
import { midranks } from "./ranks.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { Findings, Interval, LevelOption, Refusal, StatisticalResult } from "./result.js";
import { asDoubles, covarianceOf, isPresent, meanOf, momentsOf, readColumns, totalOf } from "./samples.js";
import type { Sample } from "./samples.js";
import { checkNormality } from "./shapiro-wilk.js";
import { chanceOfPairing, spearmanTail } from "./spearman-tail.js";

export type CorrelationOptions = LevelOption & AlternativeOption;

const correlationOptions = ["level", "alternative"] as const;

export function correlationOf(first: ArrayLike<number>, second: ArrayLike<number>): number {
  const [x, y] = [asDoubles(first), asDoubles(second)];
  const [meanX, meanY] = [meanOf(x), meanOf(y)];
  const [sdX, sdY] = [Math.sqrt(covarianceOf(x, meanX)), Math.sqrt(covarianceOf(y, meanY))];
  return Math.max(-1, Math.min(1, covarianceOf(x, meanX, y, meanY) / sdX / sdY));
}

/** Fisher's interval. `variance` is that of z times n − 3. */
export function correlationInterval(r: number, n: number, level: number, variance = 1): Interval {
  const reach = normalCritical(level) * Math.sqrt(variance / (n - 3));
  return [Math.tanh(Math.atanh(r) - reach), Math.tanh(Math.atanh(r) + reach)];
}

function checkColumns(columns: number[][], least: number): Refusal | undefined {
  if (columns[0].length < least) return refuse("too-few", `it needs at least ${least} complete observations`);
  if (columns.some((column) => momentsOf(column).sd === 0))
    return refuse("constant", "a variable is constant");
  return undefined;
}

function testCorrelation(
  name: string,
  r: number,
  n: number,
  level: number,
  hypothesis: AlternativeOption,
  variance = 1,
): Findings {
  const t = r * Math.sqrt((n - 2) / (1 - r * r));
  const isPerfect = !Number.isFinite(t);
  const side = sideOf(hypothesis);
  const ends = correlationInterval(r, n, side ? 2 * level - 1 : level, variance);
  // As in R, a one-sided interval runs to the end of the scale.
  if (side) ends[side > 0 ? 1 : 0] = side;
  const interval = n > 3 && !isPerfect && { interval: ends };
  return {
    estimand: name,
    estimate: r,
    ...interval,
    ...(!isPerfect && { statisticName: "t", statistic: t, df: n - 2 }),
    p: sidedP(tTwoSided(t, n - 2), r, hypothesis),
    ...statedHypothesis(hypothesis),
    direction: directionOf(r),
    effectSize: { name, value: r, ...interval },
  };
}

/** Pearson's correlation, as R's `cor.test`. */
export function pearson(x: Sample, y: Sample, given?: CorrelationOptions): StatisticalResult {
  return withOptions(given, correlationOptions, (options) => {
    const data = readColumns([x, y]);
    return runTest("Pearson's correlation", { ...data, level: options.level }, (level) => {
      const [first, second] = data.columns;
      return (
        checkColumns(data.columns, 3) ?? {
          ...testCorrelation("r", correlationOf(first, second), data.n, level, options),
          brokenAssumptions: [
            ...checkNormality(first, "the first variable's values"),
            ...checkNormality(second, "the second variable's values"),
          ],
        }
      );
    });
  });
}

/** The test and interval of a printed Pearson correlation. */
export function pearsonFromSummary(
  summary: { r: number; n: number },
  given?: CorrelationOptions,
): StatisticalResult {
  return withOptions(given, correlationOptions, (options) => {
    const { r, n } = summary ?? {};
    const isValid = Number.isInteger(n) && n >= 0 && isPresent(r) && Math.abs(r) <= 1;
    const tally = isValid
      ? { n }
      : { n: 0, fault: refuse("invalid", "it needs a whole n and an r from −1 to 1") };
    return runTest(
      "Pearson's correlation from summary figures",
      { ...tally, missing: 0, level: options.level },
      (level) =>
        n < 3
          ? refuse("too-few", "it needs at least 3 complete observations")
          : testCorrelation("r", r, n, level, options),
    );
  });
}

export interface SpearmanOptions extends CorrelationOptions {
  /** False always takes the t approximation. True counts the orderings wherever that can be done. */
  exact?: boolean;
}

/** Spearman's rank correlation, with Bonett and Wright's interval. p is as in R's `cor.test`, or more exact. */
export function spearman(x: Sample, y: Sample, given?: SpearmanOptions): StatisticalResult {
  return withOptions(given, [...correlationOptions, "exact"], (options) => {
    const data = readColumns([x, y]);
    return runTest("Spearman's correlation", { ...data, level: options.level }, (level) => {
      const { n } = data;
      const [first, second] = data.columns.map(midranks);
      const fault = checkColumns([first.ranks, second.ranks], 3);
      if (fault) return fault;
      const s = totalOf(first.ranks, (rank, index) => (rank - second.ranks[index]) ** 2);
      const mirrored = (n ** 3 - n) / 3 - s;
      // Rounding would leave a perfect order just short of ±1, with an interval of no width.
      const isReversed = first.ranks.every((rank, index) => rank + second.ranks[index] === n + 1);
      const rho = s === 0 ? 1 : isReversed ? -1 : correlationOf(first.ranks, second.ranks);
      const approximate = testCorrelation("ρ", rho, n, level, options, 1 + rho ** 2 / 2);
      const [side, isUntied] = [sideOf(options), first.ties + second.ties === 0];
      const extreme = side === 0 ? Math.min(s, mirrored) : side > 0 ? s : mirrored;
      const tail = isUntied && (options.exact ?? true) ? spearmanTail(extreme, n, options.exact) : undefined;
      const unmet =
        options.exact && !tail?.exact
          ? [ignoredNote("exact, since there are ties or too many orderings")]
          : [];
      if (tail) {
        const { estimand, estimate, interval, direction, effectSize } = approximate;
        const found = { estimand, estimate, ...(interval && { interval }), direction, effectSize };
        const notes = [tail.exact ? "exact p" : "p from an Edgeworth series", ...unmet];
        return {
          ...found,
          statisticName: "S",
          statistic: s,
          p: (side ? 1 : 2) * tail.share,
          ...statedHypothesis(options),
          notes,
        };
      }
      // Near ρ = ±1 the approximation falls far below the chance of the very pairing that was seen.
      const least = (isUntied && !side ? 2 : 1) * chanceOfPairing(first.ranks, second.ranks);
      const isFloored = approximate.p < least && (options.exact ?? true);
      return {
        ...approximate,
        ...(isFloored && { p: least }),
        brokenAssumptions:
          n < 10 ? [`with ${isUntied ? "" : "ties among "}under 10 pairs, p is only approximate`] : [],
        notes: [
          isFloored ? "p is the smallest possible with these ranks" : "p from the t approximation",
          ...unmet,
        ],
      };
    });
  });
}

export interface DependentCorrelations {
  /** The correlations of the shared variable with the first and with the second. */
  first: number;
  second: number;
  /** The correlation of the first with the second. */
  between: number;
}

/** Williams' test of r(shared, a) − r(shared, b) in one sample, with Zou's interval. */
export function compareCorrelations(
  shared: Sample,
  a: Sample,
  b: Sample,
  given?: LevelOption,
): StatisticalResult<DependentCorrelations> {
  return withOptions(given, ["level"], (options) => {
    const data = readColumns([shared, a, b]);
    const method = "Williams' test of dependent correlations";
    return runTest<DependentCorrelations>(method, { ...data, level: options.level }, (level) => {
      const fault = checkColumns(data.columns, 4);
      if (fault) return fault;
      const { n, columns } = data;
      const [first, second, between] = [
        [0, 1],
        [0, 2],
        [1, 2],
      ].map(([i, j]) => correlationOf(columns[i], columns[j]));
      const unexplained = 1 - first ** 2 - second ** 2 - between ** 2;
      const determinant = unexplained + 2 * first * second * between;
      if (determinant < 1e-13) return refuse("collinear", "one variable is a linear function of the others");
      const estimate = first - second;
      const spread = (2 * determinant * (n - 1)) / (n - 3) + ((first + second) / 2) ** 2 * (1 - between) ** 3;
      const t = estimate * Math.sqrt(((n - 1) * (1 + between)) / spread);
      const link =
        ((between - (first * second) / 2) * unexplained + between ** 3) /
        ((1 - first ** 2) * (1 - second ** 2));
      const reach = (u: number, v: number): number =>
        Math.sqrt(Math.max(0, u * u + v * v - 2 * link * u * v));
      const [ofFirst, ofSecond] = [first, second].map((r) => correlationInterval(r, n, level));
      const interval: Interval = [
        estimate - reach(first - ofFirst[0], ofSecond[1] - second),
        estimate + reach(ofFirst[1] - first, second - ofSecond[0]),
      ];
      const estimand = "difference in r";
      return {
        estimand,
        estimate,
        interval,
        statisticName: "t",
        statistic: t,
        df: n - 3,
        p: tTwoSided(t, n - 3),
        direction: directionOf(estimate),
        effectSize: { name: estimand, value: estimate, interval },
        first,
        second,
        between,
      };
    });
  });
}
