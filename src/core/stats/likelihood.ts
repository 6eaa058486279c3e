import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { dot } from "../dot.js";
import { estimandOfFirst, termOf, type Design } from "./design.js";
import { chiSquareTail, normalCritical, normalTail } from "./distributions.js";
import type { Combination } from "./least-squares.js";
import { checkInflation } from "./regression-checks.js";
import type { Coefficient } from "./regression.js";
import { around, directionOf, refuse, type Findings, type Interval, type Refusal } from "./result.js";
import { largestMagnitude } from "./samples.js";

/** A log likelihood at some coefficients, with its gradient and its negated second derivatives. */
export interface Likelihood {
  value: number;
  score: number[];
  information: number[][];
}

export interface Maximum {
  coefficients: number[];
  covariance: number[][];
  value: number;
  /** The log likelihood at the start. */
  initialValue: number;
}

export interface ChiSquareTest {
  chiSquare: number;
  df: number;
  p: number;
}

export function chiSquareTest(chiSquare: number, df: number): ChiSquareTest {
  return { chiSquare: Math.max(0, chiSquare), df, p: chiSquareTail(chiSquare, df) };
}

export function zeros(size: number): number[] {
  return new Array<number>(size).fill(0);
}

export function zeroMatrix(size: number): number[][] {
  return Array.from({ length: size }, () => zeros(size));
}

/** Adds `weight` times the outer product of a vector with itself. */
export function addOuter(matrix: number[][], vector: number[], weight: number): void {
  for (let i = 0; i < vector.length; i++) {
    for (let j = 0; j < vector.length; j++) matrix[i][j] += weight * (vector[i] * vector[j]);
  }
}

export function times(matrix: number[][], vector: number[]): number[] {
  return matrix.map((row) => dot(row, vector));
}

/** The inverse and log determinant of a symmetric matrix, unless a pivot is not above `least` of its diagonal. */
export function invertPositive(
  matrix: number[][],
  least = 0,
): { inverse: number[][]; logDeterminant: number } | undefined {
  if (!matrix.every((row) => row.every(Number.isFinite))) return undefined;
  const decomposition = new CholeskyDecomposition(new Matrix(matrix));
  const pivots = decomposition.lowerTriangularMatrix.diag();
  if (!decomposition.isPositiveDefinite() || pivots.some((pivot, j) => pivot ** 2 <= least * matrix[j][j]))
    return undefined;
  const inverse = decomposition.solve(Matrix.eye(matrix.length)).to2DArray();
  return { inverse, logDeterminant: pivots.reduce((total, pivot) => total + 2 * Math.log(pivot), 0) };
}

export const notConverged = refuse("out-of-range", "the fit does not converge");

/**
 * Maximises a concave log likelihood by Newton's method. Where there is no maximum, the steps settle on a
 * direction along which the likelihood rises for ever. `risesForEver` proves that, so no size of coefficient is
 * ever taken for infinity.
 */
export function maximise(
  evaluate: (coefficients: number[]) => Likelihood,
  start: number[],
  risesForEver: (direction: number[]) => boolean,
): Maximum | { unbounded: number[] } | Refusal {
  let [coefficients, here] = [start, evaluate(start)];
  const initialValue = here.value;
  for (let iteration = 0; iteration < 200; iteration++) {
    const covariance = invertPositive(here.information)?.inverse;
    if (!covariance) break;
    const step = times(covariance, here.score);
    if (largestMagnitude(step) < 1e-10 * (1 + largestMagnitude(coefficients)))
      return { coefficients, covariance, value: here.value, initialValue };
    const unbounded = [step, coefficients].find(risesForEver);
    if (unbounded) return { unbounded };
    const [from, floor] = [coefficients, here.value - 1e-11 * (1 + Math.abs(here.value))];
    for (let length = 1; length > 1e-12; length /= 2) {
      coefficients = from.map((value, j) => value + length * step[j]);
      here = evaluate(coefficients);
      if (here.value >= floor) break;
    }
  }
  return notConverged;
}

/** The rows of a design, scaled so that each column has a mean square of 1. */
export function rowsOf({ basis }: Design): number[][] {
  const root = Math.sqrt(basis[0].length);
  return Array.from(basis[0], (_, row) => basis.map((column) => column[row] * root));
}

/** Turns a combination of the intercept and the slopes into one of the coefficients of `rowsOf`. */
export function rowLoadings(design: Design, terms: number[]): number[] {
  const root = Math.sqrt(design.basis[0].length);
  return design.loadingsOf(terms).map((loading) => loading * root);
}

export function combine(
  { coefficients, covariance }: Pick<Maximum, "coefficients" | "covariance">,
  loadings: number[],
): Combination {
  return {
    value: dot(loadings, coefficients),
    standardError: Math.sqrt(dot(loadings, times(covariance, loadings))),
  };
}

/** Names the predictors that make up a direction among the coefficients of `rowsOf`. */
export function namesAlong(
  direction: number[],
  design: Design,
  predictors: number[][],
  names: string[],
): string {
  const parts = predictors.map((values, j) => {
    const reach = largestMagnitude(values.map((value) => value - design.means[j]));
    return Math.abs(dot(rowLoadings(design, termOf(j + 1, names)), direction)) * reach;
  });
  const involved = names.filter((_, j) => parts[j] > 1e-6 * largestMagnitude(parts));
  return involved.length > 1 ? `a combination of ${involved.join(", ")}` : involved[0];
}

export interface RatioCoefficient extends Coefficient {
  /** The odds or hazard ratio for one unit of the predictor. Absent where it is too large or small to write. */
  ratio?: { value: number; interval: Interval };
}

export function waldCoefficient(
  name: string,
  { value, standardError }: Combination,
  level: number,
): RatioCoefficient {
  const interval = around(value, normalCritical(level) * standardError);
  const ratio = largestMagnitude(interval) < 700 && {
    ratio: { value: Math.exp(value), interval: interval.map(Math.exp) as Interval },
  };
  return {
    name,
    estimate: value,
    standardError,
    interval,
    p: 2 * normalTail(Math.abs(value / standardError)),
    ...ratio,
  };
}

/** What logistic and Cox regression both report of their first predictor. */
export function reportFirst(
  { estimate, standardError, interval, p, ratio }: RatioCoefficient,
  ratioName: "odds" | "hazard",
  { names, design, events }: { names: string[]; design: Design; events: number },
): Findings & { brokenAssumptions: string[]; notes: string[] } {
  const few = `${events} ${ratioName === "odds" ? "cases of the rarer outcome" : "events"} are fewer than 10 for each predictor, so the estimates are only approximate`;
  return {
    estimand: `${estimandOfFirst(names)} (log ${ratioName} ratio)`,
    estimate,
    interval,
    statisticName: "z",
    statistic: estimate / standardError,
    p,
    direction: directionOf(estimate),
    ...(ratio && { effectSize: { name: `${ratioName} ratio per unit`, ...ratio } }),
    brokenAssumptions: [
      ...(events < 10 * names.length ? [few] : []),
      ...checkInflation(design.inflation, names),
    ],
    notes: ratio
      ? []
      : [`one unit of ${names[0]} is too large a step for a ratio; give it in a smaller unit`],
  };
}
