import { measureVIndex } from "../../src/core/indices/v-index/index.js";
import { sourceOf } from "../../src/core/signal/recording.js";

/** The whole way from a raw recording, in windows, as the analysis takes it. */
export function measure(recording, vIndex = {}, source = sourceOf(recording)) {
  return measureVIndex(source, { resamples: 199, ...vIndex });
}

export const sum = (values) => [...values].reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

export function covariance(a, b) {
  const [meanA, meanB] = [mean(a), mean(b)];
  return sum(a.map((value, i) => (value - meanA) * (b[i] - meanB))) / (a.length - 1);
}
