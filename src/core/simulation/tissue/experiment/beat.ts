import { RepolarError } from "../../../errors.js";
import type { CellType } from "../cell/gates.js";
import { layersOf } from "../slab/grid.js";
import { nodeTimes, type NodeTimes } from "../slab/node-times.js";
import type { BeatPlan, Observer, Solver } from "../slab/solver.js";
import type { Tissue } from "../slab/tissue.js";

/** One beat, sampled every millisecond from its stimulus. */
export interface SimulatedBeat extends NodeTimes {
  /** All leads at the first sample, then all at the second, and so on. */
  ecgMv: Float32Array;
  /** In the middle of each layer, half way along the slab. */
  actionPotentials: { type: CellType; samplesMv: Float32Array }[];
}

function checkBeat({ activationMs, repolarisationMs }: NodeTimes, tissue: Tissue, { index }: BeatPlan): void {
  const { activationEndMs, restStartMs } = tissue.parameters.steps;
  const place = `beat ${index + 1}`;
  const silent = activationMs.filter(Number.isNaN).length;
  if (silent > 0) {
    throw new RepolarError({
      place,
      cause: `${silent} of ${activationMs.length} nodes had not fired ${activationEndMs} ms after the stimulus`,
      mend:
        silent === activationMs.length
          ? "Strengthen or widen the stimulus."
          : "Raise steps.activation_end_ms, or lengthen the RR interval before this beat.",
    });
  }
  if (!repolarisationMs.every((timeMs) => timeMs < restStartMs)) {
    throw new RepolarError({
      place,
      cause: `not every node had repolarised ${restStartMs} ms after the stimulus and before the next`,
      mend: "Raise steps.rest_start_ms, or lengthen the RR intervals.",
    });
  }
}

/** Runs a beat and collects what it did. A beat that the schedule of steps does not fit is refused. */
export function simulateBeat(
  tissue: Tissue,
  solver: Solver,
  plan: BeatPlan,
  observe?: Observer,
): SimulatedBeat {
  const ecgMv = new Float32Array(plan.lengthMs * tissue.leadCount);
  const layers = layersOf(tissue.parameters.slab).filter(({ fromRow, toRow }) => fromRow < toRow);
  const actionPotentials = layers.map(({ type }) => ({ type, samplesMv: new Float32Array(plan.lengthMs) }));
  solver.runBeat(plan, (timeMs, slab) => {
    ecgMv.set(slab.leadsMv(), timeMs * tissue.leadCount);
    layers.forEach(({ fromRow, toRow }, layer) => {
      actionPotentials[layer].samplesMv[timeMs] = slab.potentialMv(
        (fromRow + toRow) >> 1,
        tissue.grid.columns >> 1,
      );
    });
    observe?.(timeMs, slab);
  });
  const times = nodeTimes(tissue);
  checkBeat(times, tissue, plan);
  return { ...times, ecgMv, actionPotentials };
}

/** Enough of a beat to tell whether a rerun reproduces it. */
export interface BeatDigest {
  meanRepolarisationMs: number;
  /** Over all leads and samples. */
  ecgRmsMv: number;
}

export function digestBeat({ repolarisationMs, ecgMv }: SimulatedBeat): BeatDigest {
  return {
    meanRepolarisationMs: repolarisationMs.reduce((sum, timeMs) => sum + timeMs, 0) / repolarisationMs.length,
    ecgRmsMv: Math.sqrt(ecgMv.reduce((sum, valueMv) => sum + valueMv * valueMv, 0) / ecgMv.length),
  };
}
