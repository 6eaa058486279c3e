import { existsSync } from "node:fs";
import { join } from "node:path";
import { createForwardModel, type ForwardModel } from "../../src/core/simulation/tissue/ecg/forward-model.js";
import {
  planBeats,
  simulatedCases,
  type SimulatedCase,
} from "../../src/core/simulation/tissue/experiment/cases.js";
import type { Experiment } from "../../src/core/simulation/tissue/experiment/run.js";
import type { BeatPlan } from "../../src/core/simulation/tissue/slab/solver.js";
import { sha256 } from "../cache/hash.js";

/** Raise this when a checkpoint's layout or the solver's results change. */
const checkpointFormat = 2;
/** That of release 0.1.0. Its layout is the same, and its beats differ by about 0.001 ms, so its work is kept. */
const earlierFormat = 1;

/** One case of an experiment: the unit that is checkpointed and shared out. */
export interface Job extends Experiment {
  caseName: SimulatedCase;
  beats: BeatPlan[];
  /** Named for all that decides the job's result, so work done with other parameters is never taken for it. */
  folder: string;
}

/** JSON that does not depend on the order of keys. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_key, item: unknown) =>
    item && typeof item === "object" && !Array.isArray(item)
      ? Object.fromEntries(Object.entries(item).sort(([a], [b]) => (a < b ? -1 : 1)))
      : item,
  );
}

export function jobsOf({ parameters, seed }: Experiment, out: string): Job[] {
  const { slab, stimulus, channels, steps, conductor } = parameters;
  return simulatedCases.map((caseName) => {
    const beats = planBeats(parameters, caseName, seed);
    const hash = sha256(canonicalJson([slab, stimulus, channels, steps, conductor, beats, seed]));
    const [own, earlier] = [checkpointFormat, earlierFormat].map((format) =>
      join(out, "checkpoints", `v${format}-seed${seed}-case${caseName}-${hash.slice(0, 12)}`),
    );
    return { parameters, seed, caseName, beats, folder: existsSync(earlier) ? earlier : own };
  });
}

export function describeJob({ caseName, seed, parameters }: Job): string {
  return `case ${caseName} with seed ${seed} at ${parameters.slab.spacingCm} cm`;
}

let lastModel: { key: string; model: ForwardModel } | undefined;

/** The cases of an experiment share one model, which takes a second to make. */
export function forwardModelOf({ parameters }: Experiment): ForwardModel {
  const key = canonicalJson([parameters.slab, parameters.conductor]);
  if (lastModel?.key !== key) lastModel = { key, model: createForwardModel(parameters) };
  return lastModel.model;
}
