import { hdf5Records, openHdf5 } from "./arrays/hdf5.js";
import { numpyRecords, openNumpy } from "./arrays/numpy.js";
import { assemble } from "./assemble.js";
import { findAnnotationFile, readBeatTimesMs } from "./beat-annotations.js";
import { openDelimited } from "./delimited/index.js";
import { openDicom } from "./dicom.js";
import { openEdf } from "./edf/index.js";
import { openIshne } from "./ishne.js";
import { openMatlab } from "./matlab/index.js";
import { openMatlab73 } from "./matlab/version-7-3.js";
import { recognise, type Kind } from "./recognise.js";
import { openScp } from "./scp/index.js";
import type { ReadContext, ReadOptions, RecordingFile, StoredRecording } from "./types.js";
import { openWfdb } from "./wfdb/index.js";
import { openXml } from "./xml/index.js";

export { readIntegralMaps, type StoredMaps } from "./integral-maps.js";
export { readLayout } from "./layout.js";
export { readTransferMatrix } from "./transfer-matrix.js";
export type { ReadOptions, RecordingFile } from "./types.js";
export { readAnnotations, type Annotation } from "./wfdb/annotations.js";
export { writeWfdb } from "./wfdb/write.js";

const readers: Record<Kind, (context: ReadContext, bytes?: Buffer) => StoredRecording> = {
  wfdb: openWfdb,
  edf: openEdf,
  matlab: openMatlab,
  "matlab-7.3": openMatlab73,
  hdf5: openHdf5,
  numpy: openNumpy,
  scp: openScp,
  dicom: openDicom,
  ishne: openIshne,
  xml: openXml,
  delimited: openDelimited,
};

/** Opens a recording in any known format. The path of a WFDB record may lack ".hea". */
export function openRecording(path: string, options: ReadOptions = {}): RecordingFile {
  const { context, kind, bytes } = recognise(path, options);
  const stored = readers[kind](context, bytes);
  const recording = assemble(context, stored);
  const file = findAnnotationFile(context);
  if (file) {
    recording.files.push(file.path);
    const beatTimesMs = readBeatTimesMs(
      { ...context, file },
      recording,
      stored.frameRateHz ?? recording.rateHz,
    );
    if (beatTimesMs) recording.beatTimesMs = beatTimesMs;
  }
  return recording;
}

/** What may follow "#" in the path of a file that holds many records; nothing for any other file. */
export function recordsIn(path: string, options: ReadOptions = {}): string[] {
  const { context, kind } = recognise(path, options);
  return kind === "hdf5" ? hdf5Records(context) : kind === "numpy" ? numpyRecords(context) : [];
}

/** The `files` of a recording, found without decoding any sample. */
export function recordingFiles(path: string, options: ReadOptions = {}): string[] {
  const { context, kind, bytes } = recognise(path, options);
  const signalFiles = kind === "wfdb" ? (openWfdb(context, bytes).files ?? []) : [];
  const annotations = findAnnotationFile(context);
  return [context.file.path, ...signalFiles, ...(annotations ? [annotations.path] : [])];
}
