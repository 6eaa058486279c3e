export type { ChartOptions } from "./chart.js";
export { groupPlot, type GroupPlotOptions, type ValueGroup } from "./group-plot.js";
export { histogram, type HistogramOptions } from "./histogram.js";
export { intervalPlot, type IntervalPlotOptions, type IntervalRow } from "./interval-plot.js";
export {
  regressionPlot,
  type Curve,
  type RegressionPlotOptions,
  type ScatterPoint,
} from "./regression-plot.js";
