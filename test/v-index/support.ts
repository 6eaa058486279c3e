import { defaultSettings } from "../../src/core/cohort/settings.js";
import { measureVIndex } from "../../src/core/indices/v-index/index.js";
import { analyseBeats } from "../../src/core/signal/beats.js";
import { sourceOf } from "../../src/core/signal/recording.js";

/** The whole way from a raw recording, in windows, as the analysis takes it. */
export function measure(recording, vIndex = {}, source = sourceOf(recording)) {
  const settings = { ...defaultSettings, resamples: 199, vIndex: { ...defaultSettings.vIndex, ...vIndex } };
  const first = source.read(0, Math.min(source.sampleCount, settings.vIndex.windowS * source.rateHz));
  return measureVIndex(source, { recording: first, analysis: analyseBeats(first) }, settings);
}

export const sum = (values) => [...values].reduce((total, value) => total + value, 0);
export const mean = (values) => sum(values) / values.length;

export function covariance(a, b) {
  const [meanA, meanB] = [mean(a), mean(b)];
  return sum(a.map((value, i) => (value - meanA) * (b[i] - meanB))) / (a.length - 1);
}
