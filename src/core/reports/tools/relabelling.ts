import type { AnalysisSettings } from "../../settings.js";
import type { MeasuredSubject } from "../../cohort/subject.js";
import { pairTable } from "../../indices/vulnerability/pair-table.js";
import { createRandom } from "../../random.js";
import { summarise } from "../../stats/index.js";
import { totalOf } from "../../stats/samples.js";
import type { Pair } from "./age-groups.js";
import type { Relabelled } from "./contrast.js";
import { measureNames, scoreLabellings, type MeasureName } from "./scores.js";

export interface RelabelledMeasure {
  /** By the group tested, then by the group of controls; NaN where a member has no acceptable control there. */
  scores: Pair<Pair<Float64Array>>;
  /** Of the members within their own groups. */
  pooledSd: number;
  /** The older group's mean minus the younger's, each member scored within its own group. */
  difference: Relabelled;
  /** Older controls minus younger ones, for the same subject. Only the two indices have this and the next. */
  controlAge?: Relabelled;
  /** The other group minus the subject's own, less what the other's one more control gives by chance. */
  mismatch?: Relabelled;
}

function pooledSd(groups: Float64Array[]): number {
  const present = groups.map(summarise).filter((summary) => summary.ok);
  return Math.sqrt(
    totalOf(present, ({ n, sd = 0 }) => (n - 1) * sd * sd) / totalOf(present, ({ n }) => n - 1),
  );
}

/** Deals two groups of equal size anew `resamples` times, and recomputes every index under each deal. */
export function relabelGroups(
  members: Pair<MeasuredSubject[]>,
  { alpha, seed, resamples }: Pick<AnalysisSettings, "alpha" | "seed" | "resamples">,
): Record<MeasureName, RelabelledMeasure> {
  const subjects = members.flat();
  const size = members[0].length;
  const rows = pairTable(subjects, subjects, alpha);
  const trueLabels = subjects.map((_, at) => Number(at >= size));

  const random = createRandom(seed, 1);
  const dealt = scoreLabellings(rows, resamples + 1, (at) =>
    at === 0 ? trueLabels : random.shuffled(trueLabels),
  );

  const measures = measureNames.map((name, measureAt): [MeasureName, RelabelledMeasure] => {
    const { first: truth, statistics } = dealt[measureAt];
    const draws = statistics.map((values) => values.subarray(1));
    const ofGroup = (group: number): Pair<Float64Array> =>
      truth.map((against) => against.slice(group * size, (group + 1) * size)) as Pair<Float64Array>;
    const scores: Pair<Pair<Float64Array>> = [ofGroup(0), ofGroup(1)];
    const own = [scores[0][0], scores[1][1]];
    const contrast = (at: number, estimand: string, n: number, byChance = 0): Relabelled => ({
      observed: statistics[at][0] - byChance,
      relabelled: draws[at].map((value) => value - byChance),
      estimand,
      n,
      missing: subjects.length - n,
    });
    const scored = totalOf(own, (values) => values.filter(Number.isFinite).length);
    const difference = contrast(0, "older minus younger mean", scored);
    const measure: RelabelledMeasure = { scores, pooledSd: pooledSd(own), difference };
    if (statistics.length > 1) {
      const paired = subjects.filter((_, at) => Number.isFinite(truth[0][at] + truth[1][at])).length;
      const chance = summarise(draws[2]);
      measure.controlAge = contrast(1, "mean change from younger to older controls", paired);
      measure.mismatch = contrast(
        2,
        "mean change from the own to the other group",
        paired,
        chance.ok ? chance.mean : NaN,
      );
    }
    return [name, measure];
  });
  return Object.fromEntries(measures) as Record<MeasureName, RelabelledMeasure>;
}
