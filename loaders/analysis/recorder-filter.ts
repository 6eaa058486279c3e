/** What a subject's header and the study say of the recorder's high-pass filter, and what is done about it. */
import {
  describeHighPass,
  harmlessHighPassHz,
  invertHighPass,
  type HighPass,
} from "../../src/core/signal/high-pass.js";
import type { RecordingFile } from "../formats/index.js";

export interface RecorderFilter {
  /** The file, read with the filter inverted if that was asked for and can be done. */
  file: RecordingFile;
  /** Absent up to 0.05 Hz. */
  highPass?: HighPass;
  /** The note of the flag, if it is raised. */
  note?: string;
  warnings: string[];
}

/** The range in which bench/high-pass.ts has measured the inverse. */
const highestInvertedHz = 1;
/** A single beat may have rest on one side only, and its baseline then leaves the inverse's drift in. */
const shortestInvertedS = 4;

function whyNotInverted(file: RecordingFile, cutoffHz: number): string | undefined {
  if (cutoffHz > highestInvertedHz) return `its cut-off lies above ${highestInvertedHz} Hz`;
  if (file.isHighPassUneven && cutoffHz === file.highPassHz) return "it differs between the leads";
  if (file.sampleCount < shortestInvertedS * file.rateHz)
    return `the recording is shorter than ${shortestInvertedS} s`;
}

export function recorderFilter(
  file: RecordingFile,
  { cutoffHz: studyHz, kind = "causal" }: Partial<HighPass>,
): RecorderFilter {
  // A signal may have been filtered again after its header was written, and the higher cut-off does the harm.
  const cutoffHz = Math.max(file.highPassHz ?? 0, studyHz ?? 0);
  if (cutoffHz <= harmlessHighPassHz) return { file, warnings: [] };
  const warnings: string[] = [];
  if (studyHz !== undefined && file.highPassHz !== undefined && studyHz !== file.highPassHz) {
    warnings.push(
      `The file states a high-pass of ${file.highPassHz} Hz, but recordings.high_pass_hz states ${studyHz} Hz. The higher is used.`,
    );
  }
  const obstacle = kind === "inverted" && whyNotInverted(file, cutoffHz);
  if (obstacle) warnings.push(`The high-pass filter is not inverted, because ${obstacle}.`);
  const highPass: HighPass = { cutoffHz, kind: obstacle ? "causal" : kind };
  const filtered = `the recording passed through ${describeHighPass(highPass)}`;
  if (highPass.kind === "zero-phase") return { file, highPass, warnings };
  if (highPass.kind === "causal")
    return {
      file,
      highPass,
      warnings,
      note: `${filtered}, which distorts the ST-T segment unless it is zero-phase`,
    };
  return {
    file: { ...file, read: (from, to) => invertHighPass(file.read(from, to), cutoffHz) },
    highPass,
    warnings,
    note: `${filtered}, so the ST-T segment is still distorted if the filter was of another kind`,
  };
}
