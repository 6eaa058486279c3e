import type { AnalysisSettings } from "../../cohort/settings.js";
import type { MeasuredSubject } from "../../cohort/subject.js";
import { pairTable } from "../../indices/vulnerability/pair-table.js";
import { createRandom } from "../../random.js";
import type { Result } from "../../result.js";
import { adjustP, compareGroups, summarise } from "../../stats/index.js";
import type { Choice, StatisticalResult, Summary } from "../../stats/index.js";
import type { Pair } from "./groups.js";
import { judgeContrast, type Contrast } from "./relabelling.js";
import {
  controlAgeEffect,
  createScorer,
  crossNames,
  groupDifference,
  measureNames,
  mismatchEffect,
} from "./scores.js";
import type { MeasureName } from "./scores.js";

/** A measure of the subjects within their own groups. Differences are older minus younger. */
export interface MeasureComparison extends Contrast {
  summaries: Pair<Result<Summary>>;
  /** The paper's choice of Student's t-test or Mann-Whitney, which takes the subjects as independent. */
  paperTest: StatisticalResult<Choice>;
  /** The permutation test's p, adjusted by Holm's method for the four measures. */
  holmP?: number;
}

/** An index of each group against each group as controls. */
export interface CrossComparison {
  /** By the group tested, then by the group of controls. */
  summaries: Pair<Pair<Result<Summary>>>;
  /** Older controls minus younger ones, for the same subject. */
  controlAge: Contrast;
  /** The other group minus the subject's own, less what the other's one more control gives by chance. */
  mismatch: Contrast;
}

export interface GroupComparison {
  within: Record<MeasureName, MeasureComparison>;
  across: Record<"viMin" | "viMean", CrossComparison>;
  /** The difference between the groups under each relabelling. */
  relabelled: Record<MeasureName, Float64Array>;
  /** Of each member within its own group; NaN where it has no acceptable control. */
  values: Record<MeasureName, Pair<Float64Array>>;
}

function byName<Name extends string, T>(names: readonly Name[], make: (name: Name) => T): Record<Name, T> {
  return Object.fromEntries(names.map((name) => [name, make(name)])) as Record<Name, T>;
}

function pooledSd(summaries: Result<Summary>[]): number {
  const present = summaries.filter((summary) => summary.ok);
  const squares = present.reduce((sum, { n, sd = 0 }) => sum + (n - 1) * sd * sd, 0);
  return Math.sqrt(squares / present.reduce((sum, { n }) => sum + n - 1, 0));
}

/** Compares two groups of equal size, recomputing every index under each relabelling of their members. */
export function compareAgeGroups(
  members: Pair<MeasuredSubject[]>,
  settings: AnalysisSettings,
): GroupComparison {
  const subjects = members.flat();
  const size = members[0].length;
  const score = createScorer(pairTable(subjects, subjects, settings.alpha));
  const trueLabels = subjects.map((_, at) => Number(at >= size));

  const blank = (): Float64Array => new Float64Array(settings.resamples);
  const relabelled = byName(measureNames, blank);
  const [controlAges, mismatches] = [byName(crossNames, blank), byName(crossNames, blank)];
  const random = createRandom(settings.seed, 1);
  for (let draw = 0; draw < settings.resamples; draw++) {
    const labels = random.shuffled(trueLabels);
    const scores = score(labels);
    for (const name of measureNames) relabelled[name][draw] = groupDifference(scores, labels, name);
    for (const name of crossNames) {
      controlAges[name][draw] = controlAgeEffect(scores, labels, name);
      mismatches[name][draw] = mismatchEffect(scores, labels, name);
    }
  }

  const scores = score(trueLabels);
  const scored = (name: MeasureName, group: number, against: number): Float64Array =>
    scores[against][name].slice(group * size, (group + 1) * size);
  const values = byName(measureNames, (name): Pair<Float64Array> => [scored(name, 0, 0), scored(name, 1, 1)]);
  const marginOf = (name: MeasureName): number =>
    settings.equivalenceMarginSd * pooledSd(values[name].map(summarise));
  const counted = (n: number): { n: number; missing: number } => ({ n, missing: subjects.length - n });

  const within = byName(measureNames, (name): MeasureComparison => {
    const [younger, older] = values[name];
    return {
      summaries: [summarise(younger), summarise(older)],
      paperTest: compareGroups(older, younger, { equalVariance: true }),
      ...judgeContrast(groupDifference(scores, trueLabels, name), relabelled[name], {
        estimand: "older minus younger mean",
        ...counted([...younger, ...older].filter(Number.isFinite).length),
        margin: marginOf(name),
      }),
    };
  });
  const ps = Object.values(within).map(({ permutation }) => (permutation.ok ? permutation.p : undefined));
  adjustP(ps, "holm").forEach((p, at) => (within[measureNames[at]].holmP = p));

  const across = byName(crossNames, (name): CrossComparison => {
    const againstBoth = (group: number): Pair<Result<Summary>> => [
      summarise(scored(name, group, 0)),
      summarise(scored(name, group, 1)),
    ];
    const paired = subjects.filter((_, at) => Number.isFinite(scores[0][name][at] + scores[1][name][at]));
    const options = { ...counted(paired.length), margin: marginOf(name) };
    const chance = summarise(mismatches[name]);
    const byChance = chance.ok ? chance.mean : NaN;
    return {
      summaries: [againstBoth(0), againstBoth(1)],
      controlAge: judgeContrast(controlAgeEffect(scores, trueLabels, name), controlAges[name], {
        estimand: "mean change from younger to older controls",
        ...options,
      }),
      mismatch: judgeContrast(
        mismatchEffect(scores, trueLabels, name) - byChance,
        mismatches[name].map((value) => value - byChance),
        { estimand: "mean change from the own to the other group", ...options },
      ),
    };
  });
  return { within, across, relabelled, values };
}
