// The currents and balances of four TP06 cells, by forward Euler. test/simulation/reference-cell.ts is the
// same model, written to be read.
import * as at from "../../layout";
import * as slot from "./scratch";
import { add, constant, div, get, mul, plus, put, sub, times } from "./vector";

/** mM/ms in the cytosol for each pA/pF. */
export const fluxPerCurrent: f32 = 0.185 / (0.016404 * 96485.3415);

// Constants are read from memory in one instruction, where V8 would rebuild a literal with three.
const one = memory.data<f32>([1]);
const three = memory.data<f32>([3]);
const gNaMax = memory.data<f32>([14.838]);
const gBNa = memory.data<f32>([0.00029]);
const gKr = memory.data<f32>([0.153]);
const gBCa = memory.data<f32>([0.000592]);
const pcaMax = memory.data<f32>([0.1238]);
const pcaHalf = memory.data<f32>([0.0005]);
const fcHalfSquared = memory.data<f32>([0.0025]);
const fcTauRange = memory.data<f32>([80]);
const fcRange = memory.data<f32>([0.6]);
const fcFloor = memory.data<f32>([0.4]);
const kappaAbove = memory.data<f32>([2.5 * 2.25]);
const kappaBelow = memory.data<f32>([2.25]);
const releaseRate = memory.data<f32>([0.102]);
/** The rate of closing over that of opening, 0.06 / 0.15. */
const releaseHalf = memory.data<f32>([0.4]);
const qRecovery = memory.data<f32>([0.005]);
const qInactivation = memory.data<f32>([0.045]);
const uptakeMax = memory.data<f32>([0.006375]);
const uptakeHalfSquared = memory.data<f32>([0.00025 * 0.00025]);
const leakRate = memory.data<f32>([0.00036]);
const transferRate = memory.data<f32>([0.0038]);
const calciumPerCurrent = memory.data<f32>([fluxPerCurrent / 2]);
const reticulumPerCytosol = memory.data<f32>([0.001094 / 0.016404]);
const reticulumPerSubspace = memory.data<f32>([0.001094 / 0.00005468]);
const cytosolPerSubspace = memory.data<f32>([0.016404 / 0.00005468]);
// A buffer's affinity, and that times its capacity.
const cytosolBuffer = memory.data<f32>([0.001, 0.2 * 0.001]);
const reticulumBuffer = memory.data<f32>([0.3, 10 * 0.3]);
const subspaceBuffer = memory.data<f32>([0.00025, 0.4 * 0.00025]);

/** All currents, the gate fc, and with them the potential. `fcLag` is 2 ms + dt / 2. */
export function stepPotential(
  potentials: usize,
  cell: usize,
  scratch: usize,
  gTo: v128,
  fluxStep: v128,
  dt: v128,
  fcLag: v128,
): void {
  const cytosol = get(cell + at.caCytosol);
  const v = get(potentials);
  const iNaK = mul(get(scratch + slot.pump), get(cell + at.pumpSaturation));
  const iNaCa = sub(
    mul(get(scratch + slot.exchangeOut), get(cell + at.sodiumCubed)),
    mul(get(scratch + slot.exchangeIn), cytosol),
  );
  const gNa = plus(gBNa, times(gNaMax, get(scratch + slot.sodiumOpen)));
  const sodium = add(mul(gNa, sub(v, get(cell + at.eNa))), times(three, add(iNaK, iNaCa)));
  put(cell + at.sodiumPending, sub(get(cell + at.sodiumPending), mul(fluxStep, sodium)));

  const gK = add(
    add(times(gKr, get(scratch + slot.rapidOpen)), mul(gTo, get(scratch + slot.transientOpen))),
    get(scratch + slot.plateau),
  );
  const iKs = mul(mul(get(cell + at.gKs), get(scratch + slot.slowOpen)), sub(v, get(cell + at.eKs)));
  const potassium = add(
    add(mul(gK, sub(v, get(cell + at.eK))), iKs),
    sub(get(scratch + slot.iK1), add(iNaK, iNaK)),
  );
  put(cell + at.potassiumPending, sub(get(cell + at.potassiumPending), mul(fluxStep, potassium)));

  const subspace = get(cell + at.caSubspace);
  const fc = get(cell + at.fc);
  const iCaL = mul(
    fc,
    sub(mul(get(scratch + slot.calciumInner), subspace), get(scratch + slot.calciumOuter)),
  );
  const iPCa = div(times(pcaMax, cytosol), plus(pcaHalf, cytosol));
  const calcium = add(sub(times(gBCa, sub(v, get(cell + at.eCa))), add(iNaCa, iNaCa)), iPCa);
  put(potentials, sub(v, mul(dt, add(add(add(sodium, potassium), iCaL), calcium))));
  put(scratch + slot.iCaL, iCaL);
  put(scratch + slot.iCalcium, calcium);

  const half = constant(fcHalfSquared);
  const unbound = div(half, add(mul(subspace, subspace), half));
  // dt / (tau + dt/2) is 1 - exp(-dt/tau) to second order, and tau is at least 2 ms.
  const rate = div(dt, add(times(fcTauRange, unbound), fcLag));
  put(cell + at.fc, add(fc, mul(sub(plus(fcFloor, times(fcRange, unbound)), fc), rate)));
}

/** The free calcium after a change of total calcium. */
function buffered(free: v128, change: v128, buffer: usize): v128 {
  const shifted = plus(buffer, free);
  const square = mul(shifted, shifted);
  return add(free, mul(change, div(square, plus(buffer + 4, square))));
}

/** The gate q, the fluxes out of and into the reticulum, and the three pools of calcium. */
export function stepCalcium(cell: usize, scratch: usize, dt: v128): void {
  const cytosol = get(cell + at.caCytosol);
  const subspace = get(cell + at.caSubspace);
  const reticulum = get(cell + at.caReticulum);
  const q = get(cell + at.q);
  const reticulum2 = mul(reticulum, reticulum);
  const kappa = div(plus(kappaAbove, reticulum2), plus(kappaBelow, reticulum2));
  const subspaceQ = mul(subspace, q);
  const releasable = mul(times(releaseRate, mul(subspace, subspaceQ)), sub(reticulum, subspace));
  const release = div(releasable, add(times(releaseHalf, kappa), mul(subspace, subspace)));
  const recovery = times(qRecovery, sub(constant(one), q));
  put(cell + at.q, add(q, mul(dt, sub(recovery, mul(times(qInactivation, subspaceQ), kappa)))));
  const cytosol2 = mul(cytosol, cytosol);
  const uptake = div(times(uptakeMax, cytosol2), plus(uptakeHalfSquared, cytosol2));
  const netUptake = sub(uptake, times(leakRate, sub(reticulum, cytosol)));

  const transfer = times(transferRate, sub(subspace, cytosol));
  const toCytosol = sub(
    sub(transfer, times(reticulumPerCytosol, netUptake)),
    times(calciumPerCurrent, get(scratch + slot.iCalcium)),
  );
  const toSubspace = sub(
    times(reticulumPerSubspace, release),
    times(cytosolPerSubspace, add(transfer, times(calciumPerCurrent, get(scratch + slot.iCaL)))),
  );
  const toReticulum = sub(netUptake, release);
  put(cell + at.caCytosol, inline.always(buffered(cytosol, mul(dt, toCytosol), cytosolBuffer)));
  put(cell + at.caReticulum, inline.always(buffered(reticulum, mul(dt, toReticulum), reticulumBuffer)));
  put(cell + at.caSubspace, inline.always(buffered(subspace, mul(dt, toSubspace), subspaceBuffer)));
}
