// Sums of products.
import { one, plusProduct, setOne, setTwo } from "./doubles";

/** Eight columns stay in registers. Each sum is taken in the order of its terms. */
export function multiply(
  left: usize,
  right: usize,
  product: usize,
  rows: i32,
  terms: i32,
  columns: i32,
  rowStep: i32,
  termStep: i32,
): void {
  for (let row = 0; row < rows; row++) {
    const factors = left + row * rowStep * 8;
    const sums = product + row * columns * 8;
    for (let column = 0; column < columns && columns >= 8; column += 8) {
      // The last block overlaps the one before it.
      const from = min(column, columns - 8);
      let a = f64x2.splat(0);
      let b = a;
      let c = a;
      let d = a;
      for (let term = 0, at = right + from * 8; term < terms; term++, at += columns * 8) {
        const factor = v128.load64_splat(factors + term * termStep * 8);
        a = plusProduct(a, factor, v128.load(at));
        b = plusProduct(b, factor, v128.load(at, 16));
        c = plusProduct(c, factor, v128.load(at, 32));
        d = plusProduct(d, factor, v128.load(at, 48));
      }
      setTwo(sums, from, a);
      setTwo(sums, from + 2, b);
      setTwo(sums, from + 4, c);
      setTwo(sums, from + 6, d);
    }
    for (let column = 0; column < columns && columns < 8; column++) {
      let sum: f64 = 0;
      for (let term = 0; term < terms; term++)
        sum += one(factors, term * termStep) * one(right, term * columns + column);
      setOne(sums, column, sum);
    }
  }
}
