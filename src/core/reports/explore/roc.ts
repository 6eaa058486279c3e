import { normalCritical, solveFalling } from "../../stats/distributions.js";
import {
  rocCurve,
  type Interval,
  type RocDetails,
  type RocOptions,
  type RocPoint,
  type Sample,
  type StatisticalResult,
} from "../../stats/index.js";
import { readGroups } from "../../stats/samples.js";
import { allowingForControls } from "./shared-controls.js";

/** The areas that an observed one does not rule out, each judged by its own variance (Newcombe 2006, method 5). */
function scoreInterval(area: number, [m, n]: number[], level: number): Interval {
  const reachAt = (at: number): number => {
    const overlap = ((m + n) / 2 - 1) * ((1 - at) / (2 - at) + at / (1 + at));
    return normalCritical(level) * Math.sqrt((at * (1 - at) * (1 + overlap)) / (m * n));
  };
  const lowerEnd = (observed: number): number =>
    observed === 0 ? 0 : solveFalling((at) => observed - at - reachAt(at), 0, 0, observed * (1 - 1e-9));
  return [lowerEnd(area), 1 - lowerEnd(1 - area)];
}

/** DeLong's interval is too narrow in a small group, and Newcombe's where the spreads differ much, so this spans both. */
function areaOf(cases: Sample, controls: Sample, options: RocOptions): StatisticalResult<RocDetails> {
  const roc = rocCurve(cases, controls, { ...options, curve: true });
  const method = "ROC analysis (interval spanning DeLong's and Newcombe's)";
  if (!roc.ok) return { ...roc, method };
  const sizes = readGroups([cases, controls]).groups.map(({ length }) => length);
  const ends = [...scoreInterval(roc.estimate, sizes, roc.level), ...(roc.interval ?? [])];
  const interval: Interval = [Math.min(...ends), Math.max(...ends)];
  const effectSize = { name: "AUC", value: roc.estimate, interval };
  return { ...roc, method, interval, effectSize, brokenAssumptions: [], notes: roc.notes.slice(0, 1) };
}

/** The ROC analysis apart from its curve, which loses its thresholds: they are subjects' own values. */
export function rocOf(
  cases: Sample,
  controls: Sample,
  { casesAre, sharedControls }: Pick<RocOptions, "casesAre"> & { sharedControls?: number } = {},
): { result: StatisticalResult; curve?: RocPoint[] } {
  const roc = allowingForControls(sharedControls, (level) => areaOf(cases, controls, { casesAre, level }));
  if (!roc.ok) return { result: roc };
  const { curve, ...result } = roc;
  return { result, curve: curve?.map(({ sensitivity, specificity }) => ({ sensitivity, specificity })) };
}
