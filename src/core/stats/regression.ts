import { correlationInterval } from "./correlation.js";
import { bandPlaces, termOf, type BandPoint } from "./design.js";
import { fTail, tCritical, tTwoSided } from "./distributions.js";
import { fitLeastSquares, type LeastSquares } from "./least-squares.js";
import { readModel, type Predictors } from "./model-data.js";
import { badOption, withOptions } from "./options.js";
import { checkFit, diagnose, fullLeverage, type Diagnostic } from "./regression-checks.js";
import { directionOf, refuse, runTest } from "./result.js";
import type { Findings, Interval, LevelOption, Refusal, StatisticalResult, Tally } from "./result.js";
import { isMissing, isPresent, largestMagnitude, readColumns, type Sample } from "./samples.js";

export interface RegressionOptions extends LevelOption {
  /** HC3 standard errors, which allow the spread to vary. Default false, as R's `lm`. */
  robust?: boolean;
  /** Adds the residual and influence of every observation. Default false. */
  diagnostics?: boolean;
  /** The precision of each observation, as in `lm`. A row with a weight of zero is left out. */
  weights?: Sample;
}

const regressionOptions = ["level", "robust", "diagnostics", "weights"] as const;

export interface LineOptions extends RegressionOptions {
  /** Adds the fitted curve and its pointwise confidence band at 41 values of x. Default false. */
  band?: boolean;
}

export interface Coefficient {
  name: string;
  estimate: number;
  standardError: number;
  interval: Interval;
  p: number;
}

export interface RegressionDetails {
  /** The intercept, then the predictors in their order. */
  coefficients: Coefficient[];
  rSquared: number;
  adjustedRSquared: number;
  residualSd: number;
  /** The classical F-test of all predictors together. Absent for a perfect fit. */
  overall?: { f: number; df: [number, number]; p: number };
  diagnostics?: Diagnostic[];
}

export interface LineDetails extends RegressionDetails {
  slope: number;
  intercept: number;
  r: number;
  band?: BandPoint[];
}

interface Rows extends Tally {
  columns: number[][];
  rows: number[];
  weights?: number[];
}

/** Gives complete rows their weights. Those with none, or with zero, count as missing. */
function weigh(data: Rows, weights: Sample | undefined): Rows {
  if (!weights || data.fault) return data;
  const all = Array.from(weights);
  const size = data.n + data.missing;
  if (all.length !== size)
    throw badOption("The number of weights", all.length, `one for each of the ${size} rows`);
  const wrong = all.findIndex((weight) => !isMissing(weight) && !(isPresent(weight) && weight >= 0));
  if (wrong >= 0) throw badOption(`Weight ${wrong + 1}`, all[wrong], "numbers that are not negative");
  const kept = (values: number[]): number[] => values.filter((_, at) => all[data.rows[at]]);
  const rows = kept(data.rows);
  return {
    n: rows.length,
    missing: size - rows.length,
    columns: data.columns.map(kept),
    rows,
    weights: rows.map((row) => all[row] as number),
  };
}

/** Fits the first column on the others, and tests the first predictor. */
function regress(
  { columns: [y, ...predictors], rows, weights }: Rows,
  names: string[],
  { robust = false, diagnostics: wantsDiagnostics = false }: RegressionOptions,
  level: number,
): { fit: LeastSquares; found: Findings & RegressionDetails } | Refusal {
  const fit = fitLeastSquares(y, predictors, names, weights);
  if ("code" in fit) return fit;
  const { df, rSquared, residualSd } = fit;
  if (robust && fit.largestLeverage > fullLeverage) {
    return refuse("too-few", "a coefficient depends on a single observation, so it has no robust error");
  }
  const isPerfect =
    residualSd <= 1e-14 * largestMagnitude(y) * Math.sqrt(weights ? largestMagnitude(weights) : 1);
  const critical = tCritical(level, df);
  const coefficients = ["intercept", ...names].map((name, term): Coefficient => {
    const { value, standardError } = fit.combine(termOf(term, names), robust);
    const interval: Interval = [value - critical * standardError, value + critical * standardError];
    return {
      name,
      estimate: value,
      standardError,
      interval,
      p: value === 0 ? 1 : tTwoSided(value / standardError, df),
    };
  });
  // With several predictors, rounding error alone would decide which of them seem to matter.
  if (isPerfect && names.length > 1) return refuse("perfect-fit", "the predictors give the outcome exactly");
  const { estimate, standardError, interval, p } = coefficients[1];
  const classicalError = fit.combine(termOf(1, names), false).standardError;
  const r = estimate / Math.hypot(estimate, classicalError * Math.sqrt(df));
  const f = fit.explainedSquares / names.length / residualSd ** 2;
  const found: Findings & RegressionDetails = {
    estimand: names.length > 1 ? `adjusted coefficient of ${names[0]}` : "slope",
    estimate,
    interval,
    ...(!isPerfect && { statisticName: "t", statistic: estimate / standardError, df }),
    p,
    direction: directionOf(estimate),
    effectSize: {
      name: names.length > 1 ? "partial r" : "r",
      value: r,
      ...(df > 1 &&
        !isPerfect && {
          interval: correlationInterval(r, df + 2, level, (standardError / classicalError) ** 2),
        }),
    },
    brokenAssumptions: isPerfect
      ? ["the points lie exactly on the line, so p means nothing"]
      : checkFit(fit, names, robust),
    coefficients,
    rSquared,
    adjustedRSquared: 1 - ((1 - rSquared) * (y.length - 1)) / df,
    residualSd,
    ...(!isPerfect && { overall: { f, df: [names.length, df], p: fTail(f, names.length, df) } }),
    ...(wantsDiagnostics && { diagnostics: diagnose(isPerfect ? { ...fit, residualSd: 0 } : fit, y, rows) }),
  };
  return { fit, found };
}

function methodName(name: string, { robust, weights }: RegressionOptions): string {
  const fit = weights ? `Weighted ${name.toLowerCase()}` : name;
  return robust ? `${fit} with robust (HC3) errors` : fit;
}

function fitLine(
  x: Sample,
  y: Sample,
  options: LineOptions,
  isExponential: boolean,
): StatisticalResult<LineDetails> {
  const data = weigh(readColumns([y, x]), options.weights);
  const method = methodName(isExponential ? "Exponential regression" : "Linear regression", options);
  return runTest<LineDetails>(method, { ...data, level: options.level }, (level) => {
    const [ys, xs] = data.columns;
    if (isExponential && ys.some((value) => value <= 0))
      return refuse("invalid", "every y must be above zero");
    const columns = [isExponential ? ys.map(Math.log) : ys, xs];
    const fitted = regress({ ...data, columns }, ["x"], options, level);
    if ("code" in fitted) return fitted;
    const { fit, found } = fitted;
    const line = {
      ...found,
      estimand: isExponential ? "slope of ln y" : "slope",
      slope: found.estimate,
      intercept: found.coefficients[0].estimate,
      r: Math.sign(found.estimate) * Math.sqrt(found.rSquared),
    };
    if (!options.band) return line;
    const critical = tCritical(level, fit.df);
    const band = bandPlaces(xs).map((at) => {
      const { value, standardError } = fit.combine([1, at], options.robust ?? false);
      const ends = [0, -critical, critical].map((reach) => value + reach * standardError);
      const [middle, low, high] = isExponential ? ends.map(Math.exp) : ends;
      return { x: at, y: middle, low, high };
    });
    return { ...line, band };
  });
}

/** Fits y = intercept + slope · x. The estimate, interval and p are those of the slope. */
export function linearRegression(
  x: Sample,
  y: Sample,
  options: LineOptions = {},
): StatisticalResult<LineDetails> {
  return withOptions(options, [...regressionOptions, "band"], (read) => fitLine(x, y, read, false));
}

/** Fits y = exp(intercept + slope · x) by least squares on ln y. Only the band is on the scale of y. */
export function exponentialRegression(
  x: Sample,
  y: Sample,
  options: LineOptions = {},
): StatisticalResult<LineDetails> {
  return withOptions(options, [...regressionOptions, "band"], (read) => fitLine(x, y, read, true));
}

/**
 * Fits y on named numeric predictors; code a category as 0 and 1. The estimate, interval and p are those of
 * the first predictor, adjusted for the others.
 */
export function multipleRegression(
  y: Sample,
  predictors: Predictors,
  given?: RegressionOptions,
): StatisticalResult<RegressionDetails> {
  return withOptions(given, regressionOptions, (options) => {
    const model = readModel({ "the outcome": y }, predictors);
    const data = weigh(model, options.weights);
    const method = methodName("Multiple regression", options);
    return runTest<RegressionDetails>(method, { ...data, level: options.level }, (level) => {
      const fitted = regress(data, model.names, options, level);
      return "code" in fitted ? fitted : fitted.found;
    });
  });
}
