// Passes over one curve. An array of odd length has room for one more value, which may be written but is never used.
import { firsts, held, one, plusProduct, setOne, setTwo, totals, two, twoHeld } from "./doubles";

export function movingAverage(values: usize, result: usize, count: i32, reach: i32): void {
  const last = count - 1;
  const weight = 1 / <f64>(2 * reach + 1);
  let sum: f64 = 0;
  for (let i = -reach; i <= reach; i++) sum += inline.always(held(values, i, last));
  for (let i = 0; i <= last; i++) {
    // Clear of the ends, no index needs a bound.
    for (; i >= reach && i + reach < last; i++) {
      setOne(result, i, sum * weight);
      sum += one(values, i + reach + 1) - one(values, i - reach);
    }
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

function difference(at: usize, gapBytes: i32): v128 {
  return f64x2.sub(v128.load(at + gapBytes), v128.load(at));
}

export function humFreeSlope(
  samples: usize,
  slope: usize,
  count: i32,
  step: i32,
  gap: i32,
  width: i32,
): void {
  const weight = 1 / <f64>width;
  for (let frame = 0; frame * step < count;) {
    const from = frame * step - ((gap + width) >> 1);
    if (from < 0 || from + 3 * step + width + gap >= count) {
      let sum: f64 = 0;
      for (let i = from; i < from + width; i++)
        sum += held(samples, i + gap, count - 1) - held(samples, i, count - 1);
      setOne(slope, frame++, sum * weight);
      continue;
    }
    // Four frames at once, since the loop for one is too short to run fast.
    let a = f64x2.splat(0);
    let b = a;
    let c = a;
    let d = a;
    let at = samples + from * 8;
    for (const end = at + (width >> 1) * 16; at < end; at += 16) {
      a = f64x2.add(a, difference(at, gap * 8));
      b = f64x2.add(b, difference(at + step * 8, gap * 8));
      c = f64x2.add(c, difference(at + step * 16, gap * 8));
      d = f64x2.add(d, difference(at + step * 24, gap * 8));
    }
    let first = totals(a, b);
    let second = totals(c, d);
    if (width & 1) {
      first = f64x2.add(first, firsts(difference(at, gap * 8), difference(at + step * 8, gap * 8)));
      second = f64x2.add(
        second,
        firsts(difference(at + step * 16, gap * 8), difference(at + step * 24, gap * 8)),
      );
    }
    setTwo(slope, frame, f64x2.mul(first, f64x2.splat(weight)));
    setTwo(slope, frame + 2, f64x2.mul(second, f64x2.splat(weight)));
    frame += 4;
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
