/** The indices of two groups of subjects under many labellings at once. */
import type { PairRow } from "../../indices/vulnerability/pair-table.js";
import type { Pair } from "./age-groups.js";
import { wasmBytes } from "./scores.wasm.generated.js";

/** In the kernel's order. The first two are also set against the other group. */
export const measureNames = ["vi_min", "vi_mean", "alpha", "acceptable"] as const;
export type MeasureName = (typeof measureNames)[number];

export interface Scored {
  /** Under the first labelling, each subject against each group; NaN where it has no acceptable control there. */
  first: Pair<Float64Array>;
  /**
   * Under each labelling: the older group's mean minus the younger's, each subject scored within its own group. For
   * the two indices there follow the mean changes in a subject's score when older controls take the place of younger
   * ones, and when the other group takes the place of its own.
   */
  statistics: Float64Array[];
}

/**
 * Places among a labelling's totals. Each group has the sums of the four measures, the count of members with an
 * index, and that of all members. Then come the sums of both changes in both indices, and the count behind them.
 */
const total = { older: 6, scored: 4, members: 5, byAge: 12, byMatch: 14, paired: 16, length: 18 };

/** The kernel's tables of subsets lie at the start of its memory. */
const subsetBytes = 16_384;

/** More labellings at once would outgrow the processor's cache. */
const mostAtOnce = 2048;

let kernel: WebAssembly.Module | undefined;

function packBits(labels: ArrayLike<number>, bits: Uint8Array, from: number): void {
  for (let subject = 0; subject < labels.length; subject++)
    bits[from + (subject >> 3)] |= labels[subject] << (subject & 7);
}

function writeStatistics(
  totals: Float64Array,
  measure: number,
  statistics: Float64Array[],
  at: number,
): void {
  const divisor = measureNames[measure] === "acceptable" ? total.members : total.scored;
  const older = totals[total.older + measure] / totals[total.older + divisor];
  statistics[0][at] = older - totals[measure] / totals[divisor];
  if (statistics.length === 1) return;
  statistics[1][at] = totals[total.byAge + measure] / totals[total.paired];
  statistics[2][at] = totals[total.byMatch + measure] / totals[total.paired];
}

/**
 * Scores subjects under `count` labellings (0 younger, 1 older), which `labelsAt` is asked for in order. The rows compare
 * the subjects with each other. The results are in the order of `measureNames`.
 */
export function scoreLabellings(
  rows: PairRow[],
  count: number,
  labelsAt: (labelling: number) => ArrayLike<number>,
): Scored[] {
  const labelBytes = 4 * Math.ceil(rows.length / 32);
  let end = subsetBytes;
  const reserve = (bytes: number): number => (end += 16 * Math.ceil(bytes / 16)) - 16 * Math.ceil(bytes / 16);
  const [controls, vi, alpha] = [4, 8, 8].map((bytes) => reserve(bytes * rows.length));
  const [labels, older, totals] = [labelBytes, 16, 8 * total.length].map((bytes) =>
    reserve(bytes * mostAtOnce),
  );
  const [terms, scores] = [reserve(128 * labelBytes), reserve(64)];
  const memory = new WebAssembly.Memory({ initial: Math.ceil(end / 65_536) });
  kernel ??= new WebAssembly.Module(wasmBytes);
  const score = new WebAssembly.Instance(kernel, { env: { memory } }).exports.score as (
    ...values: number[]
  ) => void;
  const { buffer } = memory;
  const [bytes, integers, doubles] = [
    new Uint8Array(buffer),
    new Int32Array(buffer),
    new Float64Array(buffer),
  ];

  const found = measureNames.map((_, measure): Scored => ({
    first: [new Float64Array(rows.length), new Float64Array(rows.length)],
    statistics: Array.from({ length: measure < 2 ? 3 : 1 }, () => new Float64Array(count)),
  }));
  for (let done = 0; done < count; done += mostAtOnce) {
    const batch = Math.min(mostAtOnce, count - done);
    bytes.fill(0, labels, terms);
    for (let at = 0; at < batch; at++) packBits(labelsAt(done + at), bytes, labels + at * labelBytes);
    rows.forEach((row, subject) => {
      integers.set(row.controls, controls / 4);
      doubles.set(row.vi, vi / 8);
      doubles.set(row.alpha, alpha / 8);
      score(
        subject,
        row.vi.length,
        controls,
        vi,
        alpha,
        labels,
        labelBytes,
        batch,
        terms,
        older,
        totals,
        scores,
      );
      if (done > 0) return;
      found.forEach(({ first }, measure) => {
        first[0][subject] = doubles[scores / 8 + measure];
        first[1][subject] = doubles[scores / 8 + measureNames.length + measure];
      });
    });
    for (let at = 0; at < batch; at++) {
      const own = doubles.subarray(totals / 8 + at * total.length);
      found.forEach(({ statistics }, measure) => writeStatistics(own, measure, statistics, done + at));
    }
  }
  return found;
}
