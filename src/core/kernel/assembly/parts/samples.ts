// From a file's whole numbers to mV.
import { setOne, setTwo } from "./doubles";

function storedAt(values: usize, index: i32, bytes: i32): i32 {
  return bytes == 2 ? <i32>load<i16>(values + (index << 1)) : load<i32>(values + (index << 2));
}

function convertRun(
  values: usize,
  target: usize,
  bytes: i32,
  start: i32,
  stride: i32,
  count: i32,
  missing: i32,
  zero: f64,
  gain: f64,
): i32 {
  let sum = 0;
  let isAnyMissing = 0;
  let i = 0;
  const zeros = f64x2.splat(zero);
  const gains = f64x2.splat(gain);
  for (let at = start; i + 1 < count; i += 2, at += 2 * stride) {
    const first = inline.always(storedAt(values, at, bytes));
    const second = inline.always(storedAt(values, at + stride, bytes));
    sum += first + second;
    isAnyMissing |= i32(first == missing) | i32(second == missing);
    const both = f64x2.convert_low_i32x4_s(i32x4.replace_lane(i32x4.splat(first), 1, second));
    setTwo(target, i, f64x2.div(f64x2.sub(both, zeros), gains));
  }
  if (i < count) sum += storedAt(values, start + i * stride, bytes);
  for (i = isAnyMissing ? 0 : i; i < count; i++) {
    const value = storedAt(values, start + i * stride, bytes);
    setOne(target, i, value == missing ? NaN : (value - zero) / gain);
  }
  return sum;
}

export function convert(
  values: usize,
  target: usize,
  bytes: i32,
  start: i32,
  frameLength: i32,
  frames: i32,
  perFrame: i32,
  missing: i32,
  zero: f64,
  gain: f64,
): i32 {
  if (perFrame == 1 && bytes == 2)
    return inline.always(convertRun(values, target, 2, start, frameLength, frames, missing, zero, gain));
  if (perFrame == 1)
    return convertRun(values, target, bytes, start, frameLength, frames, missing, zero, gain);
  let sum = 0;
  for (let frame = 0; frame < frames; frame++)
    sum += convertRun(
      values,
      target + frame * perFrame * 8,
      bytes,
      start + frame * frameLength,
      1,
      perFrame,
      missing,
      zero,
      gain,
    );
  return sum;
}
