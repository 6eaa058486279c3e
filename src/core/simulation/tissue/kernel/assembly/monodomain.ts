// The monodomain kernel. Each function works on a range of rows, so that threads can share one slab.
// asc: --enable threads --importMemory --sharedMemory --noExportMemory --initialMemory 1 --maximumMemory 32768
// asc: --lowMemoryUnused
import * as at from "../layout";
import {
  blocksPerRow,
  cellsOf,
  flagsOf,
  mirrorEnds,
  potentialsOf,
  recordsOf,
  rectifierTable,
  rowCount,
} from "./parts/grid";
import {
  FLUX_PER_CURRENT,
  locate,
  stepCalcium,
  stepGates,
  stepMonovalent,
  stepPotential,
  stepRelease,
} from "./parts/reaction";
import { add, all, div, get, mul, put, scale, sub } from "./parts/vector";

export { configure } from "./parts/grid";
export { refreshIons, shakeSlowGates, sumLeads, trackDownstroke } from "./parts/millisecond";

/** Short passes over a batch keep their constants in registers and many blocks in flight at once. */
function reactBlocks(
  potentials: usize,
  cells: usize,
  count: i32,
  table: usize,
  gTo: f32,
  dt: f32,
  scratch: usize,
): void {
  const rectifier = rectifierTable;
  for (let first = 0; first < count; first += at.BATCH_BLOCKS) {
    const end = scratch + min(at.BATCH_BLOCKS, count - first) * at.SCRATCH_BYTES;
    const firstV = potentials + first * 16;
    const firstCell = cells + first * at.CELL_BYTES;
    for (
      let v = firstV, cell = firstCell, s = scratch;
      s < end;
      v += 16, cell += at.CELL_BYTES, s += at.SCRATCH_BYTES
    ) {
      inline.always(locate(v, cell, table, rectifier, s));
    }
    for (
      let v = firstV, cell = firstCell, s = scratch;
      s < end;
      v += 16, cell += at.CELL_BYTES, s += at.SCRATCH_BYTES
    ) {
      inline.always(stepGates(cell, s));
    }
    for (
      let v = firstV, cell = firstCell, s = scratch;
      s < end;
      v += 16, cell += at.CELL_BYTES, s += at.SCRATCH_BYTES
    ) {
      inline.always(stepMonovalent(v, cell, s, all(gTo), all(FLUX_PER_CURRENT * dt)));
    }
    for (
      let v = firstV, cell = firstCell, s = scratch;
      s < end;
      v += 16, cell += at.CELL_BYTES, s += at.SCRATCH_BYTES
    ) {
      inline.always(stepPotential(v, cell, s, all(dt)));
    }
    for (
      let v = firstV, cell = firstCell, s = scratch;
      s < end;
      v += 16, cell += at.CELL_BYTES, s += at.SCRATCH_BYTES
    ) {
      inline.always(stepRelease(cell, s, all(dt)));
    }
    for (
      let v = firstV, cell = firstCell, s = scratch;
      s < end;
      v += 16, cell += at.CELL_BYTES, s += at.SCRATCH_BYTES
    ) {
      inline.always(stepCalcium(cell, s, all(dt)));
    }
  }
}

/** Steps the cells of one layer: those whose upstroke flag equals `flag`, or all when it is negative. */
export function react(
  field: usize,
  fromRow: i32,
  toRow: i32,
  flag: i32,
  table: usize,
  gTo: f32,
  dt: f32,
  scratch: usize,
): void {
  const count = blocksPerRow;
  for (let row = fromRow; row < toRow; row++) {
    const potentials = potentialsOf(field, row);
    const flags = flagsOf(row);
    for (let from = 0; from < count;) {
      let to = flag < 0 ? count : from;
      while (to < count && <i32>load<u8>(flags + to) == flag) to++;
      if (to > from) {
        reactBlocks(
          potentials + from * 16,
          cellsOf(row) + from * at.CELL_BYTES,
          to - from,
          table,
          gTo,
          dt,
          scratch,
        );
      }
      from = to + 1;
      // Few blocks are in their upstroke, so pass over the others eight at a time.
      while (flag == 1 && from < count && load<u64>(flags + from) == 0) from += 8;
    }
    mirrorEnds(potentials);
  }
}

/** Raises the potential under the patches. The charge is booked as potassium. */
export function stimulate(field: usize, fromRow: i32, toRow: i32, riseMv: f32): void {
  for (let row = fromRow; row < toRow; row++) {
    const potentials = potentialsOf(field, row);
    for (let block = 0; block < blocksPerRow; block++) {
      const rise = scale(riseMv, get(recordsOf(row) + block * at.RECORD_BYTES + at.STIMULUS_SHARE));
      const pending = cellsOf(row) + block * at.CELL_BYTES + at.POTASSIUM_PENDING;
      put(potentials + block * 16, add(get(potentials + block * 16), rise));
      put(pending, add(get(pending), scale(FLUX_PER_CURRENT, rise)));
    }
    mirrorEnds(potentials);
  }
}

/**
 * One explicit step of diffusion on bilinear elements with lumped mass, which is a nine-point stencil.
 * It sums differences from the centre, so that a uniform potential stays exactly as it is.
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
  const rowBytes: usize = blocksPerRow * 16;
  for (let row = fromRow; row < toRow; row++) {
    const here = potentialsOf(source, row) - 4;
    const inner = potentialsOf(source, row > 0 ? row - 1 : 1) - 4;
    const outer = potentialsOf(source, row < rowCount - 1 ? row + 1 : row - 1) - 4;
    const result = potentialsOf(target, row);
    for (let offset: usize = 0; offset < rowBytes; offset += 16) {
      const a = inner + offset;
      const b = here + offset;
      const c = outer + offset;
      const centre = get(b + 4);
      const twice = add(centre, centre);
      const corners = add(add(get(a), get(a + 8)), add(get(c), get(c + 8)));
      const change = add(
        add(
          scale(across, sub(add(get(a + 4), get(c + 4)), twice)),
          scale(along, sub(add(get(b), get(b + 8)), twice)),
        ),
        scale(diagonal, sub(corners, add(twice, twice))),
      );
      put(result + offset, add(centre, change));
    }
    mirrorEnds(result);
  }
}

/** Forgets the last beat's activation and repolarisation. */
export function beginBeat(field: usize, fromRow: i32, toRow: i32): void {
  for (let row = fromRow; row < toRow; row++) {
    for (let block = 0; block < blocksPerRow; block++) {
      const record = recordsOf(row) + block * at.RECORD_BYTES;
      const v = get(potentialsOf(field, row) + block * 16);
      put(record + at.ACTIVATION_MS, all(<f32>at.NEVER_MS));
      put(record + at.START_MV, v);
      put(record + at.PREVIOUS_MV, v);
      put(record + at.STEEPEST_SLOPE, all(0));
      put(record + at.STEEPEST_END_MS, all(0));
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
      const record = recordsOf(row) + block * at.RECORD_BYTES;
      const v = get(potentialsOf(field, row) + block * 16);
      const rising = f32x4.gt(sub(v, get(record + at.START_MV)), all(0.5));
      const stimulated = f32x4.gt(get(record + at.STIMULUS_SHARE), all(0));
      const unfinished = f32x4.gt(get(record + at.ACTIVATION_MS), all(timeMs - holdMs));
      store<u8>(flagsOf(row) + block, v128.any_true(v128.and(v128.or(rising, stimulated), unfinished)));
      put(record + at.PREVIOUS_MV, v);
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
        const record = recordsOf(row) + block * at.RECORD_BYTES;
        const v = get(potentialsOf(field, row) + block * 16);
        const known = get(record + at.ACTIVATION_MS);
        const fires = v128.and(f32x4.ge(v, all(0)), f32x4.eq(known, all(<f32>at.NEVER_MS)));
        const crossing = sub(all(timeMs), mul(all(dt), div(v, sub(v, get(record + at.PREVIOUS_MV)))));
        put(record + at.ACTIVATION_MS, v128.bitselect(crossing, known, fires));
        put(record + at.PREVIOUS_MV, v);
      }
    }
  }
}
