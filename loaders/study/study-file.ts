import type { AnalysisSettings } from "../../src/core/cohort/settings.js";
import { studyFormat, studySchema, type StudyKeys } from "./schema.js";
import { parseKeys } from "./yaml-keys.js";

export function parseStudyFile(text: string, file: string): StudyKeys {
  return parseKeys(text, file, studySchema, studyFormat);
}

export function settingsOf({ analysis }: StudyKeys): AnalysisSettings {
  return {
    baseline: analysis.baseline,
    beat: analysis.beat,
    alpha: analysis.alpha,
    seed: analysis.seed,
    resamples: analysis.resamples,
    ageCut: analysis.age_cut,
    ageGroups: analysis.age_groups,
    equivalenceMarginSd: analysis.equivalence_margin_sd,
    acmNoiseFloor: analysis.acm_noise_floor,
    groupBy: analysis.group_by,
    vIndex: {
      estimator: analysis.v_index.estimator,
      rrToleranceMs: analysis.v_index.rr_tolerance_ms,
      minBeats: analysis.v_index.min_beats,
      windowS: analysis.v_index.window_s,
    },
  };
}
