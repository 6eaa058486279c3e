/** Compares the included subjects with their controls, which can raise one more flag and so exclude more. */
import { createHash } from "node:crypto";
import { availableParallelism } from "node:os";
import { ruleReason } from "../../src/core/cohort/exclusion.js";
import { flagFewControls } from "../../src/core/cohort/few-controls.js";
import type { Cohort } from "../../src/core/cohort/subject.js";
import type { VulnerabilityIndices } from "../../src/core/indices/vulnerability/index.js";
import { subjectValues } from "../../src/core/measures/evaluate.js";
import type { MeasureInfo } from "../../src/core/measures/measure.js";
import { flags, quality } from "../../src/core/measures/quality.js";
import type { Quality } from "../../src/core/signal/beat-types.js";
import { cached } from "../cache/cache.js";
import type { Study } from "../study/study.js";
import { compareAllPairs } from "./all-pairs.js";
import { cohortsOf, exclusionReasons } from "./cohort.js";
import type { OutcomeStore } from "./outcome-store.js";
import type { StageOptions } from "./recordings.js";

export interface Comparison {
  /** These two run parallel to the study's subjects. An excluded subject keeps its grade and flags. */
  reasons: (string | undefined)[];
  qualities: (Quality | undefined)[];
  cohorts: Cohort[];
  /** Parallel to `cohorts`. */
  indices: VulnerabilityIndices[][];
}

export async function compareSubjects(
  study: Study,
  { outcomes, digestOf }: OutcomeStore,
  measures: MeasureInfo[],
  { cache, threads = availableParallelism() }: StageOptions,
): Promise<Comparison> {
  const { alpha, exclude } = study.settings;
  async function indicesOf(cohorts: Cohort[]): Promise<VulnerabilityIndices[][]> {
    const indices = [];
    for (const { subjects } of cohorts) indices.push(await compareAllPairs(subjects, { alpha, threads }));
    return indices;
  }

  async function compareWithout(
    reasons: Comparison["reasons"],
    known: Comparison["qualities"],
  ): Promise<Comparison> {
    const cohorts = cohortsOf(study, outcomes, reasons, measures);
    const key = createHash("sha256").update(`indices ${alpha}`);
    if (cache) {
      reasons.forEach((reason, row) => reason === undefined && key.update(digestOf(row)));
      for (const { subjects } of cohorts)
        key.update(subjects.map(({ isControl, person }) => `${isControl} ${person}`).join());
    }
    const indices = await cached(cache, key.digest("hex"), () => indicesOf(cohorts));
    const lowered = new Map<string, Quality | undefined>();
    cohorts.forEach((cohort, set) => {
      cohort.subjects = flagFewControls(cohort.subjects, indices[set]).map((subject) => {
        if (!subject.quality?.flags.includes("few-controls")) return subject;
        lowered.set(subject.id, subject.quality);
        return { ...subject, ...subjectValues(subject, [...quality, flags]) };
      });
    });
    const qualities = study.subjects.map(({ id }, row) => lowered.get(id) ?? known[row]);
    return { reasons, qualities, cohorts, indices };
  }

  const own = outcomes.map((outcome) => outcome.measures?.quality ?? outcome.quality);
  const first = await compareWithout(exclusionReasons(study, outcomes), own);
  const reasons = first.reasons.map((reason, row) => reason ?? ruleReason(exclude, first.qualities[row]));
  if (reasons.every((reason, row) => reason === first.reasons[row])) return first;
  // Once only. Those with the largest T waves leave, which puts the next in their place, and so on to the last.
  return compareWithout(
    reasons,
    own.map((quality, row) => (reasons[row] ? first.qualities[row] : quality)),
  );
}
