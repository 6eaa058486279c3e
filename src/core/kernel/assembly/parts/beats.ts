// Cutting beats out of one lead. Each cut is a row of six doubles: its sample, the number of its knots, and the
// centre and reach of each knot. An array of odd length has room for one more value, as in curves.ts.
import { held, one, pair, plusProduct, setOne, setTwo, total, two, twoHeld } from "./doubles";

const cutBytes = 48;

/** A level is the mean over one period of 50 Hz of means over one period of 60 Hz. Knots lie inside the recording. */
function levelAt(samples: usize, centre: i32, reach: i32): f64 {
  // The two means make a trapezium whose sides each take 5/11 of its width.
  const top = (10.0 / 11) * (reach + 1);
  let sum = top * one(samples, centre);
  let weights = top;
  for (let i = 1; i <= reach; i++) {
    const side = <f64>(reach + 1 - i);
    const weight = side < top ? side : top;
    sum += weight * (one(samples, centre - i) + one(samples, centre + i));
    weights += 2 * weight;
  }
  return sum / weights;
}

function startOf(cut: usize, from: i32): i32 {
  return <i32>one(cut, 0) + from;
}

/** A beat's baseline: its level at sample `start`, and its rise per sample. */
function baselineOf(samples: usize, cut: usize, start: i32): v128 {
  const knots = one(cut, 1);
  const level = knots > 0 ? levelAt(samples, <i32>one(cut, 2), <i32>one(cut, 3)) : 0;
  if (knots < 2) return pair(level, 0);
  const slope = (levelAt(samples, <i32>one(cut, 4), <i32>one(cut, 5)) - level) / (one(cut, 4) - one(cut, 2));
  return pair(level + slope * (start - one(cut, 2)), slope);
}

export function averageLead(
  samples: usize,
  cuts: usize,
  mean: usize,
  count: i32,
  cutCount: i32,
  from: i32,
  length: i32,
): void {
  let baseline = f64x2.splat(0);
  for (let cut = cuts; cut < cuts + cutCount * cutBytes; cut += cutBytes) {
    const start = startOf(cut, from);
    for (let i = 0; i < length; i += 2)
      setTwo(mean, i, f64x2.add(two(mean, i), inline.always(twoHeld(samples, start + i, count - 1))));
    baseline = f64x2.add(baseline, baselineOf(samples, cut, start));
  }
  const level = f64x2.extract_lane(baseline, 0);
  const slope = f64x2.extract_lane(baseline, 1);
  const weight = 1 / <f64>cutCount;
  for (let i = 0; i < length; i++) setOne(mean, i, (one(mean, i) - (level + slope * i)) * weight);
}

export function trimLead(
  samples: usize,
  cuts: usize,
  mean: usize,
  lines: usize,
  count: i32,
  cutCount: i32,
  from: i32,
  length: i32,
): void {
  // A line is as long as a cut. It holds the baseline at the next two samples, then their rise to the two after
  // them, and from byte 32 the first sample of the beat.
  for (let at = 0; at < cutCount * cutBytes; at += cutBytes) {
    const start = startOf(cuts + at, from);
    const line = baselineOf(samples, cuts + at, start);
    setTwo(lines + at, 0, pair(f64x2.extract_lane(line, 0), total(line)));
    setTwo(lines + at, 2, f64x2.splat(2 * f64x2.extract_lane(line, 1)));
    store<i32>(lines + at, start, 32);
  }
  const weight = f64x2.splat(1 / <f64>(cutCount - 2));
  const end = lines + cutCount * cutBytes;
  for (let i = 0; i < length; i += 2) {
    let sum = f64x2.splat(0);
    let low = f64x2.splat(Infinity);
    let high = f64x2.splat(-Infinity);
    for (let line = lines; line < end; line += cutBytes) {
      const baseline = v128.load(line);
      const value = f64x2.sub(inline.always(twoHeld(samples, load<i32>(line, 32) + i, count - 1)), baseline);
      v128.store(line, f64x2.add(baseline, v128.load(line, 16)));
      sum = f64x2.add(sum, value);
      low = f64x2.pmin(low, value);
      high = f64x2.pmax(high, value);
    }
    setTwo(mean, i, f64x2.mul(f64x2.sub(f64x2.sub(sum, low), high), weight));
  }
}

export function scatterLead(
  samples: usize,
  cuts: usize,
  beats: usize,
  squares: usize,
  count: i32,
  cutCount: i32,
  from: i32,
  length: i32,
  stride: i32,
): void {
  const mean = beats + cutCount * length * 8;
  for (let i = 0; i < length; i++) setOne(mean, i, 0);
  for (let row = 0; row < cutCount; row++) {
    const start = startOf(cuts + row * cutBytes, from);
    const line = baselineOf(samples, cuts + row * cutBytes, start);
    const rise = f64x2.extract_lane(line, 1) * stride;
    let baseline = f64x2.extract_lane(line, 0);
    for (let i = 0; i < length; i++, baseline += rise) {
      const value = inline.always(held(samples, start + i * stride, count - 1)) - baseline;
      setOne(beats, row * length + i, value);
      setOne(mean, i, one(mean, i) + value);
    }
  }
  let own: f64 = 0;
  for (let i = 0; i < length; i++) {
    setOne(mean, i, one(mean, i) / cutCount);
    own += one(mean, i) * one(mean, i);
  }
  setOne(squares, cutCount, own);
  for (let row = 0; row < cutCount; row++) {
    let sum = f64x2.splat(0);
    for (let i = 0; i + 1 < length; i += 2) {
      const distance = f64x2.sub(two(beats, row * length + i), two(mean, i));
      sum = plusProduct(sum, distance, distance);
    }
    const odd = length & 1 ? one(beats, row * length + length - 1) - one(mean, length - 1) : 0;
    setOne(squares, row, total(sum) + odd * odd);
  }
}
