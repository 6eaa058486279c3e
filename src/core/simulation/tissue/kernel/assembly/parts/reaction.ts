import * as at from "../../layout";
import { cellBytes, scratchBytes } from "../../layout";
import { fluxPerCurrent, stepCalcium, stepPotential } from "./currents";
import { blocksPerRow, cellsOf, flagsOf, mirrorEnds, potentialsOf, recordsOf, rectifierTable } from "./grid";
import { locate, lookUpRectifier, stepGates } from "./lookup";
import { add, all, get, hoisted, put, scale } from "./vector";

/** Several short passes over a batch keep many blocks in flight at once, where one long pass keeps one. */
function reactBlocks(
  potentials: usize,
  cells: usize,
  count: i32,
  table: usize,
  gTo: f32,
  dt: f32,
  scratch: usize,
): void {
  const rows = inline.always(hoisted(scratch, i32x4.splat(<i32>table)));
  const rectifier = inline.always(hoisted(scratch, i32x4.splat(<i32>rectifierTable)));
  const step = inline.always(hoisted(scratch, all(dt)));
  const transient = inline.always(hoisted(scratch, all(gTo)));
  const fluxStep = inline.always(hoisted(scratch, all(fluxPerCurrent * dt)));
  const fcLag = inline.always(hoisted(scratch, all(2 + 0.5 * dt)));
  for (let first = 0; first < count; first += at.batchBlocks) {
    const end = scratch + min(at.batchBlocks, count - first) * scratchBytes;
    const firstV = potentials + first * 16;
    const firstCell = cells + first * cellBytes;
    for (let v = firstV, c = firstCell, s = scratch; s < end; v += 16, c += cellBytes, s += scratchBytes) {
      inline.always(locate(v, c, rows, rectifier, s));
    }
    for (let c = firstCell, s = scratch; s < end; c += cellBytes, s += scratchBytes) {
      inline.always(lookUpRectifier(s));
      inline.always(stepGates(c, s));
    }
    for (let v = firstV, c = firstCell, s = scratch; s < end; v += 16, c += cellBytes, s += scratchBytes) {
      inline.always(stepPotential(v, c, s, transient, fluxStep, step, fcLag));
    }
    for (let c = firstCell, s = scratch; s < end; c += cellBytes, s += scratchBytes) {
      inline.always(stepCalcium(c, s, step));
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
          cellsOf(row) + from * cellBytes,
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
      const rise = scale(riseMv, get(recordsOf(row) + block * at.recordBytes + at.stimulusShare));
      const pending = cellsOf(row) + block * cellBytes + at.potassiumPending;
      put(potentials + block * 16, add(get(potentials + block * 16), rise));
      put(pending, add(get(pending), scale(fluxPerCurrent, rise)));
    }
    mirrorEnds(potentials);
  }
}
