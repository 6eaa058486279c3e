import { inverse, Matrix, QrDecomposition } from "ml-matrix";
import { refuse, type Refusal } from "./result.js";
import { momentsOf, totalOf } from "./samples.js";

/** A linear combination of the coefficients, with its standard error. */
export interface Combination {
  value: number;
  standardError: number;
}

export interface LeastSquares {
  df: number;
  residuals: number[];
  leverages: number[];
  residualSd: number;
  rSquared: number;
  /** The variance inflation factor of each predictor. */
  inflation: number[];
  /** The share of the variance of other values that the same predictors explain. */
  explainedShare(values: number[]): number;
  /** `weights` apply to the intercept and then to each slope. Robust errors are HC3. */
  combine(weights: number[], robust: boolean): Combination;
}

function dot(a: number[], b: number[]): number {
  return totalOf(a, (value, index) => value * b[index]);
}

/** Ordinary least squares with an intercept, by the QR decomposition of the standardised predictors. */
export function fitLeastSquares(
  y: number[],
  predictors: number[][],
  names: string[],
): LeastSquares | Refusal {
  const n = y.length;
  const df = n - predictors.length - 1;
  if (df < 1) return refuse("too-few", `it needs at least ${predictors.length + 2} complete observations`);
  const outcome = momentsOf(y);
  const scales = predictors.map((values) => momentsOf(values));
  // ml-matrix never returns from NaN, and solves a collinear system without a word.
  if (![outcome, ...scales].every(({ mean, sd }) => Number.isFinite(mean + sd))) {
    return refuse("out-of-range", "the values are too extreme to compute with");
  }
  const constant = scales.findIndex(({ sd }) => sd === 0);
  if (constant >= 0) return refuse("constant", `${names[constant]} is constant`);
  if (outcome.sd === 0) return refuse("constant", "the outcome is constant");

  const norms = scales.map(({ sd }) => sd * Math.sqrt(n - 1));
  const unitColumns = predictors.map((values, j) =>
    values.map((value) => (value - scales[j].mean) / norms[j]),
  );
  const decomposition = new QrDecomposition(new Matrix(unitColumns).transpose());
  const triangle = decomposition.upperTriangularMatrix;
  const redundant = triangle.diag().findIndex((value) => Math.abs(value) < 1e-7);
  if (redundant >= 0)
    return refuse("collinear", `${names[redundant]} is a linear function of the other predictors`);
  const basis = decomposition.orthogonalMatrix.transpose().to2DArray();
  const inverted = inverse(triangle).to2DArray();

  const centred = y.map((value) => value - outcome.mean);
  const scores = basis.map((column) => dot(column, centred));
  const residuals = centred.map(
    (value, row) => value - totalOf(basis, (column, j) => column[row] * scores[j]),
  );
  const leverages = y.map((_, row) => 1 / n + totalOf(basis, (column) => column[row] ** 2));
  const residualSd = Math.sqrt(dot(residuals, residuals) / df);

  function explainedShare(values: number[]): number {
    const { mean, sd } = momentsOf(values);
    const standardised = values.map((value) => (value - mean) / sd);
    return sd > 0 ? Math.min(1, totalOf(basis, (column) => dot(column, standardised) ** 2) / (n - 1)) : 0;
  }

  function combine([intercept, ...slopes]: number[], robust: boolean): Combination {
    const scaled = slopes.map((weight, j) => (weight - intercept * scales[j].mean) / norms[j]);
    const loadings = basis.map((_, k) => totalOf(scaled, (weight, j) => weight * inverted[j][k]));
    const value = intercept * outcome.mean + dot(loadings, scores);
    if (!robust)
      return { value, standardError: residualSd * Math.sqrt(intercept ** 2 / n + dot(loadings, loadings)) };
    let variance = 0;
    for (let row = 0; row < n; row++) {
      let pull = intercept / n;
      for (let k = 0; k < basis.length; k++) pull += basis[k][row] * loadings[k];
      variance += ((pull * residuals[row]) / (1 - leverages[row])) ** 2;
    }
    return { value, standardError: Math.sqrt(variance) };
  }

  const inflation = inverted.map((row) => dot(row, row));
  return {
    df,
    residuals,
    leverages,
    residualSd,
    rSquared: explainedShare(y),
    inflation,
    explainedShare,
    combine,
  };
}
