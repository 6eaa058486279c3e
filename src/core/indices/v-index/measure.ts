import { median, sum } from "simple-statistics";
import { type AnalysisSettings, defaultSettings } from "../../settings.js";
import { createRandom, type Random } from "../../random.js";
import { type Result, unavailable } from "../../result.js";
import type { BeatAnalysis } from "../../signal/beat-types.js";
import { analyseBeats } from "../../signal/beats.js";
import type { Recording, RecordingSource } from "../../signal/recording.js";
import { percentileInterval, resampleVIndex } from "./estimate.js";
import type { VIndexDetail, VIndexSummary, VIndexWindow } from "./v-index-types.js";
import { measureWindow, type WindowDrawing, type WindowOutcome } from "./window.js";

/** The defaults are those of the study file's `analysis` and `analysis.v_index`. */
export interface RecordingVIndexOptions extends Partial<
  AnalysisSettings["vIndex"] & Pick<AnalysisSettings, "seed" | "resamples" | "baseline">
> {
  badLeads?: string[];
  /** The first window, if it has been read and analysed already. */
  first?: { recording: Recording; analysis: Result<BeatAnalysis> };
}

/** What is kept of a window once its samples are gone. */
interface MeasuredWindow {
  row: VIndexWindow;
  drawing?: WindowDrawing;
  summary?: VIndexSummary;
  resamplesMs?: Float64Array;
}

function medianOfPresent(values: (number | undefined)[]): number | undefined {
  const present = values.filter((value) => value !== undefined);
  return present.length > 0 ? median(present) : undefined;
}

function condense(
  { startMs, rateHz, leads }: Recording,
  { estimate, beats, drawing }: WindowOutcome,
  resamples: number,
  random: Random,
): MeasuredWindow {
  const span = { fromS: startMs / 1000, toS: startMs / 1000 + leads[0].samplesMv.length / rateHz, beats };
  if (!estimate.ok) return { row: { ...span, reason: estimate.reason }, drawing };
  const resamplesMs = resampleVIndex(estimate, resamples, random);
  const value = { vIndexMs: estimate.vIndexMs, ...percentileInterval(resamplesMs) };
  const summary = {
    ...value,
    beats,
    leads: estimate.leads.filter(({ vIndexMs }) => vIndexMs !== undefined).length,
    windows: 1,
    halves: estimate.halves,
    noiseShare: medianOfPresent(estimate.leads.map(({ noiseShare }) => noiseShare)),
    rankRatio: estimate.factors.rankRatio,
    misfit: estimate.factors.misfit,
    caution: estimate.caution,
    unconverged: estimate.factors.unconverged,
  };
  return { row: { ...span, ...value }, drawing, summary, resamplesMs };
}

/** The median over windows. Its interval resamples the windows, and the beats within each. */
function combine(windows: MeasuredWindow[], resamples: number, random: Random): Result<VIndexSummary> {
  const summaries = windows.flatMap(({ summary }) => summary ?? []);
  if (summaries.length === 1) return { ok: true, ...summaries[0] };
  if (summaries.length === 0) {
    const reason = windows[0].row.reason ?? "";
    return unavailable(
      windows.length === 1 ? reason : `no window has a value, and in the first one ${reason}`,
    );
  }
  const pools = windows.map(({ resamplesMs }) => resamplesMs).filter((pool) => pool !== undefined);
  const draw = (): number => {
    const pool = pools[random.integer(pools.length)];
    return pool[random.integer(pool.length)];
  };
  const halves = summaries.flatMap((summary) => summary.halves ?? []);
  const cautions = summaries.flatMap((summary) => summary.caution ?? []);
  return {
    ok: true,
    vIndexMs: median(summaries.map(({ vIndexMs }) => vIndexMs)),
    ...percentileInterval(Array.from({ length: resamples }, () => median(pools.map(draw)))),
    beats: sum(summaries.map(({ beats }) => beats)),
    leads: Math.round(median(summaries.map(({ leads }) => leads))),
    windows: summaries.length,
    halves:
      halves.length > 0
        ? {
            oddMs: median(halves.map(({ oddMs }) => oddMs)),
            evenMs: median(halves.map(({ evenMs }) => evenMs)),
          }
        : undefined,
    noiseShare: medianOfPresent(summaries.map(({ noiseShare }) => noiseShare)),
    rankRatio: median(summaries.map(({ rankRatio }) => rankRatio)),
    misfit: median(summaries.map(({ misfit }) => misfit)),
    // The median withstands a minority of doubtful windows.
    caution: 2 * cautions.length >= summaries.length ? cautions[0] : undefined,
    unconverged: sum(summaries.map(({ unconverged }) => unconverged)),
  };
}

/** The V-index of a recording, read one window at a time: the median over the windows that have a value. */
export function measureVIndex(
  source: RecordingSource,
  options: RecordingVIndexOptions = {},
): { summary: Result<VIndexSummary>; detail?: VIndexDetail } {
  const settings = Object.assign({}, defaultSettings, defaultSettings.vIndex, options);
  const { seed, resamples, baseline, badLeads, first, estimator, rrToleranceMs, minBeats, windowS } =
    settings;
  const length = Math.round(windowS * source.rateHz);
  if (!(source.sampleCount > 0 && length > 0)) return { summary: unavailable("a window holds no samples") };
  const random = createRandom(seed);
  const windows: MeasuredWindow[] = [];
  for (let from = 0; from < source.sampleCount; from += length) {
    const known = from === 0 ? first : undefined;
    const recording = known?.recording ?? source.read(from, Math.min(source.sampleCount, from + length));
    const analysis = known?.analysis ?? analyseBeats(recording, { baseline, badLeads });
    const outcome = analysis.ok
      ? measureWindow(recording, analysis, { estimator, rrToleranceMs, minBeats, windowS })
      : { estimate: analysis, beats: 0 };
    windows.push(condense(recording, outcome, resamples, random));
  }

  const summary = combine(windows, resamples, random);
  const distances = windows.map(({ row, drawing }) => {
    if (!drawing) return Infinity;
    return summary.ok ? Math.abs((row.vIndexMs ?? Infinity) - summary.vIndexMs) : -row.beats;
  });
  const shownWindow = distances.indexOf(Math.min(...distances));
  const { drawing } = windows[shownWindow];
  return { summary, detail: drawing && { ...drawing, shownWindow, windows: windows.map(({ row }) => row) } };
}
