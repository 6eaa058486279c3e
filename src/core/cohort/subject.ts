import type { AcmType } from "../indices/acm-cells.js";
import type { CoreAcm } from "../indices/acm-core.js";
import type { AcmMeasures } from "../indices/acm.js";
import type { VIndexSummary } from "../indices/v-index/index.js";
import type { IntegralMaps, PointSet } from "../maps/map-types.js";
import type { MeasureInfo, MeasureValues } from "../measures/measure.js";
import type { Result } from "../result.js";
import type { Quality } from "../signal/beat-types.js";

export type Sex = "male" | "female";
export type Covariates = Record<string, string | number | undefined>;

/** What the subject table says of a subject. */
export interface Subject {
  id: string;
  age?: number;
  sex?: Sex;
  /** Whether others are compared with it: true for all unless the study has `controls`. */
  isControl: boolean;
  /** Whose recording it is, in a study that has `subjects.person`. */
  person?: string;
  /** Whether another recording stands for the person. A repeat is in no report, and is nobody's control. */
  isRepeat?: boolean;
  covariates: Covariates;
}

/** What one subject's recording gave. Ready-made maps give only the first two, and the study's own measures. */
export interface Measures extends Partial<MeasureValues> {
  pointSet: PointSet;
  integrals: IntegralMaps;
  rrMs?: number;
  qrsMs?: number;
  qtMs?: number;
  sttMs?: number;
  acm?: Result<AcmMeasures>;
  coreAcm?: Result<CoreAcm>;
  vIndex?: Result<VIndexSummary>;
  quality?: Quality;
}

/** Its `values` are those of every measure that needs no other subject; `cohortMeasures` gives the rest. */
export type MeasuredSubject = Subject & Measures & MeasureValues;

/** The included subjects on one point set, in the order of the subject table: what every report reads. */
export interface Cohort {
  pointSet: PointSet;
  subjects: MeasuredSubject[];
  /** Whether the study names its controls, so that the other subjects are patients. */
  hasControls: boolean;
  /** What the subjects' `values` are. Default: the measures of the package. */
  measures?: MeasureInfo[];
}

/** The fixed columns of a row of results.csv; the other measures and the covariates lie beside them. A value that cannot be computed is absent. */
export interface ResultRow {
  id: string;
  status: "ok" | "excluded";
  reason?: string;
  age?: number;
  sex?: Sex;
  rr_ms?: number;
  qrs_ms?: number;
  qt_ms?: number;
  stt_ms?: number;
  vi_min?: number;
  vi_mean?: number;
  vi_best?: number;
  alpha?: number;
  acceptable?: number;
  acm_mean_r?: number;
  acm_pct_r90?: number;
  acm_pct_r80?: number;
  acm_type?: AcmType;
  t_max_mv?: number;
  t_min_mv?: number;
  v_index_ms?: number;
  /** The V-index's 95% bootstrap interval, and the beats behind it. */
  v_index_low_ms?: number;
  v_index_high_ms?: number;
  v_index_beats?: number;
  /** "control" or "patient", when the study names its controls. */
  role?: "control" | "patient";
  /** The id of the control at `vi_min`. */
  vi_min_control?: string;
  /** The id of the control at `vi_best`. */
  vi_best_control?: string;
  /** The extremes of the QRST map in mV·ms, their points, and Gardner's count of extrema (grid maps only). */
  qrst_max_mv_ms?: number;
  qrst_max_point?: string;
  qrst_min_mv_ms?: number;
  qrst_min_point?: string;
  qrst_peak_to_peak_mv_ms?: number;
  qrst_extrema?: number;
  /** Subjects are compared only within one point set. */
  point_set?: string;
  marks?: "detected" | "manual";
  quality?: Quality["grade"];
  /** From 0 (worst) to 1: the order of review. */
  quality_score?: number;
  /** The reasons for the grade, warnings, and why any value is empty. */
  notes?: string;
  /** With `subjects.person`: the person, as P1, P2 and so on, and whether the reports use this recording. */
  person?: string;
  reported?: "yes" | "no";
}

/** A row of results.csv with the published covariates. */
export type SubjectRow = ResultRow & Covariates;
