import { kernels } from "../kernel/kernel.js";
import { scratch, scratchRows } from "../kernel/workspace.js";
import { createRows, middleValue } from "./series.js";

/** A level is the mean over one period of 50 Hz of means over one period of 60 Hz, so hum does not move it. */
export const levelWidthMs = 1000 / 50 + 1000 / 60;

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

/** The cuts as the kernels read them. */
function cutTable(cuts: Cut[]): Float64Array {
  const table = scratch(6 * cuts.length);
  cuts.forEach(({ at, knots }, row) => {
    table[6 * row] = at;
    table[6 * row + 1] = knots.length;
    for (let knot = 0; knot < knots.length; knot++) {
      table[6 * row + 2 * knot + 2] = knots[knot].centre;
      table[6 * row + 2 * knot + 3] = knots[knot].reach;
    }
  });
  return table;
}

/**
 * The mean of the baseline-corrected beats in each lead, in arrays that outlast the workspace. One beat without knots
 * comes back exactly as it is. The recording's end values hold beyond it.
 */
export function averageBeats(leads: Float64Array[], cuts: Cut[], { from, to }: Span): Float64Array[] {
  const length = to - from + 1;
  const [table, mean, rows] = [cutTable(cuts), scratch(length), createRows(leads.length, length)];
  leads.forEach((samples, lead) => {
    kernels.averageLead([samples, table, mean.fill(0)], samples.length, cuts.length, from, length);
    rows[lead].set(mean);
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

/** Like `averageBeats`, but without the highest and lowest value at each sample, so that one artefact leaves no trace. */
export function trimmedAverage(leads: Float64Array[], cuts: Cut[], span: Span): Float64Array[] {
  if (cuts.length < 3) return averageBeats(leads, cuts, span);
  const length = span.to - span.from + 1;
  const table = cutTable(cuts);
  const [lines, rows] = [scratch(table.length), scratchRows(leads.length, length)];
  leads.forEach((samples, lead) => {
    kernels.trimLead([samples, table, rows[lead], lines], samples.length, cuts.length, span.from, length);
  });
  return rows;
}

/** How far the baseline-corrected beats lie from their mean, judged on every `stride`th sample. */
export function measureScatter(
  leads: Float64Array[],
  cuts: Cut[],
  { from, to }: Span,
  stride: number,
): Scatter {
  const length = Math.floor((to - from) / stride) + 1;
  const [table, beats, sums] = [
    cutTable(cuts),
    scratch((cuts.length + 1) * length),
    scratch(cuts.length + 1),
  ];
  const squares = cuts.map(() => 0);
  const leadDistancesMv: number[] = [];
  let meanSquares = 0;
  for (const samples of leads) {
    kernels.scatterLead([samples, table, beats, sums], samples.length, cuts.length, from, length, stride);
    meanSquares += sums[cuts.length];
    for (let row = 0; row < cuts.length; row++) squares[row] += sums[row];
    leadDistancesMv.push(Math.sqrt(middleValue(sums.subarray(0, -1)) / length));
  }
  const rms = (sum: number) => Math.sqrt(sum / (length * leads.length));
  return { distancesMv: squares.map(rms), leadDistancesMv, sizeMv: rms(meanSquares) };
}
