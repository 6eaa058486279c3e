import { sampleCorrelation } from "simple-statistics";
import { normalCritical, normalTail, tTwoSided } from "./distributions.js";
import { cumulativeShares, midranks } from "./ranks.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { Interval, LevelOption, Refusal, StatisticalResult, TestResult } from "./result.js";
import { momentsOf, readColumns, totalOf, type Sample } from "./samples.js";
import { checkNormality } from "./shapiro-wilk.js";

export function correlationOf(x: number[], y: number[]): number {
  return Math.max(-1, Math.min(1, sampleCorrelation(x, y)));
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

type CorrelationFindings = Pick<TestResult, "estimand" | "estimate" | "p"> & Partial<TestResult>;

function testCorrelation(
  name: string,
  r: number,
  n: number,
  level: number,
  variance = 1,
): CorrelationFindings {
  const t = r * Math.sqrt((n - 2) / (1 - r * r));
  const isPerfect = !Number.isFinite(t);
  const interval = n > 3 && !isPerfect && { interval: correlationInterval(r, n, level, variance) };
  return {
    estimand: name,
    estimate: r,
    ...interval,
    ...(!isPerfect && { statisticName: "t", statistic: t, df: n - 2 }),
    p: tTwoSided(t, n - 2),
    direction: directionOf(r),
    effectSize: { name, value: r, ...interval },
  };
}

/** Pearson's correlation, as R's `cor.test`. */
export function pearson(x: Sample, y: Sample, options: LevelOption = {}): StatisticalResult {
  const data = readColumns([x, y]);
  return runTest("Pearson's correlation", { ...data, level: options.level }, (level) => {
    const [first, second] = data.columns;
    return (
      checkColumns(data.columns, 3) ?? {
        ...testCorrelation("r", correlationOf(first, second), data.n, level),
        brokenAssumptions: [
          ...checkNormality(first, "the first variable's values"),
          ...checkNormality(second, "the second variable's values"),
        ],
      }
    );
  });
}

/** The test and interval of a printed Pearson correlation. */
export function pearsonFromSummary(
  { r, n }: { r: number; n: number },
  options: LevelOption = {},
): StatisticalResult {
  const isValid = Number.isInteger(n) && n >= 0 && Math.abs(r) <= 1;
  const tally = isValid
    ? { n }
    : { n: 0, fault: refuse("invalid", "it needs a whole n and an r from −1 to 1") };
  return runTest(
    "Pearson's correlation from summary figures",
    { ...tally, missing: 0, level: options.level },
    (level) =>
      n < 3
        ? refuse("too-few", "it needs at least 3 complete observations")
        : testCorrelation("r", r, n, level),
  );
}

/** The orderings of n ranks with each sum of squared rank differences, built up over the sets of ranks used. */
function spearmanCounts(n: number): Float64Array {
  const size = (n ** 3 - n) / 3 + 1;
  const bySet = Array.from({ length: 2 ** n }, () => new Float64Array(size));
  bySet[0][0] = 1;
  for (const [used, counts] of bySet.entries()) {
    const free = Array.from({ length: n }, (_, rank) => rank).filter((rank) => !(used & (1 << rank)));
    for (const rank of free) {
      const step = (rank - (n - free.length)) ** 2;
      for (let sum = 0; sum + step < size; sum++) bySet[used | (1 << rank)][sum + step] += counts[sum];
    }
  }
  return bySet[2 ** n - 1];
}

/** P(S ≤ s) for untied ranks: exact up to n = 9, then Best and Roberts' Edgeworth series, as in R. */
function spearmanTail(s: number, n: number): number {
  if (n <= 9) return cumulativeShares(spearmanCounts(n))[s];
  const z = (1 - (6 * (s + 1)) / (n ** 3 - n)) * Math.sqrt(n - 1);
  const [b, y] = [1 / n, z * z];
  const highOrders = 0.0879 + 0.0151 * b - y * (0.0072 - 0.0831 * b + y * b * (0.0131 - 0.00046 * y));
  const series =
    0.2274 + b * (0.2531 + 0.1745 * b) + y * (-0.0758 + b * (0.1033 + 0.3932 * b) - y * b * highOrders);
  return normalTail(z) + z * b * series * Math.exp(-y / 2);
}

/** Spearman's rank correlation, with p as in R's `cor.test` and Bonett and Wright's interval. */
export function spearman(x: Sample, y: Sample, options: LevelOption = {}): StatisticalResult {
  const data = readColumns([x, y]);
  return runTest("Spearman's correlation", { ...data, level: options.level }, (level) => {
    const { n } = data;
    const [first, second] = data.columns.map(midranks);
    const fault = checkColumns([first.ranks, second.ranks], 3);
    if (fault) return fault;
    const rho = correlationOf(first.ranks, second.ranks);
    const approximate = testCorrelation("ρ", rho, n, level, 1 + rho ** 2 / 2);
    if (first.ties + second.ties === 0 && n <= 1290) {
      const s = totalOf(first.ranks, (rank, index) => (rank - second.ranks[index]) ** 2);
      const tail = spearmanTail(Math.min(s, (n ** 3 - n) / 3 - s), n);
      const { estimand, estimate, interval, direction, effectSize } = approximate;
      const found = { estimand, estimate, ...(interval && { interval }), direction, effectSize };
      const notes = [n <= 9 ? "exact p" : "p from an Edgeworth series"];
      // Far in the tail the series turns negative, where R prints 0.
      if (tail > 0) return { ...found, statisticName: "S", statistic: s, p: 2 * tail, notes };
    }
    const brokenAssumptions = n < 10 ? ["with ties among under 10 pairs, p is rough"] : [];
    return { ...approximate, brokenAssumptions, notes: ["p from the t approximation"] };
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
  options: LevelOption = {},
): StatisticalResult<DependentCorrelations> {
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
    const reach = (u: number, v: number): number => Math.sqrt(Math.max(0, u * u + v * v - 2 * link * u * v));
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
}
