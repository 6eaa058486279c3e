/** The stretch of a recording whose beats give its marks and maps. For all but long recordings it is the whole. */
import type { Result } from "../../src/core/result.js";
import type { BeatAnalysis } from "../../src/core/signal/beat-types.js";
import { analyseBeats } from "../../src/core/signal/beats.js";
import { leadsAfter, undoExchanges } from "../../src/core/signal/exchanges.js";
import type { Marks, Recording, RecordingSource } from "../../src/core/signal/recording.js";
import type { RecordingFile } from "../formats/index.js";
import { limits } from "../text/limits.js";
import type { SubjectJob } from "./subject-job.js";

interface Window {
  /** With the job's exchanges undone. */
  recording: Recording;
  analysis: Result<BeatAnalysis>;
}

/** A Holter recording often starts before its electrodes are on. */
const mostWindowsTried = 12;

/** The job, with a shorter window if the study's would hold more samples than can be read at once. */
export function withFittingWindow(file: RecordingFile, job: SubjectJob): SubjectJob {
  const { settings, read } = job;
  // The leads of a reference are read too.
  const leadCount = file.leadNames.length + [read.reference ?? []].flat().length;
  const length = Math.min(file.sampleCount, Math.round(settings.vIndex.windowS * file.rateHz));
  if (length * leadCount <= limits.valuesPerRead) return job;
  // A quarter of the limit, since several windows are held at once, in each thread.
  const secondsIn = (values: number): number => values / (leadCount * file.rateHz);
  const windowS = Math.max(
    secondsIn(limits.valuesPerRead / 4),
    Math.min(60, secondsIn(limits.valuesPerRead / 2)),
  );
  return {
    ...job,
    settings: { ...settings, vIndex: { ...settings.vIndex, windowS: Math.floor(windowS) || windowS } },
  };
}

export function badLeadsOf(file: RecordingFile, job: SubjectJob): string[] {
  return [...new Set([...leadsAfter(file.leadNames, file.badLeads ?? [], job.undo), ...job.badLeads])];
}

/** An exchange that cannot be undone is reported by the analysis of the beats, which excludes the subject. */
function rewired(recording: Recording, { undo }: SubjectJob): Recording {
  const corrected = undoExchanges(recording, undo);
  return corrected.ok ? corrected : recording;
}

export function rewiredSource(file: RecordingFile, job: SubjectJob): RecordingSource {
  return { ...file, read: (from, to) => rewired(file.read(from, to), job) };
}

const isMeasurable = ({ analysis }: Window): boolean => analysis.ok && analysis.marks.tOffsetMs !== undefined;

/** The first window, and the one to measure: that which holds the manual marks, or else the first with a whole beat. */
export function analyseWindows(file: RecordingFile, job: SubjectJob): { first: Window; measured: Window } {
  const { baseline, beat, vIndex } = job.settings;
  const length = Math.round(vIndex.windowS * file.rateHz);
  function windowFrom(from: number, manualMarks: Partial<Marks> = {}): Window {
    const recording = file.read(from, Math.min(file.sampleCount, from + length));
    const endMs = recording.startMs + (1000 * recording.leads[0].samplesMv.length) / file.rateHz;
    const beatTimesMs = file.beatTimesMs?.filter((timeMs) => timeMs >= recording.startMs && timeMs < endMs);
    const options = {
      baseline,
      beat,
      manualMarks,
      beatTimesMs,
      badLeads: badLeadsOf(file, job),
      undo: job.undo,
    };
    return { recording: rewired(recording, job), analysis: analyseBeats(recording, options) };
  }

  const marks = { ...file.marks, ...job.manualMarks };
  const markTimes = Object.values(marks);
  const lastMark = ((Math.max(...markTimes) - file.startMs) * file.rateHz) / 1000;
  if (lastMark >= length && lastMark < file.sampleCount) {
    // The same window as without the marks, so that moving a mark in review changes nothing else.
    const usual = length * Math.floor(lastMark / length);
    const firstMark = ((Math.min(...markTimes) - file.startMs) * file.rateHz) / 1000;
    const from = firstMark >= usual ? usual : Math.round(lastMark - length / 2);
    return { first: windowFrom(0), measured: windowFrom(from, marks) };
  }
  const first = windowFrom(0, marks);
  if (isMeasurable(first) || markTimes.length > 0 || typeof beat === "number")
    return { first, measured: first };
  for (let from = length; from < Math.min(file.sampleCount, mostWindowsTried * length); from += length) {
    const later = windowFrom(from);
    if (isMeasurable(later)) return { first, measured: later };
  }
  return { first, measured: first };
}
