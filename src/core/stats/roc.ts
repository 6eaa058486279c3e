import { normalCritical } from "./distributions.js";
import { withOptions } from "./options.js";
import { countPairs, rankP } from "./rank-tests.js";
import { mergeSorted } from "./ranks.js";
import { directionOf, runTest, type Interval, type LevelOption, type StatisticalResult } from "./result.js";
import { ascending, readGroups, type Sample } from "./samples.js";

export interface RocPoint {
  /** Values at or beyond it are called cases. Absent at the corner where none is. */
  threshold?: number;
  sensitivity: number;
  specificity: number;
}

export interface RocOptions extends LevelOption {
  /** Which values point to a case. Default "higher". It is never taken from the data, which would bias the area. */
  casesAre?: "higher" | "lower";
  /** Adds the curve, thinned to about 200 points. Default false. */
  curve?: boolean;
}

export interface RocDetails {
  curve?: RocPoint[];
}

export function traceCurve(cases: number[], controls: number[], sign: number): RocPoint[] {
  const [sortedCases, sortedControls] = [ascending(cases), ascending(controls)];
  const points: RocPoint[] = [{ sensitivity: 0, specificity: 1 }];
  const all = mergeSorted(sortedCases, sortedControls);
  const thresholds = all.filter((value, at) => value !== all[at - 1]).reverse();
  const progress = (point: RocPoint): number => point.sensitivity - point.specificity;
  let [casesBelow, controlsBelow] = [cases.length, controls.length];
  let point: RocPoint | undefined;
  for (const threshold of thresholds) {
    while (casesBelow > 0 && sortedCases[casesBelow - 1] >= threshold) casesBelow--;
    while (controlsBelow > 0 && sortedControls[controlsBelow - 1] >= threshold) controlsBelow--;
    const next = {
      threshold: sign * (threshold || 0),
      sensitivity: 1 - casesBelow / cases.length,
      specificity: controlsBelow / controls.length,
    };
    // A point is dropped only if the next is also near the last one kept, so the corners of long steps stay.
    if (point && (thresholds.length <= 200 || progress(next) - progress(points[points.length - 1]) > 0.01))
      points.push(point);
    point = next;
  }
  if (point) points.push(point);
  return points;
}

/** The area under the ROC curve with DeLong's interval. `p` is Mann–Whitney's, which tests an area of 0.5. */
export function rocCurve(cases: Sample, controls: Sample, given?: RocOptions): StatisticalResult<RocDetails> {
  return withOptions(given, ["level", "casesAre", "curve"], (options) => {
    const data = readGroups([cases, controls]);
    return runTest<RocDetails>(
      "ROC analysis (DeLong interval)",
      { ...data, level: options.level },
      (level) => {
        const sign = options.casesAre === "lower" ? -1 : 1;
        const [positives, negatives] = data.groups.map((group) => group.map((value) => sign * value));
        const counted = countPairs(positives, negatives);
        if ("code" in counted) return counted;
        const { share, variance } = counted.superiority;
        const reach = normalCritical(level) * Math.sqrt(variance);
        const interval = reach > 0 && {
          interval: [Math.max(0, share - reach), Math.min(1, share + reach)] as Interval,
        };
        const isSmall = Math.min(positives.length, negatives.length) < 10;
        return {
          estimand: "AUC",
          estimate: share,
          ...interval,
          p: rankP(counted),
          direction: directionOf(share - 0.5),
          effectSize: { name: "AUC", value: share, ...interval },
          brokenAssumptions:
            interval && isSmall ? ["with under 10 in a group the interval is only approximate"] : [],
          notes: [
            `${options.casesAre ?? "higher"} values point to a case`,
            ...(interval ? [] : ["no interval, since the groups do not overlap or one has a single value"]),
          ],
          ...(options.curve && { curve: traceCurve(positives, negatives, sign) }),
        };
      },
    );
  });
}
