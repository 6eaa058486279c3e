import { dot } from "../dot.js";
import { bandPlaces, orthogonalise, termOf, type BandPoint } from "./design.js";
import { normalCritical } from "./distributions.js";
import {
  addOuter,
  chiSquareTest,
  combine,
  maximise,
  namesAlong,
  reportFirst,
  rowLoadings,
  rowsOf,
  waldCoefficient,
  zeroMatrix,
  zeros,
} from "./likelihood.js";
import type { ChiSquareTest, Likelihood, RatioCoefficient } from "./likelihood.js";
import { checkBinary, readModel, type Indicator, type Predictors } from "./model-data.js";
import { withOptions } from "./options.js";
import { superiority } from "./ranks.js";
import { around, refuse, runTest, type LevelOption, type Refusal, type StatisticalResult } from "./result.js";
import { ascending, largestMagnitude, totalOf } from "./samples.js";

export interface LogisticOptions extends LevelOption {
  /** Adds the fitted probability along the first predictor, with the others at their means. Default false. */
  band?: boolean;
}

export interface LogisticDetails {
  /** The intercept, then the predictors in their order, as log odds. */
  coefficients: RatioCoefficient[];
  /** The rows whose outcome is 1. */
  events: number;
  logLikelihood: number;
  /** The likelihood-ratio test of all predictors together. */
  overall: ChiSquareTest;
  /** The AUC of the fitted probabilities in these same rows, which is optimistic. */
  apparentAuc: number;
  band?: BandPoint[];
}

function probabilityOf(logOdds: number): number {
  return 1 / (1 + Math.exp(-logOdds));
}

/** `signed` are the rows of the design, negated where the outcome is 0. */
function likelihoodAt(signed: number[][], coefficients: number[]): Likelihood {
  const found = { value: 0, score: zeros(coefficients.length), information: zeroMatrix(coefficients.length) };
  for (const row of signed) {
    const margin = dot(row, coefficients);
    const missed = probabilityOf(-margin);
    found.value -= Math.max(0, -margin) + Math.log1p(Math.exp(-Math.abs(margin)));
    row.forEach((value, j) => (found.score[j] += missed * value));
    addOuter(found.information, row, missed * probabilityOf(margin));
  }
  return found;
}

function byOutcome(values: number[], y: number[]): number[][] {
  return [1, 0].map((outcome) => values.filter((_, row) => y[row] === outcome));
}

function separationBy(what: string, kind = ""): Refusal {
  return refuse(
    "separation",
    `there is ${kind}separation of the two outcomes by ${what}, so the odds ratio has no finite estimate`,
  );
}

function findSeparation(y: number[], predictors: number[][], names: string[]): Refusal | undefined {
  for (const [j, values] of predictors.entries()) {
    const [cases, controls] = byOutcome(values, y).map(ascending);
    const gap = Math.max(cases[0] - controls[controls.length - 1], controls[0] - cases[cases.length - 1]);
    if (gap >= 0) return separationBy(names[j], gap > 0 ? "complete " : "quasi-complete ");
  }
  return undefined;
}

/**
 * Logistic regression, as R's `glm(family = binomial)` with Wald's tests and intervals. The estimate is the first
 * predictor's coefficient, a log odds ratio, and the effect size is that odds ratio.
 */
export function logisticRegression(
  outcome: Indicator,
  predictors: Predictors,
  options?: LogisticOptions,
): StatisticalResult<LogisticDetails> {
  const data = readModel({ "the outcome": outcome }, predictors);
  return withOptions(options, ["level", "band"], (read) =>
    runTest<LogisticDetails>("Logistic regression", { ...data, level: read.level }, (level) => {
      const {
        n,
        names,
        columns: [y, ...columns],
      } = data;
      const fault = checkBinary(y, "the outcome");
      if (fault) return fault;
      const events = totalOf(y, (value) => value);
      if (events === 0 || events === n) return refuse("constant", "the outcome is the same in every row");
      if (n < names.length + 2)
        return refuse("too-few", `it needs at least ${names.length + 2} complete observations`);
      const design = orthogonalise(columns, names);
      if ("code" in design) return design;
      const rows = rowsOf(design).map((row) => [1, ...row]);
      const signed = rows.map((row, at) => (y[at] ? row : row.map((value) => -value)));
      function separates(direction: number[]): boolean {
        const margins = signed.map((row) => dot(row, direction));
        const slack = 1e-10 * largestMagnitude(margins);
        return slack > 0 && margins.every((margin) => margin >= -slack);
      }
      const start = [Math.log(events / (n - events)), ...zeros(names.length)];
      const fit =
        findSeparation(y, columns, names) ?? maximise((at) => likelihoodAt(signed, at), start, separates);
      if ("code" in fit) return fit;
      if ("unbounded" in fit) return separationBy(namesAlong(fit.unbounded.slice(1), design, columns, names));

      const logOddsAt = (terms: number[]) => combine(fit, [terms[0], ...rowLoadings(design, terms)]);
      const coefficients = ["intercept", ...names].map((name, term) =>
        waldCoefficient(name, logOddsAt(termOf(term, names)), level),
      );
      // From the predictors as given, so that equal rows tie exactly.
      const scores = y.map((_, row) =>
        totalOf(columns, (values, j) => (values[row] - design.means[j]) * coefficients[j + 1].estimate),
      );
      const [cases, controls] = byOutcome(scores, y);
      const bandAt = (x: number): BandPoint => {
        const { value, standardError } = logOddsAt([1, x, ...design.means.slice(1)]);
        const [low, high] = around(value, normalCritical(level) * standardError).map(probabilityOf);
        return { x, y: probabilityOf(value), low, high };
      };
      return {
        ...reportFirst(coefficients[1], "odds", { names, design, events: Math.min(events, n - events) }),
        coefficients,
        events,
        logLikelihood: fit.value,
        overall: chiSquareTest(2 * (fit.value - fit.initialValue), names.length),
        apparentAuc: superiority(ascending(cases), ascending(controls)).share,
        ...(read.band && { band: bandPlaces(columns[0]).map(bandAt) }),
      };
    }),
  );
}
