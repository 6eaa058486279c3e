import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { sampleCorrelation } from "simple-statistics";
import type { Marks, Recording } from "../signal/recording.js";
import { createEstimator, estimateWeights, honourElectrodes } from "./estimate.js";
import { gridPlaces, gridPointSet, gridSize, type GridPlace } from "./grid.js";
import { integralMaps, mapsAt } from "./integrals.js";
import type { GridElectrode, IntegralMaps, MapValues, Projection, TransferMatrix } from "./map-types.js";
import { measuredCovariance } from "./prior.js";
import { chooseSites } from "./site-choice.js";
import { soundElectrodes } from "./torso.js";
import { applyWeights } from "./weights.js";

/** The sites of a limited lead system: how many to choose among the grid points, or where they already are. */
export type Sites = number | GridElectrode[];

/** One subject's maps. Each has the 150 grid values and then, for given sites, the value at each of them. */
export interface TrainingSubject {
  integrals: IntegralMaps;
  /** Scaled so that every subject, and its QRS and its ST-T alike, weighs the same. */
  maps: MapValues[];
}

export interface LeadSystem {
  layout: GridElectrode[];
  transfer: TransferMatrix;
}

/** The correlation of each held-out subject's integral maps with those from the limited leads. */
export type HeldOutScores = Record<"learned" | "untrained", Record<keyof IntegralMaps, number[]>>;

const mapsPerInterval = 21;
const mostFolds = 5;

/** Electrode noise, as a share of the maps' spatial variance. It keeps the weights from growing large. */
const noiseVariance = 0.0005;

const gridIndices = [...gridPlaces.keys()];
const placesFor = (sites: Sites): GridPlace[] =>
  typeof sites === "number" ? gridPlaces : [...gridPlaces, ...sites];

/** Centres maps on the grid's mean and gives them a mean spatial variance of one. Flat ones teach nothing. */
function normalised(maps: MapValues[]): MapValues[] {
  const centred = maps.map((map) => {
    const mean = map.subarray(0, gridSize).reduce((sum, value) => sum + value) / gridSize;
    return map.map((value) => value - mean);
  });
  const squares = centred.reduce((sum, map) => map.subarray(0, gridSize).reduce((s, v) => s + v * v, sum), 0);
  const sd = Math.sqrt(squares / (maps.length * gridSize));
  return sd > 1e-9 ? centred.map((map) => map.map((value) => value / sd)) : [];
}

/** The maps that a densely recorded beat teaches. `dense` is its projection by the default route. */
export function trainingSubject(
  beat: Recording,
  marks: Marks,
  dense: Projection,
  sites: Sites,
): TrainingSubject {
  let projection = dense;
  if (typeof sites !== "number") {
    const toSites = estimateWeights(soundElectrodes(dense), sites, dense.heartRow);
    const weights = Float64Array.from([...dense.weights, ...toSites.to1DArray()]);
    const names = [...gridPointSet.names, ...sites.map(({ lead }) => lead)];
    projection = { ...dense, pointSet: { kind: "leads", key: "training", names }, weights };
  }
  function sequence(fromMs: number, toMs: number): MapValues[] {
    const stepMs = (toMs - fromMs) / (mapsPerInterval - 1);
    const timesMs = Array.from({ length: mapsPerInterval }, (_, step) => fromMs + step * stepMs);
    return normalised(mapsAt(beat, timesMs, projection));
  }
  const integrals = integralMaps(beat, marks, projection);
  const maps = [
    ...sequence(marks.qrsOnsetMs, marks.qrsOffsetMs),
    ...sequence(marks.qrsOffsetMs, marks.tOffsetMs),
    ...Object.values(integrals).flatMap((map: MapValues) => normalised([map])),
  ];
  return { integrals, maps };
}

/** The sum over subjects of the mean outer product of their maps. */
function momentsOf(subjects: TrainingSubject[], size: number): Matrix {
  const rows = Array.from({ length: size }, () => new Float64Array(size));
  for (const { maps } of subjects) {
    for (const map of maps) {
      rows.forEach((row, point) => {
        const weight = map[point] / maps.length;
        for (let other = 0; other <= point; other++) row[other] += weight * map[other];
      });
    }
  }
  rows.forEach((row, point) =>
    row.subarray(0, point).forEach((value, other) => (rows[other][point] = value)),
  );
  return new Matrix(rows);
}

function fit(moments: Matrix, subjectCount: number, sites: Sites): LeadSystem & { picked: number[] } {
  const places = placesFor(sites);
  const prior = measuredCovariance(places);
  const priorVariance =
    prior.selection(gridIndices, gridIndices).center("row").center("column").trace() / gridSize;
  // The untrained estimate counts as one more subject: it decides what a few recordings leave open, and no more.
  const covariance = prior
    .div(priorVariance)
    .add(moments)
    .div(subjectCount + 1);
  covariance.add(Matrix.eye(places.length).mul(noiseVariance));

  const picked =
    typeof sites === "number" ? chooseSites(covariance, sites) : sites.map((_, at) => gridSize + at);
  const layout =
    typeof sites === "number" ? picked.map((point, at) => ({ lead: `E${at + 1}`, ...places[point] })) : sites;
  const solved = new CholeskyDecomposition(covariance.selection(picked, picked)).solve(
    covariance.selection(picked, gridIndices),
  );
  const weights = Float64Array.from(honourElectrodes(solved.transpose(), layout, gridPlaces).to1DArray());
  return { layout, transfer: { leadNames: layout.map(({ lead }) => lead), weights }, picked };
}

/** The least-mean-squares transfer matrix from limited leads to the grid, and with a number, their best sites. */
export function learnLeadSystem(subjects: TrainingSubject[], sites: Sites): LeadSystem {
  const { layout, transfer } = fit(momentsOf(subjects, placesFor(sites).length), subjects.length, sites);
  return { layout, transfer };
}

/** Scores the whole procedure, choice of sites included, on subjects left out of it. It needs two or more. */
export function crossValidate(subjects: TrainingSubject[], sites: Sites): HeldOutScores {
  const scores: HeldOutScores = {
    learned: { qrs: [], stt: [], qrst: [] },
    untrained: { qrs: [], stt: [], qrst: [] },
  };
  const foldCount = subjects.length < 2 ? 0 : Math.min(mostFolds, subjects.length);
  const folds = Array.from({ length: foldCount }, (_, fold) =>
    subjects.filter((_, at) => at % foldCount === fold),
  );
  const moments = folds.map((fold) => momentsOf(fold, placesFor(sites).length));
  folds.forEach((heldOut, fold) => {
    const others = moments.toSpliced(fold, 1).reduce((sum, part) => Matrix.add(sum, part));
    const { layout, transfer, picked } = fit(others, subjects.length - heldOut.length, sites);
    const estimator = createEstimator(layout, gridPlaces);
    const atSites = (map: MapValues): Float64Array => new Float64Array(picked.map((point) => map[point]));
    for (const { integrals } of heldOut) {
      const untrained = estimator(Object.values(integrals).map(atSites))?.weights;
      if (!untrained) continue;
      for (const interval of ["qrs", "stt", "qrst"] as const) {
        const read = atSites(integrals[interval]);
        const whole = Array.from(integrals[interval].subarray(0, gridSize));
        const score = (weights: Float64Array): number =>
          sampleCorrelation([...applyWeights(weights, read)], whole);
        scores.learned[interval].push(score(transfer.weights));
        scores.untrained[interval].push(score(untrained));
      }
    }
  });
  return scores;
}
