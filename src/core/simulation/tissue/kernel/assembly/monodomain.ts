// The monodomain kernel. Each function works on a range of rows, so that threads can share one slab.
// asc: --enable threads --importMemory --sharedMemory --noExportMemory --initialMemory 1 --maximumMemory 32768
import * as at from "../layout";
import { blocksPerRow, flagsOf, mirrorEnds, potentialsOf, recordsOf, rowCount } from "./parts/grid";
import { add, all, div, get, mul, put, sub } from "./parts/vector";

export { configure } from "./parts/grid";
export { refreshCalcium, refreshMonovalent, sumLeads, trackDownstroke } from "./parts/millisecond";
export { shakeSlowGates } from "./parts/noise";
export { react, stimulate } from "./parts/reaction";

/** The second difference across the slab. */
function curvature(inner: usize, centre: v128, outer: usize): v128 {
  return sub(add(get(inner), get(outer)), add(centre, centre));
}

/**
 * One explicit step of diffusion on bilinear elements with lumped mass, which is a nine-point stencil. It is
 * factored into second differences across and then along the slab. Each value is then loaded once, and a uniform
 * potential stays exactly as it is.
 */
export function diffuse(
  source: usize,
  target: usize,
  fromRow: i32,
  toRow: i32,
  across: f32,
  along: f32,
  diagonal: f32,
): void {
  const acrossWeight = all(across + 2 * diagonal);
  const alongWeight = all(along + 2 * diagonal);
  const mixedWeight = all(diagonal);
  for (let row = fromRow; row < toRow; row++) {
    let here = potentialsOf(source, row) - 16;
    let inner = potentialsOf(source, row > 0 ? row - 1 : 1) - 16;
    let outer = potentialsOf(source, row < rowCount - 1 ? row + 1 : row - 1) - 16;
    const first = potentialsOf(target, row);
    let centre = get(here);
    let bend = inline.always(curvature(inner, centre, outer));
    let before = add(mul(alongWeight, centre), mul(mixedWeight, bend));
    centre = get(here + 16);
    bend = inline.always(curvature(inner + 16, centre, outer + 16));
    let middle = add(mul(alongWeight, centre), mul(mixedWeight, bend));
    for (let result = first, end = first + blocksPerRow * 16; result < end; result += 16) {
      const next = get(here + 32);
      const nextBend = inline.always(curvature(inner + 32, next, outer + 32));
      const after = add(mul(alongWeight, next), mul(mixedWeight, nextBend));
      const sides = add(
        v128.shuffle<f32>(before, middle, 3, 4, 5, 6),
        v128.shuffle<f32>(middle, after, 1, 2, 3, 4),
      );
      put(result, add(centre, add(mul(acrossWeight, bend), sub(sides, add(middle, middle)))));
      before = middle;
      middle = after;
      centre = next;
      bend = nextBend;
      here += 16;
      inner += 16;
      outer += 16;
    }
    mirrorEnds(first);
  }
}

/** Forgets the last beat's activation and repolarisation. */
export function beginBeat(field: usize, fromRow: i32, toRow: i32): void {
  for (let row = fromRow; row < toRow; row++) {
    for (let block = 0; block < blocksPerRow; block++) {
      const record = recordsOf(row) + block * at.recordBytes;
      const v = get(potentialsOf(field, row) + block * 16);
      put(record + at.activationMs, all(<f32>at.neverMs));
      put(record + at.startMv, v);
      put(record + at.previousMv, v);
      put(record + at.steepestSlope, all(0));
      put(record + at.steepestEndMs, all(0));
    }
  }
}

/**
 * Flags the blocks that need short steps: from the stimulus or the foot of the front, a rise of half a
 * millivolt, until `holdMs` after they fire.
 */
export function flagUpstrokes(field: usize, fromRow: i32, toRow: i32, timeMs: f32, holdMs: f32): void {
  for (let row = fromRow; row < toRow; row++) {
    for (let block = 0; block < blocksPerRow; block++) {
      const record = recordsOf(row) + block * at.recordBytes;
      const v = get(potentialsOf(field, row) + block * 16);
      const rising = f32x4.gt(sub(v, get(record + at.startMv)), all(0.5));
      const stimulated = f32x4.gt(get(record + at.stimulusShare), all(0));
      const unfinished = f32x4.gt(get(record + at.activationMs), all(timeMs - holdMs));
      const flagged = v128.any_true(v128.and(v128.or(rising, stimulated), unfinished));
      store<u8>(flagsOf(row) + block, flagged);
      if (flagged) put(record + at.previousMv, v);
    }
  }
}

/** Notes when flagged nodes first rose through 0 mV, within the step of `dt` that ends at `timeMs`. */
export function trackUpstroke(field: usize, fromRow: i32, toRow: i32, timeMs: f32, dt: f32): void {
  for (let row = fromRow; row < toRow; row++) {
    const flags = flagsOf(row);
    for (let block = 0; block < blocksPerRow; block++) {
      if (load<u64>(flags + block) == 0) block += 7;
      else if (load<u8>(flags + block)) {
        const record = recordsOf(row) + block * at.recordBytes;
        const v = get(potentialsOf(field, row) + block * 16);
        const known = get(record + at.activationMs);
        const fires = v128.and(f32x4.ge(v, all(0)), f32x4.eq(known, all(<f32>at.neverMs)));
        const crossing = sub(all(timeMs), mul(all(dt), div(v, sub(v, get(record + at.previousMv)))));
        put(record + at.activationMs, v128.bitselect(crossing, known, fires));
        put(record + at.previousMv, v);
      }
    }
  }
}
