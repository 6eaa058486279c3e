// The part of a time step that reads tables.
import * as at from "../../layout";
import * as slot from "./scratch";
import { byteOffsets, pairsAt, positionOn, potentialAxis, rectifierAxis } from "./table";
import { add, get, highHalves, lowHalves, mul, put, sub, zipHigh, zipLow } from "./vector";

/** Finds the table rows of a block's potentials, and of its driving force for IK1. */
export function locate(potentials: usize, cell: usize, table: v128, rectifier: v128, scratch: usize): void {
  const v = get(potentials);
  const offsets = inline.always(byteOffsets(inline.always(positionOn(potentialAxis, v)), at.tableRowBytes));
  put(scratch + slot.rows, i32x4.add(offsets, table));
  const position = inline.always(positionOn(rectifierAxis, sub(v, get(cell + at.eK))));
  const whole = f32x4.floor(position);
  put(scratch + slot.rectifierRows, i32x4.add(inline.always(byteOffsets(whole, 8)), rectifier));
  put(scratch + slot.iK1, sub(position, whole));
}

/** Turns the fraction of a row that `locate` left into IK1. */
export function lookUpRectifier(scratch: usize): void {
  const first = inline.always(pairsAt(scratch + slot.rectifierRows));
  const second = inline.always(pairsAt(scratch + (slot.rectifierRows + 8)));
  put(
    scratch + slot.iK1,
    add(lowHalves(first, second), mul(highHalves(first, second), get(scratch + slot.iK1))),
  );
}

/** Moves four of a node's gates by Rush-Larsen, and returns them as they were. */
function relax(cell: usize, row: usize, node: i32, part: i32): v128 {
  const before = get(cell + (node * at.nodeGateBytes + part));
  const steady = get(row + (at.steadyStates + part));
  put(
    cell + (node * at.nodeGateBytes + part),
    add(before, mul(sub(steady, before), get(row + (at.gateRates + part)))),
  );
  return before;
}

function relaxPairs(cell: usize, row: usize, node: i32): v128 {
  return mul(inline.always(relax(cell, row, node, 0)), inline.always(relax(cell, row, node, 16)));
}

/**
 * Steps the eleven voltage-dependent gates. They are stored node by node, as the table's rows are, so only
 * the products that the currents need are transposed.
 */
export function stepGates(cell: usize, scratch: usize): void {
  const row0 = load<usize>(scratch + slot.rows);
  const row1 = load<usize>(scratch + slot.rows + 4);
  const row2 = load<usize>(scratch + slot.rows + 8);
  const row3 = load<usize>(scratch + slot.rows + 12);

  let a = inline.always(relaxPairs(cell, row0, 0));
  let b = inline.always(relaxPairs(cell, row1, 1));
  let c = inline.always(relaxPairs(cell, row2, 2));
  let d = inline.always(relaxPairs(cell, row3, 3));
  const hj = lowHalves(zipLow(a, b), zipLow(c, d));
  put(scratch + slot.rapidOpen, highHalves(zipLow(a, b), zipLow(c, d)));
  put(scratch + slot.transientOpen, lowHalves(zipHigh(a, b), zipHigh(c, d)));
  const df = highHalves(zipHigh(a, b), zipHigh(c, d));

  a = inline.always(relax(cell, row0, 0, 32));
  b = inline.always(relax(cell, row1, 1, 32));
  c = inline.always(relax(cell, row2, 2, 32));
  d = inline.always(relax(cell, row3, 3, 32));
  const m = lowHalves(zipLow(a, b), zipLow(c, d));
  const xs = highHalves(zipLow(a, b), zipLow(c, d));
  put(scratch + slot.sodiumOpen, mul(mul(m, m), mul(m, hj)));
  put(scratch + slot.slowOpen, mul(xs, xs));
  const calciumOpen = mul(df, lowHalves(zipHigh(a, b), zipHigh(c, d)));

  a = get(row0 + at.calciumFactors);
  b = get(row1 + at.calciumFactors);
  c = get(row2 + at.calciumFactors);
  d = get(row3 + at.calciumFactors);
  put(scratch + slot.calciumInner, mul(calciumOpen, lowHalves(zipLow(a, b), zipLow(c, d))));
  put(scratch + slot.calciumOuter, mul(calciumOpen, highHalves(zipLow(a, b), zipLow(c, d))));
  put(scratch + slot.exchangeOut, lowHalves(zipHigh(a, b), zipHigh(c, d)));
  put(scratch + slot.exchangeIn, highHalves(zipHigh(a, b), zipHigh(c, d)));

  a = get(row0 + at.potassiumFactors);
  b = get(row1 + at.potassiumFactors);
  c = get(row2 + at.potassiumFactors);
  d = get(row3 + at.potassiumFactors);
  put(scratch + slot.pump, lowHalves(zipLow(a, b), zipLow(c, d)));
  put(scratch + slot.plateau, highHalves(zipLow(a, b), zipLow(c, d)));
}
