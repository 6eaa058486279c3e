import * as Plot from "@observablehq/plot";
import { deviation } from "d3";
import type { BeatChoice, VIndexDetail, VIndexLead } from "../../core/indices/v-index/index.js";
import { chart, colourAt, type LegendEntry } from "../charts/chart.js";
import { frame, vIndexLabel } from "./lead-plot.js";

const choiceColours: Record<BeatChoice, string> = {
  chosen: colourAt(0),
  "RR not stationary": colourAt(7),
  "ectopic or beside one": colourAt(1),
  "noisy or cut off": colourAt(3),
};

export function rhythmPlot({ beats, medianRrMs }: VIndexDetail, toleranceMs: number): HTMLElement {
  const kinds = (Object.keys(choiceColours) as BeatChoice[]).filter((kind) =>
    beats.some(({ choice }) => choice === kind),
  );
  const band =
    medianRrMs === undefined ? [] : [{ low: medianRrMs - toleranceMs, high: medianRrMs + toleranceMs }];
  const draw = (width: number): Plot.PlotOptions => ({
    ...frame(width, "Time (s)", "RR interval before the beat (ms)"),
    marks: [
      Plot.rect(band, { y1: "low", y2: "high", fillOpacity: 0.1 }),
      Plot.line(beats, { x: "timeS", y: "rrMs", strokeOpacity: 0.25, strokeWidth: 1 }),
      kinds.map((kind) =>
        Plot.dot(
          beats.filter(({ choice }) => choice === kind),
          { x: "timeS", y: "rrMs", r: 3, [kind === "chosen" ? "fill" : "stroke"]: choiceColours[kind] },
        ),
      ),
    ],
  });
  const legend = kinds.map((kind): LegendEntry => ({
    label: kind,
    colour: choiceColours[kind],
    shape: kind === "chosen" ? "dot" : "ring",
  }));
  legend.push({ label: `median ± ${toleranceMs} ms`, colour: "currentColor", shape: "area" });
  return chart(draw, { description: "The RR series with the chosen beats" }, legend);
}

export function wavePlot({ waveTimesMs, leads }: VIndexDetail, shown: VIndexLead): HTMLElement {
  const line = (y: Float32Array, style: Plot.LineOptions): Plot.Line =>
    Plot.line(y, { x: waveTimesMs, y, ...style });
  const faint = { stroke: "currentColor", strokeOpacity: 0.25, strokeWidth: 1 };
  const draw = (width: number): Plot.PlotOptions => ({
    ...frame(width, "Time from QRS onset (ms)", "Potential (mV)", 300),
    marks: [
      leads.map(({ meanMv, fittedMv }) => [
        line(meanMv, faint),
        line(fittedMv, { ...faint, strokeDasharray: "3 3" }),
      ]),
      line(shown.meanMv, { stroke: colourAt(0), strokeWidth: 2.5 }),
      line(shown.fittedMv, { stroke: colourAt(1), strokeWidth: 2.5, strokeDasharray: "6 4" }),
    ],
  });
  return chart(
    draw,
    { description: `The mean T wave of each lead and its fit, with ${shown.name} highlighted` },
    [
      { label: `mean T wave, ${shown.name}`, colour: colourAt(0), shape: "line" },
      { label: "fit", colour: colourAt(1), shape: "line", dash: "6 4" },
    ],
  );
}

export function factorPlot({ name, w1, w2 }: VIndexLead): HTMLElement {
  const [sd1 = 0, sd2 = 0] = [deviation(w1), deviation(w2)];
  const draw = (width: number): Plot.PlotOptions => ({
    ...frame(width, "w₁ minus its mean (mV·ms)", "w₂ minus its mean (mV·ms²)", 300),
    marks: [
      Plot.rect([0], { x1: -sd1, x2: sd1, y1: -sd2, y2: sd2, fillOpacity: 0.1 }),
      Plot.dot(w1, { x: w1, y: w2, r: 3, fill: colourAt(0), fillOpacity: 0.75 }),
    ],
  });
  return chart(draw, { description: `w2 against w1 for each chosen beat in lead ${name}` }, [
    { label: `a beat in ${name}`, colour: colourAt(0), shape: "dot" },
    { label: "± 1 SD", colour: "currentColor", shape: "area" },
  ]);
}

export function courseOverTimePlot({ windows }: VIndexDetail): HTMLElement {
  const endS = windows[windows.length - 1].toS;
  const [unit, perUnitS] = endS > 3 * 3600 ? ["h", 3600] : ["min", 60];
  const x = windows.map(({ fromS, toS }) => (fromS + toS) / 2 / perUnitS);
  const hasNone = windows.map(({ vIndexMs }) => vIndexMs === undefined);
  function draw(width: number): Plot.PlotOptions {
    const base = frame(width, `Time (${unit})`, vIndexLabel);
    return {
      ...base,
      x: { ...base.x, domain: [windows[0].fromS / perUnitS, endS / perUnitS] },
      y: { ...base.y, zero: true },
      marks: [
        Plot.ruleX(windows, { x, y1: "lowMs", y2: "highMs", stroke: colourAt(0), strokeOpacity: 0.5 }),
        Plot.dot(windows, {
          x,
          y: "vIndexMs",
          fill: colourAt(0),
          r: windows.length > 50 ? 2 : 4,
          title: ({ beats }) => `${beats} beats`,
        }),
        Plot.dot(windows, {
          x,
          filter: hasNone,
          frameAnchor: "bottom",
          stroke: colourAt(7),
          title: "reason",
        }),
      ],
    };
  }
  const legend: LegendEntry[] = [
    { label: "a window, with its 95% interval", colour: colourAt(0), shape: "dot" },
  ];
  if (hasNone.includes(true)) legend.push({ label: "no value", colour: colourAt(7), shape: "ring" });
  return chart(draw, { description: "The V-index over time" }, legend);
}
