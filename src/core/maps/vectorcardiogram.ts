import { rememberByNames } from "../remember.js";
import { unavailable, type Result } from "../result.js";
import type { Recording } from "../signal/recording.js";
import type { Projection } from "./map-types.js";
import { project } from "./projection.js";
import { eightLeadProjection } from "./twelve-lead.js";
import { combineRows } from "./weights.js";

export type VectorSource = "measured" | "kors";

/** Three leads: X to the subject's left, Y to the feet and Z to the back. */
export interface Vectorcardiogram extends Recording {
  source: VectorSource;
}

const frankLeads = ["VX", "VY", "VZ"];

/** Kors et al. 1990: X, Y and Z from V1 to V6, I and II. */
const kors = [
  [-0.13, 0.05, -0.01, 0.14, 0.06, 0.54, 0.38, -0.07],
  [0.06, -0.02, -0.05, 0.06, -0.17, 0.13, -0.07, 0.93],
  [-0.43, -0.06, -0.14, -0.2, -0.11, 0.31, 0.11, -0.23],
];

/** The step from some leads, or from the points of a map, to X, Y and Z. */
export const vectorProjection = rememberByNames((names): Result<Projection & { source: VectorSource }> => {
  const pointSet = { kind: "leads" as const, key: `leads:${frankLeads.join()}`, names: frankLeads };
  if (frankLeads.every((name) => names.includes(name))) {
    const weights = Float64Array.of(1, 0, 0, 0, 1, 0, 0, 0, 1);
    const rest = { leadNames: frankLeads, rebuiltLeads: [], warnings: [] };
    return { ok: true, source: "measured", method: "leads", pointSet, weights, ...rest };
  }
  const eight = eightLeadProjection(names);
  if (!eight.ok)
    return unavailable("the sound leads include neither X, Y and Z nor V1 to V6 with two limb leads");
  return { ...eight, source: "kors", pointSet, weights: combineRows(kors, eight.weights) };
});

/** A recording's own VX, VY and VZ if it has all three, and otherwise those of Kors' regression on its 12 leads. */
export function vectorcardiogram(recording: Recording): Result<Vectorcardiogram> {
  const step = vectorProjection(recording.leads.map(({ name }) => name));
  return step.ok ? { ok: true, source: step.source, ...project(step, recording) } : step;
}

/**
 * Most recorders compute III, aVR, aVL and aVF from I and II. They stand in for a faulty I or II only where the
 * projection has checked that they do not repeat its fault.
 */
export function trustedLeads(sound: Recording, { method }: Projection): Recording {
  if (method === "twelve-lead") return sound;
  return { ...sound, leads: sound.leads.filter(({ name }) => !/^(III|aV[RLF])$/.test(name)) };
}
