import type { Covariates, ResultRow } from "../../core/cohort/subject.js";
import { formatValue } from "../maps/drawing.js";

export type SubjectRow = ResultRow & Covariates;

/** The columns of results.csv that pages show of one subject, with their names and units. */
export const measureNames = new Map<string, [name: string, unit?: string]>([
  ["age", ["Age", "years"]],
  ["rr_ms", ["RR", "ms"]],
  ["qrs_ms", ["QRS", "ms"]],
  ["qt_ms", ["QT", "ms"]],
  ["stt_ms", ["ST-T", "ms"]],
  ["vi_min", ["VI_min", "mV·ms"]],
  ["vi_mean", ["VI_mean", "mV·ms"]],
  ["vi_best", ["VI_best", "mV·ms"]],
  ["alpha", ["alpha"]],
  ["acceptable", ["Acceptable controls"]],
  ["acm_type", ["ACM type"]],
  ["acm_mean_r", ["ACM mean r"]],
  ["acm_pct_r90", ["ACM area with r ≥ 0.9", "%"]],
  ["acm_pct_r80", ["ACM area with r ≥ 0.8", "%"]],
  ["t_max_mv", ["T maximum", "mV"]],
  ["t_min_mv", ["T minimum", "mV"]],
  ["v_index_ms", ["V-index", "ms"]],
  ["qrst_peak_to_peak_mv_ms", ["QRST peak to peak", "mV·ms"]],
  ["qrst_extrema", ["QRST extrema"]],
]);

export const nameOf = (column: string): string => measureNames.get(column)?.[0] ?? column;

/** A value with its unit. */
export function formatMeasure(column: string, value: string | number | undefined): string {
  if (value === undefined) return "–";
  if (typeof value === "string") return value;
  const unit = measureNames.get(column)?.[1];
  return `${Number.isInteger(value) ? String(value).replace("-", "−") : formatValue(value)}${unit ? ` ${unit}` : ""}`;
}

/** Who a subject is, in a few words. */
export function describeSubject({ sex, age, role }: ResultRow): string {
  return [sex, age !== undefined && formatMeasure("age", age), role].filter(Boolean).join(", ");
}
