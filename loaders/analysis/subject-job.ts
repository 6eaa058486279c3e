import type { AnalysisSettings } from "../../src/core/settings.js";
import type { Measures } from "../../src/core/cohort/subject.js";
import type { Fault } from "../../src/core/errors.js";
import type { Layout, TransferMatrix } from "../../src/core/maps/map-types.js";
import type { Beat, BeatAnalysis, Quality } from "../../src/core/signal/beat-types.js";
import type { Exchange } from "../../src/core/signal/exchanges.js";
import type { HighPass } from "../../src/core/signal/high-pass.js";
import type { Marks } from "../../src/core/signal/recording.js";
import type { ReadOptions } from "../formats/index.js";
import type { MeasureModule } from "../measures/run.js";

export interface InputFile {
  path: string;
  sha256: string;
  /** While the file has this version, it has that hash. */
  version?: string;
}

/** A file's parsed content with its hash, which stands for it in cache keys. */
export interface Hashed<T> extends InputFile {
  content: T;
}

/** Everything that one subject's measurement depends on, beside its recording and the code. */
export interface SubjectJob {
  path: string;
  read: ReadOptions;
  settings: AnalysisSettings;
  manualMarks: Partial<Marks>;
  undo: Exchange[];
  /** By their names once `undo` is undone. */
  badLeads: string[];
  /** What the study says of the filter, and whether it is to be inverted. */
  highPass: Partial<HighPass>;
  layout?: Hashed<Layout>;
  transfer?: Hashed<TransferMatrix>;
  /** From the subject table. */
  rrMs?: number;
  ownMeasures: MeasureModule[];
}

/** What one subject's recording gave: measures, or the reason for excluding the subject. */
export interface SubjectOutcome {
  measures?: Measures;
  reason?: string;
  /** Of a beat that gave no measures. Its flags may say why. */
  quality?: Quality;
  beats: Beat[];
  baseline?: BeatAnalysis["baseline"];
  hasManualMarks: boolean;
  hasRebuiltLeads?: boolean;
  /** Present if the cut-off lies above 0.05 Hz. */
  highPass?: HighPass;
  /** What its electrodes are against, in words, if it is known. */
  reference?: string;
  /** Faults that may have made the numbers wrong. */
  warnings: string[];
  /** Why values are empty, and what was repaired. */
  notes: string[];
  /** The files that were read; none if the recording could not be opened. */
  inputs: InputFile[];
  hasDetail: boolean;
  /** Whether a measure of the beat read the RR interval, so that the table's cannot change without remeasuring. */
  readsRr?: boolean;
  /** A fault in the study's own measures that stops the analysis. */
  fatal?: Fault;
}

export function excluded(reason: string): SubjectOutcome {
  return { reason, beats: [], hasManualMarks: false, warnings: [], notes: [], inputs: [], hasDetail: false };
}
