/**
 * How well 24 electrodes recover the maps of dense recordings:
 * `npx tsx bench/reconstruction.ts STUDY`.
 */
import { fileURLToPath } from "node:url";
import { median, min, sampleCorrelation } from "simple-statistics";
import { planSubjects } from "../loaders/analysis/recordings.js";
import { readLayout } from "../loaders/formats/index.js";
import { denseBeat, type DenseBeat } from "../loaders/learn/dense-beats.js";
import { readStudy } from "../loaders/study/study.js";
import { clearMaps, createEstimator, estimateWeights } from "../src/core/maps/estimate.js";
import { surfaceDistanceMm, type GridPlace } from "../src/core/maps/grid.js";
import { integralMaps, mapAt } from "../src/core/maps/integrals.js";
import { learnLeadSystem, trainingSubject } from "../src/core/maps/learning.js";
import type { GridElectrode, SpatialElectrode } from "../src/core/maps/map-types.js";
import { mapMeasures } from "../src/core/maps/measures.js";
import { chooseProjection, type ProjectionOptions } from "../src/core/maps/projection.js";
import { soundElectrodes } from "../src/core/maps/torso.js";
import type { Lead } from "../src/core/signal/recording.js";
import { wellSpread } from "./well-spread.js";

const siteCount = 24;
const intervals = ["qrs", "stt", "qrst"] as const;

/** A different electrode for each site, as near as the recording has one. */
function nearestTo(sites: GridPlace[], electrodes: GridElectrode[]): GridElectrode[] {
  const free = [...electrodes];
  return sites.map((site) => {
    const distances = free.map((electrode) => surfaceDistanceMm(site, electrode));
    return free.splice(distances.indexOf(min(distances)), 1)[0];
  });
}

function correlations({ beat, marks, projection }: DenseBeat, limited: ProjectionOptions): number[] {
  const few = chooseProjection({ ...limited, beat });
  if (!few.ok) throw new Error(few.reason);
  const [estimated, whole] = [few, projection].map((each) => integralMaps(beat, marks, each));
  return intervals.map((interval) => sampleCorrelation([...estimated[interval]], [...whole[interval]]));
}

/** Gives the weights from the electrodes that are seen to the hidden ones, row after row. */
type Method = (seen: GridPlace[], hidden: GridPlace[], seenLeads: Lead[]) => ArrayLike<number>;

const kriging: Method = (seen, hidden, seenLeads) =>
  createEstimator(seen, hidden)(clearMaps(seenLeads))?.weights ?? [];

function inverseDistanceWeights(seen: GridPlace[], hidden: GridPlace[]): number[] {
  return hidden.flatMap((target) => {
    const weights = seen.map((electrode) => surfaceDistanceMm(target, electrode) ** -2);
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.map((weight) => weight / total);
  });
}

/** The relative RMS error at the electrodes left out: of the three integrals, then of all samples of the QT interval. */
function hiddenErrors(dense: DenseBeat, names: string[], method: Method): number[] {
  const { beat, marks } = dense;
  const seen = soundElectrodes(dense.projection).filter(({ lead }) => names.includes(lead));
  const hidden = soundElectrodes(dense.projection).filter(({ lead }) => !names.includes(lead));
  const [seenAt, hiddenAt] = [seen, hidden].map((electrodes) =>
    electrodes.map(({ lead }) => beat.leads.findIndex(({ name }) => name === lead)),
  );
  const weights = method(
    seen,
    hidden,
    seenAt.map((lead) => beat.leads[lead]),
  );
  function relativeError(maps: Float64Array[]): number {
    let [wrong, whole] = [0, 0];
    for (const map of maps) {
      hiddenAt.forEach((lead, row) => {
        wrong +=
          (seenAt.reduce((sum, other, column) => sum + weights[row * seen.length + column] * map[other], 0) -
            map[lead]) **
          2;
        whole += map[lead] ** 2;
      });
    }
    return Math.sqrt(wrong / whole);
  }
  const integrals = integralMaps(beat, marks);
  const length = Math.floor(marks.tOffsetMs - marks.qrsOnsetMs);
  const instants = Array.from({ length }, (_, step) => mapAt(beat, marks.qrsOnsetMs + step));
  return [...intervals.map((interval) => relativeError([integrals[interval]])), relativeError(instants)];
}

const namesOf = (layout: { lead: string }[]): string[] => layout.map(({ lead }) => lead);

function print(label: string, runs: number[][], summary: (values: number[]) => number = median): void {
  const cells = runs[0].map((_, column) => summary(runs.map((run) => run[column])).toFixed(3));
  console.log(`  ${label.padEnd(58)}${cells.join("  ")}`);
}

if (!process.argv[2]) throw new Error("Name a study of dense recordings with x, y, z layouts.");
const study = await readStudy(process.argv[2]);
const beats = (await planSubjects(study)).map((plan) => {
  const dense = denseBeat(plan);
  if (typeof dense === "string") throw new Error(dense);
  return dense;
});
const shippedPath = fileURLToPath(new URL("../data/layouts/torso-24.csv", import.meta.url));
const shipped = (await readLayout(shippedPath, { displayName: "torso-24.csv" })) as GridElectrode[];

console.log(`${"".padEnd(60)}QRS    ST-T   QRST   samples`);
beats.forEach((dense, row) => {
  const { beat, marks, projection } = dense;
  const { maximum, extrema } = mapMeasures(integralMaps(beat, marks, projection).qrst, projection.pointSet);
  console.log(
    `${study.subjects[row].id}: ${projection.leadNames.length} electrodes; QRST maximum at row ${maximum.row}, column ${maximum.column}; ${extrema} extrema; heart at row ${projection.heartRow?.toFixed(1)}`,
  );
  // Every electrode starts one subset, so that no lucky choice stands for all.
  const layout = (dense.layout as SpatialElectrode[]).filter(({ lead }) =>
    projection.leadNames.includes(lead),
  );
  const subsets = layout.map((first) => wellSpread(layout, first, siteCount));
  const alone = subsets.map((subset) => correlations(dense, { leadNames: namesOf(subset), layout: subset }));
  const within = subsets.map((subset) => correlations(dense, { leadNames: namesOf(subset), layout }));
  print("r, well spread, a layout of the 24 alone, median", alone);
  print("  worst", alone, min);
  print(
    "  share of subsets at 0.95 or more",
    alone,
    (values) => values.filter((r) => r >= 0.95).length / values.length,
  );
  print("r, well spread, placed by the whole layout, median", within);
  print("  worst", within, min);
  const [hidden, simple] = [kriging, inverseDistanceWeights].map((method) =>
    subsets.map((subset) => hiddenErrors(dense, namesOf(subset), method)),
  );
  print("hidden-electrode error, well spread, median", hidden);
  print("  worst", hidden, (values) => Math.max(...values));
  print("  inverse-distance weighting, median", simple);

  const rebuilt: Method = (seen, lost) => estimateWeights(seen, lost, projection.heartRow).to1DArray();
  const eachLost = layout.map((_, lost) => hiddenErrors(dense, namesOf(layout.toSpliced(lost, 1)), rebuilt));
  print("error of one electrode rebuilt from all others, median", eachLost);

  const near = nearestTo(shipped, soundElectrodes(dense.projection));
  const leadNames = namesOf(near);
  print("r, electrodes nearest to torso-24.csv", [correlations(dense, { leadNames, layout })]);
  print("  hidden-electrode error", [hiddenErrors(dense, leadNames, kriging)]);
  const others = beats
    .toSpliced(row, 1)
    .map((other) => trainingSubject(other.beat, other.marks, other.projection, near));
  const { transfer } = learnLeadSystem(others, near);
  print("  r with a matrix learned from the other recordings", [
    correlations(dense, { leadNames, transfer }),
  ]);
});
