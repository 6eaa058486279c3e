/** The differences between two groups' maps, under their true labels and under others. */
import { summariseMaps, type MapSummary } from "../maps/summary.js";
import { createRandom, type Random } from "../random.js";
import { relabellings } from "./resampling.js";

/** The differences at all points under one labelling, with their standard errors. */
export interface Contrast {
  differences: Float64Array;
  errors: Float64Array;
}

interface Relabelled {
  observed: Contrast;
  others: Iterable<Contrast>;
  exhaustive: boolean;
  /** How many maps were relabelled, if not all. */
  drawnMaps?: number;
}

/** The work grows with the smaller group. At this size, the largest |t| depends on little but the points' correlations. */
const mostRelabelled = 200;

function sumsOf(maps: Float64Array[], size: number): { sums: Float64Array; squares: Float64Array } {
  const [sums, squares] = [new Float64Array(size), new Float64Array(size)];
  // Four maps at a time, since storing the sums takes most of the time.
  const blank = new Float64Array(maps.length % 4 === 0 ? 0 : size);
  for (let at = 0; at < maps.length; at += 4) {
    const a = maps[at];
    const b = maps[at + 1] ?? blank;
    const c = maps[at + 2] ?? blank;
    const d = maps[at + 3] ?? blank;
    for (let point = 0; point < size; point++) {
      const w = a[point];
      const x = b[point];
      const y = c[point];
      const z = d[point];
      sums[point] += w + x + (y + z);
      squares[point] += w * w + x * x + (y * y + z * z);
    }
  }
  return { sums, squares };
}

/** The squared standard error of a mean. What is only rounding error of `scale` counts as none. */
function meanVariance(sum: number, squares: number, n: number, scale: number): number {
  const scatter = squares - (sum * sum) / n;
  return scatter > 1e-13 * scale ? scatter / (n * (n - 1)) : 0;
}

/** A spread that is only rounding error counts as none. */
export function summariseExactly(maps: Float64Array[]): MapSummary {
  const { n, mean, sd } = summariseMaps(maps);
  return { n, mean, sd: sd.map((value, point) => (value <= 1e-14 * Math.abs(mean[point]) ? 0 : value)) };
}

function centred(maps: Float64Array[], { mean, sd }: MapSummary): Float64Array[] {
  return maps.map((map) => map.map((value, point) => (sd[point] === 0 ? 0 : value - mean[point])));
}

/** Only so many places are shuffled as are drawn, so a small group beside a large one costs little. */
function* randomDraws<T>(items: T[], size: number, count: number, random: Random): Generator<T[]> {
  const order = [...items];
  for (let drawn = 0; drawn < count; drawn++) {
    for (let place = 0; place < size; place++) {
      const other = place + random.integer(order.length - place);
      [order[place], order[other]] = [order[other], order[place]];
    }
    yield order.slice(0, size);
  }
}

/** Welch's t at each point, with whole maps moved between the groups. */
function relabelAll([a, b]: Float64Array[][], resamples: number, seed: number): Relabelled {
  const all = [...a, ...b];
  const [maps, size] = [centred(all, summariseExactly(all)), all[0].length];
  const total = sumsOf(maps, size);
  const [few, many] = [Math.min(a.length, b.length), Math.max(a.length, b.length)];
  const sign = few === a.length ? 1 : -1;
  function contrastOf(smaller: Float64Array[]): Contrast {
    const { sums, squares } = sumsOf(smaller, size);
    // Each place is read before it is written, so the arrays can be used again.
    const [differences, errors] = [sums, squares];
    for (let at = 0; at < size; at++) {
      const sum = sums[at];
      const square = squares[at];
      const scale = total.squares[at];
      const rest = total.sums[at] - sum;
      differences[at] = sign * (sum / few - rest / many) || 0;
      errors[at] = Math.sqrt(
        meanVariance(sum, square, few, scale) + meanVariance(rest, scale - square, many, scale),
      );
    }
    return { differences, errors };
  }
  const { exhaustive, splits } = relabellings(maps, few, resamples, seed);
  function* others(): Generator<Contrast> {
    if (exhaustive) for (const [smaller] of splits) yield contrastOf(smaller);
    else
      for (const smaller of randomDraws(maps, few, resamples, createRandom(seed))) yield contrastOf(smaller);
  }
  const observed = contrastOf(sign > 0 ? maps.slice(0, few) : maps.slice(many));
  return { observed, others: others(), exhaustive };
}

/** Of two large groups, the same share of each is relabelled, less its group's mean. The true contrast uses everyone. */
export function relabelGroups(groups: Float64Array[][], resamples: number, seed: number): Relabelled {
  const share = mostRelabelled / Math.min(groups[0].length, groups[1].length);
  if (share >= 1) return relabelAll(groups, resamples, seed);
  const [summaries, random] = [groups.map(summariseExactly), createRandom(seed, 1)];
  const drawn = groups.map((maps, group) =>
    centred(random.shuffled(maps).slice(0, Math.round(share * maps.length)), summaries[group]),
  );
  const [a, b] = summaries;
  const errors = a.sd.map((sd, at) => Math.sqrt(sd ** 2 / a.n + b.sd[at] ** 2 / b.n));
  const differences = a.mean.map((mean, at) =>
    Math.abs(mean - b.mean[at]) <= 1e-14 * Math.abs(mean) ? 0 : mean - b.mean[at],
  );
  return {
    ...relabelAll(drawn, resamples, seed),
    observed: { differences, errors },
    drawnMaps: drawn[0].length + drawn[1].length,
  };
}

/** The paired t at each point, with the two maps of some people exchanged. */
export function relabelPairs([a, b]: Float64Array[][], resamples: number, seed: number): Relabelled {
  const changes = a.map((map, at) =>
    map.map((value, point) =>
      Math.abs(value - b[at][point]) <= 1e-14 * Math.abs(value) ? 0 : value - b[at][point],
    ),
  );
  const [n, size] = [a.length, a[0].length];
  const total = sumsOf(changes, size);
  function contrastOf(exchanged: Float64Array[]): Contrast {
    const sums = sumsOf(exchanged, size).sums.map((sum, at) => total.sums[at] - 2 * sum);
    return {
      differences: sums.map((sum) => sum / n),
      errors: sums.map((sum, at) => Math.sqrt(meanVariance(sum, total.squares[at], n, total.squares[at]))),
    };
  }
  const [exhaustive, random] = [2 ** n <= resamples, createRandom(seed)];
  function* others(): Generator<Contrast> {
    for (let drawn = 0; drawn < (exhaustive ? 2 ** n : resamples); drawn++)
      yield contrastOf(changes.filter((_, at) => (exhaustive ? (drawn >> at) & 1 : random.integer(2))));
  }
  return { observed: contrastOf([]), others: others(), exhaustive };
}
