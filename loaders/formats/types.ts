import type { Exchange } from "../../src/core/signal/exchanges.js";
import type { Marks } from "../../src/core/signal/recording.js";
import type { InputFile } from "../text/input-file.js";
import type { Demographics, ReadOptions } from "./recording-file.js";

export type * from "./recording-file.js";

/** A signal as its file describes it. A stored value `x` stands for `(x - zero) / gain` in `unit`. */
export interface Channel {
  label: string;
  unit?: string;
  /** Stored units per `unit`. NaN if the header leaves the signal uncalibrated; absent if values are in `unit`. */
  gain?: number;
  zero?: number;
  rateHz?: number;
  sampleCount: number;
  /** How much later its first sample lies than that of a channel with no delay. */
  delayMs?: number;
  bad?: boolean;
  /** The cut-off of the high-pass filter that the header states; 0 for none. */
  highPassHz?: number;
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

/** What an analysis knows beside the study's keys. With it, channels that the maps have no use for are set aside. */
export interface StudyReadOptions extends ReadOptions {
  study?: {
    /** The names that the layout and the transfer matrix list. */
    electrodes: string[];
    undo: Exchange[];
    /** By their names once `undo` is undone. */
    badLeads: string[];
  };
}

/** What every reader is given. */
export interface ReadContext {
  file: InputFile;
  options: StudyReadOptions;
  warnings: string[];
  /** What follows "#" in the path, which names one record of a file that holds many. */
  record?: string;
}
