// From a file's whole numbers to mV.
import { setOne, setTwo } from "./doubles";

function storedAt(values: usize, index: i32, bytes: i32): i32 {
  return bytes == 2 ? <i32>load<i16>(values + (index << 1)) : load<i32>(values + (index << 2));
}

function fourFrom(at: usize, apart: i32, bytes: i32): v128 {
  if (bytes == 4)
    return i32x4(load<i32>(at), load<i32>(at + apart), load<i32>(at + 2 * apart), load<i32>(at + 3 * apart));
  const first = v128.load16_lane(at + apart, v128.load16_splat(at), 1);
  return i32x4.extend_low_i16x8_s(
    v128.load16_lane(at + 3 * apart, v128.load16_lane(at + 2 * apart, first, 2), 3),
  );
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
  const zeros = f64x2.splat(zero);
  const gains = f64x2.splat(gain);
  const marks = i32x4.splat(missing);
  const apart = stride * bytes;
  let sums = i32x4.splat(0);
  let gaps = sums;
  let i = 0;
  for (let at = values + start * bytes; i + 3 < count; i += 4, at += 4 * apart) {
    const four = inline.always(fourFrom(at, apart, bytes));
    sums = i32x4.add(sums, four);
    gaps = v128.or(gaps, i32x4.eq(four, marks));
    const later = i32x4.shuffle(four, four, 2, 3, 2, 3);
    setTwo(target, i, f64x2.div(f64x2.sub(f64x2.convert_low_i32x4_s(four), zeros), gains));
    setTwo(target, i + 2, f64x2.div(f64x2.sub(f64x2.convert_low_i32x4_s(later), zeros), gains));
  }
  let sum =
    i32x4.extract_lane(sums, 0) +
    i32x4.extract_lane(sums, 1) +
    i32x4.extract_lane(sums, 2) +
    i32x4.extract_lane(sums, 3);
  for (let rest = i; rest < count; rest++) sum += storedAt(values, start + rest * stride, bytes);
  for (i = v128.any_true(gaps) ? 0 : i; i < count; i++) {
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
