import type { Covariates, ResultRow } from "../../cohort/subject.js";
import { describeMeasures } from "../../measures/describe.js";
import type { MeasureInfo } from "../../measures/measure.js";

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

const builtIn = describeMeasures();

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

/** Without the study's `measures`, its own are read as covariates, and a covariate may be taken for a measure. */
export function columnNamed(name: string, measures: readonly MeasureInfo[] = builtIn): ExploreColumn {
  const measure = measures.find(({ column }) => column === name);
  if (measure) {
    const { label, unit, sharesControls } = measure;
    return { name, label, unit, isMeasure: true, sharesControls };
  }
  return {
    name,
    label: name,
    unit: name === "age" ? "years" : undefined,
    isMeasure: false,
    sharesControls: false,
  };
}

export function axisLabel({ label, unit }: ExploreColumn): string {
  return unit ? `${label} (${unit})` : label;
}

/** The columns that take at least two values: the indices, the plain intervals, then the rest. */
export function varyingColumns(
  rows: readonly SubjectRow[],
  measures: readonly MeasureInfo[] = builtIn,
  leftOut: readonly string[] = [],
): ExploreColumn[] {
  const first = measures.findIndex(({ sharesControls }) => sharesControls);
  const ordered = [...measures.slice(first), ...measures.slice(0, first)];
  const names = new Set([...ordered.map(({ column }) => column), "age", "sex", "role"]);
  for (const row of rows) for (const name in row) names.add(name);
  // A list of flags makes no groups. A covariate may have its name.
  names.delete(measures.find(({ name }) => name === "flags")?.column ?? "");
  const varies = (name: string): boolean => {
    const first = rows.find((row) => row[name] !== undefined)?.[name];
    return rows.some((row) => row[name] !== undefined && row[name] !== first);
  };
  return [...names]
    .filter((name) => !labelling.has(name) && !leftOut.includes(name) && varies(name))
    .map((name) => columnNamed(name, measures));
}

/** Whether a column is read as groups: text always, and numbers if a table codes two groups with them or if asked. */
export function isGrouping(
  rows: readonly SubjectRow[],
  { name, isMeasure }: ExploreColumn,
  asked = false,
): boolean {
  const values = new Set<number>();
  for (const { [name]: value } of rows) {
    if (typeof value === "string") return true;
    if (value !== undefined && values.size <= mostGroups) values.add(value);
  }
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

/** Those of the named columns that vary, as predictors under their labels. Sex counts as male 1, female 0. */
export function adjustersOf(
  rows: readonly SubjectRow[],
  names: readonly string[],
  except: readonly string[],
): Record<string, (number | undefined)[]> {
  const coded = names
    .filter((name) => !except.includes(name))
    .map((name) => {
      const values =
        name === "sex" ? rows.map(({ sex }) => sex && Number(sex === "male")) : numbersOf(rows, name);
      return [columnNamed(name).label, values] as const;
    });
  return Object.fromEntries(
    coded.filter(([, values]) => new Set(values.filter((value) => value !== undefined)).size > 1),
  );
}

const groupNames = new Map(
  Object.entries({
    "role patient": "patients",
    "role control": "controls",
    "sex female": "women",
    "sex male": "men",
  }),
);

/** Those who have a value of a column, inside a sentence. */
export const groupName = ({ name, label }: ExploreColumn, level: string): string =>
  groupNames.get(`${name} ${level}`) ?? `${label} “${level}”`;

/** The unit of a slope, if its outcome has one. */
export const slopeUnit = (y: ExploreColumn, x: ExploreColumn): string | undefined =>
  y.unit && `${y.unit} per ${x.unit?.replace("years", "year") ?? "unit"}`;

export function membersOf(rows: readonly SubjectRow[], name: string, level: string): SubjectRow[] {
  return rows.filter((row) => row[name] !== undefined && String(row[name]) === level);
}
