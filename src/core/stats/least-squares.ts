import { dot } from "../dot.js";
import { orthogonalise, standardised, subtractMultiple, weightedCentre } from "./design.js";
import { refuse, tooExtreme, type Refusal } from "./result.js";
import { asDoubles, largestMagnitude, momentsOf, totalOf } from "./samples.js";

/** A linear combination of the coefficients, with its standard error. */
export interface Combination {
  value: number;
  standardError: number;
}

export interface LeastSquares {
  df: number;
  /** Each is multiplied by the root of its weight. */
  residuals: Float64Array;
  /** The outcome minus the fitted value. */
  rawResiduals: Float64Array;
  leverages: Float64Array;
  largestLeverage: number;
  residualSd: number;
  rSquared: number;
  /** The sum of squares that the predictors explain. */
  explainedSquares: number;
  /** The variance inflation factor of each predictor. */
  inflation: number[];
  /** The share of the variance of other values that the same predictors explain. */
  explainedShare(values: Float64Array): number;
  /** `terms` apply to the intercept and then to each slope. Robust errors are HC3. */
  combine(terms: number[], robust: boolean): Combination;
}

function leveragesOf(roots: Float64Array, total: number, basis: Float64Array[]): Float64Array {
  const leverages = new Float64Array(roots.length);
  for (let row = 0; row < roots.length; row++) {
    let leverage = (roots[row] * roots[row]) / total;
    for (let k = 0; k < basis.length; k++) leverage += basis[k][row] * basis[k][row];
    leverages[row] = leverage;
  }
  return leverages;
}

/** Least squares with an intercept, by the QR decomposition of the standardised predictors. Weights are positive. */
export function fitLeastSquares(
  y: number[],
  predictors: number[][],
  names: string[],
  weights?: number[],
): LeastSquares | Refusal {
  const n = y.length;
  const df = n - predictors.length - 1;
  if (df < 1) return refuse("too-few", `it needs at least ${predictors.length + 2} complete observations`);
  const values = asDoubles(y);
  const outcome = momentsOf(values);
  if (!Number.isFinite(outcome.mean + outcome.sd)) return tooExtreme;
  const design = orthogonalise(predictors, names, weights);
  if ("code" in design) return design;
  if (outcome.sd === 0) return refuse("constant", "the outcome is constant");
  const { basis, inflation, loadingsOf } = design;
  const roots = weights ? new Float64Array(weights).map(Math.sqrt) : new Float64Array(n).fill(1);
  const total = dot(roots, roots);
  const centre = weights ? weightedCentre(y, weights) : outcome.mean;

  const centred = standardised(values, centre, 1, weights);
  const scores = basis.map((column) => dot(column, centred));
  const residuals = centred.slice();
  basis.forEach((column, j) => subtractMultiple(residuals, scores[j], column));
  const leverages = leveragesOf(roots, total, basis);
  const residualSd = Math.sqrt(dot(residuals, residuals) / df);

  const plain = weights ? orthogonalise(predictors, names) : design;
  function explainedShare(others: Float64Array): number {
    const { mean, sd } = momentsOf(others);
    if (sd === 0 || "code" in plain) return 0;
    const inSds = standardised(others, mean, sd);
    return Math.min(1, totalOf(plain.basis, (column) => dot(column, inSds) ** 2) / (n - 1));
  }

  function combine(terms: number[], robust: boolean): Combination {
    const [intercept, loadings] = [terms[0], loadingsOf(terms)];
    const value = intercept * centre + dot(loadings, scores);
    if (!robust)
      return {
        value,
        standardError: residualSd * Math.sqrt(intercept ** 2 / total + dot(loadings, loadings)),
      };
    let variance = 0;
    for (let row = 0; row < n; row++) {
      let pull = (intercept * roots[row]) / total;
      for (let k = 0; k < basis.length; k++) pull += basis[k][row] * loadings[k];
      variance += ((pull * residuals[row]) / (1 - leverages[row])) ** 2;
    }
    return { value, standardError: Math.sqrt(variance) };
  }

  const rSquared = weights
    ? Math.min(1, dot(scores, scores) / dot(centred, centred))
    : explainedShare(values);
  return {
    df,
    residuals,
    leverages,
    largestLeverage: largestMagnitude(leverages),
    residualSd,
    rSquared,
    explainedSquares: weights ? dot(scores, scores) : rSquared * (n - 1) * outcome.sd ** 2,
    rawResiduals: weights ? residuals.map((residual, row) => residual / roots[row]) : residuals,
    inflation,
    explainedShare,
    combine,
  };
}
