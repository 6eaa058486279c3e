import type { AnalysisSettings } from "../../src/core/settings.js";
import { RepolarError } from "../../src/core/errors.js";
import { studyFormat, studySchema, type StudyKeys } from "./schema.js";
import { parseKeys } from "./yaml-keys.js";

export function parseStudyFile(text: string, file: string): StudyKeys {
  const keys = parseKeys(text, file, studySchema, studyFormat);
  const { invert_high_pass: inverts, high_pass_zero_phase: isZeroPhase } = keys.recordings;
  if (inverts && (isZeroPhase || keys.analysis.baseline === "none")) {
    throw new RepolarError({
      file,
      place: "recordings.invert_high_pass",
      cause: isZeroPhase
        ? "inverting would distort a zero-phase filter's recordings"
        : "inverting leaves a drift that only a baseline removes",
      mend: `Remove this key or ${isZeroPhase ? "recordings.high_pass_zero_phase" : "analysis.baseline"}.`,
    });
  }
  if (keys.subjects.per_person && keys.subjects.person === undefined) {
    const mend =
      "Name the column that says which person a recording belongs to, e.g. subjects: {person: patient_id}";
    throw new RepolarError({ file, place: "subjects.per_person", cause: "it needs subjects.person", mend });
  }
  return keys;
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
    exclude: analysis.exclude,
    vIndex: {
      estimator: analysis.v_index.estimator,
      rrToleranceMs: analysis.v_index.rr_tolerance_ms,
      minBeats: analysis.v_index.min_beats,
      windowS: analysis.v_index.window_s,
    },
  };
}
