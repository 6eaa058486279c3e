import { createRandom } from "../../../random.js";
import type { CellType } from "../cell/gates.js";
import { initialState } from "../cell/initial-states.js";
import { conductances, type CellState } from "../cell/tp06.js";
import { createMemory } from "../kernel/kernel.js";
import * as at from "../kernel/layout.js";
import { gateSlots, noiseTable, rectifierTable, stepTable } from "../kernel/tables.js";
import type { TissueParameters } from "../parameters.js";
import { areaShare, coveredShare, gridOf, layersOf, type Diffusion, type Grid } from "./grid.js";

/** The side of the square that counts as one cell: a node of the paper's grid. */
export const cellSizeCm = 0.01;
/** The random streams of a seed. Beat k draws its gating noise from stream `firstBeat + k`. */
export const streams = { channelCounts: 0, rrSeries: 1, firstBeat: 2 };

export type StepKind = "upstrokeMs" | "plateauMs" | "restMs";

export interface TissueOptions {
  seed?: number;
  /** Factors on the diffusion coefficients until the end of activation. */
  activationBoost?: Diffusion;
  /** For each lead, the weight of each node's potential. The weights of a lead must sum to zero. */
  leadWeights?: Float64Array[];
}

/** A slab in shared memory. It is plain data, so it can be posted to other threads. */
export interface Tissue extends Required<Omit<TissueOptions, "leadWeights">> {
  parameters: TissueParameters;
  grid: Grid;
  leadCount: number;
  memory: WebAssembly.Memory;
  addresses: ReturnType<typeof planMemory>;
}

function planMemory({ rows, columns }: Grid, leadCount: number) {
  // Below this lie the kernel's own constants.
  let end = 4096;
  const reserve = (bytes: number) => {
    const start = end;
    // Whole cache lines, with slack for loads that reach past the last item.
    end += 64 * Math.ceil((bytes + 16) / 64);
    return start;
  };
  const blocks = rows * Math.ceil(columns / 4);
  const fieldBytes = (blocks + 2 * rows) * 16;
  const paddedLeads = at.leadGroup * Math.ceil(leadCount / at.leadGroup);
  const stepTables = (): Record<CellType, number> => {
    const endo = reserve(at.tableRows * at.tableRowBytes);
    const outer = reserve(at.tableRows * at.tableRowBytes);
    return { endo, mid: outer, epi: outer };
  };
  return {
    barrier: reserve(128),
    tables: { upstrokeMs: stepTables(), plateauMs: stepTables(), restMs: stepTables() },
    rectifier: reserve(at.rectifierRows * 8),
    noise: reserve(at.tableRows * 8),
    weights: reserve(blocks * paddedLeads * 16),
    weighted: reserve(((blocks + rows) * paddedLeads * 4) / at.leadGroup),
    leadSums: reserve(rows * paddedLeads * 4),
    scratch: reserve(rows * at.batchBlocks * at.scratchBytes),
    flags: reserve(blocks),
    spareField: reserve(fieldBytes),
    // Between beats, the slab's whole state lies from here to the end.
    field: reserve(fieldBytes),
    cells: reserve(blocks * at.cellBytes),
    records: reserve(blocks * at.recordBytes),
    end,
  };
}

/** Where a node's values begin, as indices into the memory seen as f32. */
export function nodeIndices(
  { grid, addresses }: Tissue,
  row: number,
  column: number,
): { potential: number; gates: number; cell: number; record: number } {
  const blocksPerRow = Math.ceil(grid.columns / 4);
  const block = row * blocksPerRow + (column >> 2);
  const lane = column & 3;
  const cell = addresses.cells + block * at.cellBytes;
  return {
    potential: addresses.field / 4 + (row * (blocksPerRow + 2) + 1) * 4 + column,
    gates: (cell + lane * at.nodeGateBytes) / 4,
    cell: cell / 4 + lane,
    record: (addresses.records + block * at.recordBytes) / 4 + lane,
  };
}

/** A view of all that the next beat depends on, for saving and restoring. */
export function stateBytes({ memory, addresses }: Tissue): Uint8Array {
  return new Uint8Array(memory.buffer, addresses.field, addresses.end - addresses.field);
}

function writeState(floats: Float32Array, node: ReturnType<typeof nodeIndices>, state: CellState): void {
  floats[node.potential] = state.potentialMv;
  gateSlots.forEach((gate, slot) => (floats[node.gates + slot] = state[gate]));
  floats[node.cell + at.fc / 4] = state.fc;
  floats[node.cell + at.q / 4] = state.q;
  floats[node.cell + at.caCytosol / 4] = state.cytosolCaMm;
  floats[node.cell + at.caReticulum / 4] = state.reticulumCaMm;
  floats[node.cell + at.caSubspace / 4] = state.subspaceCaMm;
  floats[node.record + at.sodium / 4] = state.sodiumMm;
  floats[node.record + at.potassium / 4] = state.potassiumMm;
}

function stimulusShare({ grid, parameters }: Tissue, row: number, column: number): number {
  const { depthCm, patches } = parameters.stimulus;
  const along = patches.reduce(
    (sum, { fromCm, toCm }) => sum + coveredShare(column, grid.columns, grid.spacingCm, fromCm, toCm),
    0,
  );
  return coveredShare(row, grid.rows, grid.spacingCm, 0, depthCm) * Math.min(1, along);
}

/**
 * A node stands for all the cells in its area, so on a coarse grid it has more channels and less spread.
 * One lognormal factor with mean 1 scales both its channel count and its conductance.
 */
function writeCells(tissue: Tissue, floats: Float32Array): void {
  const { grid, parameters } = tissue;
  const random = createRandom(tissue.seed, streams.channelCounts);
  for (const { type, fromRow, toRow } of layersOf(parameters.slab)) {
    const state = initialState(type, parameters.slab.initialState);
    for (let row = fromRow; row < toRow; row++) {
      // The lanes that pad the last block hold cells too, which nothing reads.
      for (let column = 0; column < 4 * Math.ceil(grid.columns / 4); column++) {
        const node = nodeIndices(tissue, row, column);
        const cellCount = areaShare(grid, row, column) * (grid.spacingCm / cellSizeCm) ** 2;
        const logVariance = Math.log1p(parameters.channels.variation ** 2 / cellCount);
        const gKs =
          conductances[type].gKs * Math.exp(random.normal(-logVariance / 2, Math.sqrt(logVariance)));
        const channelCount = (parameters.channels.count * cellCount * gKs) / conductances.endo.gKs;
        writeState(floats, node, state);
        floats[node.cell + at.gKs / 4] = gKs;
        floats[node.record + at.inverseChannelCount / 4] = 1 / channelCount;
        floats[node.record + at.stimulusShare / 4] = stimulusShare(tissue, row, column);
      }
    }
  }
}

function writeLeadWeights(
  { grid, addresses }: Tissue,
  floats: Float32Array,
  leadWeights: Float64Array[],
): void {
  const blocksPerRow = Math.ceil(grid.columns / 4);
  const groups = Math.ceil(leadWeights.length / at.leadGroup);
  const weighted = new Uint32Array(floats.buffer, addresses.weighted);
  const values = new Float32Array(at.leadGroup * 4);
  for (let part = 0; part < grid.rows * groups; part++) {
    const row = Math.floor(part / groups);
    const leads = leadWeights.slice((part % groups) * at.leadGroup).slice(0, at.leadGroup);
    const list = part * (blocksPerRow + 1);
    for (let block = 0; block < blocksPerRow; block++) {
      const [from, to] = [4 * block, Math.min(4 * block + 4, grid.columns)].map(
        (column) => row * grid.columns + column,
      );
      values.fill(0);
      leads.forEach((weights, lead) => values.set(weights.subarray(from, to), 4 * lead));
      if (values.every((value) => value === 0)) continue;
      floats.set(values, addresses.weights / 4 + (part * blocksPerRow + weighted[list]) * values.length);
      weighted[list + ++weighted[list]] = block * 16;
    }
  }
}

/** A slab at rest, before its first beat. */
export function createTissue(
  parameters: TissueParameters,
  { seed = 1, activationBoost = { across: 1, along: 1 }, leadWeights = [] }: TissueOptions = {},
): Tissue {
  const grid = gridOf(parameters.slab);
  const addresses = planMemory(grid, leadWeights.length);
  const memory = createMemory(addresses.end);
  const tissue = {
    parameters,
    grid,
    seed,
    activationBoost,
    leadCount: leadWeights.length,
    memory,
    addresses,
  };
  const floats = new Float32Array(memory.buffer);
  for (const [kind, tables] of Object.entries(addresses.tables)) {
    for (const type of ["endo", "epi"] as const) {
      floats.set(stepTable(type, parameters.steps[kind as StepKind]), tables[type] / 4);
    }
  }
  floats.set(rectifierTable(), addresses.rectifier / 4);
  floats.set(noiseTable(), addresses.noise / 4);
  writeCells(tissue, floats);
  writeLeadWeights(tissue, floats, leadWeights);
  return tissue;
}
