// The random opening and closing of the IKs channels.
import * as at from "../../layout";
import { blocksPerRow, cellsOf, potentialsOf, recordsOf } from "./grid";
import { byteOffsets, pairsAt, positionOn, potentialAxis } from "./table";
import {
  add,
  constant,
  get,
  highHalves,
  hoisted,
  lowHalves,
  mul,
  plus,
  put,
  sub,
  times,
  zipLow,
} from "./vector";

const two = memory.data<f32>([2]);
const multipliers = memory.data<u32>([0x85ebca6b, 0xc2b2ae35]);
/** The inverse SD, and minus the mean, of a sum of four random bytes. */
const byteSum = memory.data<f32>([1.0 / 147.80054, -510]);

/** MurmurHash3's finaliser. */
function scramble(bits: v128): v128 {
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 16)), constant(multipliers));
  bits = i32x4.mul(v128.xor(bits, i32x4.shr_u(bits, 13)), constant(multipliers + 4));
  return v128.xor(bits, i32x4.shr_u(bits, 16));
}

/**
 * The sum of four random bytes, with mean 0 and variance 1. The gate adds up 80 or more of them within its
 * time constant, so it cannot tell them from normal deviates.
 */
function deviates(bits: v128): v128 {
  const sums = i32x4.extadd_pairwise_i16x8_s(i16x8.extadd_pairwise_i8x16_u(bits));
  return times(byteSum, plus(byteSum + 4, f32x4.convert_i32x4_s(sums)));
}

/** Each block of a batch hands its deviates and its table rows from the first pass to the second. */
const drawBytes = 32;

function shake(cell: usize, record: usize, draw: usize): void {
  const first = inline.always(pairsAt(draw + 16));
  const second = inline.always(pairsAt(draw + 24));
  // xs is the second lane of an aligned vector.
  const xs = highHalves(
    zipLow(get(cell + (at.xs - 4)), get(cell + (at.xs - 4 + at.nodeGateBytes))),
    zipLow(get(cell + (at.xs - 4 + 2 * at.nodeGateBytes)), get(cell + (at.xs - 4 + 3 * at.nodeGateBytes))),
  );
  const transitions = add(lowHalves(first, second), mul(highHalves(first, second), xs));
  const sd = f32x4.sqrt(f32x4.abs(mul(transitions, get(record + at.inverseChannelCount))));
  const aboveZero = f32x4.abs(add(xs, mul(sd, get(draw))));
  const reflected = f32x4.pmin(aboveZero, f32x4.abs(sub(constant(two), aboveZero)));
  v128.store32_lane(cell + at.xs, reflected, 0);
  v128.store32_lane(cell + (at.xs + at.nodeGateBytes), reflected, 1);
  v128.store32_lane(cell + (at.xs + 2 * at.nodeGateBytes), reflected, 2);
  v128.store32_lane(cell + (at.xs + 3 * at.nodeGateBytes), reflected, 3);
}

/**
 * Adds one millisecond of Langevin noise to xs in a row. The numbers are a hash of the node and the two keys, so
 * they do not depend on which thread asks. `table` holds xs_inf / tau and (1 - 2 xs_inf) / tau.
 */
export function shakeSlowGates(
  field: usize,
  row: i32,
  table: usize,
  keyA: i32,
  keyB: i32,
  scratch: usize,
): void {
  const firstKey = inline.always(hoisted(scratch, i32x4.splat(keyA)));
  const secondKey = inline.always(hoisted(scratch, i32x4.splat(keyB)));
  const tables = inline.always(hoisted(scratch, i32x4.splat(<i32>table)));
  const four = inline.always(hoisted(scratch, i32x4.splat(4)));
  let nodes = i32x4.add(i32x4.splat(row * blocksPerRow * 4), i32x4(0, 1, 2, 3));
  let v = potentialsOf(field, row);
  let cell = cellsOf(row);
  let record = recordsOf(row);
  for (let left = blocksPerRow; left > 0; left -= at.batchBlocks) {
    const end = scratch + min(at.batchBlocks, left) * drawBytes;
    for (let draw = scratch; draw < end; draw += drawBytes, v += 16) {
      const mixed = inline.always(scramble(v128.xor(nodes, firstKey)));
      put(draw, inline.always(deviates(inline.always(scramble(i32x4.add(mixed, secondKey))))));
      const position = inline.always(positionOn(potentialAxis, get(v)));
      put(draw + 16, i32x4.add(tables, inline.always(byteOffsets(position, 8))));
      nodes = i32x4.add(nodes, four);
    }
    for (let draw = scratch; draw < end; draw += drawBytes, cell += at.cellBytes, record += at.recordBytes) {
      inline.always(shake(cell, record, draw));
    }
  }
}
