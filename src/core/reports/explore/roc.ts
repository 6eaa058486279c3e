import { normalCritical, solveFalling } from "../../stats/distributions.js";
import {
  rocCurve,
  type Interval,
  type RocPoint,
  type Sample,
  type StatisticalResult,
} from "../../stats/index.js";
import { readGroups } from "../../stats/samples.js";

/** The areas that an observed one does not rule out, each judged by its own variance (Newcombe 2006, method 5). */
function scoreInterval(area: number, [m, n]: number[]): Interval {
  const reachAt = (at: number): number => {
    const overlap = ((m + n) / 2 - 1) * ((1 - at) / (2 - at) + at / (1 + at));
    return normalCritical(0.95) * Math.sqrt((at * (1 - at) * (1 + overlap)) / (m * n));
  };
  const lowerEnd = (observed: number): number =>
    observed === 0 ? 0 : solveFalling((at) => observed - at - reachAt(at), 0, 0, observed * (1 - 1e-9));
  return [lowerEnd(area), 1 - lowerEnd(1 - area)];
}

/**
 * The ROC analysis apart from its curve, which loses its thresholds: they are subjects' own values. DeLong's interval
 * is too narrow in a small group, and Newcombe's where the spreads differ much, so this one spans both.
 */
export function rocOf(
  cases: Sample,
  controls: Sample,
  casesAre?: "higher" | "lower",
): { result: StatisticalResult; curve?: RocPoint[] } {
  const roc = rocCurve(cases, controls, { curve: true, casesAre });
  const method = "ROC analysis (interval spanning DeLong's and Newcombe's)";
  if (!roc.ok) return { result: { ...roc, method } };
  const { curve, ...found } = roc;
  const sizes = readGroups([cases, controls]).groups.map(({ length }) => length);
  const ends = [...scoreInterval(roc.estimate, sizes), ...(roc.interval ?? [])];
  const interval: Interval = [Math.min(...ends), Math.max(...ends)];
  const effectSize = { name: "AUC", value: roc.estimate, interval };
  return {
    result: { ...found, method, interval, effectSize, brokenAssumptions: [], notes: roc.notes.slice(0, 1) },
    curve: curve?.map(({ sensitivity, specificity }) => ({ sensitivity, specificity })),
  };
}
