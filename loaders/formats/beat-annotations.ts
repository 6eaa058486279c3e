import { basename, extname } from "node:path";
import { readWhole, type InputFile } from "../text/input-file.js";
import { limits } from "../text/limits.js";
import { fail, findCompanion, warn } from "./context.js";
import type { ReadContext, RecordingFile } from "./types.js";
import { parseAnnotations } from "./wfdb/annotations.js";

/** The annotation file beside a recording: 100.atr for 100.hea, and x.atr or x.edf.atr for x.edf. */
export function findAnnotationFile(context: ReadContext): InputFile | undefined {
  if (!context.options.annotations) return undefined;
  const extension = context.options.annotations.replace(/^\./, "");
  const name = basename(context.file.path);
  const expected = `${basename(name, extname(name))}.${extension}`;
  const file = findCompanion(context, expected) ?? findCompanion(context, `${name}.${extension}`);
  if (!file)
    warn(context, {
      cause: `there is no .${extension} file beside the recording, so beats are detected automatically`,
    });
  return file;
}

/** The beats of an ISHNE annotation file, in samples: a first position, then a label and a step for each. */
function ishneBeats(context: ReadContext, bytes: Buffer): number[] {
  const start = bytes.length >= 522 ? 522 + bytes.readUInt32LE(10) : Infinity;
  if (start + 4 > bytes.length) fail(context, { cause: "the annotations are cut short" });
  const beats: number[] = [];
  let sample = bytes.readUInt32LE(start);
  for (let at = start + 4; at + 4 <= bytes.length; at += 4) {
    sample += bytes.readUInt16LE(at + 2);
    // The other labels are for calibration pulses, artefacts and time-outs.
    if ("NVSBPU".includes(String.fromCharCode(bytes[at]))) beats.push(sample);
  }
  return beats;
}

/** The times of the beats in an annotation file, on the recording's clock. */
export function readBeatTimesMs(
  context: ReadContext,
  recording: RecordingFile,
  frameRateHz: number,
): number[] | undefined {
  const bytes = readWhole(context.file, limits.headerBytes);
  const isIshne = bytes.toString("latin1", 0, 8) === "ANN  1.0";
  const parsed = isIshne ? undefined : parseAnnotations(bytes, context.file.name);
  const samples =
    parsed?.annotations.filter(({ isBeat }) => isBeat).map(({ sample }) => sample) ??
    ishneBeats(context, bytes);
  const timesMs = [...new Set(samples)].map((sample) => (sample * 1000) / (parsed?.rateHz ?? frameRateHz));
  const durationMs = (recording.sampleCount * 1000) / recording.rateHz;
  const outside = timesMs.find((timeMs) => !(timeMs >= 0 && timeMs < durationMs));
  if (outside !== undefined) {
    fail(context, {
      cause: `a beat at ${Math.round(outside)} ms lies outside the signal, which lasts ${Math.round(durationMs)} ms`,
      mend: "Check that recordings.annotations names this recording's annotation file.",
    });
  }
  if (timesMs.length) return timesMs.sort((a, b) => a - b).map((timeMs) => recording.startMs + timeMs);
  warn(context, { cause: "the annotations mark no beat, so beats are detected automatically" });
  return undefined;
}
