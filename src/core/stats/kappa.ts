import { dot } from "../dot.js";
import { normalCritical, normalTail } from "./distributions.js";
import { zeroMatrix } from "./likelihood.js";
import { factorOf, readTable, type Labels } from "./model-data.js";
import { badOption, withOptions } from "./options.js";
import { around, directionOf, refuse, runTest } from "./result.js";
import type { Interval, LevelOption, StatisticalResult } from "./result.js";
import { totalOf } from "./samples.js";

export interface KappaOptions extends LevelOption {
  /** Gives ordered categories part of the credit for a near miss. Default "none". */
  weighting?: "none" | "linear" | "quadratic";
  /** Every category, in order. Weighting needs it unless the labels are numbers. Default those that occur. */
  categories?: Labels;
}

export interface KappaDetails {
  categories: string[];
  /** The counts, with the first rating in rows and the second in columns. */
  table: number[][];
  /** The share of pairs that agree, and the share that would by chance. Both are weighted as κ is. */
  agreement: number;
  chanceAgreement: number;
  standardError: number;
}

const mostCategories = 200;

/**
 * Cohen's κ of two ratings of the same people, as `vcd::Kappa`. The interval and the test use Fleiss,
 * Cohen and Everitt's variances: at the estimate, and under agreement by chance.
 */
export function cohensKappa(a: Labels, b: Labels, options?: KappaOptions): StatisticalResult<KappaDetails> {
  const data = readTable({}, { "the first rating": a, "the second rating": b });
  return withOptions(options, ["level", "weighting", "categories"], ({ weighting = "none", ...read }) => {
    const method = weighting === "none" ? "Cohen's kappa" : `Cohen's kappa with ${weighting} weights`;
    return runTest<KappaDetails>(method, { ...data, level: read.level }, (level) => {
      const { n, factors } = data;
      const seen = factorOf(factors.flatMap(({ levels }) => levels)).levels;
      const categories = read.categories ? Array.from(read.categories, String) : seen;
      if (new Set(categories).size < categories.length)
        throw badOption("categories", categories, "each category once");
      if (categories.length > mostCategories)
        return refuse(
          "invalid",
          `there are ${categories.length} categories; for a measurement, use intraclassCorrelation`,
        );
      const stray = seen.find((label) => !categories.includes(label));
      if (stray !== undefined) return refuse("invalid", `the rating "${stray}" is not among the categories`);
      if (weighting !== "none" && !read.categories && seen.some((label) => Number.isNaN(Number(label))))
        throw badOption("weighting", weighting, "the option categories too, with the labels in their order");
      if (factors.some(({ levels }) => levels.length < 2))
        return refuse("constant", "a rating is the same for everyone");
      if (seen.length === factors[0].levels.length + factors[1].levels.length && weighting === "none")
        return refuse("invalid", "the two ratings have no category in common");

      const table = zeroMatrix(categories.length);
      const [first, second] = factors.map(({ levels, codes }) =>
        codes.map((code) => categories.indexOf(levels[code])),
      );
      first.forEach((row, at) => table[row][second[at]]++);
      const rowShares = table.map((row) => totalOf(row, (count) => count) / n);
      const columnShares = table.map((_, j) => totalOf(table, (row) => row[j]) / n);
      const credit = table.map((row, i) =>
        row.map((_, j) =>
          weighting === "none"
            ? Number(i === j)
            : 1 - (Math.abs(i - j) / (categories.length - 1)) ** (weighting === "linear" ? 1 : 2),
        ),
      );
      const [ofRow, ofColumn] = [columnShares, rowShares].map((shares) =>
        credit.map((row) => dot(row, shares)),
      );
      const agreement = totalOf(table, (row, i) => dot(row, credit[i])) / n;
      const chance = dot(ofRow, rowShares);
      const estimate = (agreement - chance) / (1 - chance);
      function errorAt(kappa: number, shareOf: (i: number, j: number) => number): number {
        const centre = kappa - chance * (1 - kappa);
        const squares = totalOf(credit, (row, i) =>
          totalOf(
            row,
            (weight, j) => shareOf(i, j) * (weight - (ofRow[i] + ofColumn[j]) * (1 - kappa) - centre) ** 2,
          ),
        );
        return squares < 1e-24 ? 0 : Math.sqrt(squares / n) / (1 - chance);
      }
      const standardError = errorAt(estimate, (i, j) => table[i][j] / n);
      const nullError = errorAt(0, (i, j) => rowShares[i] * columnShares[j]);
      if (nullError === 0) return refuse("constant", "κ is 0 however these ratings are paired");
      const ends = around(estimate, normalCritical(level) * standardError);
      const interval = standardError > 0 && {
        interval: [Math.max(-1, ends[0]), Math.min(1, ends[1])] as Interval,
      };
      return {
        estimand: "κ",
        estimate,
        ...interval,
        statisticName: "z",
        statistic: estimate / nullError,
        p: 2 * normalTail(Math.abs(estimate) / nullError),
        direction: directionOf(estimate),
        effectSize: { name: "κ", value: estimate, ...interval },
        related: [{ name: weighting === "none" ? "agreement" : "weighted agreement", value: agreement }],
        brokenAssumptions:
          n < 2 * seen.length ** 2 || n < 20
            ? [`with ${n} pairs in ${seen.length} categories, the interval and p are only approximate`]
            : [],
        notes: interval ? [] : ["no interval, since its formula gives a width of zero here"],
        categories,
        table,
        agreement,
        chanceAgreement: chance,
        standardError,
      };
    });
  });
}
