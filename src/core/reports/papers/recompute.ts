import {
  chiSquare,
  formatInterval,
  formatNumber,
  pearsonFromSummary,
  tTestFromSummary,
} from "../../stats/index.js";
import type { Interval, StatisticalResult } from "../../stats/index.js";
import { showFigure, unrounded } from "./printed.js";
import type { Figure, PrintedComparison, PrintedFit, PrintedMean } from "./printed.js";

/** How a paper's verdict stands against its own figures. */
export type Standing = "holds" | "holds as printed" | "needs rounding" | "does not hold";

/** A paper's test, done again from its printed figures. */
export interface Recomputed {
  result: StatisticalResult;
  reportedSignificant: boolean;
  /** The least and the greatest p of all values that round to the printed ones. */
  pRange: Interval;
  standing: Standing;
}

const pOf = (result: StatisticalResult): number => (result.ok ? result.p : 1);

function judge(
  result: StatisticalResult,
  extremes: StatisticalResult[],
  reportedSignificant: boolean,
): Recomputed {
  const ps = extremes.map(pOf);
  const fits = (p: number): boolean => p < 0.05 === reportedSignificant;
  let standing: Standing = ps.some(fits) ? "needs rounding" : "does not hold";
  if (fits(pOf(result))) standing = ps.every(fits) ? "holds" : "holds as printed";
  return { result, reportedSignificant, pRange: [Math.min(...ps), Math.max(...ps)], standing };
}

/** The least and the greatest magnitude within an interval. */
function magnitudes([low, high]: Interval): Interval {
  return [Math.max(0, low, -high), Math.max(high, -low)];
}

/** Student's t grows with the difference and falls with either SD, so its extremes lie at two corners. */
export function recomputeComparison(
  { groups, significant }: PrintedComparison,
  sizes: [number, number],
): Recomputed {
  const test = (means: number[], sds: number[]): StatisticalResult => {
    const [first, second] = sizes.map((n, at) => ({ n, mean: means[at], sd: sds[at] }));
    return tTestFromSummary(first, second, { equalVariance: true });
  };
  const [first, second] = groups.map(({ mean }) => unrounded(mean));
  const extremes = magnitudes([first[0] - second[1], first[1] - second[0]]).map((difference, end) =>
    test(
      [difference, 0],
      groups.map(({ sd }) => unrounded(sd)[1 - end]),
    ),
  );
  const asPrinted = test(
    groups.map(({ mean }) => Number(mean)),
    groups.map(({ sd }) => Number(sd)),
  );
  return judge(asPrinted, extremes, significant);
}

export function recomputeCorrelation(r: Figure, n: number, significant: boolean): Recomputed {
  const extremes = magnitudes(unrounded(r)).map((value) => pearsonFromSummary({ r: value, n }));
  return judge(pearsonFromSummary({ r: Number(r), n }), extremes, significant);
}

export function recomputeTable(counts: number[][], significant: boolean): Recomputed {
  const result = chiSquare(counts);
  return judge(result, [result], significant);
}

/** A least-squares slope is r · SD(y) / SD(x). Says whether the printed figures allow the printed slope. */
export function checkSlope(label: string, { slope, r }: PrintedFit, x: PrintedMean, y: PrintedMean): string {
  const implied = [0, 1].map(
    (end) => (unrounded(r)[end] * unrounded(y.sd)[end]) / unrounded(x.sd)[1 - end],
  ) as Interval;
  const [low, high] = unrounded(slope);
  const fits = low <= implied[1] && implied[0] <= high;
  const value = formatNumber((Number(r) * Number(y.sd)) / Number(x.sd));
  const follows = `${value} (${formatInterval(implied)} with rounding) that follows from r and the two SDs`;
  return `For ${label}, the printed slope of ${showFigure(slope)} ${fits ? "fits" : "does not fit"} the ${follows}.`;
}
