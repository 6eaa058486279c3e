// Finding values by their size.
import { one, pair, setOne, total, two } from "./doubles";

export function summarise(values: usize, result: usize, count: i32): void {
  let low = f64x2.splat(Infinity);
  let high = f64x2.splat(-Infinity);
  let otherLow = low;
  let otherHigh = high;
  let sum = f64x2.splat(0);
  let i = 0;
  for (; i + 3 < count; i += 4) {
    const first = two(values, i);
    const second = two(values, i + 2);
    low = f64x2.pmin(low, first);
    high = f64x2.pmax(high, first);
    otherLow = f64x2.pmin(otherLow, second);
    otherHigh = f64x2.pmax(otherHigh, second);
    sum = f64x2.add(sum, f64x2.add(first, second));
  }
  low = f64x2.pmin(low, otherLow);
  high = f64x2.pmax(high, otherHigh);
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

export function lingers(values: usize, count: i32, step: i32, first: f64, second: f64): bool {
  const wanted = pair(first, second);
  for (let i = 0; i < count; i += step) {
    if (!v128.any_true(f64x2.eq(v128.load64_splat(values + (i << 3)), wanted))) continue;
    if (
      (i > 0 && one(values, i - 1) == one(values, i)) ||
      (i + 1 < count && one(values, i + 1) == one(values, i))
    )
      return true;
  }
  return false;
}

/** Moves the values under the pivot, or else those not over it, to the front. It has no branch to be mispredicted. */
function moveForward(values: usize, from: i32, to: i32, pivot: f64, alsoEqual: bool): i32 {
  for (let i = from; i < to; i++) {
    const value = one(values, i);
    setOne(values, i, one(values, from));
    setOne(values, from, value);
    from += alsoEqual ? i32(!(value > pivot)) : i32(value < pivot);
  }
  return from;
}

export function rank(values: usize, count: i32, wanted: i32): f64 {
  let from = 0;
  let to = count;
  // The pivots' places are scattered, so that no shape of curve makes them poor time after time.
  for (let scatter: u32 = 0x80000000; to - from > 1; scatter += 0x9e3779b9) {
    const pivot = one(values, from + <i32>((<u64>scatter * (to - from)) >> 32));
    const under = inline.always(moveForward(values, from, to, pivot, false));
    if (wanted < under) to = under;
    else if (under > from) from = under;
    else from = inline.always(moveForward(values, from, to, pivot, true));
    if (wanted < from) return pivot;
  }
  return one(values, wanted);
}
