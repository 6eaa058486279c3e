import { flagLabels, flagsIn } from "../../core/cohort/flags.js";
import type { StudyInfo } from "../../core/cohort/study-info.js";
import type { Covariates, ResultRow } from "../../core/cohort/subject.js";
import { formatMeasureValue, originOf } from "../../core/measures/format.js";
import type { MeasureInfo, MeasureLabels } from "../../core/measures/measure.js";
import type { Flag } from "../../core/signal/beat-types.js";
import { capitalise, list } from "../../core/text.js";

export type SubjectRow = ResultRow & Covariates;

const age: MeasureLabels = { column: "age", label: "age", unit: "years" };

/** The labels of any column of a study's results. */
export function labelsOf({ measures }: Pick<StudyInfo, "measures">, column: string): MeasureLabels {
  return (
    measures.find((measure) => measure.column === column) ??
    (column === "age" ? age : { column, label: column })
  );
}

/** A label on its own. The study's own labels keep their case, which may matter, as in "dV/dt". */
export function titleOf({ label, isOwn = true }: MeasureLabels & Partial<MeasureInfo>): string {
  return isOwn ? label : capitalise(label);
}

/** The same, saying so if the measure is not from a publication. */
export function titleWithOrigin(measure: MeasureLabels | MeasureInfo): string {
  const origin = "isOurs" in measure && originOf(measure);
  return origin ? `${titleOf(measure)} (${origin})` : titleOf(measure);
}

/** A value with its unit. */
export function formatMeasure(measure: MeasureLabels, value: string | number | undefined): string {
  const text = formatMeasureValue(value, measure);
  if (typeof value !== "number" || !measure.unit) return text;
  return measure.unit === "°" ? `${text}°` : `${text} ${measure.unit}`;
}

/** Who a subject is, in a few words. */
export function describeSubject(row: ResultRow): string {
  return [row.sex, row.age !== undefined && formatMeasure(age, row.age), row.role].filter(Boolean).join(", ");
}

export function flagsOf(row: SubjectRow, { measures }: StudyInfo): Flag[] {
  return flagsIn(row[measures.find(({ name }) => name === "flags")?.column ?? ""]);
}

/** A sentence that names a subject's flags, if it has any. */
export function describeFlags(row: SubjectRow, info: StudyInfo): string | undefined {
  const flags = flagsOf(row, info);
  if (flags.length > 0) return `This subject is flagged for ${list(flags.map((flag) => flagLabels[flag]))}.`;
}
