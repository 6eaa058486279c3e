// Blocks that are cut at the same place from several rows, which are zero beyond their ends.
import { one, plusProduct, rowOf, setOne, setTwo } from "./doubles";

export function averageBlocks(
  values: usize,
  starts: usize,
  mean: usize,
  count: i32,
  rows: i32,
  length: i32,
  startCount: i32,
): void {
  for (let block = 0; block < startCount; block++) {
    const start = <i32>one(starts, block);
    for (let row = 0; row < rows; row++) {
      const own = rowOf(values, row, count);
      for (let i = max(0, -start), end = min(length, count - start); i < end; i++)
        setOne(mean, row * length + i, one(mean, row * length + i) + one(own, start + i));
    }
  }
  for (let i = 0; i < rows * length; i++) setOne(mean, i, one(mean, i) / startCount);
}

/** Four places at once, all of which lie inside the rows. */
function slideByFour(
  values: usize,
  template: usize,
  count: i32,
  rows: i32,
  length: i32,
  from: i32,
  products: usize,
  squares: usize,
): void {
  let firstProducts = f64x2.splat(0);
  let lastProducts = firstProducts;
  let firstSquares = firstProducts;
  let lastSquares = firstProducts;
  for (let row = 0; row < rows; row++) {
    let at = rowOf(values, row, count) + from * 8;
    for (const end = template + length * 8; template < end; template += 8, at += 8) {
      const factor = v128.load64_splat(template);
      const first = v128.load(at);
      const last = v128.load(at, 16);
      firstProducts = plusProduct(firstProducts, factor, first);
      lastProducts = plusProduct(lastProducts, factor, last);
      firstSquares = plusProduct(firstSquares, first, first);
      lastSquares = plusProduct(lastSquares, last, last);
    }
  }
  setTwo(products, 0, firstProducts);
  setTwo(products, 2, lastProducts);
  setTwo(squares, 0, firstSquares);
  setTwo(squares, 2, lastSquares);
}

function slideByOne(
  values: usize,
  template: usize,
  count: i32,
  rows: i32,
  length: i32,
  from: i32,
  products: usize,
  squares: usize,
): void {
  let product: f64 = 0;
  let square: f64 = 0;
  for (let row = 0; row < rows; row++) {
    for (let i = max(0, -from), end = min(length, count - from); i < end; i++) {
      const value = one(rowOf(values, row, count), from + i);
      product += one(template, row * length + i) * value;
      square += value * value;
    }
  }
  setOne(products, 0, product);
  setOne(squares, 0, square);
}

export function slide(
  values: usize,
  template: usize,
  starts: usize,
  sums: usize,
  count: i32,
  rows: i32,
  length: i32,
  startCount: i32,
  lags: i32,
): void {
  for (let block = 0; block < startCount; block++) {
    for (let lag = 0; lag < lags;) {
      const from = <i32>one(starts, block) + lag;
      const products = sums + (2 * block * lags + lag) * 8;
      if (lag + 4 <= lags && from >= 0 && from + length + 3 <= count) {
        slideByFour(values, template, count, rows, length, from, products, products + lags * 8);
        lag += 4;
      } else {
        slideByOne(values, template, count, rows, length, from, products, products + lags * 8);
        lag++;
      }
    }
  }
}
