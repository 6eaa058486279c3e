// The currents and balances of four TP06 cells, by forward Euler. cell/tp06.ts is the same model, written to
// be read.
import * as at from "../../layout";
import * as slot from "./scratch";
import { add, constant, div, get, mul, plus, put, sub, times } from "./vector";

/** mM/ms in the cytosol for each pA/pF. */
export const FLUX_PER_CURRENT: f32 = 0.185 / (0.016404 * 96485.3415);

// Constants are read from memory in one instruction, where V8 would rebuild a literal with three.
const ONE = memory.data<f32>([1]);
const THREE = memory.data<f32>([3]);
const G_NA = memory.data<f32>([14.838]);
const G_BNA = memory.data<f32>([0.00029]);
const G_KR = memory.data<f32>([0.153]);
const G_BCA = memory.data<f32>([0.000592]);
const PCA_MAX = memory.data<f32>([0.1238]);
const PCA_HALF = memory.data<f32>([0.0005]);
const FC_HALF_SQUARED = memory.data<f32>([0.0025]);
const FC_TAU_RANGE = memory.data<f32>([80]);
const FC_RANGE = memory.data<f32>([0.6]);
const FC_FLOOR = memory.data<f32>([0.4]);
const KAPPA_ABOVE = memory.data<f32>([2.5 * 2.25]);
const KAPPA_BELOW = memory.data<f32>([2.25]);
const RELEASE_RATE = memory.data<f32>([0.102]);
/** The rate of closing over that of opening, 0.06 / 0.15. */
const RELEASE_HALF = memory.data<f32>([0.4]);
const Q_RECOVERY = memory.data<f32>([0.005]);
const Q_INACTIVATION = memory.data<f32>([0.045]);
const UPTAKE_MAX = memory.data<f32>([0.006375]);
const UPTAKE_HALF_SQUARED = memory.data<f32>([0.00025 * 0.00025]);
const LEAK_RATE = memory.data<f32>([0.00036]);
const TRANSFER_RATE = memory.data<f32>([0.0038]);
const CALCIUM_PER_CURRENT = memory.data<f32>([FLUX_PER_CURRENT / 2]);
const RETICULUM_PER_CYTOSOL = memory.data<f32>([0.001094 / 0.016404]);
const RETICULUM_PER_SUBSPACE = memory.data<f32>([0.001094 / 0.00005468]);
const CYTOSOL_PER_SUBSPACE = memory.data<f32>([0.016404 / 0.00005468]);
// A buffer's affinity, and that times its capacity.
const CYTOSOL_BUFFER = memory.data<f32>([0.001, 0.2 * 0.001]);
const RETICULUM_BUFFER = memory.data<f32>([0.3, 10 * 0.3]);
const SUBSPACE_BUFFER = memory.data<f32>([0.00025, 0.4 * 0.00025]);

/** The currents that carry sodium and potassium. It leaves their sum and INaCa for the later passes. */
export function stepMonovalent(
  potentials: usize,
  cell: usize,
  scratch: usize,
  gTo: v128,
  fluxStep: v128,
): void {
  const v = get(potentials);
  const iNaK = mul(get(scratch + slot.PUMP), get(cell + at.PUMP_SATURATION));
  const iNaCa = sub(
    mul(get(scratch + slot.EXCHANGE_OUT), get(cell + at.SODIUM_CUBED)),
    mul(get(scratch + slot.EXCHANGE_IN), get(cell + at.CA_CYTOSOL)),
  );
  put(scratch + slot.I_NACA, iNaCa);
  const gNa = plus(G_BNA, times(G_NA, get(scratch + slot.SODIUM_OPEN)));
  const sodium = add(mul(gNa, sub(v, get(cell + at.E_NA))), times(THREE, add(iNaK, iNaCa)));
  put(cell + at.SODIUM_PENDING, sub(get(cell + at.SODIUM_PENDING), mul(fluxStep, sodium)));

  const gK = add(
    add(times(G_KR, get(scratch + slot.RAPID_OPEN)), mul(gTo, get(scratch + slot.TRANSIENT_OPEN))),
    get(scratch + slot.PLATEAU),
  );
  const iKs = mul(mul(get(cell + at.G_KS), get(scratch + slot.SLOW_OPEN)), sub(v, get(cell + at.E_KS)));
  const potassium = add(
    add(mul(gK, sub(v, get(cell + at.E_K))), iKs),
    sub(get(scratch + slot.I_K1), add(iNaK, iNaK)),
  );
  put(cell + at.POTASSIUM_PENDING, sub(get(cell + at.POTASSIUM_PENDING), mul(fluxStep, potassium)));
  put(scratch + slot.I_MONOVALENT, add(sodium, potassium));
}

/** The currents that carry calcium, the gate fc, and with them the potential. `fcLag` is 2 ms + dt / 2. */
export function stepPotential(potentials: usize, cell: usize, scratch: usize, dt: v128, fcLag: v128): void {
  const v = get(potentials);
  const cytosol = get(cell + at.CA_CYTOSOL);
  const subspace = get(cell + at.CA_SUBSPACE);
  const fc = get(cell + at.FC);
  const iCaL = mul(
    fc,
    sub(mul(get(scratch + slot.CALCIUM_INNER), subspace), get(scratch + slot.CALCIUM_OUTER)),
  );
  const iPCa = div(times(PCA_MAX, cytosol), plus(PCA_HALF, cytosol));
  const iNaCa = get(scratch + slot.I_NACA);
  const calcium = add(sub(times(G_BCA, sub(v, get(cell + at.E_CA))), add(iNaCa, iNaCa)), iPCa);
  put(potentials, sub(v, mul(dt, add(add(get(scratch + slot.I_MONOVALENT), iCaL), calcium))));
  put(scratch + slot.I_CAL, iCaL);
  put(scratch + slot.I_CALCIUM, calcium);

  const half = constant(FC_HALF_SQUARED);
  const unbound = div(half, add(mul(subspace, subspace), half));
  // dt / (tau + dt/2) is 1 - exp(-dt/tau) to second order, and tau is at least 2 ms.
  const rate = div(dt, add(times(FC_TAU_RANGE, unbound), fcLag));
  put(cell + at.FC, add(fc, mul(sub(plus(FC_FLOOR, times(FC_RANGE, unbound)), fc), rate)));
}

/** The gate q and the fluxes out of and into the reticulum. */
export function stepRelease(cell: usize, scratch: usize, dt: v128): void {
  const cytosol = get(cell + at.CA_CYTOSOL);
  const subspace = get(cell + at.CA_SUBSPACE);
  const reticulum = get(cell + at.CA_RETICULUM);
  const q = get(cell + at.Q);
  const reticulum2 = mul(reticulum, reticulum);
  const kappa = div(plus(KAPPA_ABOVE, reticulum2), plus(KAPPA_BELOW, reticulum2));
  const subspaceQ = mul(subspace, q);
  const releasable = mul(times(RELEASE_RATE, mul(subspace, subspaceQ)), sub(reticulum, subspace));
  put(scratch + slot.RELEASE, div(releasable, add(times(RELEASE_HALF, kappa), mul(subspace, subspace))));
  const recovery = times(Q_RECOVERY, sub(constant(ONE), q));
  put(cell + at.Q, add(q, mul(dt, sub(recovery, mul(times(Q_INACTIVATION, subspaceQ), kappa)))));
  const cytosol2 = mul(cytosol, cytosol);
  const uptake = div(times(UPTAKE_MAX, cytosol2), plus(UPTAKE_HALF_SQUARED, cytosol2));
  put(scratch + slot.NET_UPTAKE, sub(uptake, times(LEAK_RATE, sub(reticulum, cytosol))));
}

/** The free calcium after a change of total calcium. */
function buffered(free: v128, change: v128, buffer: usize): v128 {
  const shifted = plus(buffer, free);
  const square = mul(shifted, shifted);
  return add(free, mul(change, div(square, plus(buffer + 4, square))));
}

export function stepCalcium(cell: usize, scratch: usize, dt: v128): void {
  const cytosol = get(cell + at.CA_CYTOSOL);
  const subspace = get(cell + at.CA_SUBSPACE);
  const reticulum = get(cell + at.CA_RETICULUM);
  const release = get(scratch + slot.RELEASE);
  const netUptake = get(scratch + slot.NET_UPTAKE);
  const transfer = times(TRANSFER_RATE, sub(subspace, cytosol));
  const toCytosol = sub(
    sub(transfer, times(RETICULUM_PER_CYTOSOL, netUptake)),
    times(CALCIUM_PER_CURRENT, get(scratch + slot.I_CALCIUM)),
  );
  const toSubspace = sub(
    times(RETICULUM_PER_SUBSPACE, release),
    times(CYTOSOL_PER_SUBSPACE, add(transfer, times(CALCIUM_PER_CURRENT, get(scratch + slot.I_CAL)))),
  );
  const toReticulum = sub(netUptake, release);
  put(cell + at.CA_CYTOSOL, inline.always(buffered(cytosol, mul(dt, toCytosol), CYTOSOL_BUFFER)));
  put(cell + at.CA_RETICULUM, inline.always(buffered(reticulum, mul(dt, toReticulum), RETICULUM_BUFFER)));
  put(cell + at.CA_SUBSPACE, inline.always(buffered(subspace, mul(dt, toSubspace), SUBSPACE_BUFFER)));
}
