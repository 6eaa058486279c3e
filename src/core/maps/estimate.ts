import { CholeskyDecomposition, Matrix } from "ml-matrix";
import type { Lead } from "../signal/recording.js";
import { surfaceDistanceMm, type GridPlace } from "./grid.js";
import { measuredCovariance, priorCovariance } from "./prior.js";

/** Makes a target that has an electrode on it take that electrode's value, and each row add up to one. */
export function honourElectrodes(weights: Matrix, electrodes: GridPlace[], targets: GridPlace[]): Matrix {
  const rows = targets.map((target, index) => {
    const onTarget = electrodes.map((electrode) => Number(surfaceDistanceMm(electrode, target) < 1e-6));
    const row = onTarget.includes(1) ? onTarget : weights.getRow(index);
    const total = row.reduce((sum, weight) => sum + weight);
    return row.map((weight) => weight / total);
  });
  return new Matrix(rows);
}

/** The weights, targets by electrodes, of the least-mean-squares estimate under the prior (kriging). */
export function estimateWeights(electrodes: GridPlace[], targets: GridPlace[], heartRow?: number): Matrix {
  const measured = new CholeskyDecomposition(measuredCovariance(electrodes, heartRow));
  const solved = measured.solve(priorCovariance(electrodes, targets, heartRow));
  return honourElectrodes(solved.transpose(), electrodes, targets);
}

/** Neither a layout's extent nor a chest's build fixes the heart's level better than this. */
const heartRows = [3.5, 4, 4.5, 5, 5.5, 6, 6.5, 7, 7.5];
const negligibleShare = 1e-3;
const mostMaps = 16;
/** Of the largest spatial SD. Flatter maps are mostly noise. */
const weakestMap = 0.15;

/** A few maps, evenly taken from the instants at which a beat stands clear of its noise. */
export function clearMaps(leads: Lead[]): Float64Array[] {
  const length = leads[0].samplesMv.length;
  const [sums, variances] = [new Float64Array(length), new Float64Array(length)];
  for (const { samplesMv } of leads) {
    for (let index = 0; index < length; index++) {
      sums[index] += samplesMv[index];
      variances[index] += samplesMv[index] * samplesMv[index];
    }
  }
  let largest = 0;
  for (let index = 0; index < length; index++) {
    variances[index] -= sums[index] ** 2 / leads.length;
    if (variances[index] > largest) largest = variances[index];
  }
  const clear = [...variances.keys()].filter((index) => variances[index] > weakestMap ** 2 * largest);
  const count = Math.min(mostMaps, clear.length);
  return Array.from({ length: count }, (_, step) => {
    const index = clear[Math.floor(((step + 0.5) * clear.length) / count)];
    return new Float64Array(leads.map(({ samplesMv }) => samplesMv[index]));
  });
}

/** The log-likelihood of a map's pattern, whatever its size and reference, given a covariance's Cholesky factor. */
function patternLikelihood(lower: Float64Array[], map: Float64Array): number {
  const mean = map.reduce((sum, value) => sum + value) / map.length;
  const whitened = new Float64Array(map.length);
  let squares = 0;
  let logScale = 0;
  for (let row = 0; row < map.length; row++) {
    let rest = map[row] - mean;
    for (let column = 0; column < row; column++) rest -= lower[row][column] * whitened[column];
    whitened[row] = rest / lower[row][row];
    squares += whitened[row] ** 2;
    logScale += Math.log(lower[row][row]);
  }
  return -logScale - ((map.length - 1) / 2) * Math.log(squares);
}

export interface FittedEstimate {
  /** Targets by electrodes, row after row. */
  weights: Float64Array;
  /** The level at which the maps put the heart. */
  heartRow: number;
}

/**
 * Prepares the estimate for a set of electrodes. Given one subject's maps at those electrodes, it averages the
 * estimates for each level of the heart by how likely that level makes the maps. Flat maps give none.
 */
export function createEstimator(
  electrodes: GridPlace[],
  targets: GridPlace[],
): (maps: Float64Array[]) => FittedEstimate | undefined {
  const factors = heartRows.map((heartRow) =>
    new CholeskyDecomposition(measuredCovariance(electrodes, heartRow)).lowerTriangularMatrix
      .to2DArray()
      .map((row, index) => new Float64Array(row.slice(0, index + 1))),
  );
  const levelWeights: Float64Array[] = [];
  return (maps) => {
    // One beat's maps are far from independent, so together they count as one.
    const likelihoods = factors.map(
      (lower) => maps.reduce((sum, map) => sum + patternLikelihood(lower, map), 0) / maps.length,
    );
    if (!likelihoods.every(Number.isFinite)) return undefined;
    const best = Math.max(...likelihoods);
    const shares = likelihoods.map((likelihood) =>
      Math.max(0, Math.exp(likelihood - best) - negligibleShare),
    );
    const total = shares.reduce((sum, share) => sum + share);
    const weights = new Float64Array(targets.length * electrodes.length);
    let heartRow = 0;
    shares.forEach((share, level) => {
      if (share === 0) return;
      const own = (levelWeights[level] ??= new Float64Array(
        estimateWeights(electrodes, targets, heartRows[level]).to1DArray(),
      ));
      for (let index = 0; index < own.length; index++) weights[index] += (share / total) * own[index];
      heartRow += (share / total) * heartRows[level];
    });
    return { weights, heartRow };
  };
}
