import type { Marks, RecordingSource } from "../../src/core/signal/recording.js";
import type { InputFile } from "../text/input-file.js";

/** The `recordings` section of a study file, and where the recording may reach. */
export interface ReadOptions {
  /** How messages name the file. Default: its base name. */
  displayName?: string;
  /** A header may name files in these folders, as well as in its own. */
  allowedFolders?: string[];
  /** For files that state no sampling rate. */
  rateHz?: number;
  /** "V", "mV", "uV" or "nV", for files that state none or state it wrongly. */
  unit?: string;
  /** Stored units per mV, in place of the gains in the file's header. */
  gain?: number;
  /** For a matrix whose shape does not show which way time runs. */
  leadsIn?: "columns" | "rows";
  /** The names of the leads in order, for files that name none. */
  leadNames?: string[];
  /** The extension of an annotation file that gives the beats, such as "atr". */
  annotations?: string;
  /** The variable of a MATLAB file, such as "ecg" or "data.signal". */
  variable?: string;
  encoding?: string;
  delimiter?: string;
  decimal?: string;
}

/** All that is taken from a header about the person. */
export interface Demographics {
  /** In years. */
  age?: number;
  sex?: "male" | "female";
}

export interface RecordingFile extends RecordingSource, Demographics {
  format: string;
  /** Harmless faults. `read` adds to them when it finds a wrong checksum, so look after reading. */
  warnings: string[];
  /** The path of every file that it reads. */
  files: string[];
  /** From the annotation file, on the recording's clock. */
  beatTimesMs?: number[];
  /** Stored in the file, on the recording's clock. */
  marks?: Partial<Marks>;
  badLeads?: string[];
}

/** A signal as its file describes it. A stored value `x` stands for `(x - zero) / gain` in `unit`. */
export interface Channel {
  label: string;
  unit?: string;
  /** Stored units per `unit`. NaN if the header leaves the signal uncalibrated; absent if values are in `unit`. */
  gain?: number;
  zero?: number;
  rateHz?: number;
  sampleCount: number;
  bad?: boolean;
}

/** A channel to be read, and how to bring it to mV. */
export interface Selection {
  index: number;
  /** How many of the channel's `unit` make a millivolt. */
  unitsPerMv: number;
  /** Stored units per mV, when the study overrides the header. */
  gain?: number;
}

/** What the reader of one format gives. Choosing, naming and aligning the leads is common to all. */
export interface StoredRecording extends Demographics {
  format: string;
  channels: Channel[];
  /** The time of the first sample, in ms or, where the rate may be unknown, in samples. */
  start?: { ms: number } | { samples: number };
  /** In samples from the first, which may be fractional. */
  marks?: Partial<Record<keyof Marks, number>>;
  /** The rate of the clock that annotation files count in, if it is not the leads' rate. */
  frameRateHz?: number;
  /** Files other than the one that was opened. */
  files?: string[];
  /** Samples in mV of channels that share a rate, within their length. */
  read(selections: Selection[], from: number, to: number): Float64Array[];
}

/** What every reader is given. */
export interface ReadContext {
  file: InputFile;
  options: ReadOptions;
  warnings: string[];
}
