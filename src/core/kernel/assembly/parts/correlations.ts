// The steps of an autocorrelation map.
import { one, setOne, setTwo, two } from "./doubles";

export function sampleAt(
  samples: usize,
  positions: usize,
  values: usize,
  count: i32,
  at: i32,
  steps: i32,
): void {
  for (let step = 0; step < steps; step++) {
    const position = max(0, min(<f64>(count - 1), one(positions, step)));
    const before = <i32>position;
    const share = position - before;
    const value = one(samples, before);
    setOne(values, at + step, share == 0 ? value : value + share * (one(samples, before + 1) - value));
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

export function countFrom(values: usize, count: i32, least: f64): i32 {
  const bound = f64x2.splat(least);
  let found = i64x2.splat(0);
  let i = 0;
  for (; i + 1 < count; i += 2) found = i64x2.sub(found, f64x2.ge(two(values, i), bound));
  const odd = i32(i < count && one(values, i) >= least);
  return <i32>(i64x2.extract_lane(found, 0) + i64x2.extract_lane(found, 1)) + odd;
}
