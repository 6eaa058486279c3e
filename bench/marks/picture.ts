// Draws docs/pictures/marks.svg from the synthetic demo: npx tsx bench/marks/picture.ts
import { writeFileSync } from "node:fs";
import { line, scaleLinear } from "d3";
import { packagePath } from "../../loaders/package-paths.js";
import { markNames } from "../../src/components/subject/traces.js";
import { markKeys } from "../../src/core/signal/manual-marks.js";
import { type Marks, timeOfSample } from "../../src/core/signal/recording.js";
import { readDemo } from "./references.js";
import { analysisOf } from "./report.js";

const [width, left, right, panelHeight] = [760, 64, 744, 190];
const { id, recording, reference } = readDemo()[1];
const analysis = analysisOf(recording);
if (!analysis) throw new Error(`${id} was refused.`);
const { representative: beat } = analysis;
const marks = analysis.marks as Marks;
const truth = reference.find(({ timeMs }) => timeMs > marks.qrsOnsetMs) as Marks;
const timesMs = Array.from(beat.leads[0].samplesMv, (_, i) => timeOfSample(beat, i) - marks.qrsOnsetMs);
const x = scaleLinear([timesMs[0], timesMs[timesMs.length - 1]], [left, right]);
const at = (timeMs = NaN) => x(timeMs - marks.qrsOnsetMs).toFixed(1);

function text(content: string, atX: number | string, atY: number, anchor = "middle", fill = "#222"): string {
  return `<text x="${atX}" y="${atY}" text-anchor="${anchor}" fill="${fill}">${content}</text>`;
}

function panel(top: number, limitMv: number): string[] {
  const y = scaleLinear([-limitMv, limitMv], [panelHeight, 0]);
  const trace = line<number>((_, i) => x(timesMs[i]), y).digits(1);
  return [
    `<svg y="${top}" width="${width}" height="${panelHeight}" fill="none" stroke="#3b5b8c" stroke-width="0.7">`,
    ...beat.leads.map(({ samplesMv }) => `<path d="${trace(samplesMv)}"/>`),
    "</svg>",
    text(`${limitMv} mV`, left - 6, top + 10, "end"),
    text("0", left - 6, top + panelHeight / 2 + 4, "end"),
  ];
}

const bottom = 70 + 2 * panelHeight;
const peakMv = Math.max(...beat.leads.map(({ samplesMv }) => Math.max(...samplesMv.map(Math.abs))));
const parts = [
  `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${width} ${bottom + 44}" font-family="sans-serif" font-size="13">`,
  `<rect width="100%" height="100%" fill="#fff"/>`,
  text(`Synthetic demo, ${id}. Red: the detected marks. Dashed: the model's own times.`, left, 18, "start"),
  ...panel(52, Math.ceil(2 * peakMv) / 2),
  ...panel(bottom - panelHeight, 0.2),
  ...markKeys.flatMap((key) => [
    `<path d="M${at(truth[key])} 48V${bottom}" stroke="#222" stroke-dasharray="4 4"/>`,
    `<path d="M${at(marks[key])} 48V${bottom}" stroke="#c0261d"/>`,
    text(markNames[key], at(marks[key]), 42, key === "qrsOnsetMs" ? "end" : "start", "#c0261d"),
  ]),
  ...x.ticks(8).map((timeMs) => text(String(timeMs), x(timeMs).toFixed(1), bottom + 18)),
  text("Time from the QRS onset (ms)", (left + right) / 2, bottom + 37),
  "</svg>",
];
writeFileSync(packagePath("docs", "pictures", "marks.svg"), `${parts.join("\n")}\n`);
