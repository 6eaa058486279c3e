import type { MeasureInfo } from "../measures/measure.js";
import { personColumns, type Repeats } from "./people.js";
import type { ResultRow } from "./subject.js";

/**
 * The columns that every results.csv starts with. A covariate of one of these names is renamed, so the list must
 * never grow: that would rename the covariates of existing studies.
 */
export const fixedColumns: (keyof ResultRow)[] = [
  "id",
  "status",
  "reason",
  "age",
  "sex",
  "rr_ms",
  "qrs_ms",
  "qt_ms",
  "stt_ms",
  "vi_min",
  "vi_mean",
  "vi_best",
  "alpha",
  "acceptable",
  "acm_mean_r",
  "acm_pct_r90",
  "acm_pct_r80",
  "acm_type",
  "t_max_mv",
  "t_min_mv",
  "v_index_ms",
  "v_index_low_ms",
  "v_index_high_ms",
  "v_index_beats",
  "role",
  "vi_min_control",
  "vi_best_control",
  "qrst_max_mv_ms",
  "qrst_max_point",
  "qrst_min_mv_ms",
  "qrst_min_point",
  "qrst_peak_to_peak_mv_ms",
  "qrst_extrema",
  "point_set",
  "marks",
  "quality",
  "quality_score",
  "notes",
];

export const isFixedColumn = (name: string): boolean => (fixedColumns as string[]).includes(name);

/** The columns of a study's results.csv. Further measures come last, so that they move no covariate. */
export function resultColumns({
  covariates,
  measures,
  repeats,
}: {
  covariates: string[];
  measures: MeasureInfo[];
  repeats?: Repeats;
}): string[] {
  const further = measures.map(({ column }) => column).filter((column) => !isFixedColumn(column));
  return [...fixedColumns, ...covariates, ...further, ...(repeats ? personColumns : [])];
}
