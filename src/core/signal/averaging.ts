import { clamp, createRows, middleValue } from "./series.js";

/** A level is the mean over one period of 50 Hz of means over one period of 60 Hz, so hum does not move it. */
export const LEVEL_WIDTH_MS = 1000 / 50 + 1000 / 60;

/** A stretch of isoelectric signal, in samples, through whose level the baseline passes. */
export interface Knot {
  centre: number;
  /** How many samples either side belong to it. */
  reach: number;
}

/** A beat to cut out: the sample on which it is aligned, and no, one or two knots for its baseline. */
export interface Cut {
  at: number;
  knots: Knot[];
}

/** Samples from `from` to `to`, both included, counted from the sample on which a beat is aligned. */
export interface Span {
  from: number;
  to: number;
}

function levelAt(samples: Float64Array, { centre, reach }: Knot): number {
  // The two means make a trapezium whose sides each take 5/11 of its width.
  const side = (10 / 11) * (reach + 1);
  let sum = 0;
  let weights = 0;
  for (let i = -reach; i <= reach; i++) {
    const weight = Math.min(side, reach + 1 - Math.abs(i));
    sum += weight * samples[clamp(centre + i, 0, samples.length - 1)];
    weights += weight;
  }
  return sum / weights;
}

/** Adds every `stride`th sample of a beat, less its baseline, to `sums`. The recording's end values hold beyond it. */
function addBeat(
  samples: Float64Array,
  { at, knots }: Cut,
  from: number,
  stride: number,
  sums: Float64Array,
): void {
  const start = at + from;
  let level = 0;
  let slope = 0;
  if (knots.length > 0) level = levelAt(samples, knots[0]);
  if (knots.length > 1) {
    slope = (levelAt(samples, knots[1]) - level) / (knots[1].centre - knots[0].centre);
    level += slope * (start - knots[0].centre);
  }
  const last = samples.length - 1;
  for (let i = 0, offset = 0; i < sums.length; i++, offset += stride) {
    const index = start + offset;
    sums[i] += samples[index < 0 ? 0 : index > last ? last : index] - (level + slope * offset);
  }
}

/** The mean of the baseline-corrected beats in each lead. One beat without knots comes back exactly as it is. */
export function averageBeats(leads: Float64Array[], cuts: Cut[], { from, to }: Span): Float64Array[] {
  const rows = createRows(leads.length, to - from + 1);
  leads.forEach((samples, lead) => {
    const row = rows[lead];
    for (const cut of cuts) addBeat(samples, cut, from, 1, row);
    for (let i = 0; i < row.length; i++) row[i] /= cuts.length;
  });
  return rows;
}

export interface Scatter {
  /** Each beat's RMS distance from the mean beat, in mV. */
  distancesMv: number[];
  /** The median of those distances within each lead. */
  leadDistancesMv: number[];
  /** The RMS of the mean beat. */
  sizeMv: number;
}

/** How far the baseline-corrected beats lie from their mean, judged on every `stride`th sample. */
export function measureScatter(
  leads: Float64Array[],
  cuts: Cut[],
  { from, to }: Span,
  stride: number,
): Scatter {
  const length = Math.floor((to - from) / stride) + 1;
  const [mean, ...beats] = createRows(cuts.length + 1, length);
  const squares = cuts.map(() => 0);
  let meanSquares = 0;
  const leadDistancesMv = leads.map((samples) => {
    mean.fill(0);
    beats.forEach((beat, row) => {
      addBeat(samples, cuts[row], from, stride, beat.fill(0));
      for (let i = 0; i < length; i++) mean[i] += beat[i] / cuts.length;
    });
    for (let i = 0; i < length; i++) meanSquares += mean[i] * mean[i];
    const own = beats.map((beat, row) => {
      let sum = 0;
      for (let i = 0; i < length; i++) sum += (beat[i] - mean[i]) * (beat[i] - mean[i]);
      squares[row] += sum;
      return sum;
    });
    return Math.sqrt(middleValue(own) / length);
  });
  const rms = (sum: number) => Math.sqrt(sum / (length * leads.length));
  return { distancesMv: squares.map(rms), leadDistancesMv, sizeMv: rms(meanSquares) };
}
