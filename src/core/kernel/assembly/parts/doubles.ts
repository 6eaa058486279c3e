// Arrays of doubles by address and index, one or two values at a time.

export function one(array: usize, index: i32): f64 {
  return load<f64>(array + (index << 3));
}

export function two(array: usize, index: i32): v128 {
  return v128.load(array + (index << 3));
}

export function setOne(array: usize, index: i32, value: f64): void {
  store<f64>(array + (index << 3), value);
}

export function setTwo(array: usize, index: i32, values: v128): void {
  v128.store(array + (index << 3), values);
}

export function rowOf(rows: usize, row: i32, count: i32): usize {
  return rows + ((row * (count + (count & 1))) << 3);
}

/** The end values hold beyond the ends. */
export function held(array: usize, index: i32, last: i32): f64 {
  return one(array, max(0, min(last, index)));
}

export function pair(first: f64, second: f64): v128 {
  return f64x2.replace_lane(f64x2.splat(first), 1, second);
}

/** Two values from `index` on, of which the end values hold beyond the ends. */
export function twoHeld(array: usize, index: i32, last: i32): v128 {
  if (<u32>index < <u32>last) return two(array, index);
  return f64x2.splat(one(array, index < 0 ? 0 : last));
}

export function plusProduct(sum: v128, first: v128, second: v128): v128 {
  return f64x2.add(sum, f64x2.mul(first, second));
}

export function total(values: v128): f64 {
  return f64x2.extract_lane(values, 0) + f64x2.extract_lane(values, 1);
}

export function firsts(first: v128, second: v128): v128 {
  return f64x2.shuffle(first, second, 0, 2);
}

export function totals(first: v128, second: v128): v128 {
  return f64x2.add(firsts(first, second), f64x2.shuffle(first, second, 1, 3));
}
