import type { Covariates, ResultRow } from "../../cohort/subject.js";

export type SubjectRow = ResultRow & Covariates;

export interface ExploreColumn {
  name: string;
  /** As it stands inside a sentence. */
  label: string;
  unit?: string;
  /** Whether it comes from the recordings rather than from the subject table. */
  isMeasure: boolean;
  /** Whether it depends on the controls, so that subjects are not independent observations of it. */
  sharesControls: boolean;
}

const measure = (label: string, unit?: string, sharesControls = false): Omit<ExploreColumn, "name"> => ({
  label,
  unit,
  isMeasure: true,
  sharesControls,
});

const known = new Map(
  Object.entries({
    vi_min: measure("VI_min", "mV·ms", true),
    vi_mean: measure("VI_mean", "mV·ms", true),
    vi_best: measure("VI at the best match", "mV·ms", true),
    alpha: measure("alpha", undefined, true),
    acceptable: measure("count of acceptable controls", undefined, true),
    acm_mean_r: measure("ACM mean r"),
    acm_pct_r90: measure("ACM area with r ≥ 0.9", "%"),
    acm_pct_r80: measure("ACM area with r ≥ 0.8", "%"),
    acm_type: measure("ACM type"),
    t_max_mv: measure("T maximum", "mV"),
    t_min_mv: measure("T minimum", "mV"),
    v_index_ms: measure("V-index", "ms"),
    rr_ms: measure("RR interval", "ms"),
    qrs_ms: measure("QRS duration", "ms"),
    qt_ms: measure("QT interval", "ms"),
    stt_ms: measure("ST-T duration", "ms"),
    qrst_max_mv_ms: measure("QRST maximum", "mV·ms"),
    qrst_min_mv_ms: measure("QRST minimum", "mV·ms"),
    qrst_peak_to_peak_mv_ms: measure("QRST peak to peak", "mV·ms"),
    qrst_extrema: measure("count of QRST extrema"),
    qrst_max_point: measure("point of the QRST maximum"),
    qrst_min_point: measure("point of the QRST minimum"),
    quality: measure("quality grade"),
    quality_score: measure("quality score"),
    age: { label: "age", unit: "years", isMeasure: false, sharesControls: false },
  }),
);

/** Columns that name or explain a subject, and say nothing that can be tested. */
const labelling = new Set([
  "id",
  "status",
  "reason",
  "notes",
  "point_set",
  "vi_min_control",
  "vi_best_control",
]);

/** Beyond this many values, a column makes no readable set of groups. */
export const mostGroups = 12;

export function columnNamed(name: string): ExploreColumn {
  return { name, ...(known.get(name) ?? { label: name, isMeasure: false, sharesControls: false }) };
}

export function axisLabel({ label, unit }: ExploreColumn): string {
  return unit ? `${label} (${unit})` : label;
}

/** The included subjects on one point set, since those on different ones are never compared. */
export function comparableRows(rows: readonly SubjectRow[], pointSetKey: string | undefined): SubjectRow[] {
  return rows.filter(({ status, point_set }) => status === "ok" && point_set === pointSetKey);
}

/** The columns that take at least two values: the measures in their usual order, then the rest. */
export function varyingColumns(rows: readonly SubjectRow[]): ExploreColumn[] {
  const names = new Set([...known.keys(), "sex", "role"]);
  for (const row of rows) for (const name in row) names.add(name);
  const varies = (name: string): boolean => {
    const first = rows.find((row) => row[name] !== undefined)?.[name];
    return rows.some((row) => row[name] !== undefined && row[name] !== first);
  };
  return [...names].filter((name) => !labelling.has(name) && varies(name)).map(columnNamed);
}

/** Whether a column is read as groups: text always, and numbers if a table codes two groups with them or if asked. */
export function isGrouping(
  rows: readonly SubjectRow[],
  { name, isMeasure }: ExploreColumn,
  asked = false,
): boolean {
  const values = new Set(rows.map((row) => row[name]).filter((value) => value !== undefined));
  if ([...values].some((value) => typeof value === "string")) return true;
  return values.size <= mostGroups && (asked || (values.size === 2 && !isMeasure && name !== "age"));
}

/** A column's groups in their natural order, with patients first. Of too many, the largest are kept. */
export function levelsOf(rows: readonly SubjectRow[], name: string): { levels: string[]; dropped: number } {
  const counts = new Map<string, number>();
  for (const { [name]: value } of rows) {
    if (value !== undefined) counts.set(String(value), (counts.get(String(value)) ?? 0) + 1);
  }
  const levels = [...counts]
    .sort((a, b) => b[1] - a[1])
    .slice(0, mostGroups)
    .map(([level]) => level)
    .sort((a, b) => Number(a) - Number(b) || a.localeCompare(b, "en", { numeric: true }));
  return { levels: name === "role" ? levels.reverse() : levels, dropped: counts.size - levels.length };
}

export function numbersOf(rows: readonly SubjectRow[], name: string): (number | undefined)[] {
  return rows.map(({ [name]: value }) => (typeof value === "number" ? value : undefined));
}

export function membersOf(rows: readonly SubjectRow[], name: string, level: string): SubjectRow[] {
  return rows.filter((row) => row[name] !== undefined && String(row[name]) === level);
}
