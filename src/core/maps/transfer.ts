import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { unavailable, type Result } from "../result.js";
import { listSome } from "../text.js";
import { estimateWeights } from "./estimate.js";
import { gridPlaces, gridPointSet, gridSize } from "./grid.js";
import type { GridElectrode, Layout, Projection, TransferMatrix } from "./map-types.js";
import { placeOnGrid } from "./placement.js";
import { measuredCovariance } from "./prior.js";
import { respelt, spelling } from "./torso.js";

/** The largest share of a transfer matrix's leads that may be rebuilt. */
const mostRebuiltShare = 0.25;

let gridPrior: CholeskyDecomposition | undefined;

/** With no positions to go by, lost leads take the values that make the matrix's map most likely under the prior. */
function likeliestWeights(soundColumns: Matrix, lostColumns: Matrix): Matrix {
  gridPrior ??= new CholeskyDecomposition(measuredCovariance(gridPlaces));
  const whitened = gridPrior.solve(lostColumns).transpose();
  const normal = whitened.mmul(lostColumns);
  // The ridge keeps the system solvable when the matrix gives a lost lead no weight.
  const ridge = Matrix.eye(normal.rows).mul(1e-9 * normal.trace() + 1e-100);
  const symmetric = Matrix.add(normal, normal.transpose()).div(2).add(ridge);
  return new CholeskyDecomposition(symmetric).solve(whitened.mmul(soundColumns)).neg();
}

/** The route through a transfer matrix. Faulty and absent leads are rebuilt from the others before it is applied. */
export function suppliedProjection(
  leadNames: string[],
  badLeads: string[],
  transfer: TransferMatrix,
  layout?: Layout,
): Result<Projection> {
  const names = transfer.leadNames.map((name) => spelling(name, leadNames, transfer.leadNames));
  if (names.length === 0 || transfer.weights.length !== gridSize * names.length) {
    return unavailable(`the transfer matrix must have ${gridSize} weights for each of its leads`);
  }
  if (!transfer.weights.every(Number.isFinite))
    return unavailable("the transfer matrix has a missing weight");
  const sound = names.filter((name) => leadNames.includes(name) && !badLeads.includes(name));
  const lost = names.filter((name) => !sound.includes(name));
  if (lost.length > mostRebuiltShare * names.length) {
    return unavailable(
      `${lost.length} of the transfer matrix's ${names.length} leads are faulty or not in the recording (${listSome(lost)}), which is too many to rebuild`,
    );
  }
  // A matrix may serve a layout that could not be placed by itself, such as one on the front alone.
  const placement = layout && placeOnGrid(layout);
  const placed = placement?.ok ? respelt(placement.electrodes, leadNames) : [];
  const placesOf = (leads: string[]): GridElectrode[] =>
    leads.flatMap((name) => placed.filter(({ lead }) => lead === name));
  const electrodes = placesOf(names);

  const matrix = Matrix.from1DArray(gridSize, names.length, transfer.weights);
  const columnsOf = (leads: string[]): Matrix =>
    matrix.subMatrixColumn(leads.map((name) => names.indexOf(name)));
  const weights = columnsOf(sound);
  if (lost.length > 0) {
    const rebuilding =
      electrodes.length === names.length
        ? estimateWeights(placesOf(sound), placesOf(lost))
        : likeliestWeights(weights, columnsOf(lost));
    weights.add(columnsOf(lost).mmul(rebuilding));
  }
  const absent = lost.filter((name) => !leadNames.includes(name));
  return {
    ok: true,
    pointSet: gridPointSet,
    method: "supplied",
    leadNames: sound,
    weights: Float64Array.from(weights.to1DArray()),
    ...(electrodes.length > 0 && { electrodes }),
    rebuiltLeads: lost,
    warnings:
      absent.length > 0
        ? [`The recording lacks these leads of the transfer matrix: ${listSome(absent)}.`]
        : [],
  };
}
