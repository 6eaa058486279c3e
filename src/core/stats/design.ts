import { max, min } from "simple-statistics";
import { dot } from "../dot.js";
import { refuse, tooExtreme, type Refusal } from "./result.js";
import { asDoubles, momentsOf, totalOf } from "./samples.js";

/** Predictors turned into orthonormal columns, in which neither their units nor their likeness harms a fit. */
export interface Design {
  /** A column for each predictor. Each is centred and has unit length. */
  basis: Float64Array[];
  means: number[];
  /** The variance inflation factor of each predictor. */
  inflation: number[];
  /** Turns a combination of the intercept and the slopes into one of the coefficients of the basis. */
  loadingsOf(terms: number[]): number[];
}

export function weightedCentre(values: number[], weights: number[]): number {
  return dot(values, weights) / totalOf(weights, (weight) => weight);
}

/** The values less `centre`, over `scale`, each times the root of its weight. */
export function standardised(
  values: Float64Array,
  centre: number,
  scale = 1,
  weights?: number[],
): Float64Array {
  const column = new Float64Array(values.length);
  for (let row = 0; row < column.length; row++) column[row] = (values[row] - centre) / scale;
  if (weights) for (let row = 0; row < column.length; row++) column[row] *= Math.sqrt(weights[row]);
  return column;
}

/** Takes a multiple of `column` from `rest`, in place. */
export function subtractMultiple(rest: Float64Array, multiple: number, column: Float64Array): void {
  for (let row = 0; row < rest.length; row++) rest[row] -= multiple * column[row];
}

/** With weights, each row of the basis is multiplied by the root of its weight. */
export function orthogonalise(predictors: number[][], names: string[], weights?: number[]): Design | Refusal {
  const columns = predictors.map(asDoubles);
  const scales = columns.map((values) => momentsOf(values));
  if (!scales.every(({ mean, sd }) => Number.isFinite(mean + sd))) return tooExtreme;
  const constant = scales.findIndex(({ sd }) => sd === 0);
  if (constant >= 0) return refuse("constant", `${names[constant]} is constant`);
  const means = predictors.map((values, j) => (weights ? weightedCentre(values, weights) : scales[j].mean));
  const centred = columns.map((values, j) => standardised(values, means[j], 1, weights));
  const norms = centred.map((values, j) =>
    weights ? Math.sqrt(dot(values, values)) : scales[j].sd * Math.sqrt(values.length - 1),
  );
  if (!norms.every((norm) => norm > 0 && norm < Infinity)) return tooExtreme;

  // Gram–Schmidt, whose second pass removes what rounding left of the earlier columns. `inverted` is R⁻¹ of Q R.
  const basis: Float64Array[] = [];
  const inverted = predictors.map(() => predictors.map(() => 0));
  for (const [j, values] of centred.entries()) {
    const rest = standardised(values, 0, norms[j]);
    inverted[j][j] = 1;
    for (let pass = 0; pass < 2; pass++) {
      basis.forEach((column, k) => {
        const overlap = dot(column, rest);
        subtractMultiple(rest, overlap, column);
        for (const row of inverted) row[j] -= overlap * row[k];
      });
    }
    const length = Math.sqrt(dot(rest, rest));
    if (length < 1e-7) return refuse("collinear", `${names[j]} is a linear function of the other predictors`);
    for (const row of inverted) row[j] /= length;
    basis.push(standardised(rest, 0, length));
  }
  return {
    basis,
    means,
    inflation: inverted.map((row) => dot(row, row)),
    loadingsOf([intercept, ...slopes]) {
      const scaled = slopes.map((weight, j) => (weight - intercept * means[j]) / norms[j]);
      return names.map((_, k) => totalOf(scaled, (weight, j) => weight * inverted[j][k]));
    },
  };
}

/** The combination that picks one coefficient: 0 for the intercept, 1 for the first predictor. */
export function termOf(term: number, names: string[]): number[] {
  return Array.from({ length: names.length + 1 }, (_, index) => Number(index === term));
}

/** A point of a fitted curve, with its pointwise confidence interval. */
export interface BandPoint {
  x: number;
  y: number;
  low: number;
  high: number;
}

export function bandPlaces(values: number[]): number[] {
  const [from, to] = [min(values), max(values)];
  return Array.from({ length: 41 }, (_, step) => from + ((to - from) * step) / 40);
}

export function estimandOfFirst(names: string[]): string {
  return `${names.length > 1 ? "adjusted " : ""}coefficient of ${names[0]}`;
}
