// The steps of an autocorrelation map.
import { one, pair, rowOf, setOne, setTwo, two } from "./doubles";
import { summarise } from "./order";

export function sampleAt(
  samples: usize,
  positions: usize,
  values: usize,
  count: i32,
  rows: i32,
  steps: i32,
): void {
  for (let step = 0; step < steps; step++) {
    const position = max(0, min(<f64>(count - 1), one(positions, step)));
    const before = <i32>position;
    const share = position - before;
    for (let row = 0; row < rows; row++) {
      const own = rowOf(samples, row, count);
      const value = one(own, before);
      setOne(values, row * steps + step, share == 0 ? value : value + share * (one(own, before + 1) - value));
    }
  }
}

export function standardise(
  values: usize,
  units: usize,
  spreads: usize,
  largest: usize,
  rows: i32,
  columns: i32,
): void {
  const count = f64x2.splat(<f64>rows);
  for (let next = 0; next < columns; next += 2) {
    // The last pair of columns overlaps the one before it.
    const column = max(0, min(next, columns - 2));
    const end = rows * columns;
    let sum = f64x2.splat(0);
    let most = sum;
    let squares = sum;
    for (let at = column; at < end; at += columns) {
      sum = f64x2.add(sum, two(values, at));
      most = f64x2.max(most, f64x2.abs(two(values, at)));
    }
    const mean = f64x2.div(sum, count);
    for (let at = column; at < end; at += columns) {
      const deviation = f64x2.sub(two(values, at), mean);
      squares = f64x2.add(squares, f64x2.mul(deviation, deviation));
    }
    const length = f64x2.sqrt(squares);
    for (let at = column; at < end; at += columns)
      setTwo(units, at, f64x2.div(f64x2.sub(two(values, at), mean), length));
    setTwo(spreads, column, f64x2.div(length, f64x2.sqrt(count)));
    setTwo(largest, column, most);
  }
}

export function boundCorrelations(cells: usize, size: i32): void {
  const most = f64x2.splat(1);
  const least = f64x2.splat(-1);
  for (let at = 0; at < size * size; at += 2)
    setTwo(cells, at, f64x2.pmax(f64x2.pmin(two(cells, at), most), least));
  for (let at = 0; at < size * size; at += size + 1) setOne(cells, at, 1);
}

export function outline(values: usize, result: usize, count: i32, a: f64, b: f64, c: f64, d: f64): void {
  const lower = pair(a, b);
  const upper = pair(c, d);
  let lowerCounts = i64x2.splat(0);
  let upperCounts = lowerCounts;
  for (let i = 0; i < count; i++) {
    const value = v128.load64_splat(values + (i << 3));
    lowerCounts = i64x2.sub(lowerCounts, f64x2.ge(value, lower));
    upperCounts = i64x2.sub(upperCounts, f64x2.ge(value, upper));
  }
  summarise(values, result, count);
  setTwo(result, 3, f64x2.convert_low_i32x4_s(i32x4.shuffle(lowerCounts, lowerCounts, 0, 2, 0, 2)));
  setTwo(result, 5, f64x2.convert_low_i32x4_s(i32x4.shuffle(upperCounts, upperCounts, 0, 2, 0, 2)));
}
