import * as Plot from "@observablehq/plot";
import { chart, colourAt, dashAt, emptyChart, type ChartOptions, type LegendEntry } from "./chart.js";

export interface HistogramOptions extends ChartOptions {
  xLabel: string;
  /** Default "Count". */
  yLabel?: string;
  /** Values to mark with a line, such as an observed statistic. */
  marks?: readonly { value: number; label: string }[];
}

/** The distribution of the values that are present. */
export function histogram(values: ArrayLike<number | undefined>, options: HistogramOptions): HTMLElement {
  const { xLabel, yLabel = "Count", marks = [] } = options;
  const present = Array.from(values).filter(Number.isFinite);
  if (present.length === 0) return emptyChart();
  const thresholds = Math.min(40, Math.max(5, Math.ceil(Math.sqrt(present.length))));
  const draw = (width: number): Plot.PlotOptions => ({
    height: 230,
    marginTop: 28,
    marginLeft: 48,
    marginBottom: 42,
    x: { label: xLabel, labelAnchor: "center", labelArrow: false, ticks: Math.max(4, width / 90), inset: 6 },
    y: {
      label: yLabel,
      labelArrow: false,
      grid: true,
      ticks: 5,
      tickFormat: (count) => (count % 1 ? "" : count),
    },
    marks: [
      Plot.rectY(present, { ...Plot.binX({ y: "count" }, { thresholds }), fill: colourAt(0) }),
      Plot.ruleY([0]),
      marks.map(({ value }, index) =>
        Plot.ruleX([value], { strokeWidth: 2, strokeDasharray: dashAt(index) }),
      ),
    ],
  });
  const legend = marks.map(({ label }, index): LegendEntry => ({
    label,
    colour: "currentColor",
    shape: "line",
    dash: dashAt(index),
  }));
  return chart(draw, { description: `Histogram of ${xLabel}`, ...options }, legend);
}
