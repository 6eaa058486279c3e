import { CholeskyDecomposition, Matrix } from "ml-matrix";
import { unavailable, type Result, type Unavailable } from "../result.js";
import type { Recording } from "../signal/recording.js";
import { clearMaps, createEstimator, estimateWeights } from "./estimate.js";
import { gridPlaces, gridPointSet, gridSize, landmarkRows, surfaceDistanceMm } from "./grid.js";
import type { GridElectrode, Layout, Projection, TransferMatrix } from "./map-types.js";
import { isLandmark, placeOnGrid } from "./placement.js";
import { measuredCovariance } from "./prior.js";
import { isStandardLead } from "./twelve-lead.js";
import { leadsRead, listLeads } from "./weights.js";

/** What a layout must cover for an estimate of the whole grid. */
const coverage = { electrodes: 12, rowSpan: 5, reachMm: 120, share: 0.85, warnBelowShare: 0.95 };

/** The largest share of a transfer matrix's leads that may be rebuilt. */
const mostRebuiltShare = 0.25;

/** The recording's spelling of a name from a layout or a matrix, which may differ in case. */
function spelling(name: string, leadNames: string[], listed: string[]): string {
  if (leadNames.includes(name)) return name;
  return (
    leadNames.find((lead) => lead.toLowerCase() === name.toLowerCase() && !listed.includes(lead)) ?? name
  );
}

function respelt(electrodes: GridElectrode[], leadNames: string[]): GridElectrode[] {
  const listed = electrodes.map(({ lead }) => lead);
  return electrodes.map((electrode) => ({ ...electrode, lead: spelling(electrode.lead, leadNames, listed) }));
}

/** The share of the grid that has an electrode within reach. */
function coveredShare(electrodes: GridElectrode[]): number {
  const covered = gridPlaces.filter((place) =>
    electrodes.some((electrode) => surfaceDistanceMm(place, electrode) <= coverage.reachMm),
  );
  return covered.length / gridSize;
}

const describeGap = (share: number): string =>
  `${Math.round(100 * (1 - share))}% of the grid is over ${coverage.reachMm} mm from any sound electrode`;

function tooLittle(cause: string): Unavailable {
  return unavailable(
    `${cause}, too little of the torso for a full map; give a transfer matrix, or no layout to use the leads as they are`,
  );
}

/** The default route: an estimate from the electrodes' places alone. Faulty electrodes are left out of it. */
export function estimatedProjection(
  leadNames: string[],
  badLeads: string[],
  layout: Layout,
): Result<Projection> {
  const placement = placeOnGrid(layout);
  if (!placement.ok) return placement;
  const placed = respelt(placement.electrodes, leadNames);
  const electrodes = placed.filter(({ lead }) => leadNames.includes(lead));
  if (electrodes.length === 0) {
    const names = listLeads(placed.map(({ lead }) => lead));
    return unavailable(`none of the recording's leads (${listLeads(leadNames)}) is in the layout (${names})`);
  }
  const sound = electrodes.filter(({ lead }) => !badLeads.includes(lead));
  if (sound.length < coverage.electrodes) {
    return tooLittle(`sound electrodes number ${sound.length} where ${coverage.electrodes} are needed`);
  }
  const rows = sound.map(({ row }) => row);
  if (Math.max(...rows) - Math.min(...rows) < coverage.rowSpan) {
    return tooLittle(`the sound electrodes span fewer than ${coverage.rowSpan + 1} rows`);
  }
  const share = coveredShare(sound);
  if (share < coverage.share) return tooLittle(describeGap(share));

  const absent = placed
    .map(({ lead }) => lead)
    .filter((lead) => !leadNames.includes(lead) && !isLandmark(lead));
  const unplaced = leadNames.filter(
    (name) =>
      !isStandardLead(name) &&
      !placement.offTorso.includes(name) &&
      !placed.some(({ lead }) => lead === name),
  );
  const lists: [string, string[]][] = [
    ["Electrodes of the layout that the recording lacks", absent],
    ["Leads left out of the maps because the layout lacks them", unplaced],
    ["Electrodes left out of the maps because they lie off the torso", placement.offTorso],
  ];
  const warnings = lists.flatMap(([what, names]) =>
    names.length > 0 ? [`${what}: ${listLeads(names)}.`] : [],
  );
  if (share < coverage.warnBelowShare)
    warnings.push(`${describeGap(share)}, so the maps are uncertain there.`);
  return {
    ok: true,
    pointSet: gridPointSet,
    method: "estimated",
    leadNames: sound.map(({ lead }) => lead),
    weights: Float64Array.from(estimateWeights(sound, gridPlaces).to1DArray()),
    electrodes,
    rebuiltLeads: electrodes.map(({ lead }) => lead).filter((lead) => badLeads.includes(lead)),
    warnings,
  };
}

/** The places of the leads that a projection reads, in its order. */
export function soundElectrodes({ leadNames, electrodes = [] }: Projection): GridElectrode[] {
  return leadNames.flatMap((name) => electrodes.find(({ lead }) => lead === name) ?? []);
}

const estimators = new WeakMap<Projection, ReturnType<typeof createEstimator>>();
const nominalHeartRow = (landmarkRows.fourthIntercostal + landmarkRows.fifthIntercostal) / 2;
const warnBeyondRows = 1.5;

/** Refines the default estimate with the level at which a subject's own beat puts the heart. */
export function fitToBeat(projection: Projection, beat: Recording): Projection {
  const estimator = estimators.get(projection) ?? createEstimator(soundElectrodes(projection), gridPlaces);
  estimators.set(projection, estimator);
  const fitted = estimator(clearMaps(leadsRead(beat, projection)));
  if (!fitted) return projection;
  const warnings = [...projection.warnings];
  if (Math.abs(fitted.heartRow - nominalHeartRow) > warnBeyondRows) {
    warnings.push(
      `The maps put the heart near row ${Math.round(fitted.heartRow)} of the grid, not ${nominalHeartRow}. Before comparing them with another layout's, check that +z is up and name a landmark in the layout.`,
    );
  }
  return { ...projection, ...fitted, warnings };
}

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
      `${lost.length} of the transfer matrix's ${names.length} leads are faulty or not in the recording (${listLeads(lost)}), too many to rebuild`,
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
        ? [`Leads of the transfer matrix that the recording lacks: ${listLeads(absent)}.`]
        : [],
  };
}
