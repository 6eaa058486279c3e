import { unavailable, type Result, type Unavailable } from "../result.js";
import type { Recording } from "../signal/recording.js";
import { clearMaps, createEstimator, estimateWeights } from "./estimate.js";
import { gridPlaces, gridPointSet, gridSize, landmarkRows, surfaceDistanceMm } from "./grid.js";
import type { GridElectrode, Layout, Projection } from "./map-types.js";
import { isLandmark, placeOnGrid } from "./placement.js";
import { isStandardLead } from "./twelve-lead.js";
import { listSome, percent } from "../text.js";
import { leadsRead } from "./weights.js";

/** What a layout must cover for an estimate of the whole grid. */
const coverage = { electrodes: 12, rowSpan: 5, reachMm: 120, share: 0.85, warnBelowShare: 0.95 };

/** The recording's spelling of a name from a layout or a matrix, which may differ in case. */
export function spelling(name: string, leadNames: string[], listed: string[]): string {
  if (leadNames.includes(name)) return name;
  return (
    leadNames.find((lead) => lead.toLowerCase() === name.toLowerCase() && !listed.includes(lead)) ?? name
  );
}

export function respelt(electrodes: GridElectrode[], leadNames: string[]): GridElectrode[] {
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
  `${percent(1 - share)} of the grid is over ${coverage.reachMm} mm from any sound electrode`;

function tooLittle(cause: string): Unavailable {
  return unavailable(
    `${cause}, so too little of the torso is covered for a full map. Give a transfer matrix, or remove the layout to use the leads as they are`,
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
    const names = listSome(placed.map(({ lead }) => lead));
    return unavailable(`none of the recording's leads (${listSome(leadNames)}) is in the layout (${names})`);
  }
  const sound = electrodes.filter(({ lead }) => !badLeads.includes(lead));
  if (sound.length < coverage.electrodes) {
    return tooLittle(
      `${coverage.electrodes} sound electrodes are needed, but the recording has ${sound.length}`,
    );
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
    ["The recording lacks these electrodes of the layout", absent],
    ["These leads are left out of the maps, because the layout lacks them", unplaced],
    ["These electrodes are left out of the maps, because they lie off the torso", placement.offTorso],
  ];
  const warnings = lists.flatMap(([what, names]) =>
    names.length > 0 ? [`${what}: ${listSome(names)}.`] : [],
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

/** From the right of the sternum to behind the left side: where the heart is nearest to the skin. */
const precordialColumns = [2.5, 9.5];

/** In sound layouts of 24 electrodes, real and synthetic, one on the back was at most 1.06 times the strongest in front. */
const leastExcess = 1.1;

/** The electrode that departs most from the others over some maps, if it is clearly not over the heart. */
function strongestElsewhere(electrodes: GridElectrode[], maps: Float64Array[]): GridElectrode | undefined {
  const means = maps.map((map) => map.reduce((sum, value) => sum + value) / map.length);
  const sizes = electrodes.map((_, lead) => Math.hypot(...maps.map((map, at) => map[lead] - means[at])));
  const precordial = sizes.filter((_, lead) => {
    const { column } = electrodes[lead];
    return column >= precordialColumns[0] && column <= precordialColumns[1];
  });
  const largest = Math.max(...sizes);
  return largest > leastExcess * Math.max(...precordial) ? electrodes[sizes.indexOf(largest)] : undefined;
}

/** Refines the default estimate with the level at which a subject's own beat puts the heart. */
export function fitToBeat(projection: Projection, beat: Recording): Projection {
  const electrodes = soundElectrodes(projection);
  const estimator = estimators.get(projection) ?? createEstimator(electrodes, gridPlaces);
  estimators.set(projection, estimator);
  const maps = clearMaps(leadsRead(beat, projection));
  const fitted = estimator(maps);
  if (!fitted) return projection;
  const warnings = [...projection.warnings];
  const stray = strongestElsewhere(electrodes, maps);
  if (stray) {
    warnings.push(
      `The largest potentials are at ${stray.lead}, in column ${Math.round(stray.column)} and not over the heart. Check that lead, and that the layout's +x is the subject's left and +y the back.`,
    );
  } else if (Math.abs(fitted.heartRow - nominalHeartRow) > warnBeyondRows) {
    warnings.push(
      `The maps put the heart near row ${Math.round(fitted.heartRow)} of the grid, not ${nominalHeartRow}. Before comparing them with another layout's, check that +z is up and name a landmark in the layout.`,
    );
  }
  return { ...projection, ...fitted, warnings };
}
