import * as at from "../../layout";
import { all, constant, get, plus, sub, times, zipLow } from "./vector";

// A table's axis: the value of its first row, the rows for each unit, and the last row.
export const potentialAxis = memory.data<f32>([
  <f32>at.tableFromMv,
  <f32>at.tableRowsPerMv,
  <f32>(at.tableRows - 1),
]);
export const rectifierAxis = memory.data<f32>([
  <f32>at.rectifierFromMv,
  <f32>at.rectifierRowsPerMv,
  <f32>(at.rectifierRows - 1),
]);
const twoToThe23 = memory.data<f32>([8388608]);

/** A fractional row, kept inside the table. */
export function positionOn(axis: usize, value: v128): v128 {
  return f32x4.pmin(constant(axis + 8), f32x4.pmax(all(0), times(axis + 4, sub(value, constant(axis)))));
}

/** Adding 2^23 leaves the nearest whole row in the low bits, in fewer instructions than a conversion. */
export function byteOffsets(rows: v128, rowBytes: i32): v128 {
  return i32x4.shr_u(i32x4.shl(plus(twoToThe23, rows), 9), 9 - ctz(rowBytes));
}

/** Given where two addresses in a table of pairs are kept: both first values, then both second values. */
export function pairsAt(addresses: usize): v128 {
  return zipLow(get(load<usize>(addresses)), get(load<usize>(addresses, 4)));
}
