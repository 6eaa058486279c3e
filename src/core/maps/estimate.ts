import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { gridPlaces, standardPosition, surfaceDistanceMm, type GridPlace } from "./grid.js";

type Position = [number, number, number];

/**
 * What is assumed of any body-surface map before it is measured. Its main part comes from independent dipoles
 * throughout a ball that holds the ventricles. A smooth field stands for all that this leaves out: the body's
 * boundary, the lungs, and a heart that lies elsewhere. The ball and the smooth field were calibrated on synthetic
 * people, never on the real recordings that judge them.
 */
const prior = {
  heartCentreMm: [30, -25, -160] as Position,
  heartRadiusMm: 45,
  /** Variances, as shares of the dipoles' mean variance over the grid. */
  smoothVariance: 2,
  noiseVariance: 0.001,
  /** So large that the reference electrode does not matter. */
  offsetVariance: 1e4,
  smoothLengthMm: 250,
};

const sources: Position[] = [];
for (let x = -2; x <= 2; x++) {
  for (let y = -2; y <= 2; y++) {
    for (let z = -2; z <= 2; z++) {
      if (Math.hypot(x, y, z) > 2) continue;
      const at = (step: number, axis: number): number =>
        prior.heartCentreMm[axis] + (step * prior.heartRadiusMm) / 2;
      sources.push([at(x, 0), at(y, 1), at(z, 2)]);
    }
  }
}

/** The potential at a position from each source's three unit dipoles, up to a common factor. */
function leadField(position: Position): Float64Array {
  const field = new Float64Array(3 * sources.length);
  sources.forEach((source, index) => {
    const offset = position.map((value, axis) => value - source[axis]);
    const cube = Math.hypot(...offset) ** 3;
    for (let axis = 0; axis < 3; axis++) field[3 * index + axis] = offset[axis] / cube;
  });
  return field;
}

function dot(first: Float64Array, second: Float64Array): number {
  let sum = 0;
  for (let index = 0; index < first.length; index++) sum += first[index] * second[index];
  return sum;
}

interface Site {
  position: Position;
  field: Float64Array;
}

const knownSites = new WeakMap<GridPlace, Site>();

function siteAt(place: GridPlace): Site {
  let site = knownSites.get(place);
  if (!site) {
    const position = standardPosition(place);
    knownSites.set(place, (site = { position, field: leadField(position) }));
  }
  return site;
}

let dipoleVariance: number | undefined;

/** The prior covariance between the potentials at two sets of places. */
function covariance(rows: GridPlace[], columns: GridPlace[]): Matrix {
  dipoleVariance ??=
    gridPlaces.map(siteAt).reduce((sum, { field }) => sum + dot(field, field), 0) / gridPlaces.length;
  const scale = dipoleVariance;
  const others = columns.map(siteAt);
  return new Matrix(
    rows.map(siteAt).map(({ position: [x, y, z], field }) =>
      others.map(({ position, field: otherField }) => {
        const distanceMm = Math.sqrt(
          (x - position[0]) ** 2 + (y - position[1]) ** 2 + (z - position[2]) ** 2,
        );
        // Matérn's covariance of order 3/2.
        const reach = (Math.sqrt(3) * distanceMm) / prior.smoothLengthMm;
        const smooth = prior.smoothVariance * (1 + reach) * Math.exp(-reach);
        return dot(field, otherField) / scale + smooth + prior.offsetVariance;
      }),
    ),
  );
}

/** The prior covariance of what electrodes at some places read, with their noise. */
export function measuredCovariance(places: GridPlace[]): Matrix {
  return covariance(places, places).add(Matrix.eye(places.length).mul(prior.noiseVariance));
}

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
export function estimateWeights(electrodes: GridPlace[], targets: GridPlace[]): Matrix {
  const solved = new CholeskyDecomposition(measuredCovariance(electrodes)).solve(
    covariance(electrodes, targets),
  );
  return honourElectrodes(solved.transpose(), electrodes, targets);
}
