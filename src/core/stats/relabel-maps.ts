/** The differences between two groups' maps, under their true labels and under others. */
import { summariseMaps, type MapSummary } from "../maps/summary.js";
import { createRandom, type Random } from "../random.js";
import { relabellings } from "./resampling.js";

/** The differences at all points under one labelling, with their standard errors. */
export interface Contrast {
  differences: number[];
  errors: number[];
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

/** Maps one after another, each filled up with zeros to `stride` points, which is a multiple of three. */
interface Stack {
  values: Float64Array;
  size: number;
  stride: number;
}

/** With a summary, the maps are centred on its mean. */
function stackOf(maps: Float64Array[], summary?: MapSummary): Stack {
  const size = maps[0].length;
  const stride = 3 * Math.ceil(size / 3);
  const values = new Float64Array(maps.length * stride);
  maps.forEach((map, at) => values.set(summary ? centred(map, summary) : map, at * stride));
  return { values, size, stride };
}

const everyPlace = (count: number): Int32Array => new Int32Array(count).map((_, at) => at);

function sumsOf({ values, size, stride }: Stack, places: Int32Array): { sums: number[]; squares: number[] } {
  const sums: number[] = [];
  const squares: number[] = [];
  // Three points at a time, so that their sums stay in registers.
  for (let point = 0; point < size; point += 3) {
    let x = 0;
    let y = 0;
    let z = 0;
    let xx = 0;
    let yy = 0;
    let zz = 0;
    for (let at = 0; at < places.length; at++) {
      const from = places[at] * stride + point;
      const a = values[from];
      const b = values[from + 1];
      const c = values[from + 2];
      x += a;
      y += b;
      z += c;
      xx += a * a;
      yy += b * b;
      zz += c * c;
    }
    sums.push(x, y, z);
    squares.push(xx, yy, zz);
  }
  sums.length = squares.length = size;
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

function centred(map: Float64Array, { mean, sd }: MapSummary): Float64Array {
  const rest = new Float64Array(map.length);
  for (let point = 0; point < map.length; point++)
    if (sd[point] !== 0) rest[point] = map[point] - mean[point];
  return rest;
}

/** Only so many places are shuffled as are drawn, so a small group beside a large one costs little. */
function shuffleFirst(order: Int32Array, size: number, random: Random): void {
  for (let place = 0; place < size; place++) {
    const other = place + random.integer(order.length - place);
    const drawn = order[other];
    order[other] = order[place];
    order[place] = drawn;
  }
}

/** Welch's t at each point, with whole maps moved between the groups. */
function relabelAll([a, b]: Float64Array[][], resamples: number, seed: number): Relabelled {
  const all = [...a, ...b];
  const [maps, size] = [stackOf(all, summariseExactly(all)), all[0].length];
  const order = everyPlace(all.length);
  const total = sumsOf(maps, order);
  const [few, many] = [Math.min(a.length, b.length), Math.max(a.length, b.length)];
  const sign = few === a.length ? 1 : -1;
  function contrastOf(smaller: Int32Array): Contrast {
    const { sums, squares } = sumsOf(maps, smaller);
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
  const observed = contrastOf(sign > 0 ? order.slice(0, few) : order.slice(many));
  const { exhaustive, splits } = relabellings(Array.from(order), few, resamples, seed);
  function* others(): Generator<Contrast> {
    if (exhaustive) {
      for (const [smaller] of splits) yield contrastOf(new Int32Array(smaller));
      return;
    }
    const [random, smaller] = [createRandom(seed), order.subarray(0, few)];
    for (let drawn = 0; drawn < resamples; drawn++) {
      shuffleFirst(order, few, random);
      yield contrastOf(smaller);
    }
  }
  return { observed, others: others(), exhaustive };
}

/** Of two large groups, the same share of each is relabelled, less its group's mean. The true contrast uses everyone. */
export function relabelGroups(groups: Float64Array[][], resamples: number, seed: number): Relabelled {
  const share = mostRelabelled / Math.min(groups[0].length, groups[1].length);
  if (share >= 1) return relabelAll(groups, resamples, seed);
  const [summaries, random] = [groups.map(summariseExactly), createRandom(seed, 1)];
  const drawn = groups.map((maps, group) =>
    random
      .shuffled(maps)
      .slice(0, Math.round(share * maps.length))
      .map((map) => centred(map, summaries[group])),
  );
  const [a, b] = summaries;
  const errors = Array.from(a.sd, (sd, at) => Math.sqrt(sd ** 2 / a.n + b.sd[at] ** 2 / b.n));
  const differences = Array.from(a.mean, (mean, at) =>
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
  const [n, stack, places] = [a.length, stackOf(changes), everyPlace(a.length)];
  const total = sumsOf(stack, places);
  function contrastOf(exchanged: Int32Array): Contrast {
    const sums = sumsOf(stack, exchanged).sums.map((sum, at) => total.sums[at] - 2 * sum);
    return {
      differences: sums.map((sum) => sum / n),
      errors: sums.map((sum, at) => Math.sqrt(meanVariance(sum, total.squares[at], n, total.squares[at]))),
    };
  }
  const [exhaustive, random] = [2 ** n <= resamples, createRandom(seed)];
  function* others(): Generator<Contrast> {
    for (let drawn = 0; drawn < (exhaustive ? 2 ** n : resamples); drawn++)
      yield contrastOf(places.filter((at) => (exhaustive ? (drawn >> at) & 1 : random.integer(2))));
  }
  return { observed: contrastOf(new Int32Array(0)), others: others(), exhaustive };
}
