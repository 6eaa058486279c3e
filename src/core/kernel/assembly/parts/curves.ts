// Passes over one curve. An array of odd length has room for one more value, which may be written but is never used.
import { held, one, plusProduct, setOne, setTwo, total, two, twoHeld } from "./doubles";

export function summarise(values: usize, result: usize, count: i32): void {
  let low = f64x2.splat(Infinity);
  let high = f64x2.splat(-Infinity);
  let sum = f64x2.splat(0);
  let i = 0;
  for (; i + 3 < count; i += 4) {
    const first = two(values, i);
    const second = two(values, i + 2);
    low = f64x2.pmin(f64x2.pmin(low, first), second);
    high = f64x2.pmax(f64x2.pmax(high, first), second);
    sum = f64x2.add(sum, f64x2.add(first, second));
  }
  for (; i < count; i++) {
    const value = f64x2.splat(one(values, i));
    low = f64x2.pmin(low, value);
    high = f64x2.pmax(high, value);
    sum = f64x2.add(sum, f64x2.replace_lane(value, 1, 0));
  }
  setOne(result, 0, min(f64x2.extract_lane(low, 0), f64x2.extract_lane(low, 1)));
  setOne(result, 1, max(f64x2.extract_lane(high, 0), f64x2.extract_lane(high, 1)));
  setOne(result, 2, total(sum));
}

export function movingAverage(values: usize, result: usize, count: i32, reach: i32): void {
  const last = count - 1;
  const weight = 1 / <f64>(2 * reach + 1);
  let sum: f64 = 0;
  for (let i = -reach; i <= reach; i++) sum += inline.always(held(values, i, last));
  for (let i = 0; i <= last; i++) {
    setOne(result, i, sum * weight);
    sum += one(values, min(i + reach + 1, last)) - one(values, max(i - reach, 0));
  }
}

export function addChanges(values: usize, squares: usize, count: i32, reach: i32): void {
  for (let i = 0; i < count; i += 2) {
    const after = inline.always(twoHeld(values, i + reach, count - 1));
    const change = f64x2.sub(after, inline.always(twoHeld(values, i - reach, count - 1)));
    setTwo(squares, i, plusProduct(two(squares, i), change, change));
  }
}

export function addBends(
  values: usize,
  squares: usize,
  count: i32,
  reach: i32,
  from: i32,
  length: i32,
): void {
  for (let i = 0; i < length; i += 2) {
    const middle = inline.always(twoHeld(values, from + i, count - 1));
    const after = inline.always(twoHeld(values, from + i + reach, count - 1));
    const before = inline.always(twoHeld(values, from + i - reach, count - 1));
    const bend = f64x2.add(f64x2.sub(after, f64x2.add(middle, middle)), before);
    setTwo(squares, i, plusProduct(two(squares, i), bend, bend));
  }
}

export function humFreeSlope(
  samples: usize,
  totals: usize,
  slope: usize,
  count: i32,
  step: i32,
  gap: i32,
  width: i32,
): void {
  const padding = (gap + width) >> 1;
  const first = one(samples, 0);
  let sum: f64 = 0;
  for (let i = 0; i <= padding; i++) setOne(totals, i, 0);
  for (let i = 0; i < count; i++) setOne(totals, padding + i + 1, (sum += one(samples, i) - first));
  const last = one(samples, count - 1) - first;
  for (let i = padding + count + 1; i < count + gap + width; i++) setOne(totals, i, (sum += last));
  const weight = 1 / <f64>width;
  for (let frame = 0, i = 0; i < count; frame++, i += step) {
    const later = one(totals, i + gap + width) - one(totals, i + gap);
    setOne(slope, frame, (later - one(totals, i + width) + one(totals, i)) * weight);
  }
}

export function addFastPower(slope: usize, power: usize, largest: usize, count: i32, reach: i32): void {
  const half = f64x2.splat(0.5);
  for (let i = 0; i < count; i += 2) {
    const before = inline.always(twoHeld(slope, i - reach, count - 1));
    const slow = f64x2.mul(f64x2.add(before, inline.always(twoHeld(slope, i + reach, count - 1))), half);
    const fast = f64x2.sub(two(slope, i), slow);
    const square = f64x2.mul(fast, fast);
    setTwo(power, i, f64x2.add(two(power, i), square));
    setTwo(largest, i, f64x2.pmax(two(largest, i), square));
  }
}

export function addScaled(values: usize, sums: usize, count: i32, factor: f64): void {
  const factors = f64x2.splat(factor);
  for (let i = 0; i < count; i += 2) setTwo(sums, i, plusProduct(two(sums, i), factors, two(values, i)));
}

export function addSquaresAbout(values: usize, squares: usize, count: i32, level: f64): void {
  const levels = f64x2.splat(level);
  for (let i = 0; i < count; i += 2) {
    const distance = f64x2.sub(two(values, i), levels);
    setTwo(squares, i, plusProduct(two(squares, i), distance, distance));
  }
}

export function takeRoots(squares: usize, count: i32, terms: f64, divisor: f64): void {
  const zeros = f64x2.splat(0);
  const counts = f64x2.splat(terms);
  const divisors = f64x2.splat(divisor);
  for (let i = 0; i < count; i += 2)
    setTwo(
      squares,
      i,
      f64x2.div(f64x2.sqrt(f64x2.div(f64x2.pmax(two(squares, i), zeros), counts)), divisors),
    );
}
