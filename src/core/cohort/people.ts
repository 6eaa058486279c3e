/** People with several recordings. One recording stands for each, in the reports and among the controls. */
import type { PointSet } from "../maps/map-types.js";
import type { Cohort, Subject, SubjectRow } from "./subject.js";

/** Of the included recordings on the point set of the reports. */
export interface Repeats {
  people: number;
  recordings: number;
  /** Which of a person's recordings is used, as a phrase: "the first in the subject table". */
  rule: string;
}

/** The columns of results.csv in a study that has `subjects.person`. */
export const personColumns = ["person", "reported"];

/** Without `subjects.person`, each subject is a different person. */
export const personOf = ({ id, person }: Pick<Subject, "id" | "person">): string => person ?? id;

interface Scope {
  pointSet?: PointSet;
  repeats?: Repeats;
}

/** Every included recording on the point set of the reports, since those on different ones are never compared. */
export function recordingRows(rows: readonly SubjectRow[], { pointSet }: Scope): SubjectRow[] {
  return rows.filter((row) => row.point_set !== undefined && row.point_set === pointSet?.key);
}

/** The rows that the reports take in: one for each person. */
export function reportedRows(rows: readonly SubjectRow[], info: Scope): SubjectRow[] {
  return recordingRows(rows, info).filter((row) => !info.repeats || row.reported === "yes");
}

export function reportedCohort(cohort: Cohort): Cohort {
  return { ...cohort, subjects: cohort.subjects.filter(({ isRepeat }) => !isRepeat) };
}
