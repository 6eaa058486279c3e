import { median } from "simple-statistics";
import type { Beat } from "../../signal/beat-types.js";

/** Why a beat is, or is not, in the V-index. */
export type BeatChoice = "chosen" | "RR not stationary" | "ectopic or beside one" | "noisy or cut off";

export interface BeatSelection {
  /** The median interval between beats of which neither is ectopic; absent without one. */
  medianRrMs?: number;
  choices: BeatChoice[];
}

/**
 * The rule of Sassi et al.: a beat is stationary when both RR intervals before it lie within the tolerance of
 * the median. An ectopic beat also spoils the beat before it, whose T wave or baseline it overlaps, and the two
 * after it, whose intervals do not lie between normal beats.
 */
export function selectStationaryBeats(
  beats: Pick<Beat, "timeMs" | "rejection">[],
  toleranceMs = 25,
): BeatSelection {
  const isEctopic = (index: number): boolean => beats[index]?.rejection === "ectopic";
  const rrMs = (index: number): number => beats[index].timeMs - beats[index - 1].timeMs;
  const normalMs = beats.flatMap((_, index) =>
    index === 0 || isEctopic(index) || isEctopic(index - 1) ? [] : rrMs(index),
  );
  const medianRrMs = normalMs.length > 0 ? median(normalMs) : undefined;
  const isSteady = (index: number): boolean =>
    index > 0 && medianRrMs !== undefined && Math.abs(rrMs(index) - medianRrMs) <= toleranceMs;
  const choices = beats.map(({ rejection }, index): BeatChoice => {
    if ([-2, -1, 0, 1].some((offset) => isEctopic(index + offset))) return "ectopic or beside one";
    if (rejection) return "noisy or cut off";
    return isSteady(index) && isSteady(index - 1) ? "chosen" : "RR not stationary";
  });
  return { medianRrMs, choices };
}
