// One time step of four TP06 cells. cell/tp06.ts is the same model, written to be read.
import * as at from "../../layout";
import { add, all, div, get, highHalves, lowHalves, mul, put, scale, sub } from "./vector";
import { tablePosition, toIntegers, zipHigh, zipLow } from "./vector";

/** mM/ms in the cytosol for each pA/pF. */
export const FLUX_PER_CURRENT: f32 = 0.185 / (0.016404 * 96485.3415);
const RETICULUM_PER_CYTOSOL: f32 = 0.001094 / 0.016404;
const RETICULUM_PER_SUBSPACE: f32 = 0.001094 / 0.00005468;
const CYTOSOL_PER_SUBSPACE: f32 = 0.016404 / 0.00005468;

// What the gates pass to the currents: one vector each, in a scratch area of the thread's own.
const SODIUM_OPEN = 0;
const RAPID_OPEN = 16;
const TRANSIENT_OPEN = 32;
const SLOW_OPEN = 48;
const CALCIUM_INNER = 64;
const CALCIUM_OUTER = 80;
const EXCHANGE_OUT = 96;
const EXCHANGE_IN = 112;
const PUMP = 128;
const PLATEAU = 144;
const ROWS = 160;
const FRACTIONS = 176;
const I_K1 = 192;
const I_NACA = 208;
const I_MONOVALENT = 224;
const I_CAL = 240;
const I_CALCIUM = 256;
const RELEASE = 272;
const NET_UPTAKE = 288;

function lookUp(entry: usize, fraction: v128): v128 {
  return add(get(entry), mul(get(entry + 16), fraction));
}

/** Moves four of a node's gates by Rush-Larsen, and returns them as they were. */
function relax(gates: usize, row: usize, fraction: v128): v128 {
  const before = get(gates);
  const steady = inline.always(lookUp(row + at.STEADY_STATES, fraction));
  const rate = inline.always(lookUp(row + at.GATE_RATES, fraction));
  put(gates, add(before, mul(sub(steady, before), rate)));
  return before;
}

function relaxPairs(gates: usize, row: usize, fraction: v128): v128 {
  return mul(
    inline.always(relax(gates, row, fraction)),
    inline.always(relax(gates + 16, row + 32, fraction)),
  );
}

/**
 * Steps the eleven voltage-dependent gates. They are stored node by node, as the table's rows are, so only
 * the products that the currents need are transposed.
 */
export function stepGates(cell: usize, scratch: usize): void {
  const fractions = get(scratch + FRACTIONS);
  const row0 = load<usize>(scratch + ROWS);
  const row1 = load<usize>(scratch + ROWS + 4);
  const row2 = load<usize>(scratch + ROWS + 8);
  const row3 = load<usize>(scratch + ROWS + 12);
  const part0 = v128.shuffle<f32>(fractions, fractions, 0, 0, 0, 0);
  const part1 = v128.shuffle<f32>(fractions, fractions, 1, 1, 1, 1);
  const part2 = v128.shuffle<f32>(fractions, fractions, 2, 2, 2, 2);
  const part3 = v128.shuffle<f32>(fractions, fractions, 3, 3, 3, 3);
  const gates1 = cell + at.NODE_GATE_BYTES;
  const gates2 = cell + 2 * at.NODE_GATE_BYTES;
  const gates3 = cell + 3 * at.NODE_GATE_BYTES;

  let a = inline.always(relaxPairs(cell, row0, part0));
  let b = inline.always(relaxPairs(gates1, row1, part1));
  let c = inline.always(relaxPairs(gates2, row2, part2));
  let d = inline.always(relaxPairs(gates3, row3, part3));
  const hj = lowHalves(zipLow(a, b), zipLow(c, d));
  put(scratch + RAPID_OPEN, highHalves(zipLow(a, b), zipLow(c, d)));
  put(scratch + TRANSIENT_OPEN, lowHalves(zipHigh(a, b), zipHigh(c, d)));
  const df = highHalves(zipHigh(a, b), zipHigh(c, d));

  a = inline.always(relax(cell + 32, row0 + 64, part0));
  b = inline.always(relax(gates1 + 32, row1 + 64, part1));
  c = inline.always(relax(gates2 + 32, row2 + 64, part2));
  d = inline.always(relax(gates3 + 32, row3 + 64, part3));
  const m = lowHalves(zipLow(a, b), zipLow(c, d));
  const xs = highHalves(zipLow(a, b), zipLow(c, d));
  put(scratch + SODIUM_OPEN, mul(mul(m, m), mul(m, hj)));
  put(scratch + SLOW_OPEN, mul(xs, xs));
  const calciumOpen = mul(df, lowHalves(zipHigh(a, b), zipHigh(c, d)));

  a = inline.always(lookUp(row0 + at.CALCIUM_FACTORS, part0));
  b = inline.always(lookUp(row1 + at.CALCIUM_FACTORS, part1));
  c = inline.always(lookUp(row2 + at.CALCIUM_FACTORS, part2));
  d = inline.always(lookUp(row3 + at.CALCIUM_FACTORS, part3));
  put(scratch + CALCIUM_INNER, mul(calciumOpen, lowHalves(zipLow(a, b), zipLow(c, d))));
  put(scratch + CALCIUM_OUTER, mul(calciumOpen, highHalves(zipLow(a, b), zipLow(c, d))));
  put(scratch + EXCHANGE_OUT, lowHalves(zipHigh(a, b), zipHigh(c, d)));
  put(scratch + EXCHANGE_IN, highHalves(zipHigh(a, b), zipHigh(c, d)));

  a = inline.always(lookUp(row0 + at.POTASSIUM_FACTORS, part0));
  b = inline.always(lookUp(row1 + at.POTASSIUM_FACTORS, part1));
  c = inline.always(lookUp(row2 + at.POTASSIUM_FACTORS, part2));
  d = inline.always(lookUp(row3 + at.POTASSIUM_FACTORS, part3));
  put(scratch + PUMP, lowHalves(zipLow(a, b), zipLow(c, d)));
  put(scratch + PLATEAU, highHalves(zipLow(a, b), zipLow(c, d)));
}

function inwardRectifier(table: usize, drivingMv: v128): v128 {
  const position = inline.always(
    tablePosition(
      drivingMv,
      <f32>at.RECTIFIER_FROM_MV,
      <f32>at.RECTIFIER_ROWS_PER_MV,
      <f32>at.RECTIFIER_ROWS,
    ),
  );
  const whole = f32x4.floor(position);
  const offsets = i32x4.shl(inline.always(toIntegers(whole)), 3);
  const first = zipLow(
    get(table + i32x4.extract_lane(offsets, 0)),
    get(table + i32x4.extract_lane(offsets, 1)),
  );
  const second = zipLow(
    get(table + i32x4.extract_lane(offsets, 2)),
    get(table + i32x4.extract_lane(offsets, 3)),
  );
  return add(lowHalves(first, second), mul(highHalves(first, second), sub(position, whole)));
}

/** The change of free calcium for a change of total calcium, with a buffer of this capacity and affinity. */
function buffered(free: v128, change: v128, capacity: f32, affinity: f32): v128 {
  const shifted = add(free, all(affinity));
  const square = mul(shifted, shifted);
  return add(free, mul(change, div(square, add(square, all(capacity * affinity)))));
}

/** The currents that carry sodium and potassium. It leaves their sum and INaCa for the later passes. */
export function stepMonovalent(
  potentials: usize,
  cell: usize,
  scratch: usize,
  gTo: v128,
  fluxStep: v128,
): void {
  const v = get(potentials);
  const iNaK = mul(get(scratch + PUMP), get(cell + at.PUMP_SATURATION));
  const iNaCa = sub(
    mul(get(scratch + EXCHANGE_OUT), get(cell + at.SODIUM_CUBED)),
    mul(get(scratch + EXCHANGE_IN), get(cell + at.CA_CYTOSOL)),
  );
  put(scratch + I_NACA, iNaCa);
  const gNa = add(scale(14.838, get(scratch + SODIUM_OPEN)), all(0.00029));
  const sodium = add(mul(gNa, sub(v, get(cell + at.E_NA))), scale(3, add(iNaK, iNaCa)));
  put(cell + at.SODIUM_PENDING, sub(get(cell + at.SODIUM_PENDING), mul(fluxStep, sodium)));

  const gK = add(
    add(scale(0.153, get(scratch + RAPID_OPEN)), mul(gTo, get(scratch + TRANSIENT_OPEN))),
    get(scratch + PLATEAU),
  );
  const iKs = mul(mul(get(cell + at.G_KS), get(scratch + SLOW_OPEN)), sub(v, get(cell + at.E_KS)));
  const potassium = add(
    add(mul(gK, sub(v, get(cell + at.E_K))), iKs),
    sub(get(scratch + I_K1), add(iNaK, iNaK)),
  );
  put(cell + at.POTASSIUM_PENDING, sub(get(cell + at.POTASSIUM_PENDING), mul(fluxStep, potassium)));
  put(scratch + I_MONOVALENT, add(sodium, potassium));
}

/** The currents that carry calcium, the gate fc, and with them the potential. */
export function stepPotential(potentials: usize, cell: usize, scratch: usize, dt: v128): void {
  const v = get(potentials);
  const cytosol = get(cell + at.CA_CYTOSOL);
  const subspace = get(cell + at.CA_SUBSPACE);
  const fc = get(cell + at.FC);
  const iCaL = mul(fc, sub(mul(get(scratch + CALCIUM_INNER), subspace), get(scratch + CALCIUM_OUTER)));
  const iPCa = div(scale(0.1238, cytosol), add(cytosol, all(0.0005)));
  const iNaCa = get(scratch + I_NACA);
  const calcium = add(sub(scale(0.000592, sub(v, get(cell + at.E_CA))), add(iNaCa, iNaCa)), iPCa);
  put(potentials, sub(v, mul(dt, add(add(get(scratch + I_MONOVALENT), iCaL), calcium))));
  put(scratch + I_CAL, iCaL);
  put(scratch + I_CALCIUM, calcium);

  const unbound = div(all(0.0025), add(mul(subspace, subspace), all(0.0025)));
  // dt / (tau + dt/2) is 1 - exp(-dt/tau) to second order, and tau is at least 2 ms.
  const rate = div(dt, add(scale(80, unbound), add(all(2), scale(0.5, dt))));
  put(cell + at.FC, add(fc, mul(sub(add(scale(0.6, unbound), all(0.4)), fc), rate)));
}

/** The gate q and the fluxes out of and into the reticulum. */
export function stepRelease(cell: usize, scratch: usize, dt: v128): void {
  const cytosol = get(cell + at.CA_CYTOSOL);
  const subspace = get(cell + at.CA_SUBSPACE);
  const reticulum = get(cell + at.CA_RETICULUM);
  const q = get(cell + at.Q);
  const reticulum2 = mul(reticulum, reticulum);
  const kappa = div(add(reticulum2, all(5.625)), add(reticulum2, all(2.25)));
  const subspaceQ = mul(subspace, q);
  const releasable = mul(scale(0.102, mul(subspace, subspaceQ)), sub(reticulum, subspace));
  put(scratch + RELEASE, div(releasable, add(scale(0.4, kappa), mul(subspace, subspace))));
  put(cell + at.Q, add(q, mul(dt, sub(scale(0.005, sub(all(1), q)), mul(scale(0.045, subspaceQ), kappa)))));
  const cytosol2 = mul(cytosol, cytosol);
  const uptake = div(scale(0.006375, cytosol2), add(cytosol2, all(0.00025 * 0.00025)));
  put(scratch + NET_UPTAKE, sub(uptake, scale(0.00036, sub(reticulum, cytosol))));
}

export function stepCalcium(cell: usize, scratch: usize, dt: v128): void {
  const cytosol = get(cell + at.CA_CYTOSOL);
  const subspace = get(cell + at.CA_SUBSPACE);
  const release = get(scratch + RELEASE);
  const netUptake = get(scratch + NET_UPTAKE);
  const transfer = scale(0.0038, sub(subspace, cytosol));
  const toCytosol = sub(
    sub(transfer, scale(RETICULUM_PER_CYTOSOL, netUptake)),
    scale(FLUX_PER_CURRENT / 2, get(scratch + I_CALCIUM)),
  );
  const toSubspace = sub(
    scale(RETICULUM_PER_SUBSPACE, release),
    scale(CYTOSOL_PER_SUBSPACE, add(transfer, scale(FLUX_PER_CURRENT / 2, get(scratch + I_CAL)))),
  );
  const reticulum = get(cell + at.CA_RETICULUM);
  put(cell + at.CA_CYTOSOL, inline.always(buffered(cytosol, mul(dt, toCytosol), 0.2, 0.001)));
  put(cell + at.CA_RETICULUM, inline.always(buffered(reticulum, mul(dt, sub(netUptake, release)), 10, 0.3)));
  put(cell + at.CA_SUBSPACE, inline.always(buffered(subspace, mul(dt, toSubspace), 0.4, 0.00025)));
}

/** Finds the table rows of a block's potentials, and looks up IK1. */
export function locate(potentials: usize, cell: usize, table: usize, rectifier: usize, scratch: usize): void {
  const v = get(potentials);
  const position = inline.always(
    tablePosition(v, <f32>at.TABLE_FROM_MV, <f32>at.TABLE_ROWS_PER_MV, <f32>at.TABLE_ROWS),
  );
  const whole = f32x4.floor(position);
  put(scratch + FRACTIONS, sub(position, whole));
  const offsets = i32x4.shl(inline.always(toIntegers(whole)), ctz(at.TABLE_ROW_BYTES));
  put(scratch + ROWS, i32x4.add(offsets, i32x4.splat(<i32>table)));
  put(scratch + I_K1, inline.always(inwardRectifier(rectifier, sub(v, get(cell + at.E_K)))));
}
