// The work that is done at most once a millisecond, rather than in every time step.
import * as at from "../../layout";
import { blocksPerRow, cellsOf, potentialsOf, recordsOf } from "./grid";
import {
  add,
  all,
  div,
  get,
  highHalves,
  log,
  lowHalves,
  mul,
  put,
  scale,
  sub,
  zipHigh,
  zipLow,
} from "./vector";

const rtOverF: f32 = (8314.472 * 310) / 96485.3415;

/** Compensated summation: what f32 cannot hold of the change stays pending, so none of it is lost. */
function settle(total: usize, pending: usize): v128 {
  const before = get(total);
  const after = add(before, get(pending));
  put(total, after);
  put(pending, sub(get(pending), sub(after, before)));
  return after;
}

function nernst(outside: f32, inside: v128): v128 {
  return scale(-rtOverF, inline.always(log(scale(1 / outside, inside))));
}

export function refreshCalcium(fromRow: i32, toRow: i32): void {
  for (let cell = cellsOf(fromRow), end = cellsOf(toRow); cell < end; cell += at.cellBytes) {
    put(cell + at.eCa, scale(0.5, inline.always(nernst(2, get(cell + at.caCytosol)))));
  }
}

/** Brings sodium and potassium up to date, with their reversal potentials. */
export function refreshMonovalent(fromRow: i32, toRow: i32): void {
  let record = recordsOf(fromRow);
  for (let cell = cellsOf(fromRow), end = cellsOf(toRow); cell < end; cell += at.cellBytes) {
    const sodium = inline.always(settle(record + at.sodium, cell + at.sodiumPending));
    const potassium = inline.always(settle(record + at.potassium, cell + at.potassiumPending));
    put(cell + at.eNa, inline.always(nernst(140, sodium)));
    put(cell + at.eK, inline.always(nernst(5.4, potassium)));
    put(cell + at.eKs, inline.always(nernst(5.4 + 0.03 * 140, add(potassium, scale(0.03, sodium)))));
    put(cell + at.pumpSaturation, div(sodium, add(sodium, all(40))));
    put(cell + at.sodiumCubed, mul(sodium, mul(sodium, sodium)));
    record += at.recordBytes;
  }
}

const restingMv: f32 = -82;

function putWhere(mask: v128, address: usize, value: v128): void {
  put(address, v128.bitselect(value, get(address), mask));
}

/** Keeps the steepest fall over a millisecond, with its neighbours for a parabola to be fitted through. */
export function trackDownstroke(field: usize, fromRow: i32, toRow: i32, timeMs: f32, searching: bool): void {
  for (let row = fromRow; row < toRow; row++) {
    let record = recordsOf(row);
    const first = potentialsOf(field, row);
    for (let v = first, end = v + blocksPerRow * 16; v < end; v += 16, record += at.recordBytes) {
      // At rest, the steepest fall is long past.
      if (i32x4.all_true(f32x4.lt(get(v), all(restingMv)))) continue;
      const slope = sub(get(v), get(record + at.previousMv));
      if (searching) {
        const follows = f32x4.eq(get(record + at.steepestEndMs), all(timeMs - 1));
        const steeper = f32x4.lt(slope, get(record + at.steepestSlope));
        inline.always(putWhere(follows, record + at.slopeAfter, slope));
        inline.always(putWhere(steeper, record + at.slopeBefore, get(record + at.previousSlope)));
        inline.always(putWhere(steeper, record + at.steepestSlope, slope));
        inline.always(putWhere(steeper, record + at.steepestEndMs, all(timeMs)));
      }
      put(record + at.previousSlope, slope);
      put(record + at.previousMv, get(v));
    }
  }
}

/**
 * Each row's share of each lead; the host adds the rows in a fixed order. The leads of a coarse mesh weigh
 * few nodes, so for each row and group of leads, `weighted` holds the number of blocks with any weight and then
 * their byte offsets, and `weights` has the weights of those blocks only. A lead's weights sum to zero, so
 * `levelMv` can be taken off all potentials, which spares f32 most of the cancellation.
 */
export function sumLeads(
  field: usize,
  fromRow: i32,
  toRow: i32,
  weights: usize,
  weighted: usize,
  groups: i32,
  levelMv: f32,
  sums: usize,
): void {
  const level = all(levelMv);
  for (let row = fromRow; row < toRow; row++) {
    for (let group = 0; group < groups; group++) {
      const list = weighted + (row * groups + group) * (blocksPerRow + 1) * 4;
      const potentials = potentialsOf(field, row);
      let weight = weights + (row * groups + group) * blocksPerRow * at.leadGroup * 16;
      let a = all(0);
      let b = a;
      let c = a;
      let d = a;
      for (let item = list + 4, end = item + load<u32>(list) * 4; item < end; item += 4) {
        const potential = sub(get(potentials + load<u32>(item)), level);
        a = add(a, mul(potential, get(weight)));
        b = add(b, mul(potential, get(weight + 16)));
        c = add(c, mul(potential, get(weight + 32)));
        d = add(d, mul(potential, get(weight + 48)));
        weight += at.leadGroup * 16;
      }
      const first = add(zipLow(a, b), zipHigh(a, b));
      const second = add(zipLow(c, d), zipHigh(c, d));
      put(sums + (row * groups + group) * 16, add(lowHalves(first, second), highHalves(first, second)));
    }
  }
}
