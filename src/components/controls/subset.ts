import type { Cohort, MeasuredSubject } from "../../core/cohort/subject.js";

/** A choice of subjects, as plain data that can be sent to a worker. With no field, everyone. */
export interface Subset {
  /** `sex`, `role` or a covariate, and the value that it must have. */
  where?: { column: string; value: string | number };
  /** In completed years, ends included. */
  minAge?: number;
  maxAge?: number;
}

function valueOf(
  subject: MeasuredSubject,
  column: string,
  hasControls: boolean,
): string | number | undefined {
  if (column === "sex") return subject.sex;
  if (column === "role" && hasControls) return subject.isControl ? "control" : "patient";
  return subject.covariates[column];
}

/** The cohort as if its study had selected only the subset. */
export function applySubset(cohort: Cohort, { where, minAge, maxAge }: Subset = {}): Cohort {
  const subjects = cohort.subjects.filter((subject) => {
    const years = Math.floor(subject.age ?? NaN);
    return (
      (!where || valueOf(subject, where.column, cohort.hasControls) === where.value) &&
      (minAge === undefined || years >= minAge) &&
      (maxAge === undefined || years <= maxAge)
    );
  });
  return { ...cohort, subjects };
}

/** A phrase for each restriction, and so none for everyone. */
export function describeSubset({ where, minAge, maxAge }: Subset = {}): string[] {
  return [
    where && `only subjects whose ${where.column} is ${where.value}`,
    minAge !== undefined && `ages from ${minAge}`,
    maxAge !== undefined && `ages up to ${maxAge}`,
  ].filter((phrase) => typeof phrase === "string");
}
