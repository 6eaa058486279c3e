/** The types that `repolar/node` shows. They name nothing of Node's, so that its users need not install those types. */
import type { Marks, RecordingSource } from "../../src/core/signal/recording.js";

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
  /** The channels to read, in this order, whatever they are called. Default: all that may be ECG leads. */
  leads?: string[];
  /** What is subtracted from every electrode: "average", or the mean of the leads named. "as-recorded" is nothing. */
  reference?: string | string[];
  /** The extension of an annotation file that gives the beats, such as "atr". */
  annotations?: string;
  /** The variable of a MATLAB file or the dataset of an HDF5 file, such as "ecg" or "data.signal". */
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
  /** What the electrodes are against, in words, if it is known. */
  reference?: string;
  /** The cut-off of the high-pass filter that the header states; 0 for none. Where the leads differ, the highest. */
  highPassHz?: number;
  /** Whether the header gives some leads another cut-off, or none. */
  isHighPassUneven?: boolean;
}
