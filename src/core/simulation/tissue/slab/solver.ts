import { createRandom } from "../../../random.js";
import { conductances } from "../cell/tp06.js";
import { instantiateKernel } from "../kernel/kernel.js";
import * as at from "../kernel/layout.js";
import { createBarrier } from "./barrier.js";
import { diffusionStages } from "./diffusion-stages.js";
import { layersOf, type Diffusion } from "./grid.js";
import { nodeIndices, streams, type StepKind, type Tissue } from "./tissue.js";

/** One of the threads that share a slab. Each must make the same calls of `runBeat`. */
export interface ThreadShare {
  index: number;
  count: number;
}

export interface BeatPlan {
  /** Counted from 0. With the seed, it picks the gating noise. */
  index: number;
  /** Whole milliseconds until the next stimulus. */
  lengthMs: number;
  stochastic: boolean;
}

/** Called on the first thread at the start of each millisecond, while the others wait. */
export type Observer = (timeMs: number, slab: SlabView) => void;

export interface SlabView {
  potentialMv(row: number, column: number): number;
  /** Valid until the next call. */
  leadsMv(): Float64Array;
}

export interface Solver {
  runBeat(plan: BeatPlan, observe?: Observer): void;
}

type RowWork = (row: number) => void;

const flagged = 1;
const unflagged = 0;
const everyBlock = -1;
/** The search for the steepest fall begins this long after activation, when every notch has passed. */
const notchMs = 20;
/** Reversal potentials change slowly, and their logarithms are dear. At rest, calcium is as slow as the others. */
export const refreshMs = { calcium: 2, monovalent: 10 };

/**
 * Steps the monodomain equation by operator splitting: the cells, then diffusion. Only the nodes in their
 * upstroke take short steps. The result does not depend on the number of threads.
 */
export function createSolver(tissue: Tissue, thread: ThreadShare = { index: 0, count: 1 }): Solver {
  const { grid, addresses, memory, activationBoost } = tissue;
  const { slab, steps, stimulus } = tissue.parameters;
  const kernel = instantiateKernel(memory);
  kernel.configure(
    grid.rows,
    grid.columns,
    addresses.cells,
    addresses.records,
    addresses.flags,
    addresses.rectifier,
  );
  const floats = new Float32Array(memory.buffer);
  const waitForAll = createBarrier(memory.buffer, addresses.barrier, thread.count);
  const from = Math.round((grid.rows * thread.index) / thread.count);
  const to = Math.round((grid.rows * (thread.index + 1)) / thread.count);
  const scratch = addresses.scratch + from * at.batchBlocks * at.scratchBytes;
  const layers = layersOf(slab)
    .map(({ type, fromRow, toRow }) => ({
      type,
      fromRow: Math.max(from, fromRow),
      toRow: Math.min(to, toRow),
    }))
    .filter(({ fromRow, toRow }) => fromRow < toRow);
  const leadGroups = Math.ceil(tissue.leadCount / at.leadGroup);
  const leadsMv = new Float64Array(tissue.leadCount);
  let { field, spareField } = addresses;

  /** `prepare` is done for each row just before its step, which then finds the row in the processor's cache. */
  function reaction(kind: StepKind): (flag: number, prepare?: RowWork) => void {
    const dtMs = steps[kind];
    const parts = layers.map(({ type, fromRow, toRow }) => {
      return { fromRow, toRow, table: addresses.tables[kind][type], gTo: conductances[type].gTo };
    });
    return (flag, prepare) => {
      for (const { fromRow, toRow, table, gTo } of parts) {
        const rowsAtOnce = prepare ? 1 : toRow - fromRow;
        for (let row = fromRow; row < toRow; row += rowsAtOnce) {
          prepare?.(row);
          kernel.react(field, row, row + rowsAtOnce, flag, table, gTo, dtMs, scratch);
        }
      }
    };
  }

  function diffusion(kind: StepKind, boost: Diffusion = { across: 1, along: 1 }): () => void {
    const across = slab.diffusionAcrossCm2PerMs * boost.across;
    const along = slab.diffusionAlongCm2PerMs * boost.along;
    const stages = diffusionStages({ across, along }, grid.spacingCm, steps[kind]);
    return () => {
      for (const stage of stages) {
        waitForAll();
        const source = field;
        kernel.diffuse(source, spareField, from, to, stage.across, stage.along, stage.diagonal);
        field = spareField;
        spareField = source;
      }
    };
  }

  const upstroke = { react: reaction("upstrokeMs"), diffuse: diffusion("upstrokeMs", activationBoost) };
  const [plateau, rest] = (["plateauMs", "restMs"] as const).map((kind) => {
    return { react: reaction(kind), diffuse: diffusion(kind), stepsPerMs: Math.round(1 / steps[kind]) };
  });
  const shortPerLong = Math.round(steps.plateauMs / steps.upstrokeMs);

  function activateForOneMs(startMs: number, prepare: RowWork): void {
    for (let long = 0; long < plateau.stepsPerMs; long++) {
      const longStartMs = startMs + long * steps.plateauMs;
      kernel.flagUpstrokes(field, from, to, longStartMs, steps.upstrokeHoldMs);
      plateau.react(unflagged, long === 0 ? prepare : undefined);
      for (let short = 0; short < shortPerLong; short++) {
        const timeMs = longStartMs + short * steps.upstrokeMs;
        const stimulusMs = Math.min(steps.upstrokeMs, stimulus.durationMs - timeMs);
        upstroke.react(flagged);
        if (stimulusMs > 1e-9) kernel.stimulate(field, from, to, -stimulus.currentPaPerPf * stimulusMs);
        upstroke.diffuse();
        kernel.trackUpstroke(field, from, to, timeMs + steps.upstrokeMs, steps.upstrokeMs);
      }
    }
  }

  function recoverForOneMs(startMs: number, prepare: RowWork): void {
    const phase = startMs < steps.restStartMs ? plateau : rest;
    for (let step = 0; step < phase.stepsPerMs; step++) {
      phase.react(everyBlock, step === 0 ? prepare : undefined);
      phase.diffuse();
    }
    kernel.trackDownstroke(field, from, to, startMs + 1, startMs >= steps.activationEndMs + notchMs);
  }

  const view: SlabView = {
    potentialMv: (row, column) =>
      floats[nodeIndices(tissue, row, column).potential + (field - addresses.field) / 4],
    leadsMv() {
      leadsMv.fill(0);
      for (let row = 0; row < grid.rows; row++) {
        const sums = addresses.leadSums / 4 + row * leadGroups * at.leadGroup;
        for (let lead = 0; lead < leadsMv.length; lead++) leadsMv[lead] += floats[sums + lead];
      }
      return leadsMv;
    },
  };

  function sample(timeMs: number, observe?: Observer): void {
    waitForAll();
    const levelMv = view.potentialMv(grid.rows >> 1, grid.columns >> 1);
    kernel.sumLeads(
      field,
      from,
      to,
      addresses.weights,
      addresses.weighted,
      leadGroups,
      levelMv,
      addresses.leadSums,
    );
    waitForAll();
    observe?.(timeMs, view);
    waitForAll();
  }

  function runBeat({ index, lengthMs, stochastic }: BeatPlan, observe?: Observer): void {
    const random = createRandom(tissue.seed, streams.firstBeat + index);
    const key = () => random.integer(2 ** 32) | 0;
    waitForAll();
    kernel.beginBeat(field, from, to);
    for (let timeMs = 0; timeMs < lengthMs; timeMs++) {
      sample(timeMs, observe);
      const [keyA, keyB] = [key(), key()];
      const calciumEveryMs = timeMs < steps.restStartMs ? refreshMs.calcium : refreshMs.monovalent;
      const prepare: RowWork = (row) => {
        if (timeMs % calciumEveryMs === 0) kernel.refreshCalcium(row, row + 1);
        if (timeMs % refreshMs.monovalent === 0) kernel.refreshMonovalent(row, row + 1);
        if (stochastic) kernel.shakeSlowGates(field, row, addresses.noise, keyA, keyB, scratch);
      };
      (timeMs < steps.activationEndMs ? activateForOneMs : recoverForOneMs)(timeMs, prepare);
    }
    waitForAll();
    // Leave the potentials where a checkpoint expects them.
    if (field !== addresses.field) {
      if (thread.index === 0) floats.copyWithin(addresses.field / 4, field / 4, addresses.field / 4);
      ({ field, spareField } = addresses);
    }
  }

  return { runBeat };
}
