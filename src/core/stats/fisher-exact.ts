import { createRandom, type Random } from "../random.js";
import { cramersV, diagonalExcess, readCounts, type Counts, type CountTable } from "./chi-square.js";
import { logFactorial, solveFalling } from "./distributions.js";
import { exactTableTail, pathLength, tieTolerance } from "./fisher-network.js";
import { sidedInterval, sideOf, statedHypothesis, type AlternativeOption } from "./hypothesis.js";
import { badOption, withOptions } from "./options.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { Interval, LevelOption, StatisticalResult, TestResult } from "./result.js";
import { totalOf } from "./samples.js";

function logChoose(n: number, k: number): number {
  return logFactorial(n) - logFactorial(k) - logFactorial(n - k);
}

/** How many of `draws` items taken from `marked + unmarked` are marked, searching outward from the mode. */
function drawHypergeometric(marked: number, unmarked: number, draws: number, random: Random): number {
  const [least, most] = [Math.max(0, draws - unmarked), Math.min(draws, marked)];
  if (least === most) return least;
  const mode = Math.floor(((draws + 1) * (marked + 1)) / (marked + unmarked + 2));
  const ratioAbove = (k: number): number =>
    ((marked - k) * (draws - k)) / ((k + 1) * (unmarked - draws + k + 1));
  let above = Math.exp(
    logChoose(marked, mode) + logChoose(unmarked, draws - mode) - logChoose(marked + unmarked, draws),
  );
  let below = above;
  let left = random.uniform() - above;
  for (let step = 1; left > 0 && (mode + step <= most || mode - step >= least); step++) {
    if (mode + step <= most && (left -= above *= ratioAbove(mode + step - 1)) <= 0) return mode + step;
    if (mode - step >= least && (left -= below /= ratioAbove(mode - step)) <= 0) return mode - step;
  }
  return mode;
}

/** How many of `resamples` random tables with the same totals are no more probable than this one. */
function countExtremeTables(
  { cells, rowTotals, columnTotals }: Counts,
  resamples: number,
  random: Random,
): number {
  const threshold = pathLength(cells.flat()) + tieTolerance;
  let extreme = 0;
  for (let table = 0; table < resamples; table++) {
    const columns = [...columnTotals];
    let length = 0;
    for (let needed of rowTotals) {
      let available = totalOf(columns, (count) => count);
      for (let column = 0; column < columns.length; column++) {
        available -= columns[column];
        const count = drawHypergeometric(columns[column], available, needed, random);
        columns[column] -= count;
        needed -= count;
        length -= logFactorial(count);
      }
    }
    if (length <= threshold) extreme++;
  }
  return extreme;
}

/** The p-value of a 2 × 2 table and, unless a cell is empty, the conditional estimate of its odds ratio. */
function twoByTwo(
  counts: Counts,
  level: number,
  hypothesis: AlternativeOption,
): { p: number; odds?: Pick<TestResult, "estimate" | "interval" | "bound"> } {
  const [[observed], [top, bottom], [left]] = [counts.cells[0], counts.rowTotals, counts.columnTotals];
  const least = Math.max(0, left - bottom);
  const logWeights = Array.from(
    { length: Math.min(top, left) - least + 1 },
    (_, index) => logChoose(top, least + index) + logChoose(bottom, left - least - index),
  );
  const place = observed - least;
  function expectation(logOdds: number, value: (index: number) => number): number {
    const peak = logWeights.reduce(
      (most, weight, index) => Math.max(most, weight + index * logOdds),
      -Infinity,
    );
    const weights = logWeights.map((weight, index) => Math.exp(weight + index * logOdds - peak));
    return totalOf(weights, (weight, index) => weight * value(index)) / totalOf(weights, (weight) => weight);
  }
  const side = sideOf(hypothesis);
  const p = expectation(0, (index) =>
    Number(side === 0 ? logWeights[index] <= logWeights[place] + tieTolerance : side * (index - place) >= 0),
  );
  if (counts.cells.flat().includes(0)) return { p };
  const oddsWhere = (value: (index: number) => number, target: number): number =>
    Math.exp(solveFalling((logOdds) => expectation(logOdds, value), target, -2, 2));
  const intervalAt = (confidence: number): Interval => [
    oddsWhere((index) => Number(index < place), (1 + confidence) / 2),
    oddsWhere((index) => Number(index <= place), (1 - confidence) / 2),
  ];
  return {
    p,
    odds: { estimate: oddsWhere((index) => -index, -place), ...sidedInterval(intervalAt, level, hypothesis) },
  };
}

export interface FisherOptions extends LevelOption, AlternativeOption {
  /** Random tables to draw where there are too many to sum. Default 9999, or 999 beyond 400 cells. */
  resamples?: number;
  /** Default 1. */
  seed?: number;
}

/**
 * Fisher's exact test for a table of any shape. The estimate is the odds ratio of a 2 × 2 table without an
 * empty cell, and otherwise Cramér's V. Where the sum is too long, p comes from seeded random tables and
 * `exact` is false.
 */
export function fisherExact(table: CountTable, given?: FisherOptions): StatisticalResult<{ exact: boolean }> {
  return withOptions(given, ["level", "alternative", "resamples", "seed"], (options) => {
    const data = readCounts(table);
    const { n, filled } = data;
    return runTest<{ exact: boolean }>("Fisher's exact test", { ...data, level: options.level }, (level) => {
      if (n > 1e6)
        return refuse("out-of-range", "the table has over a million counts; use the chi-square test");
      const shared = {
        ...cramersV(filled, n, level, data.notes),
        direction: directionOf(diagonalExcess(filled)),
      };
      const { notes } = shared;
      const cellCount = filled.cells.flat().length;
      if (cellCount === 4) {
        const { p, odds } = twoByTwo(filled, level, options);
        if (!odds) notes.push("an empty cell makes the odds ratio zero or infinite");
        // The interval of V must not stand beside an odds ratio that has only a bound.
        if (odds?.bound !== undefined) delete shared.interval;
        return {
          ...shared,
          ...(odds && { estimand: "odds ratio", ...odds }),
          p,
          ...statedHypothesis(options),
          exact: true,
        };
      }
      if (sideOf(options) !== 0)
        throw badOption("alternative", options.alternative, "it only with a 2 × 2 table");
      const p = exactTableTail(filled);
      if (p !== undefined) return { ...shared, p, exact: true };
      const { resamples = cellCount > 400 ? 999 : 9999, seed = 1 } = options;
      const extreme = countExtremeTables(filled, resamples, createRandom(seed));
      notes.push(`too many tables to sum: ${extreme} of ${resamples} random ones were as extreme`);
      if (extreme === 0) notes.push("p is the smallest possible with this number of draws");
      return {
        ...shared,
        method: "Fisher's test by Monte Carlo",
        p: (extreme + 1) / (resamples + 1),
        exact: false,
      };
    });
  });
}
