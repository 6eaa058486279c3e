import { gateKinetics, type CellType, type VoltageGate } from "../cell/gates.js";
import { inwardRectifier, voltageFactors } from "../cell/tp06.js";
import * as at from "./layout.js";

/**
 * A node's gates in memory, four to a vector. The product of the first two vectors is h j, xr1 xr2, r s and
 * d f, just what the currents need.
 */
export const gateSlots: VoltageGate[] = ["h", "xr1", "r", "d", "j", "xr2", "s", "f", "m", "xs", "f2"];

function potentialOfRow(row: number): number {
  return at.tableFromMv + row / at.tableRowsPerMv;
}

/** All that depends on the potential alone, for steps of `dtMs`. */
export function stepTable(type: CellType, dtMs: number): Float32Array {
  const table = new Float32Array((at.tableRows * at.tableRowBytes) / 4);
  for (let row = 0; row < at.tableRows; row++) {
    const kinetics = gateKinetics(potentialOfRow(row), type);
    const steadyStates = gateSlots.map((gate) => kinetics[gate].steady);
    const rates = gateSlots.map((gate) => -Math.expm1(-dtMs / kinetics[gate].tauMs));
    const factors = voltageFactors(potentialOfRow(row));
    const calcium = [factors.calciumInner, factors.calciumOuter, factors.exchangeOut, factors.exchangeIn];
    table.set(
      [...steadyStates, 0, ...rates, 0, ...calcium, factors.pump, factors.plateau],
      (row * at.tableRowBytes) / 4,
    );
  }
  return table;
}

/** IK1 sets the resting potential, so it is interpolated: each row is a value and its change to the next. */
export function rectifierTable(): Float32Array {
  const current = (row: number) => inwardRectifier(at.rectifierFromMv + row / at.rectifierRowsPerMv);
  const rows = Array.from({ length: at.rectifierRows }, (_, row) => [
    current(row),
    current(row + 1) - current(row),
  ]);
  return Float32Array.from(rows.flat());
}

/** With a row [a, b], the variance that n channels add to xs in a millisecond is (a + b xs) / n. */
export function noiseTable(): Float32Array {
  const rows = Array.from({ length: at.tableRows }, (_, row) => {
    const { steady, tauMs } = gateKinetics(potentialOfRow(row), "endo").xs;
    return [steady / tauMs, (1 - 2 * steady) / tauMs];
  });
  return Float32Array.from(rows.flat());
}
