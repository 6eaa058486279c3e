import * as Plot from "@observablehq/plot";
import { chart, colourAt, type LegendEntry } from "../charts/chart.js";

export const vIndexLabel = "V-index (ms)";

/** Axes and margins that the charts of this page share. */
export function frame(width: number, xLabel: string, yLabel: string, height = 260): Plot.PlotOptions {
  return {
    height,
    marginTop: 28,
    marginLeft: 48,
    marginBottom: 42,
    inset: 6,
    x: { label: xLabel, labelAnchor: "center", labelArrow: false, ticks: Math.max(4, width / 90) },
    y: { label: yLabel, labelArrow: false, grid: true, nice: true, ticks: 6 },
  };
}

export interface LeadSeries {
  label: string;
  valuesMs: (number | undefined)[];
  meanMs: number;
}

/** The index of each lead, with a line at the mean over leads. The first series is dots, a second rings. */
export function leadPlot(leadNames: string[], series: LeadSeries[]): HTMLElement {
  function draw(width: number): Plot.PlotOptions {
    const stride = Math.ceil((26 * leadNames.length) / (width - 60));
    const ticks = leadNames.filter((_, lead) => lead % stride === 0);
    const base = frame(width, "Lead", vIndexLabel);
    return {
      ...base,
      x: { ...base.x, type: "point", domain: leadNames, ticks },
      y: { ...base.y, zero: true },
      marks: series.map(({ valuesMs, meanMs }, index) => [
        Plot.ruleY([meanMs], { stroke: colourAt(index), strokeDasharray: index ? "6 4" : undefined }),
        Plot.dot(valuesMs, {
          x: leadNames,
          y: valuesMs,
          r: 4,
          [index ? "stroke" : "fill"]: colourAt(index),
        }),
      ]),
    };
  }
  const legend = series.map(({ label }, index): LegendEntry => ({
    label,
    colour: colourAt(index),
    shape: index ? "ring" : "dot",
  }));
  return chart(draw, { description: "The V-index of each lead" }, series.length > 1 ? legend : []);
}
