export interface Lead {
  /** Standard leads are spelt I, II, III, aVR, aVL, aVF, V1 to V6, and VX, VY, VZ (Frank). */
  name: string;
  /** NaN where the file marks a sample as missing. */
  samplesMv: Float64Array;
}

/** Simultaneous leads of equal length. */
export interface Recording {
  rateHz: number;
  /** The time of the first sample on the recording's clock. */
  startMs: number;
  leads: Lead[];
}

/** A recording that is read in pieces, so that a long one need not fit in memory. */
export interface RecordingSource {
  rateHz: number;
  startMs: number;
  sampleCount: number;
  leadNames: string[];
  /** The samples from index `from` up to but not including `to`. */
  read(from: number, to: number): Recording;
}

/** One set of marks for all leads, on the recording's clock. */
export interface Marks {
  qrsOnsetMs: number;
  qrsOffsetMs: number;
  tOffsetMs: number;
}

export function sampleCountOf(recording: Recording): number {
  return recording.leads[0]?.samplesMv.length ?? 0;
}

/** The time of a sample on the recording's clock. */
export function timeOfSample({ startMs, rateHz }: Recording, index: number): number {
  return startMs + (index * 1000) / rateHz;
}

/** The fractional sample index of a time on the recording's clock. */
export function sampleOfTime({ startMs, rateHz }: Recording, timeMs: number): number {
  return ((timeMs - startMs) * rateHz) / 1000;
}

/** Offers a recording in memory as a source. The pieces share its samples. */
export function sourceOf(recording: Recording): RecordingSource {
  const { rateHz, startMs, leads } = recording;
  return {
    rateHz,
    startMs,
    sampleCount: sampleCountOf(recording),
    leadNames: leads.map(({ name }) => name),
    read: (from, to) => ({
      rateHz,
      startMs: timeOfSample(recording, from),
      leads: leads.map(({ name, samplesMv }) => ({ name, samplesMv: samplesMv.subarray(from, to) })),
    }),
  };
}
