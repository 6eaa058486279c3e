import { quantileSorted } from "simple-statistics";
import { unavailable, type Result } from "../result.js";
import { ascending, momentsOf, readGroups, type Sample } from "./samples.js";

export interface Summary {
  n: number;
  missing: number;
  mean: number;
  /** The sample standard deviation; absent for a single value. */
  sd?: number;
  min: number;
  q1: number;
  median: number;
  q3: number;
  max: number;
}

/** Describes a sample. Quartiles are R's default (type 7). */
export function summarise(sample: Sample): Result<Summary> {
  const { groups, n, missing, fault } = readGroups([sample]);
  if (fault) return fault;
  if (n === 0) return unavailable("there are no values");
  const { mean, sd } = momentsOf(groups[0]);
  if (!Number.isFinite(mean + sd)) return unavailable("the values are too extreme to compute with");
  // The library only reads it by index.
  const sorted = ascending(groups[0]) as unknown as number[];
  const [min, q1, median, q3, max] = [0, 0.25, 0.5, 0.75, 1].map((share) => quantileSorted(sorted, share));
  return { ok: true, n, missing, mean, ...(n > 1 && { sd }), min, q1, median, q3, max };
}
