// What a recorder's high-pass filter does to real healthy people's results, and what inverting it restores.
//   npx tsx bench/high-pass.ts STUDY
import { median } from "simple-statistics";
import { openRecording } from "../loaders/formats/index.js";
import { readStudy } from "../loaders/study/study.js";
import { measureBeat, measureInput } from "../src/core/cohort/measure-beat.js";
import { measureVIndex } from "../src/core/indices/v-index/index.js";
import { chooseProjection } from "../src/core/maps/projection.js";
import { analyseBeats } from "../src/core/signal/beats.js";
import { invertHighPass } from "../src/core/signal/high-pass.js";
import { sourceOf, type Recording } from "../src/core/signal/recording.js";
import { fixed, percent } from "../src/core/text.js";
import { printTable } from "./marks/report.js";

/** A causal Butterworth high-pass of order 1 or of an even order, by the bilinear transform, at rest at the first value. */
function butterworth(samples: Float64Array, share: number, order: number): Float64Array {
  const k = Math.tan(Math.PI * share);
  const sections =
    order === 1
      ? [[1, -1, 0, 1 + k, k - 1, 0]]
      : Array.from({ length: order / 2 }, (_, i) => {
          const damping = 2 * k * Math.sin(((2 * i + 1) * Math.PI) / (2 * order));
          return [1, -2, 1, 1 + damping + k * k, 2 * (k * k - 1), 1 - damping + k * k];
        });
  return sections.reduce((input, [b0, b1, b2, a0, a1, a2]) => {
    let [x1, x2, y1, y2] = [input[0], input[0], 0, 0];
    return input.map((x) => {
      const y = (b0 * x + b1 * x1 + b2 * x2 - a1 * y1 - a2 * y2) / a0;
      x2 = x1;
      x1 = x;
      y2 = y1;
      return (y1 = y);
    });
  }, samples);
}

type Filter = (samples: Float64Array, share: number) => Float64Array;
const causal =
  (order: number): Filter =>
  (samples, share) =>
    butterworth(samples, share, order);
const zeroPhase: Filter = (samples, share) =>
  butterworth(butterworth(samples, share, 2).reverse(), share, 2).reverse();
const cases: [name: string, cutoffHz: number, Filter][] = [
  ["first order", 0.16, causal(1)],
  ["first order", 0.5, causal(1)],
  ["first order", 1, causal(1)],
  ["second order", 0.5, causal(2)],
  ["fourth order", 0.5, causal(4)],
  ["zero-phase", 0.5, zeroPhase],
];

/** The filtered recording is stored in steps of 5 µV with an offset, as a recorder would store it. */
function recorded(recording: Recording, cutoffHz: number, filter: Filter): Recording {
  const leads = recording.leads.map(({ name, samplesMv }) => ({
    name,
    samplesMv: filter(samplesMv, cutoffHz / recording.rateHz).map((mv) => Math.round(mv * 200) / 200 + 0.1),
  }));
  return { ...recording, leads };
}

function measure(recording: Recording) {
  const beat = analyseBeats(recording);
  if (!beat.ok || beat.marks.tOffsetMs === undefined) return;
  const badLeads = beat.leadFaults.map(({ lead }) => lead);
  const projection = chooseProjection({ leadNames: recording.leads.map(({ name }) => name), badLeads });
  if (!projection.ok) return;
  const marks = { ...beat.marks, tOffsetMs: beat.marks.tOffsetMs };
  const { integrals, acm } = measureBeat(measureInput(beat.representative, marks, projection, badLeads));
  const { summary } = measureVIndex(sourceOf(recording), {
    resamples: 9,
    first: { recording, analysis: beat },
  });
  return {
    stt: integrals.stt,
    type: acm.ok ? acm.type : undefined,
    vIndexMs: summary.ok ? summary.vIndexMs : NaN,
  };
}

const controls: Recording[] = [];
for (const location of process.argv.slice(2)) {
  for (const { recording, isControl, covariates } of (await readStudy(location)).subjects) {
    if (!recording || !isControl || (covariates.group ?? "control") !== "control") continue;
    const file = openRecording(recording.path);
    controls.push(file.read(0, file.sampleCount));
  }
}
const truths = controls.map(measure);

function score(results: ReturnType<typeof measure>[]): string[] {
  const pairs = results.flatMap((found, at) => (found && truths[at] ? [{ found, truth: truths[at] }] : []));
  const errors = pairs.map(
    ({ found, truth }) =>
      Math.hypot(...found.stt.map((value, i) => value - truth.stt[i])) / Math.hypot(...truth.stt),
  );
  const ratios = pairs.map(({ found, truth }) => found.vIndexMs / truth.vIndexMs).filter(Number.isFinite);
  return [
    percent(median(errors), 1),
    `${pairs.filter(({ found, truth }) => found.type === truth.type).length} of ${pairs.length}`,
    ratios.length > 0 ? `${fixed(median(ratios), 2)} (${ratios.length})` : "",
  ];
}

const scores = ["error of the ST-T map", "same ACM type", "V-index ratio (n)"];
printTable(
  `${controls.length} controls`,
  ["filter", ...scores, ...scores.map((name) => `${name}, inverted`)],
  cases.map(([name, cutoffHz, filter]) => {
    const both = controls.map((control) => {
      const filtered = recorded(control, cutoffHz, filter);
      return [measure(filtered), measure(invertHighPass(filtered, cutoffHz))];
    });
    return [`${cutoffHz} Hz, ${name}`, ...[0, 1].flatMap((at) => score(both.map((results) => results[at])))];
  }),
);
