// The tables of docs/measures.md and docs/acm.md: npx tsx bench/measures.ts FOLDER
import { join } from "node:path";
import { mean, median, sampleCorrelation, sampleStandardDeviation } from "simple-statistics";
import { analyseStudy, readRecording } from "../loaders/node-library.js";
import { readStudy } from "../loaders/study/study.js";
import { measureBeat, measureInput } from "../src/core/cohort/measure-beat.js";
import { acmType, outlineLength, outlineThresholds } from "../src/core/indices/acm-cells.js";
import { markShifts } from "../src/core/indices/acm.js";
import { chooseProjection } from "../src/core/maps/projection.js";
import { beatValues, subjectValues } from "../src/core/measures/evaluate.js";
import { analyseBeats } from "../src/core/signal/beats.js";
import { sampleCountOf, sourceOf, type Recording } from "../src/core/signal/recording.js";

type Values = Record<string, string | number>;

const data = process.argv[2];
const share = (hits: boolean[]): string =>
  `${((100 * hits.filter(Boolean).length) / hits.length).toFixed(1)}% of ${hits.length}`;

/** A recording's values, once for each list of leads to leave out, all with the same marks. */
function measure(recording: Recording, ...leftOut: string[][]): Values[] {
  const beat = analyseBeats(recording);
  if (!beat.ok || beat.marks.tOffsetMs === undefined) return [];
  const marks = { ...beat.marks, tOffsetMs: beat.marks.tOffsetMs };
  const badLeads = beat.leadFaults.map(({ lead }) => lead);
  const leadNames = recording.leads.map(({ name }) => name);
  const projection = chooseProjection({ leadNames, badLeads, beat: beat.representative });
  if (!projection.ok) return [];
  return leftOut.map((names) => {
    const input = measureInput(beat.representative, marks, projection, [...badLeads, ...names]);
    return subjectValues({ ...measureBeat(input), ...beatValues(input) }).values;
  });
}

const ptb: Recording[] = [];
for (const name of ["ptb", "ptb-more"]) {
  for (const { recording } of (await readStudy(join(data, name))).subjects)
    if (recording) ptb.push(await readRecording(recording.path));
}

const pairs = ptb
  .map((recording) => measure(recording, [], ["VX", "VY", "VZ"]))
  .filter(([frank]) => frank?.vcg_source === "measured");
console.log(`Kors less Frank, in ${pairs.length} of ${ptb.length} PTB recordings`);
for (const column of [
  "qrst_angle_deg",
  "svg_mv_ms",
  "svg_azimuth_deg",
  "svg_elevation_deg",
  "sai_qrst_mv_ms",
]) {
  const frank = pairs.map(([values]) => Number(values[column]));
  const differences = pairs.map(([, kors], at) => {
    const difference = Number(kors[column]) - frank[at];
    return column === "svg_azimuth_deg" ? ((difference + 540) % 360) - 180 : difference;
  });
  const sizes = differences.map(Math.abs);
  const r = sampleCorrelation(
    frank,
    frank.map((value, at) => value + differences[at]),
  );
  const figures = [
    mean(frank),
    mean(differences),
    sampleStandardDeviation(differences),
    median(sizes),
    Math.max(...sizes),
  ];
  const [level, bias, sd, typical, largest] = figures.map((figure) => figure.toFixed(1));
  console.log(
    `  ${column}: Frank ${level}; ${bias} ± ${sd}; median size ${typical}, largest ${largest}; r ${column === "svg_azimuth_deg" ? "–" : r.toFixed(2)}`,
  );
}

const windowPairs = ptb.flatMap((recording) => {
  const length = 10 * recording.rateHz;
  const windows = Array.from({ length: Math.floor(sampleCountOf(recording) / length) }, (_, at) =>
    measure(sourceOf(recording).read(at * length, (at + 1) * length), []),
  ).flat();
  return windows.flatMap((first, at) => windows.slice(at + 1).map((second) => [first, second]));
});
console.log("Pairs of 10-second windows of one PTB recording");
const pairsWith = (column: string): Values[][] =>
  windowPairs.filter((pair) => pair.every((values) => column in values));
for (const column of ["acm_type", "acm_core_type"])
  console.log(`  ${column} agrees in ${share(pairsWith(column).map(([a, b]) => a[column] === b[column]))}`);
for (const column of ["j_tpeak_ms", "tpeak_tend_ms", "qrst_angle_deg", "svg_mv_ms", "t_pca_ratio"]) {
  const sizes = pairsWith(column).map(([a, b]) => Math.abs(Number(a[column]) - Number(b[column])));
  console.log(`  ${column} differs by a median of ${median(sizes).toPrecision(2)} (${sizes.length} pairs)`);
}

const { cohort } = await analyseStudy(join(data, "chapman"), { cache: false });
const normals = cohort?.subjects.filter(({ isControl }) => isControl) ?? [];
console.log("Chapman normals whose type holds under all eight movements of the marks by 10 ms");
for (const key of ["acm", "coreAcm"] as const) {
  const holds = normals.map(({ [key]: acm }) => {
    if (!acm?.ok) return false;
    return markShifts.every((_, shift) => {
      const [, minR, ...areas] = acm.shifted.subarray(shift * outlineLength, (shift + 1) * outlineLength);
      return !Number.isNaN(minR) && acmType(minR, areas[outlineThresholds.indexOf(0.9)]) === acm.type;
    });
  });
  console.log(`  ${key}: ${share(holds)}`);
}
