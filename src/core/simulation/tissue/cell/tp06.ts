// The human ventricular cell of ten Tusscher and Panfilov (2006), in its CellML variant. This is the readable
// reference: the kernel's tables are filled from it, and the kernel is tested against it.
// Units: ms, mV, mM, and pA/pF for currents, outward positive.
import { gateKinetics, VOLTAGE_GATES, type CellType, type VoltageGate } from "./gates.js";

export interface CellState extends Record<VoltageGate, number> {
  potentialMv: number;
  /** Inactivation of ICaL by subspace calcium. */
  fc: number;
  /** The share of release channels that are not inactivated. */
  q: number;
  cytosolCaMm: number;
  reticulumCaMm: number;
  subspaceCaMm: number;
  sodiumMm: number;
  potassiumMm: number;
}

/** In nS/pF. With the kinetics of gate s, these are all that tells the cell types apart. */
export const CONDUCTANCES: Record<CellType, { gKs: number; gTo: number }> = {
  endo: { gKs: 0.392, gTo: 0.073 },
  mid: { gKs: 0.098, gTo: 0.294 },
  epi: { gKs: 0.392, gTo: 0.294 },
};

const FARADAY = 96485.3415;
const RT_OVER_F_MV = (8314.472 * 310) / FARADAY;
const OUTSIDE_MM = { potassium: 5.4, sodium: 140, calcium: 2 };
const VOLUME_NL = { cytosol: 0.016404, reticulum: 0.001094, subspace: 0.00005468 };
const CAPACITANCE_NF = 0.185;
/** mM/ms in the cytosol for each pA/pF. */
const FLUX_PER_CURRENT = CAPACITANCE_NF / (VOLUME_NL.cytosol * FARADAY);

/** The parts of four currents that depend on the potential alone. */
export interface VoltageFactors {
  /** ICaL = d f f2 fc (calciumInner Css - calciumOuter). */
  calciumInner: number;
  calciumOuter: number;
  /** INaCa = exchangeOut Ni^3 - exchangeIn Ci. */
  exchangeOut: number;
  exchangeIn: number;
  /** INaK = pump Ni / (Ni + 40). */
  pump: number;
  /** IpK = plateau (V - EK). */
  plateau: number;
}

export function voltageFactors(v: number): VoltageFactors {
  const { potassium, sodium, calcium } = OUTSIDE_MM;
  const z = (2 * (v - 15)) / RT_OVER_F_MV;
  const permeation = 3.98e-5 * 2 * FARADAY * (z === 0 ? 1 : z / Math.expm1(z));
  const u = v / RT_OVER_F_MV;
  const exchange = 1000 / ((87.5 ** 3 + sodium ** 3) * (1.38 + calcium) * (1 + 0.1 * Math.exp(-0.65 * u)));
  return {
    calciumInner: permeation * 0.25 * Math.exp(z),
    calciumOuter: permeation * calcium,
    exchangeOut: exchange * Math.exp(0.35 * u) * calcium,
    exchangeIn: exchange * 2.5 * Math.exp(-0.65 * u) * sodium ** 3,
    pump: (2.724 * potassium) / (potassium + 1) / (1 + 0.1245 * Math.exp(-0.1 * u) + 0.0353 * Math.exp(-u)),
    plateau: 0.0146 / (1 + Math.exp((25 - v) / 5.98)),
  };
}

/** IK1 at y = V - EK. */
export function inwardRectifier(y: number): number {
  const a = 0.1 / (1 + Math.exp(0.06 * (y - 200)));
  const b = (3 * Math.exp(0.0002 * (y + 100)) + Math.exp(0.1 * (y - 10))) / (1 + Math.exp(-0.5 * y));
  return (5.405 * y * a) / (a + b);
}

function membraneCurrents(cell: CellState, type: CellType) {
  const { potentialMv: v, cytosolCaMm, sodiumMm, potassiumMm } = cell;
  const { potassium, sodium, calcium } = OUTSIDE_MM;
  const eNa = RT_OVER_F_MV * Math.log(sodium / sodiumMm);
  const eK = RT_OVER_F_MV * Math.log(potassium / potassiumMm);
  const eKs = RT_OVER_F_MV * Math.log((potassium + 0.03 * sodium) / (potassiumMm + 0.03 * sodiumMm));
  const eCa = (RT_OVER_F_MV / 2) * Math.log(calcium / cytosolCaMm);
  const factors = voltageFactors(v);
  const calciumOpen = cell.d * cell.f * cell.f2 * cell.fc;
  return {
    iNa: 14.838 * cell.m ** 3 * cell.h * cell.j * (v - eNa),
    iK1: inwardRectifier(v - eK),
    iTo: CONDUCTANCES[type].gTo * cell.r * cell.s * (v - eK),
    iKr: 0.153 * cell.xr1 * cell.xr2 * (v - eK),
    iKs: CONDUCTANCES[type].gKs * cell.xs ** 2 * (v - eKs),
    iCaL: calciumOpen * (factors.calciumInner * cell.subspaceCaMm - factors.calciumOuter),
    iNaK: (factors.pump * sodiumMm) / (sodiumMm + 40),
    iNaCa: factors.exchangeOut * sodiumMm ** 3 - factors.exchangeIn * cytosolCaMm,
    iPCa: (0.1238 * cytosolCaMm) / (cytosolCaMm + 0.0005),
    iPK: factors.plateau * (v - eK),
    iBNa: 0.00029 * (v - eNa),
    iBCa: 0.000592 * (v - eCa),
  };
}

/** The share of added calcium that an instantaneous buffer leaves free. */
function unbuffered(freeMm: number, capacityMm: number, affinityMm: number): number {
  return 1 / (1 + (capacityMm * affinityMm) / (freeMm + affinityMm) ** 2);
}

function stepCalcium(cell: CellState, dtMs: number, iCaL: number, otherCalciumCurrent: number): void {
  const { cytosolCaMm: cytosol, reticulumCaMm: reticulum, subspaceCaMm: subspace, q } = cell;
  const kappa = 2.5 - 1.5 / (1 + (1.5 / reticulum) ** 2);
  const opening = (0.15 / kappa) * subspace ** 2;
  const release = ((0.102 * opening * q) / (0.06 + opening)) * (reticulum - subspace);
  const leak = 0.00036 * (reticulum - cytosol);
  const uptake = 0.006375 / (1 + (0.00025 / cytosol) ** 2);
  const transfer = 0.0038 * (subspace - cytosol);
  const toCytosol =
    ((leak - uptake) * VOLUME_NL.reticulum) / VOLUME_NL.cytosol +
    transfer -
    (FLUX_PER_CURRENT / 2) * otherCalciumCurrent;
  const toSubspace =
    (release * VOLUME_NL.reticulum - (transfer + (FLUX_PER_CURRENT / 2) * iCaL) * VOLUME_NL.cytosol) /
    VOLUME_NL.subspace;
  const unbound = 1 / (1 + (subspace / 0.05) ** 2);

  cell.fc = relaxed(cell.fc, 0.6 * unbound + 0.4, 80 * unbound + 2, dtMs);
  cell.q += dtMs * (0.005 * (1 - q) - 0.045 * kappa * subspace * q);
  cell.cytosolCaMm += dtMs * unbuffered(cytosol, 0.2, 0.001) * toCytosol;
  cell.reticulumCaMm += dtMs * unbuffered(reticulum, 10, 0.3) * (uptake - release - leak);
  cell.subspaceCaMm += dtMs * unbuffered(subspace, 0.4, 0.00025) * toSubspace;
}

function relaxed(gate: number, steady: number, tauMs: number, dtMs: number): number {
  return steady + (gate - steady) * Math.exp(-dtMs / tauMs);
}

/**
 * Advances a cell in place: gates by Rush-Larsen and the rest by forward Euler, all from the values at the
 * start of the step. A negative `stimulus` depolarises, and is booked as potassium.
 */
export function stepCell(cell: CellState, type: CellType, dtMs: number, stimulus = 0): void {
  const { iNa, iK1, iTo, iKr, iKs, iCaL, iNaK, iNaCa, iPCa, iPK, iBNa, iBCa } = membraneCurrents(cell, type);
  const kinetics = gateKinetics(cell.potentialMv, type);
  for (const gate of VOLTAGE_GATES) {
    cell[gate] = relaxed(cell[gate], kinetics[gate].steady, kinetics[gate].tauMs, dtMs);
  }
  stepCalcium(cell, dtMs, iCaL, iBCa + iPCa - 2 * iNaCa);
  cell.sodiumMm -= dtMs * FLUX_PER_CURRENT * (iNa + iBNa + 3 * iNaK + 3 * iNaCa);
  cell.potassiumMm -= dtMs * FLUX_PER_CURRENT * (iK1 + iTo + iKr + iKs + iPK - 2 * iNaK + stimulus);
  cell.potentialMv -=
    dtMs * (iNa + iK1 + iTo + iKr + iKs + iCaL + iNaK + iNaCa + iPCa + iPK + iBNa + iBCa + stimulus);
}
