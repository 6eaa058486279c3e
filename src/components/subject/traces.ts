import type { BeatAnalysis } from "../../core/signal/beat-types.js";
import { sampleCountOf, timeOfSample, type Marks, type Recording } from "../../core/signal/recording.js";

export const markNames: Record<keyof Marks, string> = {
  qrsOnsetMs: "QRS onset",
  qrsOffsetMs: "QRS offset",
  tOffsetMs: "T offset",
};

export const formatMs = (timeMs: number): string => `${Number(timeMs.toFixed(1))} ms`;

export function timeSpanOf(beat: Recording): [fromMs: number, toMs: number] {
  return [beat.startMs, timeOfSample(beat, sampleCountOf(beat) - 1)];
}

export const faultyLeadsOf = ({ leadFaults }: BeatAnalysis): string[] => leadFaults.map(({ lead }) => lead);

export function withoutLeads(beat: Recording, names: string[]): Recording {
  return { ...beat, leads: beat.leads.filter(({ name }) => !names.includes(name)) };
}

/** The least and the greatest sample, with zero between them. */
export function rangeOf(series: Float64Array[]): [number, number] {
  let [least, greatest] = [0, 0];
  for (const samples of series) {
    for (const value of samples) {
      if (value < least) least = value;
      if (value > greatest) greatest = value;
    }
  }
  return least === greatest ? [0, 1] : [least, greatest];
}

/** A path from x = 0 to `width`, broken at missing samples. Where samples crowd, their extremes are kept. */
export function tracePath(samples: Float64Array, width: number, y: (valueMv: number) => number): string {
  const stride = Math.max(1, Math.floor(samples.length / width));
  let path = "";
  let command = "M";
  for (let from = 0; from < samples.length; from += stride) {
    let [low, high] = [from, from];
    for (let index = from; index < Math.min(samples.length, from + stride); index++) {
      if (samples[index] < samples[low]) low = index;
      if (samples[index] > samples[high]) high = index;
    }
    for (const index of new Set([Math.min(low, high), Math.max(low, high)])) {
      const isPresent = Number.isFinite(samples[index]);
      if (isPresent)
        path += `${command}${((index * width) / (samples.length - 1)).toFixed(1)},${y(samples[index]).toFixed(1)}`;
      command = isPresent ? "L" : "M";
    }
  }
  return path;
}
