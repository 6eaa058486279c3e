import type { Layout, Projection } from "../../src/core/maps/map-types.js";
import type { Marks, Recording } from "../../src/core/signal/recording.js";
import { measureSubject } from "../analysis/measure-subject.js";
import type { Plan } from "../analysis/recordings.js";

/** A subject's representative beat, measured as the study would measure it. */
export interface DenseBeat {
  beat: Recording;
  marks: Marks;
  layout: Layout;
  /** By the default route, whatever transfer matrix the study names. */
  projection: Projection;
}

/** The beat of a planned subject, or the reason why it has none on the grid. */
export function denseBeat(plan: Plan): DenseBeat | string {
  if (typeof plan === "string") return plan;
  const layout = plan.job.layout?.content;
  if (!layout) return "it has no layout, so its maps cannot be put on the grid.";
  const { outcome, detail } = measureSubject({ ...plan.job, transfer: undefined });
  const { beat, projection } = detail ?? {};
  const tOffsetMs = beat?.marks.tOffsetMs;
  if (!beat || !projection || tOffsetMs === undefined) return outcome.reason ?? "it has no beat.";
  return { beat: beat.representative, marks: { ...beat.marks, tOffsetMs }, layout, projection };
}
