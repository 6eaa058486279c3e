import { CholeskyDecomposition, EigenvalueDecomposition, Matrix } from "ml-matrix";
import { addTo, dot, type TWave, weightedSum } from "./arrays.js";

/** Orthonormal cosines on the T-wave window, in which the dominant wave has an exact derivative. */
export interface CosineBasis {
  stepMs: number;
  frequenciesHz: number[];
  cosines: Float64Array[];
  /** Their derivatives, per ms. */
  slopes: Float64Array[];
  /** The products of each cosine with every slope. */
  mixed: Float64Array[];
  /** The product of each slope with itself; different slopes are orthogonal. */
  slopeSquares: Float64Array;
}

/** A beat as w1 Td + w2 Td'. */
export interface DominantWaveFit {
  /** Td, with unit area, so that w1 is in mV·ms and w2 in mV·ms². */
  shape: Float64Array;
  /** Td', per ms. */
  slope: Float64Array;
  w1: Float64Array;
  w2: Float64Array;
  rounds: number;
  converged: boolean;
}

const highestHz = 40;
/** The paper's rule: no element of w1 or w2 changes by 0.1%. */
const tolerance = 1e-3;
const maxRounds = 2000;

export function cosineBasis(sampleCount: number, stepMs: number): CosineBasis {
  const durationMs = sampleCount * stepMs;
  const count = Math.min(sampleCount, Math.floor((2 * durationMs * highestHz) / 1000) + 1);
  const radPerMs = Array.from({ length: count }, (_, order) => (Math.PI * order) / durationMs);
  const sampled = (wave: (angle: number, rate: number) => number): Float64Array[] =>
    radPerMs.map((rate) => {
      const size = Math.sqrt((rate === 0 ? 1 : 2) / sampleCount);
      return new Float64Array(sampleCount).map((_, i) => size * wave(rate * (i + 0.5) * stepMs, rate));
    });
  const cosines = sampled((angle) => Math.cos(angle));
  const slopes = sampled((angle, rate) => -rate * Math.sin(angle));
  return {
    stepMs,
    frequenciesHz: radPerMs.map((rate) => (1000 * rate) / (2 * Math.PI)),
    cosines,
    slopes,
    mixed: cosines.map((cosine) => products(slopes, cosine)),
    slopeSquares: Float64Array.from(radPerMs, (rate) => rate * rate),
  };
}

export function products(rows: Float64Array[], vector: Float64Array): Float64Array {
  const values = new Float64Array(rows.length);
  for (let row = 0; row < rows.length; row++) values[row] = dot(rows[row], vector);
  return values;
}

/** The first right singular vector of a matrix given by rows, and its second singular value over the first. */
export function firstComponent(rows: Float64Array[]): { vector: Float64Array; rankRatio: number } {
  const matrix = new Matrix(rows);
  const { realEigenvalues, eigenvectorMatrix } = new EigenvalueDecomposition(
    matrix.transpose().mmul(matrix),
    {
      assumeSymmetric: true,
    },
  );
  const last = realEigenvalues.length - 1;
  return {
    vector: Float64Array.from(eigenvectorMatrix.getColumn(last)),
    rankRatio: Math.sqrt(Math.max(0, realEigenvalues[last - 1]) / realEigenvalues[last]),
  };
}

/** The two vectors whose products with a lead are its least-squares w1 and w2. */
export function factorFilters(shape: Float64Array, slope: Float64Array): [Float64Array, Float64Array] {
  const [a, b, c] = [dot(shape, shape), dot(shape, slope), dot(slope, slope)];
  const determinant = a * c - b * b;
  return [
    weightedSum([shape, slope], [c / determinant, -b / determinant]),
    weightedSum([shape, slope], [-b / determinant, a / determinant]),
  ];
}

function hasSettled(before: Float64Array, after: Float64Array): boolean {
  return after.every((value, lead) => Math.abs(value - before[lead]) <= tolerance * Math.abs(value));
}

/** Starts from the first singular vector, then solves in turn for the lead factors and for Td. */
export function fitDominantWave(wave: TWave, basis: CosineBasis): DominantWaveFit {
  const { cosines, slopes, mixed, slopeSquares, stepMs } = basis;
  const count = cosines.length;
  const onCosines = wave.map((lead) => products(cosines, lead));
  const onSlopes = wave.map((lead) => products(slopes, lead));
  const normal = new Matrix(count, count);
  let coefficients = firstComponent(onCosines).vector;
  let w1: Float64Array = new Float64Array(wave.length);
  let w2: Float64Array = new Float64Array(wave.length);
  let rounds = 0;
  let converged = false;

  for (;;) {
    const area = coefficients[0] * Math.sqrt(wave[0].length) * stepMs;
    const scaled = coefficients.map((value) => value / area);
    const a = dot(scaled, scaled);
    const b = dot(scaled, products(mixed, scaled));
    const c = scaled.reduce((sum, value, order) => sum + value * value * slopeSquares[order], 0);
    const [withShape, withSlope] = [products(onCosines, scaled), products(onSlopes, scaled)];
    const [before1, before2] = [w1, w2];
    w1 = withShape.map((value, lead) => (c * value - b * withSlope[lead]) / (a * c - b * b));
    w2 = withSlope.map((value, lead) => (a * value - b * withShape[lead]) / (a * c - b * b));
    coefficients = scaled;
    const [q11, q12, q22] = [dot(w1, w1), dot(w1, w2), dot(w2, w2)];
    // The decomposition below must never see NaN.
    if (!Number.isFinite(q11 + q22)) break;
    converged = rounds > 0 && hasSettled(before1, w1) && hasSettled(before2, w2);
    if (converged || rounds === maxRounds) break;

    rounds++;
    for (let row = 0; row < count; row++) {
      for (let column = 0; column < count; column++) {
        const diagonal = row === column ? q11 + q22 * slopeSquares[row] : 0;
        normal.set(row, column, diagonal + q12 * (mixed[row][column] + mixed[column][row]));
      }
    }
    const target = weightedSum(onCosines, w1);
    addTo(target, weightedSum(onSlopes, w2), 1);
    const cholesky = new CholeskyDecomposition(normal);
    if (!cholesky.isPositiveDefinite()) break;
    coefficients = Float64Array.from(cholesky.solve(Matrix.columnVector(target)).getColumn(0));
  }
  const [shape, slope] = [weightedSum(cosines, coefficients), weightedSum(slopes, coefficients)];
  return { shape, slope, w1, w2, rounds, converged };
}
