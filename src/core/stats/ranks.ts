import { ascending, asDoubles, covarianceOf, meanOf, totalOf } from "./samples.js";

/** How many of the sorted values lie below `value`, or also at it. */
export function countBelow(sorted: ArrayLike<number>, value: number, orEqual = false): number {
  let low = 0;
  let high = sorted.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value || (orEqual && sorted[middle] === value)) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The sum of `term` of the length of each run of tied values in a sorted sample. Lone values add nothing. */
export function totalOverRuns(sorted: Float64Array, term: (length: number) => number): number {
  let total = 0;
  for (let start = 0, end = 1; start < sorted.length; start = end++) {
    while (end < sorted.length && sorted[end] === sorted[start]) end++;
    if (end - start > 1) total += term(end - start);
  }
  return total;
}

/** Σ(t³ − t) over the runs of t tied values in a sorted sample. */
export const tiesIn = (sorted: Float64Array): number => totalOverRuns(sorted, (t) => t * (t * t - 1));

/** Ranks from 1, with tied values sharing their mean rank, and `tiesIn` of the values. */
export function midranks(values: number[]): { ranks: number[]; ties: number } {
  const sorted = ascending(values);
  const doubled = sortedPlacements(sorted, sorted);
  const ranks = values.map((value) => (doubled[countBelow(sorted, value)] + 1) / 2);
  return { ranks, ties: tiesIn(sorted) };
}

export function mergeSorted(a: Float64Array, b: Float64Array): Float64Array {
  const merged = new Float64Array(a.length + b.length);
  for (let at = 0, i = 0, j = 0; at < merged.length; at++)
    merged[at] = j === b.length || (i < a.length && a[i] <= b[j]) ? a[i++] : b[j++];
  return merged;
}

/**
 * The `rank`-th smallest (from 1) of the sums a[i] + b[j] of two sorted samples, or of those with i ≤ j. It
 * searches on the value and counts in linear time, so the pairs are never listed.
 */
export function orderedPairSum(
  a: Float64Array,
  b: Float64Array,
  rank: number,
  upperTriangle = false,
): number {
  let low = a[0] + b[0];
  let high = a[a.length - 1] + b[b.length - 1];
  let under = 0;
  let upTo = upperTriangle ? (a.length * (a.length + 1)) / 2 : a.length * b.length;
  for (let step = 0; low < high; step++) {
    // Interpolating between the counts is fast where the sums are evenly spread, and halving is safe where not.
    const share = step % 3 === 2 ? 0.5 : (rank - under - 0.5) / (upTo - under);
    const middle = low * (1 - share) + high * share;
    const pivot = middle >= low && middle < high ? middle : low;
    let count = 0;
    let nearestBelow = low;
    let nearestAbove = high;
    for (let i = 0, end = b.length; i < a.length; i++) {
      while (end > 0 && a[i] + b[end - 1] > pivot) end--;
      count += Math.max(0, end - (upperTriangle ? i : 0));
      if (end > 0 && a[i] + b[end - 1] > nearestBelow) nearestBelow = a[i] + b[end - 1];
      if (end < b.length && a[i] + b[end] < nearestAbove) nearestAbove = a[i] + b[end];
    }
    if (count >= rank) [high, upTo] = [nearestBelow, count];
    else [low, under] = [nearestAbove, count];
  }
  return low;
}

/** The probability that a rank statistic is at most each of 0, 1, 2, ..., from the counts of its values. */
export function cumulativeShares(counts: ArrayLike<number>): number[] {
  const all = Array.from(counts);
  const total = totalOf(all, (count) => count);
  let running = 0;
  return all.map((count) => (running += count) / total);
}

/** For each value, twice the number of the others that lie below it, ties counting half. */
export function placements(values: number[], others: number[]): number[] {
  const sorted = ascending(others);
  return values.map((value) => countBelow(sorted, value) + countBelow(sorted, value, true));
}

/** The same of two sorted samples, in one pass. */
export function sortedPlacements(values: Float64Array, others: Float64Array): Float64Array {
  const doubled = new Float64Array(values.length);
  for (let at = 0, below = 0, upTo = 0; at < values.length; at++) {
    while (below < others.length && others[below] < values[at]) below++;
    while (upTo < others.length && others[upTo] <= values[at]) upTo++;
    doubled[at] = below + upTo;
  }
  return doubled;
}

/** One group's part of DeLong's variance, from its placements among so many others. */
export function placementVariance(placed: ArrayLike<number>, others: number): number {
  const doubled = asDoubles(placed);
  return covarianceOf(doubled, meanOf(doubled)) / (4 * others * others * doubled.length);
}

/** Of two sorted samples: the pairs in which the value of `a` is the larger, ties counting half, and their share with DeLong's variance. */
export function superiority(
  a: Float64Array,
  b: Float64Array,
): { count: number; share: number; variance: number } {
  const ofA = sortedPlacements(a, b);
  let count = 0;
  for (let at = 0; at < ofA.length; at++) count += ofA[at] / 2;
  const variance =
    a.length < 2 || b.length < 2
      ? 0
      : placementVariance(ofA, b.length) + placementVariance(sortedPlacements(b, a), a.length);
  return { count, share: count / (a.length * b.length), variance };
}
